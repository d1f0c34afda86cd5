#pragma once

#include "calls/each_state.hpp"
#include "calls/fluid.hpp"
#include "equilibrium/flash/specifications.hpp"

// Phase and chemical equilibrium of a feed. Each line gives inputs -> outputs.

namespace orthobar::calls {

/// Gives a state its warm start, narrowed to the mixture, if it has one. Must outlive the call.
using Starts = FunctionRef<std::optional<PhaseSet>(const LaneState&, const Mixture&)>;

/// The warm start of one state; `starts` may be null.
class Start {
 public:
  Start(const Starts* starts, const LaneState& state, const Mixture& mixture)
      : set_(starts != nullptr ? (*starts)(state, mixture) : std::nullopt) {}

  const PhaseSet* nearby() const { return set_ ? &*set_ : nullptr; }

 private:
  std::optional<PhaseSet> set_;
};

/// Two numbers, z -> the outputs of layouts.hpp.
Call flash(const Fluid& fluid, Specification specification, const Starts* starts = nullptr);
/// What `flash` is for a model of one component.
Call pure_flash(const Fluid& fluid, Specification given);
/// A flash with reactions. The chemistry must outlive the call.
Call equilibrate(const Fluid& fluid, const Chemistry& chemistry, Specification specification,
                 const Starts* starts = nullptr);

/// T, p, z -> 1 if the feed is stable as one phase, else 0
Call is_stable(const Fluid& fluid);

/// T or p, and the liquid's x (bubble) or the vapour's (dew) -> T, p, rho_liquid, rho_vapor, x, y
Call boundary_point(const Fluid& fluid, bool dew, bool at_temperature, BoundaryBranch branch,
                    const Starts* starts = nullptr);

}  // namespace orthobar::calls
