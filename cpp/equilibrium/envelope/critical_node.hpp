#pragma once

#include "equilibrium/envelope/boundary_system.hpp"

namespace orthobar {

/// Moves a critical point that was interpolated on a curve of two phases to where the conditions of
/// Heidemann and Khalil (1980) hold, with the curve's variable fixed. Leaves it if they hold
/// nowhere close by.
void refine_critical_point(const BoundarySystem& system, std::size_t fixed, CurvePoint& point);

}  // namespace orthobar
