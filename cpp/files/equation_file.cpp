#include "files/equation_file.hpp"

#include <cmath>
#include <utility>

#include "runtime/text.hpp"
#include "thermo/fluid_limits.hpp"
#include "thermo/term_table.hpp"

namespace orthobar {
namespace {

using namespace std::string_view_literals;

/// The reduced density of a typical liquid, which lies beyond every false branch.
constexpr double liquid_delta = 3.3;
/// How far below its range an equation is extrapolated, as a share of the lowest T.
constexpr double extrapolated = 0.9;

double within(const JsonNode& entry, double low, double high) {
  const double value = entry.number();
  if (value < low || value > high) {
    entry.refuse_because(text("must be from ", low, " to ", high, ", not ", value));
  }
  return value;
}

double temperature(const JsonNode& entry) { return within(entry, 1e-3, 1e6); }
double density(const JsonNode& entry) { return within(entry, 1e-3, 1e9); }

std::size_t power_of_delta(const JsonNode& entry) {
  const double value = within(entry, 0.0, TermTable::highest_d);
  if (value != std::round(value)) entry.refuse_because(text("must be a whole number, not ", value));
  return static_cast<std::size_t>(value);
}

std::vector<JsonNode> list_of(const JsonNode& entry, std::string_view key, std::size_t most) {
  const auto list = entry.find(key);
  return list ? list->items(0, most) : std::vector<JsonNode>{};
}

/// -g x^l, which is absent if either number is zero.
Exponent decay(double g, double l) {
  return g == 0.0 || l == 0.0 ? Exponent{} : Exponent{.scale = g, .power = l};
}

Exponent bell(const JsonNode& scale, const JsonNode& centre) {
  return {.scale = scale.number(), .centre = centre.number(), .power = 2.0};
}

std::vector<SeparableTerm> read_separable(const JsonNode& entry) {
  std::vector<SeparableTerm> terms;
  const auto read = [&](std::string_view kind, std::size_t columns, auto set_exponents) {
    for (const JsonNode& item : list_of(entry, kind, TermTable::most_terms)) {
      const std::vector<JsonNode> row = item.items(columns, columns);
      terms.push_back({.n = row[0].number(), .d = power_of_delta(row[1]), .t = row[2].number()});
      set_exponents(row, terms.back());
    }
  };
  using Row = const std::vector<JsonNode>&;
  const auto whole = [](const JsonNode& l) { return static_cast<double>(power_of_delta(l)); };
  read("power", 4, [&](Row row, SeparableTerm& term) { term.in_delta = decay(1, whole(row[3])); });
  read("exponential", 7, [&](Row row, SeparableTerm& term) {
    term.in_delta = decay(row[3].number(), whole(row[4]));
    term.in_tau = decay(row[5].number(), row[6].number());
  });
  read("gaussian", 7, [](Row row, SeparableTerm& term) {
    term.in_delta = bell(row[3], row[4]);
    term.in_tau = bell(row[5], row[6]);
  });
  read("gao", 8, [](Row row, SeparableTerm& term) {
    term.in_delta = bell(row[3], row[4]);
    term.in_tau = {
        .centre = row[6].number(), .width = row[5].number(), .offset = row[7].positive_number()};
  });
  if (terms.empty() || terms.size() > TermTable::most_terms) {
    entry.refuse_because(
        text("must have from 1 to ", TermTable::most_terms, " terms, not ", terms.size()));
  }
  return terms;
}

std::vector<NonAnalyticTerm> read_non_analytic(const JsonNode& entry) {
  std::vector<NonAnalyticTerm> terms;
  for (const JsonNode& item : list_of(entry, "non_analytic", 8)) {
    const std::vector<JsonNode> row = item.items(8, 8);
    const auto at = [&](std::size_t k) { return row[k].positive_number(); };
    terms.push_back({row[0].number(), at(1), at(2), at(3), at(4), at(5), at(6), at(7)});
  }
  return terms;
}

MeltingPiece read_melting_piece(const JsonNode& entry) {
  entry.allow_only(std::array{"T_min"sv, "T_max"sv, "T_0"sv, "p_0"sv, "form"sv, "terms"sv});
  const JsonNode form = entry.at("form");
  if (form.string() != "ratio" && form.string() != "excess") {
    form.refuse_because(text("must be ratio or excess, not '", form.string(), "'"));
  }
  MeltingPiece::Formula formula{.T_0 = temperature(entry.at("T_0")),
                                .p_0 = entry.at("p_0").number(),
                                .in_excess = form.string() == "excess",
                                .terms = {}};
  for (const JsonNode& item : entry.at("terms").items(1, 16)) {
    const std::vector<double> row = item.numbers(2, 2);
    formula.terms.push_back({.a = row[0], .t = row[1]});
  }
  const double T_min = temperature(entry.at("T_min"));
  const double T_max = temperature(entry.at("T_max"));
  if (T_max <= T_min) entry.refuse_because("must have T_min below T_max");
  return {T_min, T_max, std::move(formula)};
}

}  // namespace

ModelTraits read_equation(const JsonNode& entry) {
  entry.allow_only(std::array{"gas_constant"sv, "T_reducing"sv, "rho_reducing"sv, "T_critical"sv,
                              "rho_critical"sv, "T_min"sv, "T_max"sv, "p_max"sv, "rho_max"sv,
                              "power"sv, "exponential"sv, "gaussian"sv, "gao"sv, "non_analytic"sv,
                              "melting_line"sv, "critical_gap"sv});
  const ComponentTraits fluid{.T_scale = temperature(entry.at("T_reducing")),
                              .rho_scale = density(entry.at("rho_reducing")),
                              .T_min = temperature(entry.at("T_min")),
                              .T_max = temperature(entry.at("T_max"))};
  if (fluid.T_max <= fluid.T_min) entry.refuse_because("must have T_min below T_max");
  const double densest =
      within(entry.at("rho_max"), liquid_delta * fluid.rho_scale, 100.0 * fluid.rho_scale) /
      fluid.rho_scale;

  std::vector<NonAnalyticTerm> non_analytic = read_non_analytic(entry);
  const auto gap = entry.find("critical_gap");
  FluidLimits limits{.T_critical = temperature(entry.at("T_critical")),
                     .rho_critical = density(entry.at("rho_critical")),
                     .is_singular = !non_analytic.empty(),
                     .critical_gap = gap ? within(*gap, 0.0, 1.0) : 0.0,
                     .T_lowest = extrapolated * fluid.T_min,
                     .p_max = entry.at("p_max").positive_number(),
                     .melting_line = {}};
  for (const JsonNode& piece : list_of(entry, "melting_line", 16)) {
    limits.melting_line.push_back(read_melting_piece(piece));
  }
  return {.packing = {.liquid = liquid_delta,
                      .trusted = densest,
                      .searched = densest,
                      .defined = infinity},
          .components = {fluid},
          .R = within(entry.at("gas_constant"), 8.3, 8.33),
          .limits = std::make_shared<const FluidLimits>(std::move(limits)),
          .terms = std::make_shared<const TermTable>(
              fluid.T_scale, fluid.rho_scale, read_separable(entry), std::move(non_analytic))};
}

}  // namespace orthobar
