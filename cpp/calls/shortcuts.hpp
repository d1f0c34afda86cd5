#pragma once

#include <cmath>

#include "calls/fluid.hpp"
#include "thermo/fluid_limits.hpp"

// The commonest calls on one state of a pure fluid, where the general machinery would cost more
// than the answer. They give the very same numbers, and decline whatever is out of the ordinary:
// the general call then explains it.

namespace orthobar::shortcuts {

inline bool in_stated_range(const Fluid& fluid, double T) {
  const ComponentTraits& range = fluid.model().component(0);
  return fluid.size() == 1 && T > range.T_min && T < range.T_max;
}

inline bool within_limits(const Fluid& fluid, double T, double p) {
  const FluidLimits* limits = fluid.model().limits();
  return limits == nullptr || limits->holds(T, p);
}

inline bool pressure(const Fluid& fluid, double T, double rho, double& p) {
  if (!in_stated_range(fluid, T) || !(rho >= 0.0)) return false;
  const PurePressure state = fluid.model().pure_pressure(T, rho);
  p = state.p;
  return state.packing <= fluid.model().packing().trusted && std::isfinite(p) &&
         within_limits(fluid, T, p);
}

inline bool saturation(const Fluid& fluid, double T, SaturationPoint& state) {
  if (!in_stated_range(fluid, T)) return false;
  const SaturationCurve* curve = fluid.curve();
  return curve != nullptr && T >= curve->coldest().T && T < curve->critical().T &&
         curve->look_up(T, state) && within_limits(fluid, T, state.p);
}

/// An output of a saturation.
inline double stored(const SaturationPoint& state, Quantity quantity) {
  if (quantity == Quantity::T) return state.T;
  if (quantity == Quantity::p) return state.p;
  return quantity == Quantity::rho_liquid ? state.rho_liquid : state.rho_vapor;
}

}  // namespace orthobar::shortcuts
