#include "equilibrium/flash/flash.hpp"

#include <algorithm>
#include <utility>

#include "equilibrium/density/branch_walk.hpp"
#include "equilibrium/flash/gibbs_minimum.hpp"
#include "equilibrium/flash/rachford_rice.hpp"
#include "equilibrium/flash/two_phase_newton.hpp"
#include "equilibrium/stability/stability.hpp"
#include "runtime/text.hpp"

namespace orthobar {
namespace {

[[noreturn]] void give_up(const PhaseSet& set) {
  throw Error(Status::not_converged,
              text("the phase split at ", set.T, " K and ", set.p, " Pa did not converge"));
}

/// Successive substitution, for as long as it is cheaper than Newton's method and gains fast.
/// Leaves the lowest state it reached, and returns whether that is not above `ceiling`.
bool substitute(Mixture& mixture, const Vector& standard, const Vector& feed, double ceiling,
                PhaseSet& set) {
  PhaseSet next = set;
  double energy = ceiling + 2e-14 * (10.0 + std::abs(ceiling));
  double last_gain = infinity;
  bool improved = false;
  for (std::size_t round = 0; round < 2 + feed.size(); ++round) {
    rachford_rice(feed, next.phases);
    if (next.phases.empty() || !mixture.update(next)) break;
    const double reached = gibbs_energy(next, standard);
    if (!(reached < energy)) break;
    const double gain = std::exchange(energy, reached) - reached;
    set.phases = next.phases;
    improved = true;
    // The gain is the square of the error in ln f, which for few components is soon Newton's.
    if (gain < (feed.size() < 8 ? 1e-4 : 1e-12) || (round > 1 && gain > 0.3 * last_gain)) break;
    last_gain = gain;
  }
  return improved;
}

/// A phase that has only just formed changes the Gibbs energy by less than its rounding, which
/// leaves Newton's method without a guide. So substitution goes on until its potentials settle.
void settle_slight_phase(Mixture& mixture, const Vector& feed, PhaseSet& set) {
  for (int round = 0; round < 60; ++round) {
    const auto slight = std::ranges::min_element(set.phases, {}, &MixturePhase::amount);
    if (slight->amount > 1e-5) return;
    PhaseSet next = set;
    rachford_rice(feed, next.phases);
    if (next.phases.size() != set.phases.size() || !mixture.update(next)) return;
    const MixturePhase& moved = next.phases[slight - set.phases.begin()];
    const Vector drift(feed.size(), [&](std::size_t i) { return moved.psi[i] - slight->psi[i]; });
    const bool settled = largest_magnitude(drift) < std::max(0.01 * moved.amount, 1e-12);
    set.phases = std::move(next.phases);
    if (settled) return;
  }
}

/// Makes a little of the new phase from all the others. Little enough of it is sure to go down.
bool seed(Mixture& mixture, const Vector& standard, const Vector& feed, MixturePhase added,
          PhaseSet& set) {
  const double ceiling = gibbs_energy(set, standard);
  added.amount = infinity;
  for (std::size_t i = 0; i < feed.size(); ++i) {
    added.amount = std::min(added.amount, 0.5 * feed[i] / added.x[i]);
  }
  for (int attempt = 0; attempt < 24; ++attempt, added.amount *= 0.25) {
    PhaseSet next = set;
    for (MixturePhase& phase : next.phases) {
      for (std::size_t i = 0; i < feed.size(); ++i) {
        phase.x[i] *= 1.0 - added.amount * added.x[i] / feed[i];
      }
      phase.amount *= normalise(phase.x);
    }
    next.phases.push_back(added);
    if (mixture.update(next) &&
        gibbs_energy(next, standard) < ceiling + 2e-15 * (10.0 + std::abs(ceiling))) {
      set = std::move(next);
      return true;
    }
  }
  return false;
}

/// Whether a phase is a gas well above the critical temperature of its own composition.
bool has_one_branch(const Mixture& mixture, double T, const MixturePhase& phase) {
  const PackingLimits& limits = mixture.model().packing();
  if (phase.packing > 0.5 * limits.liquid) return false;
  bool steep = false;
  mixture.model().with_isotherm(T, mixture.widen(phase.x), [&](const Isotherms& isotherm) {
    steep = is_steep_throughout(isotherm, limits);
  });
  return steep;
}

/// The phase of the same composition on a branch of lower Gibbs energy, if a phase has one.
std::optional<MixturePhase> better_branch(Mixture& mixture, const PhaseSet& set) {
  std::vector<MixturePhase> certain = set.phases;
  std::array<MixturePhase*, block_size> doubtful{};
  std::size_t count = 0;
  for (MixturePhase& phase : certain) {
    if (!has_one_branch(mixture, set.T, phase)) doubtful.at(count++) = &phase;
  }
  const LaneSet found =
      mixture.settle_density(set.T, set.P(), std::span(doubtful).first(count), Phase::stable);
  if (found != LaneSet::first(count)) give_up(set);
  for (std::size_t k = 0; k < certain.size(); ++k) {
    if (std::abs(certain[k].rho / set.phases[k].rho - 1.0) < 1e-6) continue;
    mixture.set_potentials(set.T, std::array{&certain[k]});
    const double gain = dot(certain[k].x, set.phases[k].psi) - dot(certain[k].x, certain[k].psi);
    if (gain > stability_tolerance) return certain[k];
    if (gain < -1e-7) give_up(set);  // The phase had strayed onto a false branch.
  }
  return std::nullopt;
}

/// The minimum of the Gibbs energy that lies downhill from these phases.
bool converge(Mixture& mixture, Stoichiometry& stoichiometry, const Vector& standard,
              PhaseSet& set) {
  if (!stoichiometry.has_reactions() && set.phases.size() == 2) {
    PhaseSet polished = set;
    if (polish_split(mixture, polished) &&
        gibbs_energy(polished, standard) <= gibbs_energy(set, standard) + 1e-13) {
      set.phases = std::move(polished.phases);
      return true;
    }
  }
  return minimise_gibbs(mixture, stoichiometry, standard, set);
}

/// Rescales the phases to hold z, with each component shared among them as it was.
void refeed(const Vector& z, PhaseSet& set) {
  const Vector held = overall_amounts(set);
  for (MixturePhase& phase : set.phases) {
    for (std::size_t i = 0; i < z.size(); ++i) phase.x[i] *= phase.amount * z[i] / held[i];
    phase.amount = normalise(phase.x);
  }
}

/// The phases that those of a state nearby turn into, if they all remain and are stable.
std::optional<PhaseSet> follow_split(Mixture& mixture, const Vector& z, double T, double p,
                                     const PhaseSet& nearby) {
  PhaseSet set{.T = T, .p = p, .phases = nearby.phases};
  refeed(z, set);
  if (!polish_split(mixture, set)) {
    set.phases = nearby.phases;
    if (!mixture.update(set)) return std::nullopt;
    rachford_rice(z, set.phases);
    Stoichiometry conservation(z);
    if (set.phases.size() < 2 || !mixture.update(set) ||
        !converge(mixture, conservation, Vector(z.size(), 0.0), set)) {
      return std::nullopt;
    }
  }
  if (!is_stable(mixture, set)) return std::nullopt;
  return set;
}

/// `certain` says that the phases are known to be on their stable branches.
void add_phases(Mixture& mixture, Stoichiometry& stoichiometry, const Vector& standard,
                bool certain, PhaseSet& set) {
  for (int round = 0; round < 16; ++round) {
    auto added = find_instability(mixture, set);
    if (!added && !(certain && round == 0)) added = better_branch(mixture, set);
    if (!added && set.phases.size() <= most_phases) return;
    // A phase too many may yet make way for another, but not so many.
    if (!added || set.phases.size() == 2 * most_phases) {
      throw Error(Status::no_solution,
                  text("at ", set.T, " K and ", set.p, " Pa there are more than ", most_phases,
                       " fluid phases"));
    }
    const Vector feed = overall_amounts(set);
    const double ceiling = gibbs_energy(set, standard);
    added->amount = 0.0;

    // Substitution takes long strides, but may lose the new phase, and creeps near a critical
    // point.
    PhaseSet next = set;
    next.phases.push_back(*added);
    const auto settles = [&] {
      if (!converge(mixture, stoichiometry, standard, next)) return false;
      return next.phases.size() > set.phases.size() ||
             gibbs_energy(next, standard) < ceiling - 1e-13 ||
             std::ranges::any_of(
                 next.phases,
                 [&](const MixturePhase& phase) {
                   return std::ranges::none_of(
                       set.phases, [&](const auto& old) { return alike(old, phase, 1e-5); });
                 });
    };
    const PhaseSet start = next;
    const auto by_substitution = [&] {
      next = start;
      if (!substitute(mixture, standard, feed, ceiling, next)) return false;
      settle_slight_phase(mixture, feed, next);
      return settles();
    };
    const auto by_seeding = [&] {
      next = set;
      return seed(mixture, standard, feed, *added, next) && settles();
    };
    const bool done = has_close_phases(start.phases) ? by_seeding() || by_substitution()
                                                     : by_substitution() || by_seeding();
    if (!done) give_up(set);
    set = std::move(next);
  }
  give_up(set);
}

}  // namespace

PhaseSet single_phase(Mixture& mixture, const Vector& z, double T, double p, Phase branch) {
  PhaseSet set{.T = T, .p = p, .phases = {}};
  set.phases.reserve(3);
  const std::array phase{&set.phases.emplace_back(z)};
  if (mixture.settle_density(T, set.P(), phase, branch).empty()) {
    throw Error(Status::no_solution,
                text("the model has no density for this composition at ", T, " K and ", p, " Pa"));
  }
  mixture.set_potentials(T, phase);
  if (!std::isfinite(largest_magnitude(phase[0]->psi))) {
    throw Error(Status::no_solution, text("the model is undefined at ", T, " K and ", p, " Pa"));
  }
  return set;
}

bool is_stable(Mixture& mixture, const PhaseSet& set) {
  const auto added = mixture.size() > 1 ? find_instability(mixture, set) : std::nullopt;
  // Two phases this near a critical point are interpolated, and their plane is not exact enough to
  // judge their own neighbourhood.
  if (set.phases.size() == 2 && alike(set.phases[0], set.phases[1], 0.02)) {
    return !added || alike(*added, set.phases[0], 0.1);
  }
  return !added && !better_branch(mixture, set);
}

void add_phases_until_stable(Mixture& mixture, Stoichiometry& stoichiometry, const Vector& standard,
                             PhaseSet& set) {
  add_phases(mixture, stoichiometry, standard, false, set);
}

PhaseSet flash(Mixture& mixture, const Vector& z, double T, double p, const PhaseSet* nearby) {
  if (z.size() == 1) return single_phase(mixture, z, T, p);
  if (nearby != nullptr && nearby->phases.size() > 1) {
    if (auto set = follow_split(mixture, z, T, p, *nearby)) return std::move(*set);
  }
  PhaseSet set = single_phase(mixture, z, T, p);
  Stoichiometry conservation(z);
  add_phases(mixture, conservation, Vector(z.size(), 0.0), true, set);
  return set;
}

Vector overall_amounts(const PhaseSet& set) {
  Vector amounts(set.phases[0].x.size(), 0.0);
  for (const MixturePhase& phase : set.phases) {
    for (std::size_t i = 0; i < amounts.size(); ++i) amounts[i] += phase.amount * phase.x[i];
  }
  return amounts;
}

}  // namespace orthobar
