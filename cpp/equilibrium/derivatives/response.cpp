#include "equilibrium/derivatives/response.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "equilibrium/flash/flash.hpp"
#include "equilibrium/flash/specified_state.hpp"
#include "runtime/text.hpp"

// In each phase, every species has the potential of the basis species it is made of, and the
// pressure is p. With the balances and the two specifications, that fixes every variable. Neither T
// nor p is eliminated, so states that they do not determine, such as a boiling pure fluid's at
// given p and h, are no special case. The equations of a species are scaled by the root of its
// abundance, which keeps the pivots of traces apart from those of the main components.

namespace orthobar {
namespace {

constexpr std::size_t first_feed_cause = 2;

/// The bound on the rounding error, beyond which the equations count as singular.
constexpr double largest_rounding = 1e-5;

// That bound takes the state as exact. These keep the effect of its own rounding as small. It grows
// as the inverse fourth power of the difference between two phases of a mixture, and as the square
// of the slope of a phase boundary in ln T and ln p.
constexpr double least_difference = 0.01;
constexpr double steepest_boundary = 1e4;

/// Amounts near `least_fraction` have been raised to it, and are not at equilibrium.
constexpr double least_resolved = 1e-250;

[[noreturn]] void no_derivatives(const std::string& rest) {
  throw Error(Status::no_solution, "no derivatives " + rest);
}

double root_of_abundance(double x) { return std::sqrt(std::max(x, least_fraction)); }

}  // namespace

Response::Response(const ResponseProblem& problem, PhaseSet set)
    : problem_(problem),
      set_(std::move(set)),
      size_(problem.model.size()),
      amounts_(overall_amounts(set_)),
      present_(size_, true),
      system_(amount_of(set_.phases.size()), first_feed_cause + (problem.by_feed ? size_ : 0)),
      compression_(set_.phases.size(), system_.causes()) {
  Mixture mixture(problem.model);
  const std::size_t count = set_.phases.size();
  for (std::size_t k = 0; k < count; ++k) {
    MixturePhase& phase = set_.phases[k];
    curvatures_.push_back(mixture.curvature(set_.T, phase, true));
    require_stiffness(curvatures_.back().dP_drho, set_.T, phase.rho);
    mixture.set_packing(set_.T, phase);
    if (phase.packing < set_.phases[loosest_].packing) loosest_ = k;
  }

  admit_absent_species();
  for (std::size_t k = 0; k < count; ++k) {
    equate_potentials(k);
    equate_pressure(k);
  }
  for (std::size_t basis = 0; basis < problem.stoichiometry.rank(); ++basis) balance(basis);
  specify(0);
  specify(1);
  require_regular(system_.solve());

  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t cause = 0; cause < system_.causes(); ++cause) {
        compression_(k, cause) += weight(k, i) * system_.change(partial_density(k, i), cause);
      }
    }
  }
}

void Response::require_regular(double rounding) const {
  const auto fail = [&](std::string_view cause) {
    no_derivatives(text("at ", set_.T, " K and ", set_.p, " Pa: ", cause));
  };
  const bool is_mixture = std::ranges::count(present_, true) > 1;
  for (std::size_t k = 0; k < set_.phases.size() && is_mixture; ++k) {
    for (std::size_t other = 0; other < k; ++other) {
      if (!alike(set_.phases[k], set_.phases[other], least_difference)) continue;
      fail("two phases differ by less than 1 %, which is too near their critical point");
    }
  }
  if (!(rounding < largest_rounding)) fail("the specifications do not fix a unique state");
  if (problem_.given[1] != Quantity::vapor_fraction) return;
  const double slope = system_.change(ln_p, 0) / system_.change(ln_T, 0);
  if (std::abs(problem_.given[0] == Quantity::T ? slope : 1.0 / slope) > steepest_boundary) {
    fail("the line of this vapour fraction turns back here, or too near");
  }
}

std::size_t Response::amount_of(std::size_t phase) const {
  return potential_of(problem_.stoichiometry.rank()) + phase * (1 + size_);
}

std::size_t Response::partial_density(std::size_t phase, std::size_t i) const {
  return amount_of(phase) + 1 + i;
}

double Response::weight(std::size_t phase, std::size_t i) const {
  return present_[i] ? set_.phases[phase].x[i] : 1.0;
}

/// A species that the feed cannot make changes only on being fed, and then follows Henry's law.
void Response::admit_absent_species() {
  const Stoichiometry& stoichiometry = problem_.stoichiometry;
  for (std::size_t basis = 0; basis < stoichiometry.rank(); ++basis) {
    const std::size_t species = stoichiometry.basis(basis);
    if (problem_.by_feed && amounts_[species] < least_resolved && stoichiometry.reacts(species)) {
      no_derivatives(text("by the feed: it makes no '", problem_.substances[species].name,
                          "', and adding some would start new reactions. Feed a trace of it, or "
                          "leave out the derivatives by the feed"));
    }
    if (amounts_[species] > 0.0) continue;
    system_.hold(potential_of(basis));
    for (std::size_t i = 0; i < size_; ++i) {
      if (stoichiometry.content(i, basis) != 0.0) present_[i] = false;
    }
  }
  for (std::size_t i = 0; i < size_; ++i) {
    for (std::size_t k = 0; k < set_.phases.size() && !present_[i]; ++k) {
      system_.hold(partial_density(k, i));
      if (!problem_.by_feed) continue;
      double capacity = 0.0;
      for (const MixturePhase& other : set_.phases) {
        if (other.amount == 0.0) continue;
        capacity += other.amount * std::exp(set_.phases[k].psi[i] - other.psi[i]);
      }
      system_.change(partial_density(k, i), first_feed_cause + i) = 1.0 / capacity;
    }
  }
}

