// Quantities of a result: its own numbers, and the properties of its phases.

#include "capi/reading.hpp"

#include "calls/readings.hpp"

namespace orthobar::capi {
namespace {

/// Runs a reading, for the one output that is wanted. A state that does not `matter` gives NaN.
Outcome compute(const Call& call, Quantity quantity, const States& states, double* values,
                FunctionRef<bool(std::size_t)> matters) {
  Targets targets{};
  targets[find_output(call.outputs, quantity) - call.outputs.begin()] = values;
  return run(call, states, targets, nullptr, matters);
}

double* room_for(const Reading& reading, Quantity quantity) {
  return reading.values(calls::output_of(quantity, reading.fluid().size()).size());
}

Outcome read_phase(const Reading& reading, const PhaseColumns& phase, Quantity quantity) {
  if (!calls::has_quantity(Kind::state, quantity)) {
    refuse(text("one phase has no quantity ", c_name(quantity),
                ": that belongs to a flash or a phase boundary, and comes from orthobar_get"));
  }
  const auto copy = [&](Column column, std::size_t width) {
    reading.fill(width, [&](std::size_t state, std::size_t i) {
      if (!phase.exists(state)) return not_a_number;
      return column.data != nullptr ? column.at(state)[i] : 1.0;
    });
    return Outcome{};
  };
  if (quantity == Quantity::T) return copy(phase.T, 1);
  if (quantity == Quantity::p) return copy(phase.p, 1);
  if (quantity == Quantity::rho) return copy(phase.rho, 1);
  if (quantity == Quantity::x) return copy(phase.x, reading.fluid().size());
  return compute(calls::reading(reading.fluid(), {Kind::state, quantity}), quantity,
                 {.extent = reading.problem().states.extent,
                  .inputs = {phase.T, phase.rho, phase.p},
                  .x = phase.x},
                 room_for(reading, quantity), [&](std::size_t k) { return phase.exists(k); });
}

/// A quantity that the result does not store.
Outcome derive(const Reading& reading, Quantity quantity, double* values) {
  const Solution& solution = reading.solution();
  const Problem& problem = reading.problem();
  const bool reacts = solution.kind == Kind::equilibrium;
  States states{.extent = problem.states.extent};
  for (std::size_t k = 0; k < solution.table.outputs().size(); ++k) {
    states.earlier[k] = solution.table.column_at(k);
  }
  const Call call = calls::reading(reading.fluid(),
                                   {.kind = solution.kind,
                                    .quantity = quantity,
                                    .chemistry = reacts ? &problem.reactions->chemistry : nullptr,
                                    .is_caloric = solution.table.column(Quantity::h).stride > 0});
  return compute(call, quantity, states, values,
                 [&](std::size_t k) { return solution.table.status(k) == ORTHOBAR_OK; });
}

Outcome read_quantity(const Reading& reading, Quantity quantity) {
  const Solution& solution = reading.solution();
  if (solution.kind == Kind::state) return read_phase(reading, solution.phase(0), quantity);
  if (const Column column = solution.table.column(quantity); column.stride > 0) {
    reading.fill(column.stride,
                 [&](std::size_t state, std::size_t i) { return column.at(state)[i]; });
    return {};
  }
  if (!calls::has_quantity(solution.kind, quantity)) {
    refuse(text(describe(solution.kind), " has no quantity ", c_name(quantity),
                calls::has_quantity(Kind::state, quantity)
                    ? ": each of its phases has, through orthobar_get_phase"
                    : ""));
  }
  double* values = room_for(reading, quantity);
  Outcome outcome = derive(reading, quantity, values);
  if (quantity == Quantity::amounts) {
    const std::size_t n = solution.components;
    for (std::size_t k = 0; k < n * reading.count(); ++k) {
      values[k] *= reading.problem().feed_total(k / n);
    }
  }
  return outcome;
}

Outcome read_chosen_phase(const Reading& reading, int phase, Quantity quantity) {
  const Solution& solution = reading.solution();
  if (solution.kind == Kind::state) refuse("a state is one phase: use orthobar_get");
  if (solution.is_boundary()) {
    if (phase != ORTHOBAR_VAPOR && phase != ORTHOBAR_LIQUID) {
      refuse(text("the phase of ", describe(solution.kind),
                  " is ORTHOBAR_LIQUID or ORTHOBAR_VAPOR, not ", phase));
    }
    return read_phase(reading, solution.phase(phase == ORTHOBAR_VAPOR ? 0 : 1), quantity);
  }
  Column densities = solution.table.column(Quantity::densities);
  const bool is_stored = densities.stride > 0;
  SmallArray<double, most_phases> derived(is_stored ? 0 : most_phases * reading.count());
  if (!is_stored) {
    derive(reading, Quantity::densities, derived.data());
    densities = {derived.data(), most_phases};
  }
  const auto is_present = [](double rho) { return rho > 0.0; };
  const auto count = reading.problem().states.extent.is_array
                         ? std::ptrdiff_t{most_phases}
                         : std::count_if(densities.data, densities.data + most_phases, is_present);
  if (phase < 0 || phase >= count) {
    refuse(text("the phases of this result are numbered 0 to ", count - 1, ", not ", phase));
  }
  if (is_stored) return read_phase(reading, solution.phase(phase), quantity);
  // An absent phase has no density, and so no properties.
  std::ranges::replace(derived, 0.0, not_a_number);
  const Column rho = densities.shifted(phase);
  return read_phase(
      reading,
      {solution.table.column(Quantity::T), rho, solution.table.column(Quantity::p), Column{}, rho},
      quantity);
}

const Solution& solution_of(const orthobar_result& result) {
  if (result.solution.kind == Kind::nothing) {
    refuse("the result is empty: no call has filled it, or the latest was refused");
  }
  return result.solution;
}

double* checked_values(double* values, std::size_t length, std::size_t count, std::size_t width) {
  require_array(values, length, "the output");
  if (length != count * width) {
    refuse(text("the output must have length ", count * width, ", not ", length));
  }
  return values;
}

Outcome read_statuses(const orthobar_result& result, double* values, std::size_t length) {
  const Table& table = solution_of(result).table;
  checked_values(values, length, table.count(), 1);
  for (std::size_t state = 0; state < length; ++state) values[state] = table.status(state);
  return {};
}

/// If `read` throws, the values are NaN.
int guarded_output(double* values, std::size_t length, FunctionRef<Outcome()> read) {
  bool refused = true;
  const int status = guarded([&] {
    Outcome outcome = read();
    refused = false;
    return outcome;
  });
  if (refused && values != nullptr && length <= longest_array) {
    std::fill_n(values, length, not_a_number);
  }
  return status;
}

}  // namespace

Reading::Reading(const orthobar_result& result, double* values, std::size_t length)
    : result_(result), values_(values), length_(length) {
  const Table& table = solution_of(result).table;
  if (!problem().states.extent.is_array && table.status(0) != ORTHOBAR_OK) {
    throw Error(static_cast<Status>(table.status(0)), "the call that filled the result failed");
  }
}

double* Reading::values(std::size_t width) const {
  return checked_values(values_, length_, count(), width);
}

int read_result(const orthobar_result* result, double* values, std::size_t length,
                FunctionRef<Outcome(const Reading&)> read) {
  return guarded_output(values, length,
                        [&] { return read(Reading(opened(result), values, length)); });
}

std::string describe(Kind kind) {
  return text("a ", calls::kind_names.at(static_cast<std::size_t>(kind)));
}

}  // namespace orthobar::capi

using namespace orthobar::capi;

int orthobar_get(const orthobar_result* result, int quantity, double* values, size_t length) {
  if (quantity == ORTHOBAR_STATUS) {
    return guarded_output(values, length,
                          [&] { return read_statuses(opened(result), values, length); });
  }
  return read_result(result, values, length, [&](const Reading& reading) {
    return read_quantity(reading, quantity_of(quantity));
  });
}

int orthobar_get_phase(const orthobar_result* result, int phase, int quantity, double* values,
                       size_t length) {
  return read_result(result, values, length, [&](const Reading& reading) {
    return read_chosen_phase(reading, phase, quantity_of(quantity));
  });
}
