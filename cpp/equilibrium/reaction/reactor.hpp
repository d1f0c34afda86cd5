#pragma once

#include <utility>

#include "equilibrium/mixture.hpp"
#include "equilibrium/reaction/chemistry.hpp"
#include "equilibrium/reaction/stoichiometry.hpp"

namespace orthobar {

/// The chemical and phase equilibria of one mole of a feed. Not for sharing by threads.
class Reactor {
 public:
  Reactor(const Model& model, std::span<const Substance> substances, const Chemistry& chemistry,
          const Vector& feed);

  /// Of the species that the feed can make.
  Mixture& mixture() { return mixture_; }
  const Stoichiometry& stoichiometry() const { return stoichiometry_; }

  /// The least Gibbs energy at T and p, tested for stability. Throws if it is not found.
  /// A state nearby only saves time.
  PhaseSet equilibrate(double T, double p, const PhaseSet* nearby = nullptr);

  /// The standard potentials over RT, on the scale of ln(f/RT); zero for what cannot react.
  Vector standard_potentials(double T, double p) const;

 private:
  Reactor(const Model& model, std::span<const Substance> substances, const Chemistry& chemistry,
          const std::pair<Stoichiometry, Vector>& possible);

  /// The equilibrium of an ideal mixture with the potentials `pure`, which become those of a phase
  /// nearby if that serves.
  std::optional<Vector> first_estimate(double T, double p, const PhaseSet* nearby,
                                       const Vector& standard, Vector& pure);

  std::span<const Substance> substances_;
  const Chemistry& chemistry_;
  Mixture mixture_;
  Stoichiometry stoichiometry_;
};

}  // namespace orthobar
