#pragma once

#include "thermo/model.hpp"

// For the common cases that are solved a state per lane, at the speed of the vector kernels.

namespace orthobar {

/// `follow_branch` for states whose isotherms are not at hand. It starts from `at.rho`, or with
/// `from_liquid` from the model's typical liquid. Sets `packing`, and returns the lanes it found.
LaneSet follow_lanes(const Model& model, LaneSet lanes, const Lanes& P, double tolerance,
                     bool from_liquid, Coordinates& at, Lanes& packing);

/// The lanes in which a gas, or a gas and a liquid in equilibrium, are stable beyond doubt; the
/// others need the full tangent-plane test.
///
/// Beyond doubt means that the first substitution of that test, from the ideal gas and from each
/// pure component, lands within a factor e of a known phase in every component. A regular solution
/// splits only beyond e².
LaneSet plainly_stable(const Model& model, LaneSet lanes, const Lanes& P, const Coordinates& gas,
                       const Coordinates* liquid = nullptr);

}  // namespace orthobar
