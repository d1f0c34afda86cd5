#pragma once

#include "equilibrium/envelope/boundary_branch.hpp"
#include "equilibrium/reaction/reactor.hpp"
#include "equilibrium/system.hpp"
#include "thermo/specification.hpp"

// One state of a flash, a chemical equilibrium or a phase boundary. Vectors run over the components
// of the mixture.
//
// `nearby` is an earlier result: T, p, and the x, rho and amount of each phase. It only saves time.
// The answer passes the same checks, and whatever is wrong with the start is ignored.

namespace orthobar {

/// A pair that no state has: with the other quantity held, that at `sought` comes no nearer than
/// `nearest`, which it has at `T`.
class OutOfRange : public Error {
 public:
  OutOfRange(std::size_t which, double nearest_value, double at_T)
      : Error(Status::no_solution, "the pair is out of range"),
        sought(which),
        nearest(nearest_value),
        T(at_T) {}

  std::size_t sought;
  double nearest;
  double T;
};

/// The quantities are molar, and per mole of feed; but the second may be the quality.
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
