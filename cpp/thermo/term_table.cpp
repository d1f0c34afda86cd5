#include "thermo/term_table.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace orthobar {
namespace {

bool is_damped(const SeparableTerm& term) { return term.in_tau != Exponent{}; }

std::size_t index_of(const std::vector<TermTable::Power>& powers, double t) {
  return static_cast<std::size_t>(std::ranges::find(powers, t, &TermTable::Power::t) -
                                  powers.begin());
}

/// The distinct powers, ascending. A product is far cheaper than an exponential.
std::vector<TermTable::Power> powers_of(std::vector<SeparableTerm> terms) {
  std::erase_if(terms, is_damped);
  std::ranges::sort(terms, {}, &SeparableTerm::t);
  std::vector<TermTable::Power> powers;
  for (const SeparableTerm& term : terms) {
    if (index_of(powers, term.t) < powers.size()) continue;
    TermTable::Power power{.t = term.t};
    for (std::size_t k = 0; k < powers.size(); ++k) {
      const std::size_t rest = index_of(powers, term.t - powers[k].t);
      if (rest <= k && power.first == TermTable::none) power = {term.t, k, rest};
    }
    powers.push_back(power);
  }
  return powers;
}

}  // namespace

TermTable::TermTable(double T_r, double rho_r, std::vector<SeparableTerm> terms,
                     std::vector<NonAnalyticTerm> critical)
    : T_reducing(T_r),
      volume_reducing(1.0 / rho_r),
      powers(powers_of(terms)),
      non_analytic(std::move(critical)) {
  std::ranges::stable_sort(terms, {}, [](const SeparableTerm& term) {
    return std::tuple(term.in_delta.scale, term.in_delta.centre, term.in_delta.power, term.d);
  });
  for (const SeparableTerm& term : terms) {
    const bool opens_group = groups.empty() || groups.back().exponent != term.in_delta;
    if (opens_group) groups.push_back({.exponent = term.in_delta, .coefficients_end = 0});
    if (opens_group || coefficients.back().d != term.d) coefficients.emplace_back();
    if (is_damped(term)) {
      damped.push_back(term);
    } else {
      Summand summand{.power = index_of(powers, term.t), .weights = {term.n}};
      for (std::size_t k = 1; k < summand.weights.size(); ++k) {
        const auto order = static_cast<double>(k);
        summand.weights[k] = summand.weights[k - 1] * (1.0 - order - term.t) / order;
      }
      summands.push_back(summand);
    }
    coefficients.back() = {term.d, summands.size(), damped.size()};
    groups.back().coefficients_end = coefficients.size();
    degree = std::max({degree, term.d, static_cast<std::size_t>(term.in_delta.power)});
  }
}

}  // namespace orthobar
