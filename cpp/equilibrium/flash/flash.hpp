#pragma once

#include "equilibrium/mixture.hpp"
#include "equilibrium/reaction/stoichiometry.hpp"

// These throw an Error where they cannot give a checked answer.

namespace orthobar {

/// Results have room for this many phases.
inline constexpr std::size_t most_phases = 4;

/// The feed as one phase on the given branch, with its psi.
PhaseSet single_phase(Mixture& mixture, const Vector& z, double T, double p,
                      Phase branch = Phase::stable);

/// The stable phases of the feed z at T and p. Those of a state nearby, if given, only save time.
PhaseSet flash(Mixture& mixture, const Vector& z, double T, double p,
               const PhaseSet* nearby = nullptr);

/// Whether phases in equilibrium with each other pass the stability test, on their stable branches.
bool is_stable(Mixture& mixture, const PhaseSet& set);

/// From phases at a local minimum of the Gibbs energy, adds the phases that the stability test
/// finds, and minimises again, until it finds none.
void add_phases_until_stable(Mixture& mixture, Stoichiometry& stoichiometry, const Vector& standard,
                             PhaseSet& set);

/// The mole fractions of all phases together, times their amount.
Vector overall_amounts(const PhaseSet& set);

/// Rescales the phases to hold z, with each component shared among them as it was.
void rescale_to_feed(const Vector& z, PhaseSet& set);

/// The same phases, and one more that has no amount yet.
PhaseSet with_phase(const PhaseSet& set, const MixturePhase& trial);

}  // namespace orthobar
