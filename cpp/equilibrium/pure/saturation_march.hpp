#pragma once

#include <span>
#include <vector>

#include "equilibrium/pure/coexistence.hpp"
#include "equilibrium/pure/critical_point.hpp"

// The saturation curve is analytic in s = sqrt(1 - T/Tc), through the critical point, where the
// liquid at -s is the vapour at s.

namespace orthobar {

/// Milestones fall on the multiples of 1/regular_steps in s, and between them where the going is
/// hard.
inline constexpr std::size_t regular_steps = 32;

/// A converged saturation state.
struct SaturationPoint {
  double s;
  double T;
  double p;
  double rho_liquid;
  double rho_vapor;
};

/// From the critical point down to where the liquid is lost, or to 0.06 Tc.
std::vector<SaturationPoint> march_down(const Model& model, const CriticalPoint& critical);

/// Sets a lane to T(s), with densities from the cubic through the four milestones from
/// `before` - 1 to `before` + 2, or the nearest there are.
void estimate_coexistence(std::span<const SaturationPoint> milestones, std::size_t before, double s,
                          Coexistence& states, std::size_t lane);

}  // namespace orthobar
