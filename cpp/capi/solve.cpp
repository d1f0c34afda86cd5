// The calls that fill a result.

#include "calls/saturation_calls.hpp"
#include "calls/shortcuts.hpp"
#include "calls/state_calls.hpp"
#include "capi/warm_start.hpp"

namespace orthobar::capi {
namespace {

/// All that a C function which fills a result may be given.
struct Request {
  Kind kind;
  const orthobar_model* model = nullptr;
  const orthobar_chemistry* chemistry = nullptr;  ///< in place of the model, for an equilibrium
  int given = 0;
  int phase = ORTHOBAR_STABLE;
  Arguments arguments;
  const orthobar_result* start = nullptr;
  bool critical = false;
};

void adopt(const Request& request, orthobar_result& result) {
  Problem& problem = result.problem;
  const bool reacts = request.kind == Kind::equilibrium;
  const auto& fluid = reacts ? opened(request.chemistry).fluid : opened(request.model).fluid;
  // Copying a shared pointer writes to a count that other threads share, so it is done seldom.
  if (problem.fluid != fluid) {
    problem.fluid = fluid;
  }
  if (reacts && problem.reactions != request.chemistry->reactions) {
    problem.reactions = request.chemistry->reactions;
  }
  problem.given = request.given;
  problem.phase = request.phase;
}

Call state_call(const Fluid& fluid, int given, Phase branch) {
  const int pair = given % ORTHOBAR_BY_MASS;
  if (pair != ORTHOBAR_GIVEN_T_P && pair != ORTHOBAR_GIVEN_T_RHO) {
    refuse(text("given must be ORTHOBAR_GIVEN_T_P or ORTHOBAR_GIVEN_T_RHO, not ", given));
  }
  const Quantity second = specification_of(given).second;
  if (second == Quantity::p) return calls::state_at_pressure(fluid, branch);
  if (branch != Phase::stable) refuse("a phase goes with p: T and rho already fix the state");
  return second == Quantity::rho ? calls::state_at_density(fluid)
                                 : calls::state_at_mass_density(fluid);
}

Call call_of(const Request& request, const Problem& problem, const calls::Starts* starts) {
  const Fluid& fluid = *problem.fluid;
  switch (request.kind) {
    case Kind::state:
      return request.critical ? calls::critical_point(fluid)
                              : state_call(fluid, request.given, branch_of(request.phase));
    case Kind::saturation:
      return gives_temperature(request.given) ? calls::saturation_at_temperature(fluid)
                                              : calls::saturation_at_pressure(fluid);
    case Kind::flash:
      return calls::flash(fluid, specification_of(request.given), starts);
    case Kind::equilibrium:
      return calls::equilibrate(fluid, problem.reactions->chemistry,
                                specification_of(request.given), starts);
    default: {
      const auto [at_temperature, branch] = boundary_given(request.given);
      return calls::boundary_point(fluid, request.kind == Kind::dew_point, at_temperature, branch,
                                   starts);
    }
  }
}

bool look_up_saturation(const Request& request, const Fluid& fluid, const Outputs& outputs,
                        const Targets& targets) {
  SaturationPoint state;
  if (request.kind != Kind::saturation || request.given != ORTHOBAR_GIVEN_T ||
      request.arguments.extent.is_array ||
      !shortcuts::saturation(fluid, *request.arguments.inputs[0], state)) {
    return false;
  }
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    *targets[k] = shortcuts::stored(state, outputs[k].quantity);
  }
  return true;
}

/// How many more of the step from one flash to the next lead to T and p, if those lie on its line.
std::optional<double> steps_along(const Solution& older, const Solution& last, double T, double p) {
  const auto is_one_flash = [&](const Solution& each) {
    return each.kind == Kind::flash && each.table.count() == 1 && each.components > 1 &&
           each.components == last.components;
  };
  const auto read = [](const Solution& each, Quantity quantity) {
    return each.table.column(quantity)[0];
  };
  if (!is_one_flash(older) || !is_one_flash(last) ||
      read(older, Quantity::n_phases) != read(last, Quantity::n_phases)) {
    return std::nullopt;
  }
  // Phases answer about ten times as strongly to a relative change of T as to one of p.
  const auto offset = [&](double to_T, double to_p) {
    return std::array{10.0 * (to_T / read(last, Quantity::T) - 1.0),
                      to_p / read(last, Quantity::p) - 1.0};
  };
  const auto back = offset(read(older, Quantity::T), read(older, Quantity::p));
  const auto ahead = offset(T, p);
  const double steps = -dot(ahead, back) / dot(back, back);
  const bool in_line = steps * steps * dot(back, back) > 0.9 * dot(ahead, ahead);
  return in_line && std::abs(steps) < 2.5 ? std::optional(steps) : std::nullopt;
}

/// Sets aside the solution of a result that is its own start, and returns the start. A flash that
/// goes on along the line of its last step starts from the secant through the last two.
const Solution& own_start(const Request& request, orthobar_result& result) {
  std::swap(result.solution, result.previous);
  const Solution& older = result.solution;
  const Solution& last = result.previous;
  const Arguments& at = request.arguments;
  if (request.kind != Kind::flash || request.given != ORTHOBAR_GIVEN_T_P || at.extent.is_array) {
    return last;
  }
  const auto steps = steps_along(older, last, *at.inputs[0], *at.inputs[1]);
  if (!steps) return last;
  result.solution.kind = Kind::nothing;  // in case the copy throws
  result.predicted = last;
  result.predicted.table.extrapolate(older.table, *steps);
  return result.predicted;
}

Outcome fill(const Request& request, orthobar_result& result) {
  const Solution* earlier = request.start == &result ? &own_start(request, result) : nullptr;
  Solution& solution = result.solution;
  solution.kind = Kind::nothing;  // Until the end, in case the call is refused.
  std::ranges::destroy(result.jacobians);
  std::ranges::uninitialized_default_construct(result.jacobians);
  adopt(request, result);
  const Fluid& fluid = *result.problem.fluid;

  if (earlier == nullptr && request.start != nullptr) {
    earlier = &opened(request.start, "the start").solution;
  }
  WarmStart start(earlier, fluid.size(), request.arguments.extent.count);
  Call call = call_of(request, result.problem, start.starts());
  States states = checked(call, request.arguments);
  result.problem.keep(call, states);
  start.attach(call, states);

  solution.components = fluid.size();
  solution.table.resize(call.outputs, states.extent.count);
  const Targets targets = solution.table.targets();
  Outcome outcome = look_up_saturation(request, fluid, call.outputs, targets)
                        ? Outcome{}
                        : run(call, states, targets, solution.table.statuses());
  solution.kind = request.kind;
  return outcome;
}

int solve(const Request& request, orthobar_result* result) {
  return guarded([&] { return fill(request, opened(result)); });
}

int solve(Kind kind, const orthobar_model* model, int given, const Arguments& arguments,
          const orthobar_result* start, orthobar_result* result) {
  return solve(
      {.kind = kind, .model = model, .given = given, .arguments = arguments, .start = start},
      result);
}

int solve_state(const orthobar_model* model, int given, const Arguments& arguments, int phase,
                orthobar_result* result) {
  return solve(
      {.kind = Kind::state, .model = model, .given = given, .phase = phase, .arguments = arguments},
      result);
}

int solve_equilibrium(const orthobar_chemistry* chemistry, int given, const Arguments& arguments,
                      const orthobar_result* start, orthobar_result* result) {
  return solve({.kind = Kind::equilibrium,
                .chemistry = chemistry,
                .given = given,
                .arguments = arguments,
                .start = start},
               result);
}

}  // namespace
}  // namespace orthobar::capi

