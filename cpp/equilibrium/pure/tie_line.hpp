#pragma once

#include "equilibrium/pure/coexistence.hpp"
#include "math/function_ref.hpp"
#include "thermo/phase_properties.hpp"

namespace orthobar {

/// An additive quantity of a saturated liquid and its vapour.
struct Ends {
  double liquid;
  double vapor;

  double gap() const { return vapor - liquid; }
  double at(double share) const { return liquid + share * gap(); }
  /// The share of vapour that gives this value. It may lie outside [0, 1].
  double share_of(double value) const { return (value - liquid) / gap(); }
};

/// The mixture of the ends that has a given value of one quantity, and its value of another.
struct Lever {
  double share;
  double value;
  double share_by_ln_T;  ///< with the first quantity fixed
  double value_by_ln_T;
};

/// A pure fluid's liquid and vapour at saturation.
struct TieLine {
  PhaseProperties liquid;
  PhaseProperties vapor;
  IdealProperties ideal;
  double packing;  ///< of the liquid

  /// Of rho, u, h or s.
  Ends ends(Quantity quantity) const;
  /// dp/d ln T along the curve, by Clapeyron's equation.
  double p_by_ln_T() const;
  Lever lever(Quantity held, double additive_value, Quantity other) const;
};

/// Calls `visit(lane, line)` for these lanes of `states`.
void for_each_tie_line(const Model& model, const IdealGas& gas, LaneSet lanes,
                       const Coexistence& states,
                       FunctionRef<void(std::size_t, const TieLine&)> visit);

}  // namespace orthobar
