// Derivatives of a result by what was given. calls/sensitivity_calls.hpp has the Jacobians' layout.

#include "capi/reading.hpp"
#include "capi/warm_start.hpp"

namespace orthobar::capi {
namespace {

using calls::JacobianParts;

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
    default: {
      const auto [at_temperature, branch] = boundary_given(problem.given);
      return calls::boundary_sensitivities(fluid, kind == Kind::dew_point, at_temperature, branch,
                                           starts);
    }
  }
}

Jacobian differentiate(const Reading& reading, JacobianParts parts) {
  const Solution& solution = reading.solution();
  WarmStart start(&solution, solution.components, reading.count());
  Call call = call_of(solution.kind, reading.problem(), parts, start.starts());
  States states = reading.problem().states;
  start.attach(call, states);

  const std::size_t last = call.outputs.size() - 1;
  Jacobian jacobian;
  jacobian.rows = call.differentiated;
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

std::size_t first_column(const Reading& reading, int by) {
  const Solution& solution = reading.solution();
  const int given = reading.problem().given;
  if (solution.kind == Kind::state && given % ORTHOBAR_BY_MASS != ORTHOBAR_GIVEN_T_P) {
    refuse("a state has sensitivities only if it was given T and p");
  }
  std::vector inputs{given % ORTHOBAR_UPPER_BRANCH == ORTHOBAR_GIVEN_T ? Quantity::T : Quantity::p};
  if (!solution.is_boundary()) inputs = {specification_of(given)[0], specification_of(given)[1]};
  const bool has_feed = solution.kind != Kind::saturation;
  if (by == ORTHOBAR_FEED && has_feed) return inputs.size();
  for (std::size_t column = 0; column < inputs.size(); ++column) {
    if (row_of(inputs[column]).number == by) return column;
  }
  refuse(text("a sensitivity is by one of the quantities that were given: ", listed(inputs, c_name),
              has_feed ? " or ORTHOBAR_FEED" : ""));
}

Outcome read_sensitivity(const Reading& reading, Quantity quantity, int by) {
  const Solution& solution = reading.solution();
  const bool by_feed = by == ORTHOBAR_FEED;
  const std::size_t first = first_column(reading, by);
  const std::size_t columns = by_feed ? solution.components : 1;
  const Jacobian& jacobian = jacobian_with(
      reading, {.by_feed = by_feed, .caloric = row_of(quantity).requires_all(needs::caloric)});
  const Output* rows = find_output(jacobian.rows, quantity);
  if (rows == nullptr) {
    refuse(text(describe(solution.kind), " has no sensitivity of ", c_name(quantity), ", but of ",
                listed(jacobian.rows, [](const Output& row) { return c_name(row.quantity); })));
  }
  const std::size_t width = jacobian.table.outputs()[0].columns;
  const Column entries =
      jacobian.table.column_at(0).shifted(offset_of(jacobian.rows, quantity) * width + first);
  reading.fill(rows->size() * columns, [&](std::size_t state, std::size_t entry) {
    const double total = reading.problem().feed_total(state);
    return entries.at(state)[entry / columns * width + entry % columns] *
           (quantity == Quantity::amounts ? total : 1.0) / (by_feed ? total : 1.0);
  });
  return jacobian.outcome;
}

}  // namespace
}  // namespace orthobar::capi

using namespace orthobar::capi;

int orthobar_sensitivity(const orthobar_result* result, int quantity, int by, double* values,
                         size_t length) {
  return read_result(result, values, length, [&](const Reading& reading) {
    return read_sensitivity(reading, quantity_of(quantity), by);
  });
}
