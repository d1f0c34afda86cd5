#include "thermo/properties.hpp"

#include <cmath>

#include "math/scalar.hpp"
#include "math/small_array.hpp"
#include "runtime/text.hpp"
#include "thermo/constants.hpp"
#include "thermo/phase_evaluator.hpp"

namespace orthobar {
namespace {

void density_derivative(const Model& model, LaneSet lanes, const Coordinates& at, int order,
                        Lanes& out) {
  model.with_isotherms(lanes, at.T, at.x, [&](const Isotherms& isotherms) {
    constexpr std::array factorial{1.0, 1.0, 2.0, 6.0, 24.0};
    const auto extract = [&](auto series) {
      isotherms.series(lanes, at.rho, series);
      for (const std::size_t lane : lanes) out[lane] = factorial[order] * series[order][lane];
    };
    if (order <= 2) {
      extract(DensitySeries<2>{});
    } else {
      extract(DensitySeries<4>{});
    }
  });
}

}  // namespace

void partial_derivative(const Model& model, LaneSet lanes, const Coordinates& at, int in_T,
                        int in_rho, Lanes& out) {
  if (in_T == 0) {
    density_derivative(model, lanes, at, in_rho, out);
    return;
  }
  const Coordinates along_T{.T = all_lanes(1.0)};
  const Coordinates along_rho{.rho = all_lanes(1.0)};
  Directional a{};
  if (in_T + in_rho == 1) {
    model.differentiate(lanes, at, along_T, a);
    out = a.u;
  } else if (in_T + in_rho == 2) {
    model.differentiate_twice(lanes, at, along_T, in_rho == 1 ? along_rho : along_T, a);
    out = a.uv;
  } else {
    model.differentiate_thrice(lanes, at, in_rho == 1 ? along_rho : along_T,
                               in_rho == 2 ? along_rho : along_T, a);
    out = a.uvv;
  }
}

void residual_potentials(const Model& model, LaneSet lanes, const Coordinates& at,
                         std::span<Lanes> out) {
  const SmallArray<std::size_t, 32> all(model.size(), [](std::size_t i) { return i; });
  EvaluatorLoan(model, all)->residual_potentials(lanes, at, out);
}

std::array<Residual, block_size> residual_derivatives(const Model& model, LaneSet lanes,
                                                      const Coordinates& at) {
  const Coordinates along_T{.T = at.T};
  const Coordinates along_rho{.rho = all_lanes(1.0)};
  Directional thermal;
  Directional mixed;
  Lanes a_rho_rho;
  model.differentiate_twice(lanes, at, along_T, along_T, thermal);
  model.differentiate_twice(lanes, at, along_T, along_rho, mixed);
  density_derivative(model, lanes, at, 2, a_rho_rho);

  std::array<Residual, block_size> result{};
  for (const std::size_t lane : lanes) {
    result[lane] = {.a = thermal.a[lane],
                    .T_a_T = thermal.u[lane],
                    .TT_a_TT = thermal.uv[lane],
                    .a_rho = mixed.v[lane],
                    .T_a_T_rho = mixed.uv[lane],
                    .a_rho_rho = a_rho_rho[lane]};
  }
  return result;
}

IdealProperties ideal_mixture(std::span<const Substance> substances, double T,
                              std::span<const double> x) {
  IdealProperties sum{};
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] == 0.0) continue;
    const IdealProperties pure = substances[i].required_ideal_gas().at(T);
    sum.cp += x[i] * pure.cp;
    sum.h += x[i] * pure.h;
    sum.s += x[i] * (pure.s - std::log(x[i]));
  }
  return sum;
}

bool require_ideal_gas(std::span<const Substance> substances, double T, std::span<const double> x,
                       std::size_t lane, LaneStatus& statuses) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] == 0.0) continue;
    const IdealGas& gas = substances[i].required_ideal_gas();
    if (gas.covers(T)) continue;
    statuses.fail(lane, Status::bad_input,
                  [&] { return "no caloric properties: " + substances[i].why_not_covered(T); });
    return false;
  }
  return true;
}

double molar_mass(std::span<const Substance> substances, std::span<const double> x) {
  double sum = 0.0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] != 0.0) sum += x[i] * substances[i].required_molar_mass();
  }
  return sum;
}

void require_stiffness(double stiffness, double T, double rho) {
  if (stiffness > 1e-6) return;
  throw Error(Status::no_solution,
              text("no derivatives at ", T, " K and ", rho,
                   " mol/m³: the phase is at a critical point or a spinodal, or too near one"));
}

double PhaseProperties::stiffness() const {
  return 1.0 + rho * (2.0 * residual.a_rho + rho * residual.a_rho_rho);
}

double PhaseProperties::thermal_pressure() const {
  return 1.0 + rho * (residual.a_rho + residual.T_a_T_rho);
}

double PhaseProperties::compressibility() const {
  return 1.0 / (rho * gas_constant * T * stiffness());
}

double PhaseProperties::expansivity() const { return thermal_pressure() / (T * stiffness()); }

double PhaseProperties::residual_enthalpy() const {
  return gas_constant * T * (Z - 1.0 - residual.T_a_T);
}

double PhaseProperties::u(const IdealProperties& ideal) const {
  return gas_constant * T * (ideal.h - 1.0 - residual.T_a_T);
}

double PhaseProperties::h(const IdealProperties& ideal) const {
  return gas_constant * T * ideal.h + residual_enthalpy();
}

double PhaseProperties::s(const IdealProperties& ideal) const {
  const double compression = std::log(rho * gas_constant * T / standard_pressure);
  return gas_constant * (ideal.s - compression - residual.a - residual.T_a_T);
}

double PhaseProperties::cv(const IdealProperties& ideal) const {
  return gas_constant * (ideal.cp - 1.0 - 2.0 * residual.T_a_T - residual.TT_a_TT);
}

double PhaseProperties::cp(const IdealProperties& ideal) const {
  return cv(ideal) + gas_constant * square(thermal_pressure()) / stiffness();
}

// The next two are written without cp, so that they stay finite at the critical point, and the
// first without 1/rho, so that it has its limit in the dilute gas.
double PhaseProperties::joule_thomson(const IdealProperties& ideal) const {
  return (residual.T_a_T_rho - residual.a_rho - rho * residual.a_rho_rho) /
         (cv(ideal) * stiffness() + gas_constant * square(thermal_pressure()));
}

double PhaseProperties::speed_of_sound(const IdealProperties& ideal, double molar_mass) const {
  const double adiabatic = stiffness() + gas_constant * square(thermal_pressure()) / cv(ideal);
  return std::sqrt(gas_constant * T / molar_mass * adiabatic);
}

}  // namespace orthobar
