#pragma once

#include "equilibrium/flash/specifications.hpp"
#include "equilibrium/flash/specified_state.hpp"

namespace orthobar {

/// Finds the state of a molar pair among equilibria at given T and p. A pair that holds neither is
/// a search over searches.
class Searches {
 public:
  /// Where the search for a density starts.
  using FirstPressure = FunctionRef<double(double T, double rho)>;

  /// `z` is the feed if it does not react, and else null.
  Searches(const System& fluid, Mixture& mixture, const Vector* z, Equilibrator equilibrate,
           FirstPressure first_pressure)
      : fluid_(fluid),
        mixture_(mixture),
        z_(z),
        equilibrate_(equilibrate),
        first_pressure_(first_pressure) {}

  /// Throws OutOfRange for an impossible pair.
  PhaseSet solve(Specification given, double first, double second, const PhaseSet* nearby) const;

 private:
  struct Temperatures {
    double lowest;
    double highest;
  };

  Temperatures temperatures(Specification given) const;
  /// Per mole of feed, and the volume in place of rho.
  double additive_value(Quantity quantity, const PhaseSet& set) const;
  /// Throws OutOfRange unless the set has the value `target` of `given[sought]`.
  PhaseSet checked(PhaseSet set, Specification given, std::size_t sought, double target) const;

  /// With T or p first. No T below `lowest_T` is tried.
  PhaseSet held(Specification given, double first, double second, const PhaseSet* nearby,
                double lowest_T = 0.0) const;
  PhaseSet at_pressure_and_density(double p, double rho, const PhaseSet* nearby) const;
  PhaseSet along_isochore(Specification given, double rho, double target,
                          const PhaseSet* nearby) const;
  PhaseSet along_isentrope(double h, double s, const PhaseSet* nearby) const;

  const System& fluid_;
  Mixture& mixture_;
  const Vector* z_;
  Equilibrator equilibrate_;
  FirstPressure first_pressure_;
};

}  // namespace orthobar
