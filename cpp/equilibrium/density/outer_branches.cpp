#include "equilibrium/density/outer_branches.hpp"

#include <algorithm>
#include <cmath>

namespace orthobar {
namespace {

/// In ln rho: the longest steps, and the fewest across the dome.
constexpr double vapor_step = 0.04;
constexpr double liquid_step = 0.005;
constexpr double fewest_steps = 96.0;
/// A change of dP/drho below this is rounding.
constexpr double slope_rounding = 1e-12;

/// The last point of the branch through `from`, on the way to `to`.
IsothermPoint inner_end(const Isotherms& isotherm, double from, double to, double longest) {
  const double width = std::log(to / from);
  const double steps = std::max(fewest_steps, std::abs(width) / longest);
  const double ratio = std::exp(width / steps);
  IsothermPoint last = point_at(isotherm, from);
  bool has_softened = false;
  for (std::size_t done = 0; static_cast<double>(done) < steps; done += block_size) {
    Lanes rho;
    double next = last.rho;
    for (double& each : rho) each = next *= ratio;
    DensitySeries<2> a;
    isotherm.series(LaneSet::first(block_size), rho, a);
    for (std::size_t lane = 0; lane < block_size; ++lane) {
      const auto point = IsothermPoint::from(a, rho, lane);
      if (!(point.slope > 0.0)) return spinodal_between(isotherm, last, point);
      if (has_softened && point.slope > last.slope + slope_rounding) return last;
      has_softened = has_softened || point.slope < last.slope - slope_rounding;
      last = point;
    }
  }
  return point_at(isotherm, from);
}

/// The end of the liquid branch through `from`: the model's, or where the pressure peaks.
IsothermPoint outer_end(const Isotherms& isotherm, double from, double densest) {
  Lanes rho;
  for (std::size_t lane = 0; lane < block_size; ++lane) {
    rho[lane] = std::lerp(from, densest, static_cast<double>(lane + 1) / block_size);
  }
  DensitySeries<2> a;
  isotherm.series(LaneSet::first(block_size), rho, a);
  IsothermPoint last = point_at(isotherm, from);
  for (std::size_t lane = 0; lane < block_size; ++lane) {
    const auto point = IsothermPoint::from(a, rho, lane);
    if (!(point.slope > 0.0)) return spinodal_between(isotherm, last, point);
    last = point;
  }
  return last;
}

}  // namespace

Branches branches_of(const Model& model, const SaturationCurve* curve, const Isotherms& isotherm,
                     double T) {
  if (model.limits() == nullptr || curve == nullptr)
    return find_branches(isotherm, model.packing());
  if (T < curve->coldest().T) return {};
  const IsothermPoint vacuum = point_at(isotherm, 0.0);
  const double densest = model.packing().searched / isotherm.packing_volume()[0];
  if (T >= curve->critical().T) {
    const Branch whole{vacuum, outer_end(isotherm, curve->critical().rho_liquid, densest)};
    return {.vapor = whole, .liquid = whole};
  }
  Coexistence saturated{.T = all_lanes(T)};
  if (curve->evaluate(LaneSet::only(0), saturated).empty()) return {};
  const double vapor = saturated.rho_vapor[0];
  const double liquid = saturated.rho_liquid[0];
  return {.vapor = Branch{vacuum, inner_end(isotherm, vapor, liquid, vapor_step)},
          .liquid = Branch{inner_end(isotherm, liquid, vapor, liquid_step),
                           outer_end(isotherm, liquid, densest)}};
}

}  // namespace orthobar
