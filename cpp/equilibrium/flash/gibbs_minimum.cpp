#include "equilibrium/flash/gibbs_minimum.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace orthobar {
namespace {

/// What is accepted where rounding allows no step down.
constexpr double loose_tolerance = 2e-10;

/// A species in a phase.
struct Slot {
  std::size_t phase;
  std::size_t species;
};

/// One Newton step. Each basis species is drawn from the phase that has most of it; the amount in
/// every other slot is a variable.
class Step {
 public:
  Step(Stoichiometry& stoichiometry, const Vector& standard, const PhaseSet& set)
      : stoichiometry_(stoichiometry),
        set_(set),
        size_(stoichiometry.species()),
        sources_(stoichiometry.rank()),
        variables_(set.phases.size() * size_ - stoichiometry.rank()),
        gradient_(variables_.size()) {
    choose_variables();
    const auto potential = [&](Slot slot) {
      return standard[slot.species] + set.phases[slot.phase].potential(slot.species);
    };
    const Vector of_source(sources_.size(), [&](std::size_t k) { return potential(sources_[k]); });
    for (std::size_t v = 0; v < variables_.size(); ++v) {
      const Slot slot = variables_[v];
      gradient_[v] = potential(slot);
      for (std::size_t k = 0; k < sources_.size(); ++k) {
        gradient_[v] -= stoichiometry.content(slot.species, k) * of_source[k];
      }
      const bool on_floor = set.phases[slot.phase].x[slot.species] < 1e3 * least_fraction;
      if (on_floor && gradient_[v] > 0.0) gradient_[v] = 0.0;
    }
  }

  double error() const { return largest_magnitude(gradient_); }

  /// The relative change of each variable; empty if there is no step.
  std::optional<Vector> solve(std::span<const Curvature> curvatures) const {
    const std::size_t count = variables_.size();
    const Vector scale(count, [&](std::size_t v) { return std::sqrt(amount(variables_[v])); });
    Matrix hessian(count);
    Matrix response(curvatures.size(), size_);  // of every potential to one variable
    for (std::size_t v = 0; v < count; ++v) {
      response = Matrix(curvatures.size(), size_);
      for_each_change(v, [&](Slot slot, double change) {
        const double per_mole = change * scale[v] / set_.phases[slot.phase].amount;
        for (std::size_t i = 0; i < size_; ++i) {
          response(slot.phase, i) +=
              per_mole * (curvatures[slot.phase].dlnphi_dn(i, slot.species) - 1.0);
        }
        response(slot.phase, slot.species) += per_mole / set_.phases[slot.phase].x[slot.species];
      });
      for (std::size_t w = 0; w <= v; ++w) {
        for_each_change(w, [&](Slot slot, double change) {
          hessian(v, w) += change * scale[w] * response(slot.phase, slot.species);
        });
      }
    }
    Vector move(count, [&](std::size_t v) { return scale[v] * gradient_[v]; });
    if (!solve_downhill(hessian, move)) return std::nullopt;
    for (std::size_t v = 0; v < count; ++v) move[v] /= scale[v];
    return move;
  }

  /// The phase that the move empties first, and the length at which it does.
  std::pair<std::size_t, double> first_to_empty(const Vector& move) const {
    Vector change(set_.phases.size(), 0.0);
    for (std::size_t v = 0; v < variables_.size(); ++v) {
      const double moles = move[v] * amount(variables_[v]);
      for_each_change(v, [&](Slot slot, double share) { change[slot.phase] += share * moles; });
    }
    std::pair<std::size_t, double> first{0, infinity};
    for (std::size_t k = 0; k < change.size(); ++k) {
      const double length = set_.phases[k].amount / -change[k];
      if (change[k] < 0.0 && length < first.second) first = {k, length};
    }
    return first;
  }

