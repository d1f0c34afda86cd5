#pragma once

#include "terms/parameters.hpp"

// Empirical: a second, tetrahedral local state of water, favoured when it is cold and near the
// packing fraction eta_0. The factor x⁴ asks for four like neighbours.
//   a = -sum x ln[1 + x⁴ C eta (Tc/T)^m exp(-w (eta - eta_0)²)]

namespace orthobar::inline ORTHOBAR_ISA {

/// The components that form such a network, and the C, m, w and eta_0 of every component.
template <Number P>
struct NetworkFormers {
  SmallArray<std::size_t> members;
  SmallArray<P> weight, exponent, sharpness, packing;

  explicit NetworkFormers(const Parameters<P>& p)
      : members(indices_where(p.size(),
                              [&](std::size_t i) {
                                // At C = 0 the term is gone, but not its derivative in C.
                                return p.set().value("network_weight", i) > 0.0 ||
                                       NumberTraits<P>::depth > 0;
                              })),
        weight(p.each("network_weight")),
        exponent(p.each("network_exponent")),
        sharpness(p.each("network_sharpness")),
        packing(p.each("network_packing")) {}

  /// C (Tc/T)^m of each member, from ln(Tc/T) of each component.
  template <Number U>
  SmallArray<U> strengths(const SmallArray<U>& ln_tau) const {
    return {members.size(), [&](std::size_t m) {
              const std::size_t i = members[m];
              return weight[i] * exp(exponent[i] * ln_tau[i]);
            }};
  }
};

template <Number P, Number N>
class OpenNetwork {
 public:
  /// `strengths` is from `NetworkFormers::strengths`.
  OpenNetwork(const NetworkFormers<P>& formers, const SmallArray<Untaped<N>>& strengths,
              Fractions<N> x)
      : formers_(formers), shares_(formers.members.size(), [&](std::size_t m) -> Share {
          const N own = x[formers.members[m]];
          return {.x = own, .odds = strengths[m] * square(square(own))};
        }) {}

  template <Number R>
  R helmholtz(const R& eta) const {
    R sum(0.0);
    for (std::size_t m = 0; m < shares_.size(); ++m) {
      const std::size_t i = formers_.members[m];
      const R fit = exp(-formers_.sharpness[i] * square(eta - formers_.packing[i]));
      sum -= shares_[m].x * log1p(shares_[m].odds * eta * fit);
    }
    return sum;
  }

 private:
  struct Share {
    N x;
    N odds;
  };

  const NetworkFormers<P>& formers_;
  SmallArray<Share> shares_;
};

}  // namespace orthobar::inline ORTHOBAR_ISA
