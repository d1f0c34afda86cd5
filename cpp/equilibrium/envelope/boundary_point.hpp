#pragma once

#include "equilibrium/envelope/boundary_curve.hpp"
#include "equilibrium/envelope/wilson.hpp"

namespace orthobar {

/// Curves start, and a closed one ends, at this pressure; none is followed above the other. In Pa.
inline constexpr double boundary_start_pressure = 1e4;
inline constexpr double boundary_highest_pressure = 2e9;

/// A feed with a share of vapour: 0 at its bubble point, 1 at its dew point.
struct BoundaryProblem {
  Mixture& mixture;
  std::span<const Volatility> volatilities{};  ///< of all the model's components
  const Vector& z;
  double vapor_share;
  bool at_temperature;
  double given;                      ///< T or p
  const PhaseSet* nearby = nullptr;  ///< a solution close by, which only saves time

  std::size_t held(const BoundarySystem& system) const {
    return at_temperature ? system.ln_T() : system.ln_p();
  }
};

/// Substitution from Wilson's estimate, then Newton's method: quick, but not sure to find a
/// solution that exists, and not tested for stability. Phase a is the liquid.
std::optional<BoundaryNode> estimate_boundary(const BoundaryProblem& problem,
                                              const BoundarySystem& system);

/// The curve of a fixed feed, upward from `start` through its critical point, until it is back at
/// the starting pressure or leaves the range of the model.
BoundaryCurve trace_feed(
    const BoundarySystem& system, const BoundaryNode& start, double stride,
    FunctionRef<void()> poll = [] {});

/// The liquid and the vapour, in that order, tested for stability. Where a line of T or p meets the
/// boundary twice, it is the ordinary crossing, not the retrograde one. Throws if there is none.
PhaseSet boundary_point(const BoundaryProblem& problem);

/// The same by following curves alone, with no test for stability.
std::optional<PhaseSet> untested_boundary_point(const BoundaryProblem& problem);

/// The stable phases, two or more, that have the problem's share of vapour.
PhaseSet flash_at_vapor_fraction(const BoundaryProblem& problem);

}  // namespace orthobar