  /// Sets the phases to a part of the move. False if that would take more than a source holds.
  /// With `emptied`, what is left of that phase goes to the others, and it keeps no amount.
  bool take(const Vector& move, double length, std::span<MixturePhase> phases,
            std::optional<std::size_t> emptied = {}) const {
    Vector left(sources_.size(), [&](std::size_t k) { return stoichiometry_.total(k); });
    for (std::size_t v = 0; v < variables_.size(); ++v) {
      const Slot slot = variables_[v];
      const double moles = amount(slot) * growth(slot, length * move[v]);
      phases[slot.phase].x[slot.species] = moles;
      for (std::size_t k = 0; k < left.size(); ++k) {
        left[k] -= stoichiometry_.content(slot.species, k) * moles;
      }
    }
    for (std::size_t k = 0; k < left.size(); ++k) {
      phases[sources_[k].phase].x[sources_[k].species] = left[k];
    }
    if (emptied) pour_out(phases, *emptied);
    for (std::size_t k = 0; k < phases.size(); ++k) {
      MixturePhase& phase = phases[k];
      phase.amount = 0.0;
      if (k == emptied) continue;
      if (!(*std::ranges::min_element(phase.x) > 0.0)) return false;
      phase.amount = normalise(phase.x);
      for (double& x : phase.x) x = std::max(x, least_fraction);
    }
    return true;
  }

 private:
  double amount(Slot slot) const {
    return set_.phases[slot.phase].amount * set_.phases[slot.phase].x[slot.species];
  }

  /// 1 + change, bent so as to stay positive. The potential of a trace is linear in its logarithm.
  double growth(Slot slot, double change) const {
    const double x = set_.phases[slot.phase].x[slot.species];
    if (x < 1e-5 && std::abs(change) > 1.0) {
      return std::max(std::min(std::exp(std::max(change, -50.0)), 1e-3 / x), 1.0 + change);
    }
    return change > -0.9 ? 1.0 + change : 0.1 * std::exp(std::max(change + 0.9, -3.0));
  }

  /// While x holds amounts: moves those of one phase to the other that has most of each species.
  void pour_out(std::span<MixturePhase> phases, std::size_t emptied) const {
    for (std::size_t i = 0; i < size_; ++i) {
      const double rest = std::exchange(phases[emptied].x[i], -infinity);
      std::ranges::max_element(phases, {}, [&](const auto& phase) { return phase.x[i]; })->x[i] +=
          rest;
    }
  }

  void choose_variables() {
    SmallArray<std::size_t, 12> richest(size_, std::size_t{0});
    Vector most(size_);
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t k = 1; k < set_.phases.size(); ++k) {
        if (amount({k, i}) > amount({richest[i], i})) richest[i] = k;
      }
      most[i] = amount({richest[i], i});
    }
    stoichiometry_.rebase(most);
    for (std::size_t k = 0; k < sources_.size(); ++k) {
      const std::size_t i = stoichiometry_.basis(k);
      sources_[k] = {richest[i], i};
      most[i] = -1.0;
    }
    std::size_t count = 0;
    for (std::size_t k = 0; k < set_.phases.size(); ++k) {
      for (std::size_t i = 0; i < size_; ++i) {
        if (most[i] >= 0.0 || richest[i] != k) variables_[count++] = {k, i};
      }
    }
  }

  /// Visits the slots that a variable changes, with the moles that each gains per mole of it.
  template <class Visitor>
  void for_each_change(std::size_t v, Visitor visit) const {
    const Slot slot = variables_[v];
    visit(slot, 1.0);
    if (!stoichiometry_.has_reactions() && sources_[slot.species].species == slot.species) {
      visit(sources_[slot.species], -1.0);
      return;
    }
    for (std::size_t k = 0; k < sources_.size(); ++k) {
      const double content = stoichiometry_.content(slot.species, k);
      if (content != 0.0) visit(sources_[k], -content);
    }
  }

  Stoichiometry& stoichiometry_;
  const PhaseSet& set_;
  std::size_t size_;
  SmallArray<Slot, 12> sources_;
  SmallArray<Slot, 24> variables_;
  Vector gradient_;
};

/// Takes as much of a move as lowers the Gibbs energy.
class LineSearch {
 public:
  LineSearch(Mixture& mixture, const Vector& standard, PhaseSet& set)
      : mixture_(mixture),
        standard_(standard),
        set_(set),
        next_(set),
        energy_(gibbs_energy(set, standard)) {}

