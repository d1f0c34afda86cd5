#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fitting/variation.hpp"

namespace orthobar {

/// One model on the way of a fit, with its derivatives in the parameters.
struct Trial {
  Trial(ModelFile file, std::span<const ParameterId> varied);

  Fluid fluid;
  Variation variation;
};

/// Makes the models that differ from a given one in some parameters. That one outlives it.
class TrialMaker {
 public:
  /// With a `component`, the trials are of that pure fluid, and only its own parameters count.
  TrialMaker(const Fluid& origin, std::span<const ParameterId> parameters,
             std::optional<std::size_t> component);

  /// Where the parameters of a trial stand among all.
  std::span<const std::size_t> places() const { return places_; }

  /// From the values of all the parameters. Throws if the model does not allow them.
  std::unique_ptr<Trial> make(std::span<const double> values) const;

 private:
  ParameterSet parameters_with(std::span<const double> values) const;

  const ModelFile& origin_;
  std::size_t first_;  ///< of the origin's components that a trial has
  std::size_t size_;
  std::size_t count_;  ///< of all the parameters
  std::vector<ParameterId> varied_;
  std::vector<std::size_t> places_;
};

}  // namespace orthobar
