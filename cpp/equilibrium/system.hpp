#pragma once

#include <memory>
#include <optional>

#include "equilibrium/envelope/wilson.hpp"
#include "equilibrium/pure/isobars.hpp"
#include "equilibrium/pure/softening_line.hpp"
#include "runtime/lazy.hpp"
#include "thermo/substance.hpp"

namespace orthobar {

/// A model with its substances, and what it has found out about itself. Immutable to its users,
/// and safe to share between threads.
class System {
 public:
  /// The substances must outlive it.
  System(std::unique_ptr<const Model> model, std::span<const Substance> substances)
      : model_(std::move(model)), substances_(substances) {}

  const Model& model() const { return *model_; }
  std::size_t size() const { return model_->size(); }
  std::span<const Substance> substances() const { return substances_; }

  /// Null for a mixture, and for a fluid that never condenses.
  const SaturationCurve* curve() const;
  /// The curve, or an error that says why `purpose` cannot be had.
  const SaturationCurve& curve_for(std::string_view purpose) const;

  /// Of a fluid that has a curve. The first two need its ideal gas.
  const Dome& dome() const;
  const Isobars& isobars() const;
  const SofteningLine& softening_line() const;

  std::span<const Volatility> volatilities() const;

 private:
  std::unique_ptr<const Model> model_;
  std::span<const Substance> substances_;
  Lazy<std::optional<SaturationCurve>> curve_;
  Lazy<Dome> dome_;
  Lazy<Isobars> isobars_;
  Lazy<SofteningLine> softening_line_;
  Lazy<std::vector<Volatility>> volatilities_;
};

}  // namespace orthobar
