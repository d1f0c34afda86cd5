#pragma once

#include "thermo/phase_evaluator.hpp"

namespace orthobar {

/// Newton's method for the densities at P = p/RT, from those that the phases had at a composition
/// or state nearby. A liquid keeps its packing and a gas its density, and a phase with neither
/// starts as a gas. One whose branch ends short of P goes over to the other. It ends with a
/// relative step below `tolerance`, and returns the lanes that reached a mechanically stable root.
using FollowDensity = LaneSet(const Isotherms& isotherms, const PackingLimits& limits,
                              LaneSet lanes, double P, double tolerance, PhaseBlock& phases);

inline namespace baseline {
FollowDensity follow_density;
}
inline namespace avx2 {
FollowDensity follow_density;
}

}  // namespace orthobar
