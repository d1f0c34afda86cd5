#pragma once

#include <span>

#include "terms/number_types.hpp"
#include "terms/parameters.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// The sites of one kind on the molecules of one associating component.
struct SiteKind {
  enum Role : unsigned char {
    donor,
    acceptor,
    either,  ///< every molecule has as many donors as acceptors, so one fraction serves both
  };

  std::size_t member;  ///< index among the associating components
  double count;
  Role role;

  bool bonds_with(const SiteKind& other) const { return role == either || role != other.role; }
};

/// Wertheim's first-order theory for any set of sites. `strength` is n Delta and `x` the mole
/// fraction, both by member. Returns A/NkT, and the unbonded fraction of each kind if asked.
/// Compiled once per number type, not once per model.
template <Number R>
R balance_sites(std::span<const SiteKind> kinds, std::span<const R> x, const PairTable<R>& strength,
                std::span<Pack> unbonded = {});

}  // namespace orthobar::inline ORTHOBAR_ISA
