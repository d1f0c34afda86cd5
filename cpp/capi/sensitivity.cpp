// Derivatives of a result by what was given. calls/sensitivity_calls.hpp has the Jacobians' layout.

#include "capi/reading.hpp"
#include "capi/warm_start.hpp"

namespace orthobar::capi {
namespace {

using calls::JacobianParts;

/// The quantities that were given, in the order of the Jacobian's columns.
std::vector<int> given_quantities(int given) {
  switch (given) {
    case ORTHOBAR_GIVEN_T:
      return {ORTHOBAR_T};
    case ORTHOBAR_GIVEN_P:
      return {ORTHOBAR_P};
    case ORTHOBAR_GIVEN_T_P:
      return {ORTHOBAR_T, ORTHOBAR_P};
    case ORTHOBAR_GIVEN_P_H:
      return {ORTHOBAR_P, ORTHOBAR_H};
    case ORTHOBAR_GIVEN_P_S:
      return {ORTHOBAR_P, ORTHOBAR_S};
    case ORTHOBAR_GIVEN_T_RHO:
      return {ORTHOBAR_T, ORTHOBAR_RHO};
    case ORTHOBAR_GIVEN_T_VAPOR_FRACTION:
      return {ORTHOBAR_T, ORTHOBAR_VAPOR_FRACTION};
    default:
      return {ORTHOBAR_P, ORTHOBAR_VAPOR_FRACTION};
  }
}

Call call_of(Kind kind, const Problem& problem, JacobianParts parts, const calls::Starts* starts) {
  const Fluid& fluid = *problem.fluid;
  switch (kind) {
    case Kind::state:
      return calls::density_sensitivities(fluid, branch_of(problem.phase));
    case Kind::saturation:
      return calls::saturation_sensitivities(fluid, gives_temperature(problem.given));
    case Kind::flash:
      return calls::flash_sensitivities(fluid, specification_of(problem.given), parts, starts);
    case Kind::equilibrium:
      return calls::equilibrate_sensitivities(fluid, problem.reactions->chemistry,
                                              specification_of(problem.given), parts,
                                              problem.reactions->slopes, starts);
    default:
      return calls::boundary_sensitivities(fluid, kind == Kind::dew_point,
                                           gives_temperature(problem.given), BoundaryBranch::lower,
                                           starts);
  }
}

Jacobian differentiate(const Reading& reading, JacobianParts parts) {
  const Solution& solution = reading.solution();
  WarmStart start(&solution, solution.components, reading.count());
  Call call = call_of(solution.kind, reading.problem(), parts, start.starts());
  States states = reading.problem().states;
  start.attach(call, states);

  const std::size_t last = call.outputs.size() - 1;
  Jacobian jacobian{.columns = std::max(call.outputs[last].columns, 1U)};
  jacobian.table.resize({call.outputs[last]}, reading.count());
  Targets targets{};
  targets[last] = jacobian.table.targets()[0];
  jacobian.outcome = run(call, states, targets, jacobian.table.statuses(),
                         [&](std::size_t k) { return solution.table.status(k) == ORTHOBAR_OK; });
  // The call that filled the result has given that warning.
  if (jacobian.outcome.status == ORTHOBAR_VALIDITY_WARNING) jacobian.outcome = {};
  return jacobian;
}

/// One Jacobian with every part serves all requests, unless a part that is not needed fails.
const Jacobian& jacobian_with(const Reading& reading, JacobianParts needed) {
  const auto made = [&](JacobianParts parts) -> const Jacobian& {
    const std::size_t choice = (parts.by_feed ? 1 : 0) + (parts.caloric ? 2 : 0);
    return reading.result().jacobians.at(choice).get([&] { return differentiate(reading, parts); });
  };
  if (!reading.solution().is_flash()) return made({});
  const bool has_ideal_gases = std::ranges::all_of(
      reading.fluid().substances(), [](const auto& each) { return each.ideal_gas.has_value(); });
  const Jacobian& whole = made({.by_feed = true, .caloric = needed.caloric || has_ideal_gases});
  return whole.outcome.status == ORTHOBAR_OK ? whole : made(needed);
}

struct Rows {
  std::size_t first;
  std::size_t count;
};

/// The rows of a quantity. Those of X and AMOUNTS of a flash are made from its compositions'.
Rows rows_of(const Solution& solution, int quantity) {
  const Table& table = solution.table;
  const auto of_output = [&](std::size_t output) {
    return Rows{table.offset(output), static_cast<std::size_t>(table.column(output).stride)};
  };
  const std::size_t extra = table.offset(most_outputs);
  const auto output = solution.output_of(quantity);
  if (solution.kind == Kind::state) {
    if (quantity == ORTHOBAR_RHO) return {0, 1};
  } else if (output && of_output(*output).count > 0 && quantity != ORTHOBAR_N_PHASES) {
    return of_output(*output);
  } else if (solution.is_flash()) {
    if (quantity == ORTHOBAR_RHO) return {extra, 1};
    if (quantity == ORTHOBAR_H) return {extra + 1, 1};
    if (quantity == ORTHOBAR_S) return {extra + 2, 1};
    if (quantity == ORTHOBAR_X || quantity == ORTHOBAR_AMOUNTS) return {0, solution.components};
  } else if (solution.kind == Kind::saturation && quantity == ORTHOBAR_ENTHALPY_OF_VAPORIZATION) {
    return {extra, 1};
  }
  refuse(text(describe(solution.kind), " has no sensitivity of quantity ", quantity));
}

/// One column of one state's Jacobian.
struct Slopes {
  const Solution& solution;
  std::size_t state;
  Column by_row;

