#pragma once

#include "equilibrium/volatility.hpp"
#include "thermo/model.hpp"

namespace orthobar {

/// Bubble points at given T, a state in each lane.
struct BubblePoints {
  std::span<Lanes> y;
  Lanes p{};
  Lanes rho_liquid{};
  Lanes rho_vapor{};
};

/// The common case of `boundary_point`, by substitution at the speed of the vector kernels: a
/// liquid that is not far from ideal, under a much thinner vapour. Returns the lanes that
/// converged, on the right branches, and are `plainly_stable`. Only the ordinary solution attracts
/// this iteration.
LaneSet plain_bubble_points(const Model& model, std::span<const Volatility> volatilities,
                            LaneSet lanes, const Lanes& T, Compositions x, BubblePoints& out);

}  // namespace orthobar
