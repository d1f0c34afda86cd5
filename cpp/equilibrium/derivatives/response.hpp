#pragma once

#include <vector>

#include "equilibrium/derivatives/response_system.hpp"
#include "equilibrium/mixture.hpp"
#include "equilibrium/reaction/stoichiometry.hpp"
#include "thermo/properties.hpp"
#include "thermo/specification.hpp"

// How phases in equilibrium answer a change of what was given, by implicit differentiation. All
// vectors over components, those of the phases too, run over every component of the model.

namespace orthobar {

/// The derivatives of the standard potentials over RT, on the scale of ln(f/RT).
struct StandardSlopes {
  Vector by_ln_T;
  Vector by_ln_p;
};

struct ResponseProblem {
  const Model& model;
  std::span<const Substance> substances;
  const Stoichiometry& stoichiometry;  ///< of one mole of feed, rebased on the amounts found
  const StandardSlopes* standard;      ///< null without reactions
  Specification given;                 ///< molar, and per mole of feed
  bool by_feed;
};

/// The derivatives of an equilibrium. Each is a vector over the causes: the two numbers given, then
/// if asked for the components of the feed, each added to one mole which is scaled back to one.
class Response {
 public:
  /// A phase may have no amount, as at a bubble point. Throws if the derivatives do not exist.
  Response(const ResponseProblem& problem, PhaseSet set);

  /// The least packed phase, which a given vapour fraction is about.
  std::size_t loosest() const { return loosest_; }

  Vector T() const { return changes(ln_T, set_.T); }
  Vector p() const { return changes(ln_p, set_.p); }
  Vector amount(std::size_t phase) const { return changes(amount_of(phase), 1.0); }
  Vector density(std::size_t phase) const;
  Vector mole_fraction(std::size_t phase, std::size_t i) const;
  Vector residual_enthalpy(std::size_t phase) const;
  /// Of u, h, s or rho.
  Vector overall(Quantity quantity) const;
  /// Its value.
  double total(Quantity quantity) const;

 private:
  // The variables: ln T, ln p, the potential of each basis species, and for each phase its amount
  // and the logarithms of its partial densities. That of an absent species is over rho instead.
  static constexpr std::size_t ln_T = 0;
  static constexpr std::size_t ln_p = 1;
  static std::size_t potential_of(std::size_t basis) { return 2 + basis; }
  std::size_t amount_of(std::size_t phase) const;
  std::size_t partial_density(std::size_t phase, std::size_t i) const;
  /// The change of a partial density, over rho, for a unit change of its variable.
  double weight(std::size_t phase, std::size_t i) const;

  void admit_absent_species();
  void equate_potentials(std::size_t phase);
  void equate_pressure(std::size_t phase);
  void balance(std::size_t basis);
  void specify(std::size_t cause);
  void require_regular(double rounding) const;

  // A form is the gradient of a quantity in the variables.
  Vector blank_form() const { return {system_.variables(), 0.0}; }
  Vector form_of(Quantity quantity) const;
  void add_enthalpy(std::size_t phase, bool residual_only, double amount, Vector& form) const;
  void add_entropy(std::size_t phase, Vector& form) const;
  IdealProperties ideal_gas(std::size_t i) const;
  PhaseProperties properties_of(std::size_t phase) const;

  Vector changes(std::size_t variable, double factor) const;
  Vector changes(const Vector& form) const;

  ResponseProblem problem_;
  PhaseSet set_;
  std::size_t size_;
  Vector amounts_;
  SmallArray<bool, 12> present_;
  std::vector<Curvature> curvatures_;
  std::size_t loosest_ = 0;
  ResponseSystem system_;
  Matrix compression_;  ///< d ln(rho) by phase and cause
};

}  // namespace orthobar
