// Quantities of a result: its own numbers, and the properties of its phases.

#include "capi/reading.hpp"

#include "calls/composition_calls.hpp"
#include "calls/state_calls.hpp"

namespace orthobar::capi {
namespace {

/// The quantities from `first` on are the outputs of one call, in order.
struct Properties {
  int first;
  Call (*make)(const Fluid&);
};

constexpr std::array<Properties, 8> properties{{
    {ORTHOBAR_MASS_DENSITY, calls::mass_density},
    {ORTHOBAR_Z, calls::mechanical_properties},
    {ORTHOBAR_U, calls::caloric_properties},
    {ORTHOBAR_SPEED_OF_SOUND, calls::speed_of_sound},
    {ORTHOBAR_LN_PHI, calls::ln_fugacity_coefficients},
    {ORTHOBAR_DLN_PHI_DT, calls::fugacity_derivatives},
    {ORTHOBAR_PARTIAL_MOLAR_ENTHALPY, calls::partial_caloric_properties},
    {ORTHOBAR_UNBONDED_SITES, calls::unbonded_sites},
}};

struct Property {
  Call call;
  std::size_t output;

  std::size_t width() const { return call.outputs[output].size(); }

  /// A state that lacks the phase gives NaN, and is no failure.
  Outcome compute(const Reading& reading, const PhaseColumns& phase, double* values) const {
    Targets targets{};
    targets[output] = values;
    const States states{.extent = reading.problem().states.extent,
                        .inputs = {phase.T, phase.rho, phase.p},
                        .x = phase.x};
    return run(call, states, targets, nullptr, [&](std::size_t k) { return phase.exists(k); });
  }
};

Property property_of(const Fluid& fluid, int quantity) {
  if (quantity < ORTHOBAR_MASS_DENSITY || quantity > ORTHOBAR_UNBONDED_SITES) {
    refuse(text("one phase has no quantity ", quantity));
  }
  const auto* group = std::ranges::upper_bound(properties, quantity, {}, &Properties::first) - 1;
  return {group->make(fluid), static_cast<std::size_t>(quantity - group->first)};
}

bool has_blended_attraction(const Fluid& fluid) {
  if (fluid.file().schema->name != "dipolar-hard-sphere") return false;
  for (std::size_t i = 0; i < fluid.size(); ++i) {
    if (fluid.file().parameters.given("alpha", i)) return true;
  }
  return false;
}

Outcome read_phase(const Reading& reading, const PhaseColumns& phase, int quantity) {
  const auto copy = [&](Column column, std::size_t width) {
    reading.fill(width, [&](std::size_t state, std::size_t i) {
      if (!phase.exists(state)) return not_a_number;
      return column.data != nullptr ? column.at(state)[i] : 1.0;
    });
    return Outcome{};
  };
  if (quantity == ORTHOBAR_T) return copy(phase.T, 1);
  if (quantity == ORTHOBAR_P) return copy(phase.p, 1);
  if (quantity == ORTHOBAR_RHO) return copy(phase.rho, 1);
  if (quantity == ORTHOBAR_X) return copy(phase.x, reading.fluid().size());

  const Property property = property_of(reading.fluid(), quantity);
  Outcome outcome = property.compute(reading, phase, reading.values(property.width()));
  const bool needs_heat_capacity = quantity >= ORTHOBAR_CV && quantity <= ORTHOBAR_SPEED_OF_SOUND;
  if (outcome.status == ORTHOBAR_OK && needs_heat_capacity &&
      has_blended_attraction(reading.fluid())) {
    return {ORTHOBAR_VALIDITY_WARNING,
            "the blended a(T) ruins heat capacities and what follows from them, most of all near "
            "0.9 Tc: use the single line"};
  }
  return outcome;
}

/// The sum over the phases of `weight(k, state)` times a property.
Outcome read_sum(const Reading& reading, int quantity,
                 FunctionRef<double(std::size_t, std::size_t)> weight) {
  const Solution& solution = reading.solution();
  const Property property = property_of(reading.fluid(), quantity);
  reading.fill(1, [](std::size_t /*state*/, std::size_t /*i*/) { return 0.0; });
  double* sums = reading.values(1);
  SmallArray<double> own(reading.count());
  Outcome first;
  for (std::size_t k = 0; k < solution.room_for_phases(); ++k) {
    const PhaseColumns phase = solution.phase(k);
    if (reading.count() == 1 && !phase.exists(0)) continue;
    const Outcome outcome = property.compute(reading, phase, own.data());
    if (first.status == ORTHOBAR_OK) first = outcome;
    for (std::size_t state = 0; state < reading.count(); ++state) {
      if (phase.exists(state)) sums[state] += weight(k, state) * own[state];
    }
  }
  return first;
}

std::optional<Outcome> read_of_all_phases(const Reading& reading, int quantity) {
  const Solution& solution = reading.solution();
  const Column moles = solution.table.column(output::flash::moles);
  const Column fractions = solution.table.column(output::flash::fractions);
  const Column densities = solution.table.column(output::flash::densities);
  if (quantity == ORTHOBAR_H || quantity == ORTHOBAR_S || quantity == ORTHOBAR_G) {
    return read_sum(reading, quantity, [&](std::size_t k, std::size_t state) {
      return moles[state] * fractions.at(state)[k];
    });
  }
  if (quantity == ORTHOBAR_RHO) {
    reading.fill(1, [&](std::size_t state, std::size_t /*i*/) {
      double volume = 0.0;
      for (std::size_t k = 0; k < solution.room_for_phases(); ++k) {
        if (fractions.at(state)[k] > 0.0) volume += fractions.at(state)[k] / densities.at(state)[k];
      }
      return 1.0 / (moles[state] * volume);
    });
  } else if (quantity == ORTHOBAR_X || quantity == ORTHOBAR_AMOUNTS) {
    reading.fill(solution.components, [&](std::size_t state, std::size_t i) {
      const double x = overall_fraction(solution, state, i);
      return quantity == ORTHOBAR_X ? x : x * moles[state] * reading.problem().feed_total(state);
    });
  } else {
    return std::nullopt;
  }
  return Outcome{};
}

Outcome read_quantity(const Reading& reading, int quantity) {
  const Solution& solution = reading.solution();
  if (solution.kind == Kind::state) return read_phase(reading, solution.phase(0), quantity);
  if (const auto output = solution.output_of(quantity)) {
    const Column column = solution.table.column(*output);
    const bool is_pure_x = column.stride == 0;
    reading.fill(is_pure_x ? 1 : column.stride, [&](std::size_t state, std::size_t i) {
      return is_pure_x ? 1.0 : column.at(state)[i];
    });
    return {};
  }
  if (solution.kind == Kind::saturation && quantity == ORTHOBAR_ENTHALPY_OF_VAPORIZATION) {
    return read_sum(reading, ORTHOBAR_RESIDUAL_ENTHALPY,
                    [](std::size_t k, std::size_t /*state*/) { return k == 0 ? 1.0 : -1.0; });
  }
  if (solution.is_flash()) {
    if (auto outcome = read_of_all_phases(reading, quantity)) return std::move(*outcome);
  }
  refuse(text(describe(solution.kind), " has no quantity ", quantity,
              "; those of its phases come from orthobar_get_phase"));
}

PhaseColumns chosen_phase(const Reading& reading, int phase) {
  const Solution& solution = reading.solution();
  if (solution.kind == Kind::state) refuse("a state is one phase: use orthobar_get");
  if (solution.is_boundary()) {
    if (phase == ORTHOBAR_VAPOR) return solution.phase(0);
    if (phase == ORTHOBAR_LIQUID) return solution.phase(1);
    refuse(text("the phase of ", describe(solution.kind),
                " is ORTHOBAR_LIQUID or ORTHOBAR_VAPOR, not ", phase));
  }
  const int count = reading.problem().states.extent.is_array
                        ? int{ORTHOBAR_MOST_PHASES}
                        : static_cast<int>(solution.table.column(output::flash::n_phases)[0]);
  if (phase < 0 || phase >= count) {
    refuse(text("the phases of this result are numbered 0 to ", count - 1, ", not ", phase));
  }
  return solution.phase(phase);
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

double overall_fraction(const Solution& solution, std::size_t state, std::size_t i) {
  const double* fractions = solution.table.column(output::flash::fractions).at(state);
  const double* x = solution.table.column(output::flash::compositions).at(state);
  double sum = 0.0;
  for (std::size_t k = 0; k < solution.room_for_phases(); ++k) {
    sum += fractions[k] * x[k * solution.components + i];
  }
  return sum;
}

std::string_view describe(Kind kind) {
  constexpr std::array names{"nothing",     "a state", "a saturation",          "a bubble point",
                             "a dew point", "a flash", "a chemical equilibrium"};
  return names.at(static_cast<std::size_t>(kind));
}

}  // namespace orthobar::capi

using namespace orthobar::capi;

int orthobar_get(const orthobar_result* result, int quantity, double* values, size_t length) {
  if (quantity == ORTHOBAR_STATUS) {
    return guarded_output(values, length,
                          [&] { return read_statuses(opened(result), values, length); });
  }
  return read_result(result, values, length,
                     [&](const Reading& reading) { return read_quantity(reading, quantity); });
}

int orthobar_get_phase(const orthobar_result* result, int phase, int quantity, double* values,
                       size_t length) {
  return read_result(result, values, length, [&](const Reading& reading) {
    return read_phase(reading, chosen_phase(reading, phase), quantity);
  });
}
