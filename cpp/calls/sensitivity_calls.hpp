#pragma once

#include "calls/flash_calls.hpp"
#include "equilibrium/density/density.hpp"

// Solved states with their exact derivatives. Each call has the inputs and the outputs of the plain
// call of its name, and then one more output: the Jacobian, stored by rows.
//
// Its columns are the inputs in order, then the n components of the feed (x or z). The column of
// component j is the change on adding j to one mole of feed and scaling back to one mole, which is
// along e_j - z. For amounts that sum to N, divide it by N. Where z_j = 0 it is one-sided.
//
// Its rows are the numbers of the plain outputs in order, then any that a call lists.
// A state whose derivatives do not exist, as at a critical point, fails with `no_solution`.
// `starts` go to the plain call.

namespace orthobar::calls {

/// The optional parts of a Jacobian.
struct JacobianParts {
  /// The columns of the feed. They do not exist for an absent component if s is given, nor for a
  /// reacting species that the feed cannot make.
  bool by_feed = true;
  /// Two last rows, h and s per mole of feed, which need ideal-gas data. The entry of s for an
  /// absent component is infinite.
  bool caloric = false;
};

/// Writes the derivatives in ln T and in ln p of what a `Chemistry::Thermochemistry` writes.
using ThermochemistrySlopes =
    std::function<void(double T, double p, std::span<double> by_ln_T, std::span<double> by_ln_p)>;

/// T, p, x -> rho, Jacobian of 1 by 2 + n
Call density_sensitivities(const Fluid& fluid, Phase phase);

/// T or p -> T, p, rho_liquid, rho_vapor, Jacobian of 5 by 1. The last row is the enthalpy of
/// vaporization.
Call saturation_sensitivities(const Fluid& fluid, bool at_temperature);

/// T or p, z -> T, p, rho_liquid, rho_vapor, x, y, Jacobian of 4 + 2 n by 1 + n
Call boundary_sensitivities(const Fluid& fluid, bool dew, bool at_temperature,
                            BoundaryBranch branch, const Starts* starts = nullptr);

/// Two numbers, z -> the eight outputs of `flash`, Jacobian of 14 + 4 n (+ 2) by 2 (+ n). Its rows:
///   0 to 4        T, p, vapour fraction, number of phases (zero), moles per mole of feed
///   5 to 8        fractions
///   9 to 12       densities
///   13 + k n + i  the mole fraction of component i in phase k
///   13 + 4 n      moles of feed per m³ of all phases together; then h and s, if asked for
Call flash_sensitivities(const Fluid& fluid, Specification specification, JacobianParts parts = {},
                         const Starts* starts = nullptr);

/// The same, with reactions. The chemistry must outlive the call. One with a thermochemistry of its
/// own is refused without `slopes`.
Call equilibrate_sensitivities(const Fluid& fluid, const Chemistry& chemistry,
                               Specification specification, JacobianParts parts = {},
                               const ThermochemistrySlopes& slopes = {},
                               const Starts* starts = nullptr);

}  // namespace orthobar::calls
