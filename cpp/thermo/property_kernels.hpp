#pragma once

#include <span>

#include "thermo/phase_properties.hpp"

// The formulas of the ideal gas and of quantities.def, with vector instructions. Like the kernels
// of a model, they may also write the lanes that share a register with those asked for.

namespace orthobar {

/// An IdealGas, which has ranges, a molecule or terms.
struct IdealGasView {
  std::span<const Nasa9Range> ranges;
  const Molecule* molecule;
  const PlanckEinstein* terms;
  double h_shift;
  double s_shift;
};

struct PropertyKernels {
  void (*ideal_gas)(const IdealGasView& gas, LaneSet lanes, const Lanes& T, IdealOf<Lanes>& out);
  /// Sets Z from the pressure.
  void (*set_pressure)(LaneSet lanes, const Lanes& p, PropertyBlock& phases);
  /// Reads what the row of the quantity needs, and nothing else.
  void (*formula)(Quantity quantity, LaneSet lanes, const PropertyBlock& phases, Lanes& out);
};

inline namespace baseline {
extern const PropertyKernels property_kernels;
}
inline namespace avx2 {
extern const PropertyKernels property_kernels;
}

}  // namespace orthobar
