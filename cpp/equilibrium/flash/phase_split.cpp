#include "equilibrium/flash/phase_split.hpp"

#include <algorithm>
#include <utility>

#include "equilibrium/flash/flash.hpp"
#include "equilibrium/flash/gibbs_minimum.hpp"
#include "equilibrium/flash/rachford_rice.hpp"
#include "equilibrium/stability/trial_phases.hpp"

namespace orthobar {
namespace {

/// The gain of a round is the square of the error in ln f. Below this, Newton's method is cheaper.
constexpr double newton_gain = 1e-6;
/// Substitution is slow if a round gains more than this share of what the one before did.
constexpr double slow_gain = 0.15;
constexpr int most_substitutions = 12;

/// The error of a rough density could undo a phase of less than this amount.
constexpr double incipient = 1e-2;
/// Phases this alike are the same.
constexpr double same_phase = 1e-5;

/// Makes a little of the new phase from all the others. Little enough of it is sure to go down.
bool nucleate(Mixture& mixture, const Vector& standard, const Vector& feed, double ceiling,
              MixturePhase added, PhaseSet& set) {
  constexpr int most_attempts = 24;
  added.amount = infinity;
  for (std::size_t i = 0; i < feed.size(); ++i) {
    added.amount = std::min(added.amount, 0.5 * feed[i] / added.x[i]);
  }
  for (int attempt = 0; attempt < most_attempts; ++attempt, added.amount *= 0.25) {
    PhaseSet next = set;
    for (MixturePhase& phase : next.phases) {
      for (std::size_t i = 0; i < feed.size(); ++i) {
        phase.x[i] *= 1.0 - added.amount * added.x[i] / feed[i];
      }
      phase.amount *= normalise(phase.x);
    }
    next.phases.push_back(added);
    if (mixture.update(next) &&
        gibbs_energy(next, standard) < ceiling + 0.1 * gibbs_rounding(ceiling)) {
      set = std::move(next);
      return true;
    }
  }
  return false;
}

bool has_new_phase(const PhaseSet& set, const PhaseSet& before) {
  return std::ranges::any_of(set.phases, [&](const MixturePhase& phase) {
    return std::ranges::none_of(before.phases,
                                [&](const auto& old) { return alike(old, phase, same_phase); });
  });
}

}  // namespace

bool successive_substitution(Mixture& mixture, const Vector& standard, const Vector& feed,
                             double ceiling, PhaseSet& set) {
  PhaseSet next = set;
  double energy = ceiling + gibbs_rounding(ceiling);
  double last_gain = infinity;
  for (int round = 0; round < most_substitutions; ++round) {
    rachford_rice(feed, next.phases);
    const bool slight = std::ranges::any_of(next.phases, [](const MixturePhase& phase) { return phase.amount < incipient; });
    const bool found = !next.phases.empty() && mixture.update(next, slight ? exact_density : rough_density);
    const double reached = found ? gibbs_energy(next, standard) : not_a_number;
    if (!(reached < energy)) return round > 0;
    const double gain = std::exchange(energy, reached) - reached;
    set.phases = next.phases;
    if (gain < newton_gain || (round > 1 && gain > slow_gain * last_gain)) break;
    last_gain = gain;
  }
  return true;
}

bool add_phase(Mixture& mixture, Stoichiometry& stoichiometry, const Vector& standard,
               const MixturePhase& trial, PhaseSet& set) {
  const Vector feed = overall_amounts(set);
  const double ceiling = gibbs_energy(set, standard);
  PhaseSet next = with_phase(set, trial);
  const auto settles = [&] {
    return minimise_gibbs(mixture, stoichiometry, standard, next) &&
           (next.phases.size() > set.phases.size() || has_new_phase(next, set) ||
            gibbs_energy(next, standard) < ceiling - gibbs_rounding(ceiling));
  };
  const auto by_substitution = [&] {
    return successive_substitution(mixture, standard, feed, ceiling, next) && settles();
  };
  const auto by_nucleation = [&] {
    next = set;
    return nucleate(mixture, standard, feed, ceiling, trial, next) && settles();
  };

  // Substitution takes long strides, but may lose the new phase, and creeps near a critical point.
  if (!has_close_phases(next.phases)) {
    if (!by_substitution() && !by_nucleation()) return false;
  } else if (!by_nucleation()) {
    next = with_phase(set, trial);
    if (!by_substitution()) return false;
  }
  set = std::move(next);
  return true;
}

}  // namespace orthobar
