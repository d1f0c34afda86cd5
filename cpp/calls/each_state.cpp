#include "calls/each_state.hpp"

#include <string>

#include "calls/validity.hpp"
#include "runtime/text.hpp"

namespace orthobar::calls {

void LaneState::check_range(const Model& model, const PhaseSet& set) const {
  check_temperature(model, LaneSet::only(lane_), all_lanes(set.T), block_.x, block_.statuses);
  check_pressure(model, LaneSet::only(lane_), all_lanes(set.T), all_lanes(set.p), block_.statuses);
  for (const MixturePhase& phase : set.phases) {
    if (phase.packing <= model.packing().trusted) continue;
    block_.statuses.warn(lane_, [&] {
      return text("a phase of ", digits(phase.rho, 6),
                  " mol/m³ is denser than this model's stated range");
    });
  }
}

void for_each_state(const Block& block, FunctionRef<void(LaneState&)> solve) {
  for (const std::size_t lane : block.lanes()) {
    try {
      LaneState state(block, lane);
      solve(state);
    } catch (const Error& error) {
      block.statuses.fail(lane, error.status(), [&] { return std::string(error.what()); });
    }
  }
}

}  // namespace orthobar::calls
