#pragma once

#include <memory>
#include <vector>

#include "calls/call.hpp"
#include "calls/fluid.hpp"

namespace orthobar {

/// Throws if the model lacks that parameter, or if it is a whole number.
const ParameterSpec& continuous_spec(const Schema& schema, ParameterId parameter);

/// A fluid with its derivatives in some of its parameters, theta. The fluid outlives it.
class Variation {
 public:
  /// Throws if the model lacks one of the parameters, or has no value for it.
  Variation(const Fluid& fluid, std::span<const ParameterId> varied);

  const Fluid& fluid() const { return fluid_; }
  const Model& model() const { return fluid_.model(); }

  /// The number of parameters, and the derivative of the model in each.
  std::size_t size() const { return sensitivities_.size(); }
  const Sensitivity& operator[](std::size_t k) const { return *sensitivities_[k]; }

  /// The shape of `count` values, each followed by its derivatives.
  Output with_gradient(std::size_t count = 1) const {
    return {.rows = static_cast<unsigned>(count), .columns = static_cast<unsigned>(size() + 1)};
  }

  /// Those of a pure fluid's saturation curve, from the critical point down; none without one. For
  /// a few states they are a cheaper start than the pieces of the curve.
  std::span<const SaturationPoint> milestones() const;

 private:
  const Fluid& fluid_;
  Lazy<std::vector<SaturationPoint>> milestones_;
  std::vector<std::unique_ptr<const Sensitivity>> sensitivities_;
};

}  // namespace orthobar