void Response::equate_potentials(std::size_t phase) {
  const Curvature& c = curvatures_[phase];
  const Vector none(system_.causes(), 0.0);
  for (std::size_t i = 0; i < size_; ++i) {
    if (!present_[i]) continue;
    Vector form = blank_form();
    for (std::size_t j = 0; j < size_; ++j) {
      form[partial_density(phase, j)] = c.F(i, j) * weight(phase, j) + (i == j ? 1.0 : 0.0);
    }
    for (std::size_t basis = 0; basis < problem_.stoichiometry.rank(); ++basis) {
      form[potential_of(basis)] = -problem_.stoichiometry.content(i, basis);
    }
    form[ln_T] = c.psi_T[i];
    if (problem_.standard != nullptr) {
      form[ln_T] += problem_.standard->by_ln_T[i];
      form[ln_p] = problem_.standard->by_ln_p[i];
    }
    system_.add_equation(form, none, root_of_abundance(weight(phase, i)));
  }
}

void Response::equate_pressure(std::size_t phase) {
  const Curvature& c = curvatures_[phase];
  // A cold liquid's pressure is known far better than its density can tell.
  const double Z = set_.P(problem_.model.R()) / set_.phases[phase].rho;
  Vector form = blank_form();
  for (std::size_t i = 0; i < size_; ++i) {
    form[partial_density(phase, i)] = c.q[i] * weight(phase, i);
  }
  form[ln_T] = Z + c.Z_T;
  form[ln_p] = -Z;
  system_.add_equation(form, Vector(system_.causes(), 0.0));
}

void Response::balance(std::size_t basis) {
  const Stoichiometry& stoichiometry = problem_.stoichiometry;
  const std::size_t species = stoichiometry.basis(basis);
  if (!present_[species]) return;
  const Vector content(size_, [&](std::size_t i) { return stoichiometry.content(i, basis); });
  Vector form = blank_form();
  for (std::size_t k = 0; k < set_.phases.size(); ++k) {
    const MixturePhase& phase = set_.phases[k];
    const double mean = form[amount_of(k)] = dot(content, phase.x);
    for (std::size_t i = 0; i < size_; ++i) {
      form[partial_density(k, i)] = phase.amount * weight(k, i) * (content[i] - mean);
    }
  }
  const Vector sources(system_.causes(), [&](std::size_t cause) {
    return cause < first_feed_cause
               ? 0.0
               : content[cause - first_feed_cause] - stoichiometry.total(basis);
  });
  system_.add_equation(form, sources, 1.0 / root_of_abundance(amounts_[species]));
}

void Response::specify(std::size_t cause) {
  const Quantity given = problem_.given[cause];
  const auto hold = [&](std::size_t variable, double change) {
    system_.hold(variable);
    system_.change(variable, cause) = change;
  };
  if (given == Quantity::T) {
    hold(ln_T, 1.0 / set_.T);
  } else if (given == Quantity::p) {
    hold(ln_p, 1.0 / set_.p);
  } else if (given == Quantity::vapor_fraction) {
    hold(amount_of(loosest_), 1.0);
  } else {
    const auto* absent = std::ranges::find(present_, false);
    if (given == Quantity::s && problem_.by_feed && absent != present_.end()) {
      no_derivatives(text("by the feed at given s: the entropy of mixing has an infinite slope in ",
                          "the absent '", problem_.substances[absent - present_.begin()].name,
                          "'. Feed a trace of it, or leave out the derivatives by the feed"));
    }
    const Vector form = form_of(given);
    Vector sources(system_.causes(), 0.0);
    sources[cause] = 1.0;
    system_.add_equation(form, sources, 1.0 / largest_magnitude(form));
  }
}

IdealProperties Response::ideal_gas(std::size_t i) const {
  const bool matters = present_[i] || problem_.by_feed;
  return matters ? problem_.substances[i].ideal_gas_at(set_.T) : IdealProperties{};
}

PhaseProperties Response::properties_of(std::size_t phase) const {
  const MixturePhase& own = set_.phases[phase];
  const SmallArray<Lanes, 12> x(size_, [&](std::size_t i) { return all_lanes(own.x[i]); });
  const Coordinates at{.T = all_lanes(set_.T), .rho = all_lanes(own.rho), .x = x};
  PropertyBlock block{.T = at.T,
                      .rho = at.rho,
                      .Z = all_lanes(set_.P(problem_.model.R()) / own.rho),
                      .residual = {},
                      .ideal = {},
                      .molar_mass = {},
                      .R = problem_.model.R()};
  residual_derivatives(problem_.model, LaneSet::only(0), at, block.residual);
  return block.phase(in_lane(0));
}

