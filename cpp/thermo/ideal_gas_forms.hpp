#pragma once

#include "math/scalar.hpp"
#include "thermo/constants.hpp"
#include "thermo/ideal_gas.hpp"

// The formulas of the ideal gases, for a double or a pack.

namespace orthobar::inline ORTHOBAR_ISA {

template <Number N>
IdealOf<N> evaluate(const Nasa9Range& range, const N& T, const N& ln_T) {
  const auto& a = range.a;
  const N u = 1.0 / T;
  constexpr double third = 1.0 / 3.0;
  return {
      .cp = u * (u * a[0] + a[1]) + a[2] + T * (a[3] + T * (a[4] + T * (a[5] + T * a[6]))),
      .h = u * (a[1] * ln_T - u * a[0] + range.b[0]) + a[2] +
           T * (0.5 * a[3] + T * (third * a[4] + T * (0.25 * a[5] + T * (0.2 * a[6])))),
      .s = a[2] * ln_T + range.b[1] - u * (u * (0.5 * a[0]) + a[1]) +
           T * (a[3] + T * (0.5 * a[4] + T * (third * a[5] + T * (0.25 * a[6])))),
  };
}

template <Number N>
IdealOf<N> evaluate(const Molecule& molecule, const N& T) {
  const N kT = boltzmann * T;
  const N inverse_wavelength2 = 2.0 * pi * molecule.molar_mass / avogadro * kT / (planck * planck);
  N ln_partition = 1.5 * log(inverse_wavelength2) + log(kT / standard_pressure);

  double classical_cp = 2.5;
  const auto& theta = molecule.rotations;
  if (theta.size() == 1) {
    classical_cp += 1.0;
    ln_partition += log(T / (molecule.symmetry_number * theta[0]));
  } else if (theta.size() == 3) {
    classical_cp += 1.5;
    ln_partition +=
        log(sqrt(pi * T * T * T / (theta[0] * theta[1] * theta[2])) / molecule.symmetry_number);
  }

  IdealOf<N> sum{.cp = N(classical_cp), .h = N(classical_cp), .s = classical_cp + ln_partition};
  for (const double vibration : molecule.vibrations) {
    const N u = vibration / T;
    const N ground_state = -expm1(-u);
    const N energy = u * exp(-u) / ground_state;
    sum.cp += u * energy / ground_state;
    sum.h += energy;
    sum.s += energy - log(ground_state);
  }
  return sum;
}

template <Number N>
IdealOf<N> evaluate(const PlanckEinstein& terms, const N& T, const N& ln_T) {
  IdealOf<N> sum{.cp = N(0.0), .h = N(0.0), .s = N(0.0)};
  for (const auto& [c, t] : terms.powers) {
    const N cp = t == 0.0 ? N(c) : c * exp(t * ln_T);
    sum.cp += cp;
    sum.h += t == -1.0 ? cp * ln_T : cp * (1.0 / (t + 1.0));
    sum.s += t == 0.0 ? cp * ln_T : cp * (1.0 / t);
  }
  const N per_T = 1.0 / T;
  for (const auto& [n, theta, g] : terms.modes) {
    const N u = theta * per_T;
    const N excited = g * exp(-u);
    const N ratio = u / (1.0 - excited);
    const N energy = n * ratio * excited;
    sum.cp += ratio * energy;
    sum.h += energy;
    sum.s += energy - n * log(1.0 - excited);
  }
  return sum;
}

}  // namespace orthobar::inline ORTHOBAR_ISA
