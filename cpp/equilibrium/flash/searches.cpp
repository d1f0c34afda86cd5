#include "equilibrium/flash/searches.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "equilibrium/flash/caloric_newton.hpp"
#include "equilibrium/flash/line_search.hpp"

namespace orthobar {
namespace {

using enum Quantity;

constexpr double usual_T = 350.0;  // K
constexpr double usual_p = 1e6;    // Pa
constexpr double lowest_p = 1e-250;
/// As shares of `scale_of`: a miss that is rounding, and one that a state at the end of the range,
/// or in a gap between two ranges of ideal-gas data, may have.
constexpr double rounding = 1e-14;
constexpr double tolerance = 1e-10;

/// The size of the terms of an additive quantity.
double scale_of(Quantity quantity, double value, double at_T) {
  if (quantity == rho) return value;
  return std::abs(value) + 10.0 * gas_constant * (quantity == s ? 1.0 : at_T);
}

/// Where a pure fluid boils along the line of a search.
std::optional<double> boiling(const System& fluid, bool seeks_T, double given) {
  const SaturationCurve* curve = fluid.curve();
  if (curve == nullptr) return std::nullopt;
  Coexistence state{.T = all_lanes(given), .p = all_lanes(given)};
  LaneStatus statuses(LaneSet::only(0), false, false);
  seeks_T ? curve->at_pressure(state, statuses) : curve->at_temperature(state, statuses);
  if (statuses.good().empty()) return std::nullopt;
  return seeks_T ? state.T[0] : state.p[0];
}

/// Refuses a T that the ideal-gas data of a component lack.
void require_covered(const System& fluid, const Mixture& mixture, double at_T) {
  for (std::size_t i = 0; i < mixture.size(); ++i) {
    fluid.substances()[mixture.component(i)].ideal_gas_at(at_T);
  }
}

/// The first of several attempts that gives a state, or else the error of the last.
PhaseSet first_of(std::initializer_list<FunctionRef<PhaseSet()>> attempts) {
  for (const auto& attempt : std::span(attempts).first(attempts.size() - 1)) {
    try {
      return attempt();
    } catch (const Error& error) {
      if (error.status() == Status::bad_input) throw;
    }
  }
  return std::span(attempts).back()();
}

}  // namespace

PhaseSet Searches::solve(Specification given, double first, double second,
                         const PhaseSet* nearby) const {
  if (given == Specification{T, p}) return equilibrate_(first, second, nearby);
  if (given == Specification{p, rho}) return at_pressure_and_density(first, second, nearby);
  if (given == Specification{h, s}) return along_isentrope(first, second, nearby);
  if (given.first == rho) return along_isochore(given, first, second, nearby);
  return held(given, first, second, nearby);
}

Searches::Temperatures Searches::temperatures(Specification given) const {
  Temperatures range{.lowest = coldest_sought, .highest = hottest_sought};
  for (std::size_t i = 0; i < mixture_.size() && given.is_caloric(); ++i) {
    const IdealGas& gas = fluid_.substances()[mixture_.component(i)].required_ideal_gas();
    range.lowest = std::max(range.lowest, gas.T_min());
    range.highest = std::min(range.highest, gas.T_max());
  }
  if (range.lowest >= range.highest) {
    refuse("the ideal-gas data of the components share no range of T");
  }
  return range;
}

double Searches::additive_value(Quantity quantity, const PhaseSet& set) const {
  if (quantity == rho) return volume_of(set);
  const Caloric caloric = caloric_of(mixture_, fluid_.substances(), set);
  if (quantity == u) return caloric.h - set.p * volume_of(set);
  return quantity == h ? caloric.h : caloric.s;
}

PhaseSet Searches::checked(PhaseSet set, Specification given, std::size_t sought,
                           double target) const {
  const Quantity quantity = given[sought];
  const double value = additive_value(quantity, set);
  const double miss = value - additive(quantity, target);
  if (std::abs(miss) <= tolerance * scale_of(quantity, value, set.T)) return set;
  throw OutOfRange(sought, additive(quantity, value), set.T);
}

PhaseSet Searches::held(Specification given, double first, double second, const PhaseSet* nearby,
                        double lowest_T) const {
  const bool seeks_T = given.first == p;
  Search search{.unknown = seeks_T ? Search::temperature : Search::pressure,
                .given = first,
                .start = usual_p,
                .lowest = lowest_p,
                .highest = highest_sought_p,
                .first_factor = 1.5,
                .jump = boiling(fluid_, seeks_T, first)};
  if (seeks_T) {
    const Temperatures range = temperatures(given);
    search.start = nearby != nullptr ? nearby->T : usual_T;
    search.lowest = std::max(range.lowest, lowest_T);
    search.highest = range.highest;
    search.first_factor = nearby != nullptr ? 1.01 : 1.12;
    if (z_ != nullptr && z_->size() > 1 && (given.second == h || given.second == s)) {
      auto set = newton_at_caloric(mixture_, fluid_.substances(), *z_, given.second == h, second,
                                   search, nearby);
      if (set) return std::move(*set);
    }
  } else if (given.second == s) {
    require_covered(fluid_, mixture_, first);
    if (nearby != nullptr) search.start = nearby->p;
  } else {
    const bool split_nearby = nearby != nullptr && nearby->phases.size() > 1;
    search.start = split_nearby ? nearby->p : first_pressure_(first, second);
  }

  // All four rise with T, and volume and entropy fall with p.
  const double sign = seeks_T ? 1.0 : -1.0;
  bool reached = false;
  PhaseSet set = find_state(
      mixture_,
      [&](double at_T, double at_p, const PhaseSet* latest) {
        return equilibrate_(at_T, at_p, latest != nullptr ? latest : nearby);
      },
      [&](const PhaseSet& each) { return sign * additive_value(given.second, each); },
      sign * additive(given.second, second), search, reached);
  return reached ? set : checked(std::move(set), given, 1, second);
}

/// Cold water expands on cooling, so the search must stay above its density maximum.
PhaseSet Searches::at_pressure_and_density(double at_p, double at_rho,
                                           const PhaseSet* nearby) const {
  std::optional<PhaseSet> latest;
  const auto excess_volume = [&](double at_T) {
    try {
      latest = equilibrate_(at_T, at_p, latest ? &*latest : nearby);
      return volume_of(*latest) * at_rho - 1.0;
    } catch (const Error& error) {
      if (error.status() == Status::bad_input) throw;
      return not_a_number;
    }
  };
  const double lowest = first_below_zero(excess_volume, usual_T, coldest_sought);
  return held({p, rho}, at_p, at_rho, latest ? &*latest : nearby, latest ? lowest : 0.0);
}

PhaseSet Searches::along_isochore(Specification given, double at_rho, double target,
                                  const PhaseSet* nearby) const {
  const auto [lowest, highest] = temperatures(given);
  const auto solve = [&](double at_T, const PhaseSet* latest) {
    return held({T, rho}, at_T, at_rho, latest);
  };
  const auto measure = [&](const PhaseSet& set) { return additive_value(given.second, set); };
  const double from = std::clamp(nearby != nullptr ? nearby->T : usual_T, lowest, highest);
  std::optional<PhaseSet> start;
  try {  // Soft molecules pack more densely when hot.
    start =
        first_of({[&] { return solve(from, nearby); }, [&] { return solve(highest, nullptr); }});
  } catch (const OutOfRange& range) {
    throw OutOfRange(0, range.nearest, range.T);
  }
  const double at = start->T;
  return checked(
      nearest_on({solve, measure, lowest, highest, nearby != nullptr ? 1.01 : 1.12}, target,
                 rounding * scale_of(given.second, measure(*start), at), at, *start),
      given, 1, target);
}

/// At fixed s, dh = v dp.
PhaseSet Searches::along_isentrope(double at_h, double at_s, const PhaseSet* nearby) const {
  const auto [lowest, highest] = temperatures({h, s});
  const auto solve = [&](double at_p, const PhaseSet* latest) {
    return held({p, s}, at_p, at_s, latest);
  };
  const auto measure = [&](const PhaseSet& set) { return additive_value(h, set); };
  const PhaseSet start =
      first_of({[&] { return solve(nearby != nullptr ? nearby->p : usual_p, nearby); },
                [&] { return held({T, s}, std::clamp(usual_T, lowest, highest), at_s, nullptr); },
                [&] { return held({T, s}, lowest, at_s, nullptr); }});
  return checked(
      nearest_on({solve, measure, lowest_p, highest_sought_p, nearby != nullptr ? 1.1 : 2.0}, at_h,
                 rounding * scale_of(h, measure(start), start.T), start.p, start),
      {h, s}, 0, at_h);
}

}  // namespace orthobar
