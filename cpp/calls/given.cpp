#include "calls/given.hpp"

#include "runtime/text.hpp"
#include "thermo/properties.hpp"

namespace orthobar::calls {
namespace {

using enum Quantity;

constexpr auto inputs = [] {
  std::array<Input, quantities.size()> all{};
  for (const QuantityRow& row : quantities) {
    Input& made = all[static_cast<std::size_t>(row.id)] = input::finite(row.name, row.unit);
    if (row.molar == vapor_fraction) made = {row.name, row.unit, 0.0, 1.0, "from 0 to 1"};
    if (row.molar == T || row.molar == p || row.molar == rho) {
      made = input::positive(row.name, row.unit);
    }
  }
  return all;
}();

/// Beyond the energy and the entropy of any state.
constexpr double unreachable = 1e12;

/// One given quantity of one state.
struct Given {
  Quantity quantity;
  double value;
  double factor;
  double offset;

  double solved() const { return factor * value - offset; }
  double shown(double solved_value) const { return (solved_value + offset) / factor; }
  std::string words() const {
    return text(row_of(quantity).name, " = ", value, " ", row_of(quantity).unit);
  }
};

std::string describe_range(const std::array<Given, 2>& pair, const OutOfRange& near,
                           const std::optional<OutOfRange>& far) {
  const Given& sought = pair[near.sought];
  const QuantityRow& row = row_of(sought.quantity);
  const auto end = [&](const OutOfRange& at) {
    return text(limit_beside(sought.shown(at.nearest), sought.value), " ", row.unit,
                pair[0].quantity == T ? "" : text(" at ", digits(at.T, 6), " K"));
  };
  const bool too_high = sought.solved() > near.nearest;
  const bool is_caloric =
      Specification{molar(pair[0].quantity), molar(pair[1].quantity)}.is_caloric();
  return text(
      "no state with ", pair[0].words(), " and ", pair[1].words(), ": ", row.name,
      far ? text(" runs from ", end(too_high ? *far : near), " to ", end(too_high ? near : *far))
          : text(too_high ? " is at most " : " is at least ", end(near)),
      is_caloric && pair[0].quantity != T ? ", where the ideal-gas data or the model end"
                                          : " in this model");
}

}  // namespace

decltype(Call::inputs) inputs_of(Specification given) {
  if (!is_specification(given)) {
    refuse(text("(", row_of(given.first).name, ", ", row_of(given.second).name,
                ") is not a pair that can be given"));
  }
  return {&inputs[static_cast<std::size_t>(given.first)],
          &inputs[static_cast<std::size_t>(given.second)]};
}

double molar_factor(const Fluid& fluid, Quantity quantity, std::span<const double> z) {
  if (!is_by_mass(quantity) || quantity == quality) return 1.0;
  const double mass = molar_mass(fluid.substances(), z);
  return quantity == mass_density ? 1.0 / mass : mass;
}

std::optional<PhaseSet> solve_given(const Fluid& fluid, Specification given, bool reacts,
                                    const LaneState& state, PairSolver solve) {
  const auto read = [&](std::size_t k) {
    return Given{given[k], state.input(k), molar_factor(fluid, given[k], state.x()),
                 reacts ? fluid.offset(molar(given[k]), state.x()) : 0.0};
  };
  const std::array pair{read(0), read(1)};
  const Specification solved{molar(given.first),
                             given.second == quality ? quality : molar(given.second)};
  std::array values{pair[0].solved(), pair[1].solved()};
  try {
    return solve(solved, values[0], values[1]);
  } catch (const OutOfRange& near) {
    const auto other_end = [&]() -> std::optional<OutOfRange> {
      if (solved[near.sought] == rho) return std::nullopt;
      values[near.sought] = values[near.sought] > near.nearest ? -unreachable : unreachable;
      try {
        solve(solved, values[0], values[1]);
      } catch (const OutOfRange& far) {
        if (far.sought == near.sought) return far;
      } catch (const Error&) {  // NOLINT(bugprone-empty-catch): then one end must do
      }
      return std::nullopt;
    };
    state.fail(near.status(), [&] { return describe_range(pair, near, other_end()); });
    return std::nullopt;
  }
}

}  // namespace orthobar::calls
