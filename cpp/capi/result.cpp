#include "capi/result.hpp"

#include <numeric>

#include "equilibrium/flash/flash.hpp"

namespace orthobar::capi {

static_assert(most_phases == ORTHOBAR_MOST_PHASES);

void Table::resize(const Outputs& outputs, std::size_t count) {
  for (std::size_t k = 0; k < most_outputs; ++k) {
    offsets_[k + 1] = offsets_[k] + (k < outputs.size() ? outputs[k].size() : 0);
  }
  numbers_.resize(offsets_.back() * count);
  statuses_.assign(count, ORTHOBAR_OK);
}

void Table::extrapolate(const Table& older, double steps) {
  for (std::size_t k = 0; k < numbers_.size(); ++k) {
    numbers_[k] += steps * (numbers_[k] - older.numbers_[k]);
  }
}

Targets Table::targets() {
  Targets targets;
  for (std::size_t k = 0; k < most_outputs; ++k) {
    targets[k] = numbers_.data() + offsets_[k] * count();
  }
  return targets;
}

Column Table::column(std::size_t output) const {
  const auto length = static_cast<std::ptrdiff_t>(offsets_[output + 1] - offsets_[output]);
  if (length == 0) return {};
  return {numbers_.data() + offsets_[output] * count(), length};
}

std::size_t Solution::room_for_phases() const {
  if (is_flash()) return most_phases;
  return is_boundary() ? 2 : 1;
}

PhaseColumns Solution::phase(std::size_t k) const {
  if (is_flash()) {
    using namespace output::flash;
    return {.T = table.column(T),
            .rho = table.column(densities).shifted(k),
            .p = table.column(p),
            .x = table.column(compositions).shifted(k * components),
            .fraction = table.column(fractions).shifted(k)};
  }
  if (is_boundary()) {
    using namespace output::boundary;
    return {.T = table.column(T),
            .rho = table.column(k == 0 ? rho_vapor : rho_liquid),
            .p = table.column(p),
            .x = table.column(k == 0 ? y : x)};
  }
  using namespace output::state;
  return {table.column(T), table.column(rho), table.column(p), table.column(x)};
}

std::optional<std::size_t> Solution::output_of(int quantity) const {
  // In the order of the outputs; a flash does not show its number of moles.
  static constexpr std::array<int, 4> of_state{ORTHOBAR_T, ORTHOBAR_RHO, ORTHOBAR_P, ORTHOBAR_X};
  static constexpr std::array<int, 6> of_boundary{
      ORTHOBAR_T, ORTHOBAR_P, ORTHOBAR_RHO_LIQUID, ORTHOBAR_RHO_VAPOR, ORTHOBAR_X, ORTHOBAR_Y};
  static constexpr std::array<int, 8> of_flash{
      ORTHOBAR_T, ORTHOBAR_P,         ORTHOBAR_VAPOR_FRACTION, ORTHOBAR_N_PHASES,
      ORTHOBAR_T, ORTHOBAR_FRACTIONS, ORTHOBAR_DENSITIES,      ORTHOBAR_COMPOSITIONS};
  std::span<const int> outputs = of_state;
  if (is_boundary()) outputs = of_boundary;
  if (is_flash()) outputs = of_flash;
  const auto found = std::ranges::find(outputs, quantity);
  if (found == outputs.end()) return std::nullopt;
  return found - outputs.begin();
}

void Problem::keep(const Call& call, const States& callers) {
  const std::size_t count = callers.extent.count;
  const std::size_t rows = callers.x.stride > 0 ? count : 1;
  const std::size_t x_length = callers.x.data != nullptr ? rows * call.components : 0;
  numbers.resize(call.inputs.size() * count + x_length);
  states = {.extent = callers.extent};
  double* place = numbers.data();
  for (std::size_t k = 0; k < call.inputs.size(); ++k) {
    states.inputs[k] = {place, 1};
    place = std::copy_n(callers.inputs[k].data, count, place);
  }
  if (x_length == 0) return;
  states.x = {place, callers.x.stride};
  std::copy_n(callers.x.data, x_length, place);
}

double Problem::feed_total(std::size_t state) const {
  if (states.x.data == nullptr) return 1.0;
  return std::accumulate(states.x.at(state), states.x.at(state) + fluid->size(), 0.0);
}

Specification specification_of(int given) {
  using enum Specification;
  switch (given) {
    case ORTHOBAR_GIVEN_T_P:
      return T_p;
    case ORTHOBAR_GIVEN_P_H:
      return p_h;
    case ORTHOBAR_GIVEN_P_S:
      return p_s;
    case ORTHOBAR_GIVEN_T_RHO:
      return T_rho;
    case ORTHOBAR_GIVEN_T_VAPOR_FRACTION:
      return T_vapor_fraction;
    case ORTHOBAR_GIVEN_P_VAPOR_FRACTION:
      return p_vapor_fraction;
    default:
      refuse(text("given must name a pair, such as ORTHOBAR_GIVEN_T_P, and is ", given));
  }
}

bool gives_temperature(int given) {
  if (given != ORTHOBAR_GIVEN_T && given != ORTHOBAR_GIVEN_P) {
    refuse(text("given must be ORTHOBAR_GIVEN_T or ORTHOBAR_GIVEN_P, not ", given));
  }
  return given == ORTHOBAR_GIVEN_T;
}

}  // namespace orthobar::capi

using namespace orthobar::capi;

int orthobar_result_new(orthobar_result** result) {
  return guarded([&] {
    orthobar_result*& made = cleared(result);
    made = new orthobar_result;
    return Outcome{};
  });
}

void orthobar_result_free(orthobar_result* result) { free_handle(result); }
