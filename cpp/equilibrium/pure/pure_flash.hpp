#pragma once

#include "equilibrium/system.hpp"

namespace orthobar {

/// The stable state of a pure fluid in each good lane, for a molar pair that gives no vapour
/// fraction and is not (T, p). Returns the lanes that it can vouch for. The others, which include
/// every impossible pair, are for the search of `solve_flash`.
LaneSet flash_pure(const System& fluid, Specification given, LaneSet lanes, const Lanes& first,
                   const Lanes& second, PureStates& states);

/// Sets `vapor_fraction` and `densest` of lanes that have one phase.
void label_single_phases(const System& fluid, LaneSet lanes, PureStates& states);

}  // namespace orthobar
