#pragma once

#include "math/scalar.hpp"
#include "thermo/constants.hpp"
#include "thermo/ideal_gas.hpp"
#include "thermo/model.hpp"
#include "thermo/quantities.hpp"

namespace orthobar {

/// A quantity with its derivatives.
template <class N>
struct Sloped {
  N value;
  N by_ln_T;
  N by_ln_rho;
};

/// The properties of one homogeneous phase, in SI molar units, for a double or a pack. Z is given,
/// not derived: a cold liquid's pressure is known far better than its density can tell.
template <class N>
struct PhasePropertiesOf {
  using Ideal = IdealOf<N>;

  N T;
  N rho;
  N Z;
  ResidualOf<N> residual;
  double R;  ///< the gas constant of the model

  N RT() const { return R * T; }
  /// (dp/drho)/RT
  N stiffness() const { return 1.0 + rho * (2.0 * residual.a_rho + rho * residual.a_rho_rho); }
  /// (dp/dT)/(rho R)
  N thermal_pressure() const { return 1.0 + rho * (residual.a_rho + residual.T_a_T_rho); }

  N compressibility() const { return 1.0 / (rho * RT() * stiffness()); }
  N expansivity() const { return thermal_pressure() / (T * stiffness()); }
  N residual_enthalpy() const { return RT() * (Z - 1.0 - residual.T_a_T); }

  N u(const Ideal& ideal) const { return RT() * (ideal.h - 1.0 - residual.T_a_T); }
  N h(const Ideal& ideal) const { return RT() * ideal.h + residual_enthalpy(); }
  N s(const Ideal& ideal) const {
    const N compression = log(rho * T * (R / standard_pressure));
    return R * (ideal.s - compression - residual.a - residual.T_a_T);
  }
  N g(const Ideal& ideal) const { return h(ideal) - T * s(ideal); }

  N cv(const Ideal& ideal) const {
    return R * (ideal.cp - 1.0 - 2.0 * residual.T_a_T - residual.TT_a_TT);
  }
  N cp(const Ideal& ideal) const {
    return cv(ideal) + R * square(thermal_pressure()) / stiffness();
  }

  // The next two are written without cp, so that they stay finite at the critical point, and the
  // first without 1/rho, so that it has its limit in the dilute gas.
  N joule_thomson(const Ideal& ideal) const {
    return (residual.T_a_T_rho - residual.a_rho - rho * residual.a_rho_rho) /
           (cv(ideal) * stiffness() + R * square(thermal_pressure()));
  }
  /// NaN where the phase cannot carry sound.
  N speed_of_sound(const Ideal& ideal, const N& molar_mass) const {
    const N adiabatic = stiffness() + R * square(thermal_pressure()) / cv(ideal);
    return sqrt(RT() / molar_mass * adiabatic);
  }

  /// Of T, rho, p, u, h or s. The first three do not read `ideal`.
  Sloped<N> sloped(Quantity quantity, const Ideal& ideal) const {
    const N thermal = thermal_pressure();
    switch (quantity) {
      case Quantity::T:
        return {T, T, N(0.0)};
      case Quantity::rho:
        return {rho, N(0.0), rho};
      case Quantity::p:
        return {rho * RT() * Z, rho * RT() * thermal, rho * RT() * stiffness()};
      case Quantity::u:
        return {u(ideal), T * cv(ideal), -RT() * rho * residual.T_a_T_rho};
      case Quantity::h:
        return {h(ideal), T * cv(ideal) + RT() * thermal, RT() * (stiffness() - thermal)};
      case Quantity::s:
        return {s(ideal), cv(ideal), -R * thermal};
      default:
        return {N(not_a_number), N(not_a_number), N(not_a_number)};
    }
  }
};

using Residual = ResidualOf<double>;
using PhaseProperties = PhasePropertiesOf<double>;

/// What the formulas read, for one phase in each lane.
struct PropertyBlock {
  Lanes T;
  Lanes rho;
  Lanes Z;
  ResidualOf<Lanes> residual;
  IdealOf<Lanes> ideal;
  Lanes molar_mass;
  double R = not_a_number;

  /// `pick(lanes)` is the number, or the pack, that is wanted of a member.
  template <class Pick>
  auto phase(Pick pick) const {
    const auto& a = residual;
    return PhasePropertiesOf<decltype(pick(T))>{
        pick(T),
        pick(rho),
        pick(Z),
        {pick(a.a), pick(a.T_a_T), pick(a.TT_a_TT), pick(a.a_rho), pick(a.T_a_T_rho),
         pick(a.a_rho_rho)},
        R};
  }
  template <class Pick>
  auto ideal_gas(Pick pick) const {
    return IdealOf<decltype(pick(T))>{pick(ideal.cp), pick(ideal.h), pick(ideal.s)};
  }
};

/// For `PropertyBlock::phase`.
inline auto in_lane(std::size_t lane) {
  return [lane](const Lanes& lanes) { return lanes[lane]; };
}

}  // namespace orthobar
