#pragma once

#include <array>

#include "equilibrium/pure/coexistence.hpp"
#include "thermo/phase_properties.hpp"
#include "thermo/specification.hpp"

// The loops of a pure fluid that cost as much as the model itself unless they too use vector
// instructions.

namespace orthobar {

/// A stretch of a saturation curve, as polynomials in s = sqrt(1 - T/Tc).
struct CurvePiece {
  /// rho_liquid, ln(p/pc), Z_vapor and one unused, so that the four share vector instructions.
  using Values = std::array<double, 4>;

  alignas(sizeof(Values)) std::array<Values, block_size> powers;
  double centre;
  double inverse_half_width;
  bool exact;
};

/// Where on a curve each lane lies.
struct CurvePlaces {
  std::array<const CurvePiece*, block_size> piece;
  Lanes s;
};

/// Homogeneous states on their way to the values `first` and `second` of two quantities.
struct NewtonBlock {
  Specification given;
  double gas_packing;  ///< a thinner phase may take the long steps of a gas
  double most_packing;
  Lanes first;
  Lanes second;
  double T_singular = 0.0;  ///< where cv is infinite, if anywhere
  PropertyBlock phases;     ///< but for Z and the molar mass
  Lanes packing;
  Lanes p;
  Lanes u;
  Lanes h;
  Lanes s;
};

struct NewtonVerdict {
  LaneSet ended;  ///< converged, or lost
  LaneSet found;  ///< converged on a state that is locally stable
  LaneSet far;    ///< moved by more than a percent
};

struct PureKernels {
  /// Sets p and the densities of these lanes, from their T and places.
  void (*sum_curve)(LaneSet lanes, const CurvePlaces& places, double critical_p, double R,
                    Coexistence& states);

  /// A BranchWalk from the liquid densities `start`, for as long as the isotherm is steep. Returns
  /// the lanes that reached P so, and sets their `rho`.
  LaneSet (*walk_steep_liquid)(const Isotherms& isotherms, const PackingLimits& packing,
                               LaneSet lanes, const Lanes& P, const Lanes& start, Lanes& rho);

  /// One step of Newton's method in ln T and ln rho. Moves T and rho. Of lanes that are found it
  /// sets p, and for a caloric pair u, h and s.
  NewtonVerdict (*newton_step)(LaneSet lanes, NewtonBlock& block);
};

inline namespace baseline {
extern const PureKernels pure_kernels;
}
inline namespace avx2 {
extern const PureKernels pure_kernels;
}

}  // namespace orthobar
