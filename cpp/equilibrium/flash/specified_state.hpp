#pragma once

#include <optional>

#include "equilibrium/mixture.hpp"
#include "math/function_ref.hpp"
#include "thermo/substance.hpp"

// Equilibria with h, s or rho given in place of T or p. All three are per mole of feed, and rise
// with T or p, so a bracket always closes; where they jump, as a pure fluid's do on boiling, the
// states on its two sides coexist.

namespace orthobar {

/// The equilibrium at T and p, given that of a state nearby if there is one.
using Equilibrator = FunctionRef<PhaseSet(double T, double p, const PhaseSet* nearby)>;
using Measure = FunctionRef<double(const PhaseSet&)>;

/// Where to look for the T, or p, that is not given.
struct Search {
  enum Unknown : unsigned char { temperature, pressure };

  Unknown unknown;
  double given;  ///< the other of the two
  double start;
  double lowest;
  double highest;
  double first_factor;
  std::optional<double> jump{};  ///< where a jump is known to be
};

/// The state at which `measure`, which rises with the unknown, has the value `target`. If that lies
/// beyond the limits, the state at the nearer one, with `reached` false.
PhaseSet find_state(Mixture& mixture, Equilibrator equilibrate, Measure measure, double target,
                    const Search& search, bool& reached);

struct Caloric {
  double h;   ///< J per mole of feed
  double s;   ///< J/K per mole of feed
  double cv;  ///< that of the phases, each at its own volume
};

Caloric caloric_of(const Mixture& mixture, std::span<const Substance> substances,
                   const PhaseSet& set);

/// m³ per mole of feed.
double volume_of(const PhaseSet& set);

}  // namespace orthobar