  double of_overall_fraction(std::size_t i) const {
    using namespace output::flash;
    const Table& table = solution.table;
    double sum = 0.0;
    for (std::size_t k = 0; k < solution.room_for_phases(); ++k) {
      const std::size_t entry = k * solution.components + i;
      sum += by_row[table.offset(fractions) + k] * table.column(compositions).at(state)[entry] +
             by_row[table.offset(compositions) + entry] * table.column(fractions).at(state)[k];
    }
    return sum;
  }

  /// Per mole of feed. More of one species is also more feed.
  double of_amount(std::size_t i, bool by_feed) const {
    using output::flash::moles;
    const double total = solution.table.column(moles)[state];
    const double growth = by_row[solution.table.offset(moles)] + (by_feed ? total : 0.0);
    return total * of_overall_fraction(i) + overall_fraction(solution, state, i) * growth;
  }
};

std::size_t first_column(const Reading& reading, int by) {
  const Kind kind = reading.solution().kind;
  if (kind == Kind::state && reading.problem().given != ORTHOBAR_GIVEN_T_P) {
    refuse("a state has sensitivities only if it was given T and p");
  }
  const auto given = given_quantities(reading.problem().given);
  const std::size_t column = std::ranges::find(given, by) - given.begin();
  if (column < given.size() || (by == ORTHOBAR_FEED && kind != Kind::saturation)) return column;
  refuse(text("a sensitivity is by one of the quantities that were given, and ", by, " was not"));
}

Outcome read_sensitivity(const Reading& reading, int quantity, int by) {
  const Solution& solution = reading.solution();
  const bool by_feed = by == ORTHOBAR_FEED;
  const std::size_t first = first_column(reading, by);
  const std::size_t columns = by_feed ? solution.components : 1;
  const Rows rows = rows_of(solution, quantity);
  reading.values(rows.count * columns);  // A wrong length is refused before the work is done.
  const Jacobian& jacobian = jacobian_with(
      reading, {.by_feed = by_feed, .caloric = quantity == ORTHOBAR_H || quantity == ORTHOBAR_S});

  reading.fill(rows.count * columns, [&](std::size_t state, std::size_t entry) {
    const std::size_t row = entry / columns;
    const Slopes slopes{.solution = solution,
                        .state = state,
                        .by_row = {jacobian.table.column(0).at(state) + first + entry % columns,
                                   static_cast<std::ptrdiff_t>(jacobian.columns)}};
    const double total = reading.problem().feed_total(state);
    const double divisor = by_feed ? total : 1.0;
    if (quantity == ORTHOBAR_AMOUNTS) return total * slopes.of_amount(row, by_feed) / divisor;
    if (quantity == ORTHOBAR_X && solution.is_flash()) {
      return slopes.of_overall_fraction(row) / divisor;
    }
    return slopes.by_row[rows.first + row] / divisor;
  });
  return jacobian.outcome;
}

}  // namespace
}  // namespace orthobar::capi

using namespace orthobar::capi;

int orthobar_sensitivity(const orthobar_result* result, int quantity, int by, double* values,
                         size_t length) {
  return read_result(result, values, length, [&](const Reading& reading) {
    return read_sensitivity(reading, quantity, by);
  });
}
