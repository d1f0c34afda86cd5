#pragma once

#include "calls/flash_calls.hpp"
#include "calls/flash_phases.hpp"
#include "equilibrium/density/density.hpp"

// Solved states with their exact derivatives. Each call has the inputs and the outputs of the plain
// call of its name, and then one more output: the Jacobian, stored by rows.
//
// Its columns are the inputs in order, then the n components of the feed (x or z). The column of
// component j is the change on adding j to one mole of feed and scaling back to one mole, which is
// along e_j - z. For amounts that sum to N, divide it by N. Where z_j = 0 it is one-sided.
//
// Its rows are the numbers of the quantities in `Call::differentiated`.
// A state whose derivatives do not exist, as at a critical point, fails with `no_solution`.
// `starts` go to the plain call.

namespace orthobar::calls {

/// The optional parts of a Jacobian.
struct JacobianParts {
  /// The columns of the feed. They do not exist for an absent component if s is given, nor for a
  /// reacting species that the feed cannot make.
  bool by_feed = true;
  /// The rows of u, h and s, which need ideal-gas data. The entry of s for an
  /// absent component is infinite.
  bool caloric = false;
};

Call density_sensitivities(const Fluid& fluid, Phase phase);

Call saturation_sensitivities(const Fluid& fluid, bool at_temperature);

Call boundary_sensitivities(const Fluid& fluid, bool dew, bool at_temperature,
                            BoundaryBranch branch, const Starts* starts = nullptr);

/// The mass basis has rows if every molar mass is known. Those of the amounts are per mole of feed,
/// but count that more of one species is also more feed.
Call flash_sensitivities(const Fluid& fluid, Specification specification, JacobianParts parts = {},
                         const Starts* starts = nullptr);

/// The same, with reactions. The chemistry must outlive the call. One with a thermochemistry of its
/// own is refused without `slopes`.
Call equilibrate_sensitivities(const Fluid& fluid, const Chemistry& chemistry,
                               Specification specification, JacobianParts parts = {},
                               const ThermochemistrySlopes& slopes = {},
                               const Starts* starts = nullptr);

}  // namespace orthobar::calls