/// From h = u + p/rho, where d(rho u)/d(rho x_i) = RT (h_i°/RT - 1 - dpsi_i/d ln T).
void Response::add_enthalpy(std::size_t phase, bool residual_only, double amount,
                            Vector& form) const {
  const PhaseProperties properties = properties_of(phase);
  const IdealProperties ideal =
      residual_only ? IdealProperties{}
                    : ideal_mixture(problem_.substances, set_.T, set_.phases[phase].x);
  const double RT = problem_.model.R() * set_.T;
  const double h = properties.h(ideal);
  for (std::size_t i = 0; i < size_; ++i) {
    const double h_ideal = residual_only ? 0.0 : ideal_gas(i).h;
    const double energy = RT * (h_ideal - 1.0 - curvatures_[phase].psi_T[i]);
    form[partial_density(phase, i)] += amount * weight(phase, i) * (energy - h);
  }
  form[ln_T] += amount * set_.T * properties.cv(ideal);
  form[ln_p] += amount * RT * properties.Z;
  if (!residual_only) form[amount_of(phase)] += h;
}

/// From d(rho s)/d(rho x_i) = -dmu_i/dT. The infinite terms of absent species are left out.
void Response::add_entropy(std::size_t phase, Vector& form) const {
  const MixturePhase& own = set_.phases[phase];
  const PhaseProperties properties = properties_of(phase);
  const IdealProperties ideal = ideal_mixture(problem_.substances, set_.T, own.x);
  const double s = form[amount_of(phase)] = properties.s(ideal);
  const double ln_volume = std::log(problem_.model.R() * set_.T / standard_pressure);
  for (std::size_t i = 0; i < size_; ++i) {
    if (own.x[i] == 0.0) continue;
    const double entropy = problem_.model.R() * (ideal_gas(i).s - own.potential(i) - ln_volume -
                                                 1.0 - curvatures_[phase].psi_T[i]);
    form[partial_density(phase, i)] = own.amount * own.x[i] * (entropy - s);
  }
  form[ln_T] += own.amount * properties.cv(ideal);
}

Vector Response::form_of(Quantity quantity) const {
  Vector form = blank_form();
  const double rho = 1.0 / volume_of(set_);
  // u = h - p v
  const double by_volume = quantity == Quantity::u ? -set_.p : -rho * rho;
  if (quantity == Quantity::u) form[ln_p] = -set_.p / rho;
  for (std::size_t k = 0; k < set_.phases.size(); ++k) {
    const MixturePhase& phase = set_.phases[k];
    if (quantity == Quantity::s) add_entropy(k, form);
    if (quantity == Quantity::h || quantity == Quantity::u) {
      add_enthalpy(k, false, phase.amount, form);
    }
    if (quantity == Quantity::rho || quantity == Quantity::u) {
      form[amount_of(k)] += by_volume / phase.rho;
      for (std::size_t i = 0; i < size_; ++i) {
        form[partial_density(k, i)] -= by_volume / phase.rho * phase.amount * weight(k, i);
      }
    }
  }
  return form;
}

Vector Response::changes(std::size_t variable, double factor) const {
  return {system_.causes(),
          [&](std::size_t cause) { return factor * system_.change(variable, cause); }};
}

Vector Response::changes(const Vector& form) const {
  return {system_.causes(), [&](std::size_t cause) {
            double sum = 0.0;
            for (std::size_t v = 0; v < form.size(); ++v) sum += form[v] * system_.change(v, cause);
            return sum;
          }};
}

Vector Response::density(std::size_t phase) const {
  return {system_.causes(),
          [&](std::size_t cause) { return set_.phases[phase].rho * compression_(phase, cause); }};
}

Vector Response::mole_fraction(std::size_t phase, std::size_t i) const {
  Vector slopes = changes(partial_density(phase, i), weight(phase, i));
  for (std::size_t cause = 0; cause < slopes.size(); ++cause) {
    slopes[cause] -= set_.phases[phase].x[i] * compression_(phase, cause);
  }
  return slopes;
}

Vector Response::residual_enthalpy(std::size_t phase) const {
  Vector form = blank_form();
  add_enthalpy(phase, true, 1.0, form);
  return changes(form);
}

Vector Response::overall(Quantity quantity) const {
  Vector slopes = changes(form_of(quantity));
  for (std::size_t i = 0; i < size_ && quantity == Quantity::s && problem_.by_feed; ++i) {
    if (!present_[i]) slopes[first_feed_cause + i] = infinity;
  }
  return slopes;
}

double Response::total(Quantity quantity) const {
  if (quantity == Quantity::rho) return 1.0 / volume_of(set_);
  const Vector form = form_of(quantity);
  double sum = 0.0;
  for (std::size_t k = 0; k < set_.phases.size(); ++k) {
    sum += set_.phases[k].amount * form[amount_of(k)];
  }
  return sum;
}

}  // namespace orthobar
