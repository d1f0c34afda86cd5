#pragma once

#include "terms/parameters.hpp"

// Empirical: it stands in for the fluctuations that flatten the top of the coexistence curve, but
// the exponents stay classical. With delta = rho/rho_c and tau = Tc/T,
//   a = -A delta exp(-0.6 delta (1 + delta)) / (1 + exp(5.1 (tau_0 - tau)))

namespace orthobar::inline ORTHOBAR_ISA {

/// A, tau_0, Tc and 1/rho_c of each component. A mixture takes their mole-fraction averages.
template <Number P>
struct CriticalShapes {
  SmallArray<P> amplitude, onset, Tc, volume;

  explicit CriticalShapes(const Parameters<P>& p)
      : amplitude(p.each("critical_amplitude")),
        onset(p.each("critical_onset")),
        Tc(p.each("Tc")),
        volume(p.size(), [&](std::size_t i) { return 1.0 / p("rho_c", i); }) {}
};

template <Number N>
class CriticalCorrection {
 public:
  template <Number P>
  CriticalCorrection(const CriticalShapes<P>& shapes, const Untaped<N>& inverse_T, Fractions<N> x) {
    const auto [amplitude, onset, Tc, volume] = x.sums([&](std::size_t i) {
      return std::array{shapes.amplitude[i], shapes.onset[i], shapes.Tc[i], shapes.volume[i]};
    });
    strength_ = amplitude / (1.0 + exp(5.1 * (onset - Tc * inverse_T)));
    volume_ = volume;
  }

  template <Number R>
  R helmholtz(const R& rho) const {
    const R delta = volume_ * rho;
    return -strength_ * delta * exp(-0.6 * delta * (1.0 + delta));
  }

 private:
  N strength_;
  N volume_;
};

}  // namespace orthobar::inline ORTHOBAR_ISA
