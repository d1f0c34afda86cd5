#include "thermo/properties.hpp"

#include <cmath>

#include "math/scalar.hpp"
#include "math/small_array.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/text.hpp"
#include "thermo/phase_evaluator.hpp"
#include "thermo/property_kernels.hpp"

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

void pure_ideal_gas(const Substance& substance, LaneSet lanes, const Lanes& T, LaneStatus& statuses,
                    IdealOf<Lanes>& out) {
  const IdealGas& gas = substance.required_ideal_gas();
  gas.at(lanes, T, out);
  if (all_within(T, gas.T_min(), gas.T_max())) return;
  for (const std::size_t lane : lanes) {
    if (gas.covers(T[lane])) continue;
    statuses.fail(lane, Status::bad_input,
                  [&] { return "no caloric properties: " + substance.why_not_covered(T[lane]); });
  }
}

void mix_molar_masses(std::span<const Substance> substances, Compositions x, Lanes& sum) {
  if (x.size() == 1) {
    sum = all_lanes(substances[0].molar_mass.value_or(not_a_number));
    return;
  }
  sum = {};
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double mass = substances[i].molar_mass.value_or(not_a_number);
    for (std::size_t lane = 0; lane < block_size; ++lane) {
      if (x[i][lane] != 0.0) sum[lane] += x[i][lane] * mass;
    }
  }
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

void residual_derivatives(const Model& model, LaneSet lanes, const Coordinates& at,
                          ResidualOf<Lanes>& out) {
  if (model.size() == 1) {
    Lanes packing;
    model.pure_residual(lanes, at.T, at.rho, out, packing);
    return;
  }
  const Coordinates along_T{.T = at.T};
  Directional thermal{};
  Directional mixed{};
  model.differentiate_twice(lanes, at, along_T, along_T, thermal);
  model.differentiate_twice(lanes, at, along_T, {.rho = all_lanes(1.0)}, mixed);
  out = {.a = thermal.a,
         .T_a_T = thermal.u,
         .TT_a_TT = thermal.uv,
         .a_rho = mixed.v,
         .T_a_T_rho = mixed.uv,
         .a_rho_rho = {}};
  density_derivative(model, lanes, at, 2, out.a_rho_rho);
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

void mix_ideal_gases(std::span<const Substance> substances, LaneSet lanes, const Lanes& T,
                     Compositions x, LaneStatus& statuses, IdealOf<Lanes>& sum) {
  if (x.size() == 1) {
    pure_ideal_gas(substances[0], lanes, T, statuses, sum);
    return;
  }
  sum = {};
  for (std::size_t i = 0; i < x.size(); ++i) {
    LaneSet present;
    for (const std::size_t lane : lanes) {
      if (x[i][lane] != 0.0) present.insert(lane);
    }
    if (present.empty()) continue;
    IdealOf<Lanes> pure;
    pure_ideal_gas(substances[i], present, T, statuses, pure);
    for (const std::size_t lane : present) {
      const double share = x[i][lane];
      sum.cp[lane] += share * pure.cp[lane];
      sum.h[lane] += share * pure.h[lane];
      sum.s[lane] += share * (pure.s[lane] - std::log(share));
    }
  }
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

void describe_phases(const Model& model, std::span<const Substance> substances, unsigned needs,
                     LaneSet lanes, const Lanes& p, Compositions x, LaneStatus& statuses,
                     PropertyBlock& phases) {
  phases.R = model.R();
  if ((needs & needs::residual) != 0) {
    ORTHOBAR_DISPATCH(property_kernels).set_pressure(lanes, p, phases);
    residual_derivatives(model, lanes, {.T = phases.T, .rho = phases.rho, .x = x}, phases.residual);
  }
  if ((needs & needs::caloric) == needs::caloric) {
    mix_ideal_gases(substances, lanes, phases.T, x, statuses, phases.ideal);
  }
  if ((needs & needs::molar_mass) != 0) mix_molar_masses(substances, x, phases.molar_mass);
}

void apply_formula(Quantity quantity, LaneSet lanes, const PropertyBlock& phases, Lanes& out) {
  ORTHOBAR_DISPATCH(property_kernels).formula(quantity, lanes, phases, out);
}

}  // namespace orthobar
