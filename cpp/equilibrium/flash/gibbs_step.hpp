#pragma once

#include <optional>
#include <utility>

#include "equilibrium/mixture.hpp"
#include "equilibrium/reaction/stoichiometry.hpp"

namespace orthobar {

/// One step of Newton's method on the Gibbs energy of phases whose psi are set. Each basis species
/// is drawn from the phase that has most of it; the amount of every other species, in every phase,
/// is a variable. A move is the relative change of each variable.
class GibbsStep {
 public:
  GibbsStep(Stoichiometry& stoichiometry, const Vector& standard, const PhaseSet& set);

  /// The greatest difference of potentials.
  double error() const { return error_; }

  /// Empty if there is no step.
  std::optional<Vector> solve(std::span<const Curvature> curvatures) const;

  /// A step in which T may change too, without reactions.
  struct WithTemperature {
    Vector move;      ///< at constant T
    Vector per_ln_T;  ///< what a change of T adds to it
    // What the transfers of each add to H/RT and to G/RT.
    double enthalpy;
    double enthalpy_per_ln_T;
    double gibbs;
    double gibbs_per_ln_T;
  };
  /// The curvatures include T.
  std::optional<WithTemperature> solve_with_temperature(
      std::span<const Curvature> curvatures) const;

  /// The phase that the move empties first, and the length at which it does.
  std::pair<std::size_t, double> first_to_empty(const Vector& move) const;

  /// Sets the phases to a part of the move. False if that would take more than a source holds.
  /// With `emptied`, what is left of that phase goes to the others, and it keeps no amount.
  bool take(const Vector& move, double length, std::span<MixturePhase> phases,
            std::optional<std::size_t> emptied = {}) const;

 private:
  /// A species in a phase.
  struct Slot {
    std::size_t phase;
    std::size_t species;
  };

  double amount(Slot slot) const {
    return set_.phases[slot.phase].amount * set_.phases[slot.phase].x[slot.species];
  }
  void choose_variables();
  template <class Visitor>
  void for_each_source(std::size_t v, Visitor visit) const;
  template <class Visitor>
  void for_each_change(std::size_t v, Visitor visit) const;
  Vector scales() const;
  Matrix hessian(std::span<const Curvature> curvatures, const Vector& scale) const;
  Vector phase_changes(const Vector& move) const;
  double growth(Slot slot, double change, double of_phase) const;

  Stoichiometry& stoichiometry_;
  const PhaseSet& set_;
  std::size_t size_;
  SmallArray<Slot, 32> sources_;
  SmallArray<Slot, 32> variables_;
  Vector gradient_;
  double error_ = 0.0;
};

}  // namespace orthobar