  /// False if no part of it does.
  bool advance(const Step& step, const Vector& move) {
    const auto [emptiest, reach] = step.first_to_empty(move);
    if (reach < 1.0 && set_.phases.size() > 1 && goes_down(step, move, reach, emptiest))
      return true;
    for (int halving = 0; halving <= 40; ++halving) {
      const double length = std::ldexp(std::min(1.0, 0.9 * reach), -halving);
      if (goes_down(step, move, length, std::nullopt)) return true;
    }
    return false;
  }

 private:
  bool goes_down(const Step& step, const Vector& move, double length,
                 std::optional<std::size_t> emptied) {
    next_.phases = set_.phases;
    if (!step.take(move, length, next_.phases, emptied)) return false;
    std::erase_if(next_.phases, [](const MixturePhase& phase) { return phase.amount == 0.0; });
    if (!mixture_.update(next_)) return false;
    const double reached = gibbs_energy(next_, standard_);
    const double rounding = emptied ? 0.0 : 2e-14 * (10.0 + std::abs(energy_));
    if (!(reached < energy_ + rounding)) return false;
    energy_ = reached;
    std::swap(set_.phases, next_.phases);
    return true;
  }

  Mixture& mixture_;
  const Vector& standard_;
  PhaseSet& set_;
  PhaseSet next_;
  double energy_;
};

}  // namespace

double gibbs_energy(const PhaseSet& set, const Vector& standard) {
  double sum = 0.0;
  for (const MixturePhase& phase : set.phases) {
    // Zero at the exact density. With it, an error of the density enters only squared.
    sum += phase.amount * (set.P() / phase.rho - phase.Z);
    for (std::size_t i = 0; i < standard.size(); ++i) {
      sum += phase.amount * phase.x[i] * (standard[i] + phase.potential(i));
    }
  }
  return sum;
}

bool has_close_phases(std::span<const MixturePhase> phases) {
  for (std::size_t k = 1; k < phases.size(); ++k) {
    for (std::size_t l = 0; l < k; ++l) {
      if (alike(phases[k], phases[l], 0.1)) return true;
    }
  }
  return false;
}

bool merge_alike(std::vector<MixturePhase>& phases, double tolerance) {
  const std::size_t before = phases.size();
  for (std::size_t k = phases.size(); k-- > 1;) {
    const auto end = phases.begin() + static_cast<std::ptrdiff_t>(k);
    const auto twin = std::find_if(
        phases.begin(), end, [&](const auto& other) { return alike(other, *end, tolerance); });
    if (twin == end) continue;
    const double share = end->amount / (twin->amount + end->amount);
    for (std::size_t i = 0; i < twin->x.size(); ++i) twin->x[i] += share * (end->x[i] - twin->x[i]);
    twin->rho = 1.0 / ((1.0 - share) / twin->rho + share / end->rho);
    twin->amount += end->amount;
    phases.erase(end);
  }
  return phases.size() < before;
}

bool minimise_gibbs(Mixture& mixture, Stoichiometry& stoichiometry, const Vector& standard,
                    PhaseSet& set) {
  std::vector<Curvature> curvatures;
  curvatures.reserve(set.phases.size());
  LineSearch search(mixture, standard, set);
  double last_error = infinity;
  double last_move = infinity;
  for (int count = 0; count < 200; ++count) {
    if (merge_alike(set.phases, 1e-6) && !mixture.update(set)) return false;
    const Step step(stoichiometry, standard, set);
    const double error = step.error();
    // Near a critical point the valley is so flat that a small error still means a long way to go.
    const bool flat = has_close_phases(set.phases);
    const bool stuck =
        error > 0.5 * last_error && (last_move < (flat ? 1e-3 : 1e-5) || count > 100);
    if (error < (flat ? 0.002 : 1.0) * potential_tolerance || (error < loose_tolerance && stuck))
      return true;

    // Close to the answer, the curvatures of the last step still serve.
    if (flat || curvatures.size() != set.phases.size() || error > 1e-3 * last_error ||
        last_error > 1e-2) {
      curvatures.clear();
      for (MixturePhase& phase : set.phases) curvatures.push_back(mixture.curvature(set.T, phase));
    }
    last_error = error;
    const auto move = step.solve(curvatures);
    if (!move) return false;
    last_move = largest_magnitude(*move);
    if (!search.advance(step, *move)) return error < loose_tolerance;
  }
  return false;
}

}  // namespace orthobar