using namespace orthobar::capi;

int orthobar_state(const orthobar_model* model, int given, double first, double second,
                   const double* x, size_t x_length, int phase, orthobar_result* result) {
  return solve_state(model, given, {{}, {&first, &second}, x, x_length}, phase, result);
}

int orthobar_state_array(const orthobar_model* model, int given, size_t count, const double* first,
                         const double* second, const double* x, size_t x_length, int phase,
                         int threads, orthobar_result* result) {
  return solve_state(model, given, {array_of(count, threads), {first, second}, x, x_length}, phase,
                     result);
}

int orthobar_critical_point(const orthobar_model* model, const double* x, size_t x_length,
                            orthobar_result* result) {
  return solve({.kind = Kind::state,
                .model = model,
                .arguments = {.x = x, .x_length = x_length},
                .critical = true},
               result);
}

int orthobar_saturation(const orthobar_model* model, int given, double value,
                        orthobar_result* result) {
  return solve(Kind::saturation, model, given, {{}, {&value}}, nullptr, result);
}

int orthobar_saturation_array(const orthobar_model* model, int given, size_t count,
                              const double* values, int threads, orthobar_result* result) {
  return solve(Kind::saturation, model, given, {array_of(count, threads), {values}}, nullptr,
               result);
}

int orthobar_bubble_point(const orthobar_model* model, int given, double value, const double* x,
                          size_t x_length, const orthobar_result* start, orthobar_result* result) {
  return solve(Kind::bubble_point, model, given, {{}, {&value}, x, x_length}, start, result);
}

int orthobar_bubble_point_array(const orthobar_model* model, int given, size_t count,
                                const double* values, const double* x, size_t x_length,
                                const orthobar_result* start, int threads,
                                orthobar_result* result) {
  return solve(Kind::bubble_point, model, given, {array_of(count, threads), {values}, x, x_length},
               start, result);
}

int orthobar_dew_point(const orthobar_model* model, int given, double value, const double* y,
                       size_t y_length, const orthobar_result* start, orthobar_result* result) {
  return solve(Kind::dew_point, model, given, {{}, {&value}, y, y_length}, start, result);
}

int orthobar_dew_point_array(const orthobar_model* model, int given, size_t count,
                             const double* values, const double* y, size_t y_length,
                             const orthobar_result* start, int threads, orthobar_result* result) {
  return solve(Kind::dew_point, model, given, {array_of(count, threads), {values}, y, y_length},
               start, result);
}

int orthobar_flash(const orthobar_model* model, int given, double first, double second,
                   const double* z, size_t z_length, const orthobar_result* start,
                   orthobar_result* result) {
  return solve(Kind::flash, model, given, {{}, {&first, &second}, z, z_length}, start, result);
}

int orthobar_flash_array(const orthobar_model* model, int given, size_t count, const double* first,
                         const double* second, const double* z, size_t z_length,
                         const orthobar_result* start, int threads, orthobar_result* result) {
  return solve(Kind::flash, model, given, {array_of(count, threads), {first, second}, z, z_length},
               start, result);
}

int orthobar_equilibrate(const orthobar_chemistry* chemistry, int given, double first,
                         double second, const double* feed, size_t feed_length,
                         const orthobar_result* start, orthobar_result* result) {
  return solve_equilibrium(chemistry, given, {{}, {&first, &second}, feed, feed_length}, start,
                           result);
}

int orthobar_equilibrate_array(const orthobar_chemistry* chemistry, int given, size_t count,
                               const double* first, const double* second, const double* feed,
                               size_t feed_length, const orthobar_result* start, int threads,
                               orthobar_result* result) {
  return solve_equilibrium(chemistry, given,
                           {array_of(count, threads), {first, second}, feed, feed_length}, start,
                           result);
}
