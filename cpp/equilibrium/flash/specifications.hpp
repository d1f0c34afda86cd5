#pragma once

#include "equilibrium/envelope/boundary_branch.hpp"
#include "equilibrium/reaction/reactor.hpp"
#include "equilibrium/system.hpp"

// One state of a flash, a chemical equilibrium or a phase boundary. Vectors run over the components
// of the mixture.
//
// `nearby` is an earlier result: T, p, and the x, rho and amount of each phase. It only saves time.
// The answer passes the same checks, and whatever is wrong with the start is ignored.

namespace orthobar {

/// The two numbers that are given, in the order of the inputs. All are per mole of feed.
enum class Specification : unsigned char {
  T_p,
  p_h,
  p_s,
  T_rho,
  T_vapor_fraction,
  p_vapor_fraction
};

inline bool gives_vapor_fraction(Specification specification) {
  return specification == Specification::T_vapor_fraction ||
         specification == Specification::p_vapor_fraction;
}

PhaseSet solve_flash(const System& fluid, Mixture& mixture, const Vector& z,
                     Specification specification, double first, double second,
                     const PhaseSet* nearby = nullptr);
PhaseSet solve_equilibrium(const System& fluid, Reactor& reactor, Specification specification,
                           double first, double second, const PhaseSet* nearby = nullptr);
/// The liquid, then the vapour.
PhaseSet solve_boundary(const System& fluid, Mixture& mixture, const Vector& z, bool dew,
                        bool at_temperature, double given, BoundaryBranch branch,
                        const PhaseSet* nearby = nullptr);

/// By rising mass density, or by packing if a molar mass is not known.
void sort_phases(const System& fluid, const Mixture& mixture, PhaseSet& set);

}  // namespace orthobar
