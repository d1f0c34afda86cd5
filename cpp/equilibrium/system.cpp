#include "equilibrium/system.hpp"

#include "runtime/errors.hpp"
#include "runtime/text.hpp"

namespace orthobar {

const SaturationCurve* System::curve() const {
  if (size() > 1) return nullptr;
  const auto& curve = curve_.get([&]() -> std::optional<SaturationCurve> {
    const auto critical = mechanical_critical_point(*model_, pure_fluid);
    if (!critical) return std::nullopt;
    auto found = std::make_optional<SaturationCurve>(*model_, *critical);
    if (model_->limits() != nullptr && found->coldest().s == 0.0) return std::nullopt;
    return found;
  });
  return curve ? &*curve : nullptr;
}

const Dome& System::dome() const {
  return dome_.get(
      [&] { return Dome(*model_, curve_for("saturation"), substances_[0].required_ideal_gas()); });
}

const Isobars& System::isobars() const {
  return isobars_.get([&] {
    return Isobars(*model_, curve_for("saturation"), substances_[0].required_ideal_gas());
  });
}

const SofteningLine& System::softening_line() const {
  return softening_line_.get(
      [&] { return SofteningLine(*model_, curve_for("critical point").critical()); });
}

std::span<const Volatility> System::volatilities() const {
  return volatilities_.get([&] { return orthobar::volatilities(*model_); });
}

const SaturationCurve& System::curve_for(std::string_view purpose) const {
  if (size() > 1) {
    refuse(text(purpose, " is for a pure fluid, and this model has ", size(), " components"));
  }
  const SaturationCurve* found = curve();
  if (found == nullptr) {
    throw Error(Status::no_solution,
                text("no ", purpose, ": with these parameters '", substances()[0].name,
                     "' has no vapour-liquid critical point"));
  }
  return *found;
}

}  // namespace orthobar
