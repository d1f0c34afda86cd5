#pragma once

#include "terms/number_types.hpp"
#include "terms/parameters.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// A state of an exp-6 fluid in reduced units.
template <Number R>
struct Exp6State {
  R packing;     ///< (pi/6) rho r_min³
  R alpha;       ///< the steepness
  R repulsion;   ///< 6 exp(alpha) epsilon/((alpha - 6) kT)
  R attraction;  ///< alpha epsilon/((alpha - 6) kT)
};

/// Ross (1979): the least upper bound on A_res/NkT over the diameter of the reference spheres,
/// sought from `diameter`, in units of r_min. NaN if that has no minimum within its limits.
/// Compiled apart from the model, which would inline it many times.
template <Number R>
R ross_bound(const Exp6State<R>& state, const Pack& diameter);

}  // namespace orthobar::inline ORTHOBAR_ISA
