#pragma once

#include "terms/association.hpp"

// Sites whose bonding volume is given in Å³, as `volume_ab`.

namespace orthobar::inline ORTHOBAR_ISA {

/// This project's combining rules: the geometric mean of the energies, and the arithmetic mean of
/// the cube roots of the volumes.
template <Number P>
Bond<P> square_well_bond(const Parameters<P>& p, std::size_t i, std::size_t j) {
  if (i == j) return {.energy = p("epsilon_k_ab", i), .volume = p("volume_ab", i)};
  const auto length = [&](std::size_t k) {
    return p.set().value("volume_ab", k) > 0.0 ? cbrt(p("volume_ab", k)) : P(0.0);
  };
  return {
      .energy = pair_value_or(p, "epsilon_k_ab_ij", i, j, p.geometric_mean("epsilon_k_ab", i, j)),
      .volume = pair_value_or(p, "volume_ab_ij", i, j, cube(0.5 * (length(i) + length(j))))};
}

/// A model of pure fluids has no `volume_ab_ij`; the own volume is that of its only pair.
template <Number P>
Sites<P> square_well_sites(const Parameters<P>& p) {
  return {p, "volume_ab", p.size() == 1 ? "volume_ab" : "volume_ab_ij", square_well_bond<P>};
}

/// A contact value that a perturbation has made negative means that the theory has no answer.
template <Number R>
R positive_or_nan(const R& g) {
  return g + select(plain(g) > 0.0, Pack(0.0), Pack(not_a_number));
}

}  // namespace orthobar::inline ORTHOBAR_ISA
