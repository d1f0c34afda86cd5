#include "equilibrium/flash/specifications.hpp"

#include <algorithm>

#include "equilibrium/envelope/boundary_point.hpp"
#include "equilibrium/flash/caloric_newton.hpp"
#include "equilibrium/flash/flash.hpp"
#include "equilibrium/flash/specified_state.hpp"
#include "runtime/text.hpp"
#include "thermo/isotherm.hpp"

namespace orthobar {
namespace {

/// The saturation state of a pure fluid's model, as its liquid and vapour.
PhaseSet saturated(const System& fluid, Mixture& mixture, bool at_temperature, double given,
                   double share) {
  const SaturationCurve& curve = fluid.curve_for("saturation");
  Coexistence state{.T = all_lanes(given), .p = all_lanes(given)};
  LaneStatus statuses(LaneSet::only(0), true, false);
  at_temperature ? curve.at_temperature(state, statuses) : curve.at_pressure(state, statuses);
  if (const auto& failure = statuses.failure()) throw Error(failure->status, failure->message);

  PhaseSet set{
      .T = state.T[0], .p = state.p[0], .phases = std::vector(2, MixturePhase(Vector(1, 1.0)))};
  for (std::size_t k = 0; k < 2; ++k) {
    set.phases[k].rho = (k == 0 ? state.rho_liquid : state.rho_vapor)[0];
    set.phases[k].amount = k == 0 ? 1.0 - share : share;
    mixture.set_packing(set.T, set.phases[k]);
  }
  mixture.set_potentials(set.T, addresses(set.phases));
  return set;
}

/// Where a pure fluid boils along the line of a search.
std::optional<double> boiling(const System& fluid, Search::Unknown unknown, double given) {
  const SaturationCurve* curve = fluid.curve();
  if (curve == nullptr) return std::nullopt;
  Coexistence state{.T = all_lanes(given), .p = all_lanes(given)};
  LaneStatus statuses(LaneSet::only(0), false, false);
  const bool seeks_T = unknown == Search::temperature;
  seeks_T ? curve->at_pressure(state, statuses) : curve->at_temperature(state, statuses);
  if (statuses.good().empty()) return std::nullopt;
  return seeks_T ? state.T[0] : state.p[0];
}

PhaseSet at_caloric(const System& fluid, Mixture& mixture, const Vector* z,
                    Equilibrator equilibrate, bool is_enthalpy, double p, double target,
                    const PhaseSet* nearby) {
  Search search{.unknown = Search::temperature,
                .given = p,
                .start = nearby != nullptr ? nearby->T : 350.0,
                .lowest = 0.5,
                .highest = 2e4,
                .first_factor = nearby != nullptr ? 1.01 : 1.12,
                .jump = boiling(fluid, Search::temperature, p)};
  for (std::size_t i = 0; i < mixture.size(); ++i) {
    const IdealGas& gas = fluid.substances()[mixture.component(i)].required_ideal_gas();
    search.lowest = std::max(search.lowest, gas.T_min());
    search.highest = std::min(search.highest, gas.T_max());
  }
  if (search.lowest >= search.highest)
    refuse("the ideal-gas data of the components share no range of T");
  if (z != nullptr && z->size() > 1) {
    auto set =
        newton_at_caloric(mixture, fluid.substances(), *z, is_enthalpy, target, search, nearby);
    if (set) return std::move(*set);
  }
  const auto measure = [&](const PhaseSet& set) {
    const Caloric caloric = caloric_of(mixture, fluid.substances(), set);
    return is_enthalpy ? caloric.h : caloric.s;
  };
  bool reached = false;
  PhaseSet set = find_state(equilibrate, measure, target, search, reached);
  if (reached) return set;
  throw Error(Status::no_solution,
              text("no state with ", is_enthalpy ? "h = " : "s = ", target,
                   is_enthalpy ? " J/mol at " : " J/(mol K) at ", p, " Pa: at ", digits(set.T, 6),
                   " K, where the ideal-gas data or the model end, it is ",
                   limit_beside(measure(set), target)));
}

Error too_dense(double T, double rho, double densest) {
  return {Status::no_solution, text("no state of ", rho, " mol/m³ at ", T, " K: the model ends at ",
                                    limit_beside(densest, rho), " mol/m³")};
}

PhaseSet at_density(const System& fluid, Equilibrator equilibrate, double T, double rho,
                    double start) {
  const Search search{.unknown = Search::pressure,
                      .given = T,
                      .start = start,
                      .lowest = 1e-250,
                      .highest = 1e12,
                      .first_factor = 1.5,
                      .jump = boiling(fluid, Search::pressure, T)};
  bool reached = false;
  PhaseSet set = find_state(
      equilibrate, [](const PhaseSet& each) { return -volume_of(each); }, -1.0 / rho, search,
      reached);
  if (reached) return set;
  throw too_dense(T, rho, 1.0 / volume_of(set));
}

/// The pressure of the feed as one phase if it could be one, else a modest one.
double likely_pressure(const Mixture& mixture, const Vector& z, double T, double rho) {
  double p = std::min(rho * gas_constant * T, 1e6);
  mixture.model().with_isotherm(T, mixture.widen(z), [&](const Isotherms& isotherm) {
    const IsothermPoint point = point_at(isotherm, rho);
    const double densest = mixture.model().packing().searched / isotherm.packing_volume()[0];
    if (rho >= densest) throw too_dense(T, rho, densest);
    if (point.P > 0.0 && point.slope > 0.0) p = point.P * gas_constant * T;
  });
  return p;
}

bool is_positive(double value) { return value > 0.0 && value < infinity; }

/// A caller's warm start, completed, if it has the shape of a state of this mixture.
std::optional<PhaseSet> plausible(const Mixture& mixture, const PhaseSet* nearby) {
  if (nearby == nullptr || nearby->phases.empty() || nearby->phases.size() > most_phases ||
      !is_positive(nearby->T) || !is_positive(nearby->p)) {
    return std::nullopt;
  }
  PhaseSet set = *nearby;
  for (MixturePhase& phase : set.phases) {
    if (phase.x.size() != mixture.size() || !is_positive(phase.rho) ||
        !(phase.amount == 0.0 || is_positive(phase.amount)) || !is_positive(normalise(phase.x))) {
      return std::nullopt;
    }
    for (double& x : phase.x) x = std::max(x, least_fraction);
    if (!is_positive(phase.packing)) mixture.set_packing(set.T, phase);
    if (!(phase.packing < mixture.model().packing().searched)) return std::nullopt;
  }
  return set;
}

/// A failure from a warm start says nothing about the state, so it is solved again from none.
PhaseSet warm_or_cold(const Mixture& mixture, const PhaseSet* nearby,
                      FunctionRef<PhaseSet(const PhaseSet*)> solve) {
  const std::optional<PhaseSet> start = plausible(mixture, nearby);
  if (!start) return solve(nullptr);
  try {
    return solve(&*start);
  } catch (const Error&) {
    return solve(nullptr);
  }
}

/// The state of a specification that gives no vapour fraction.
PhaseSet at_specification(const System& fluid, Mixture& mixture, const Vector* z,
                          Equilibrator equilibrate, Specification specification, double first,
                          double second, const PhaseSet* nearby,
                          FunctionRef<double()> first_pressure) {
  const auto from_nearby = [&](double T, double p, const PhaseSet* latest) {
    return equilibrate(T, p, latest != nullptr ? latest : nearby);
  };
  if (specification == Specification::T_p) return equilibrate(first, second, nearby);
  if (specification != Specification::T_rho) {
    return at_caloric(fluid, mixture, z, from_nearby, specification == Specification::p_h, first,
                      second, nearby);
  }
  const bool split_nearby = nearby != nullptr && nearby->phases.size() > 1;
  return at_density(fluid, from_nearby, first, second, split_nearby ? nearby->p : first_pressure());
}

/// The state with a share of vapour, by `solve` unless the fluid is pure.
PhaseSet at_share(const System& fluid, BoundaryProblem problem, const PhaseSet* nearby,
                  PhaseSet (*solve)(const BoundaryProblem&)) {
  if (fluid.size() == 1) {
    return saturated(fluid, problem.mixture, problem.at_temperature, problem.given,
                     problem.vapor_share);
  }
  problem.volatilities = fluid.volatilities();
  return warm_or_cold(problem.mixture, nearby, [&](const PhaseSet* start) {
    problem.nearby = start;
    return solve(problem);
  });
}

}  // namespace

void sort_phases(const System& fluid, const Mixture& mixture, PhaseSet& set) {
  const auto heaviness = [&](const MixturePhase& phase) {
    double mass = 0.0;
    for (std::size_t i = 0; i < mixture.size(); ++i) {
      mass +=
          phase.x[i] * fluid.substances()[mixture.component(i)].molar_mass.value_or(not_a_number);
    }
    return std::isnan(mass) ? phase.packing : mass * phase.rho;
  };
  std::ranges::sort(set.phases, {}, heaviness);
}

PhaseSet solve_flash(const System& fluid, Mixture& mixture, const Vector& z,
                     Specification specification, double first, double second,
                     const PhaseSet* nearby) {
  if (gives_vapor_fraction(specification)) {
    return at_share(fluid,
                    {.mixture = mixture,
                     .z = z,
                     .vapor_share = second,
                     .at_temperature = specification == Specification::T_vapor_fraction,
                     .given = first},
                    nearby, flash_at_vapor_fraction);
  }
  const auto equilibrate = [&](double T, double p, const PhaseSet* latest) {
    return flash(mixture, z, T, p, latest);
  };
  return warm_or_cold(mixture, nearby, [&](const PhaseSet* start) {
    return at_specification(fluid, mixture, &z, equilibrate, specification, first, second, start,
                            [&] { return likely_pressure(mixture, z, first, second); });
  });
}

PhaseSet solve_equilibrium(const System& fluid, Reactor& reactor, Specification specification,
                           double first, double second, const PhaseSet* nearby) {
  const auto equilibrate = [&](double T, double p, const PhaseSet* latest) {
    return reactor.equilibrate(T, p, latest);
  };
  return warm_or_cold(reactor.mixture(), nearby, [&](const PhaseSet* start) {
    return at_specification(fluid, reactor.mixture(), nullptr, equilibrate, specification, first,
                            second, start,
                            [&] { return std::min(second * gas_constant * first, 3e7); });
  });
}

PhaseSet solve_boundary(const System& fluid, Mixture& mixture, const Vector& z, bool dew,
                        bool at_temperature, double given, BoundaryBranch branch,
                        const PhaseSet* nearby) {
  if (branch == BoundaryBranch::upper && z.size() == 1) {
    throw Error(Status::no_solution, "a pure fluid has no retrograde point");
  }
  return at_share(fluid,
                  {.mixture = mixture,
                   .z = z,
                   .vapor_share = dew ? 1.0 : 0.0,
                   .at_temperature = at_temperature,
                   .given = given,
                   .branch = branch},
                  nearby, boundary_point);
}

}  // namespace orthobar
