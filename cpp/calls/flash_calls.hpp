#pragma once

#include "calls/each_state.hpp"
#include "calls/fluid.hpp"
#include "equilibrium/reactor.hpp"

// Phase and chemical equilibrium of a feed. Each line gives inputs -> outputs.

namespace orthobar::calls {

/// The two numbers that are given, in the order of the inputs. All are per mole of feed.
enum class Specification : unsigned char {
  T_p,
  p_h,
  p_s,
  T_rho,
  T_vapor_fraction,
  p_vapor_fraction
};

/// Two numbers, z -> T, p, vapour fraction, number of phases, moles per mole of feed, and for
/// `most_phases` phases by rising mass density: fractions, densities and compositions. Those of
/// absent phases are zero.
Call flash(const Fluid& fluid, Specification specification);
/// The same, with reactions. The chemistry must outlive the call.
Call equilibrate(const Fluid& fluid, const Chemistry& chemistry, Specification specification);

/// T, p, z -> 1 if the feed is stable as one phase, else 0
Call is_stable(const Fluid& fluid);

/// T or p, and the liquid's x (bubble) or the vapour's (dew) -> T, p, rho_liquid, rho_vapor, x, y
Call boundary_point(const Fluid& fluid, bool dew, bool at_temperature);

/// One state of those calls; z is narrowed to the mixture. `nearby` only saves time.
PhaseSet solve_flash(const Fluid& fluid, Mixture& mixture, const Vector& z,
                     Specification specification, double first, double second,
                     const PhaseSet* nearby = nullptr);
PhaseSet solve_equilibrium(const Fluid& fluid, Reactor& reactor, Specification specification,
                           double first, double second);
/// The liquid, then the vapour.
PhaseSet solve_boundary(const Fluid& fluid, Mixture& mixture, const Vector& z, bool dew,
                        bool at_temperature, double given);

/// By rising mass density, or by packing if a molar mass is not known.
void sort_phases(const Fluid& fluid, const Mixture& mixture, PhaseSet& set);

}  // namespace orthobar::calls
