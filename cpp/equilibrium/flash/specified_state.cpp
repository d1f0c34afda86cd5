#include "equilibrium/flash/specified_state.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/flash/flash.hpp"
#include "equilibrium/flash/gibbs_minimum.hpp"
#include "equilibrium/stability/stability.hpp"
#include "math/roots.hpp"
#include "runtime/text.hpp"
#include "thermo/properties.hpp"

namespace orthobar {
namespace {

/// The relative width of the last bracket. ln f differs by about ten times this across it.
constexpr double narrowest = 2e-13;

struct End {
  double at;
  double miss;
  PhaseSet set;
};

/// A phase at one end is the same as its nearest at the other if they are this alike. Near an
/// azeotrope they differ by what the stability test cannot see.
constexpr double same_phase = 1e-3;
/// As shares of the first bracket: beyond the first gap the ends differ by more than rounding, and
/// beyond the second by more than rounding magnified near a critical point.
constexpr double rounding_gap = 1e-10;
constexpr double jump_gap = 1e-6;

double distance(const MixturePhase& a, const MixturePhase& b) {
  const Vector gaps(a.x.size(), [&](std::size_t i) { return a.x[i] - b.x[i]; });
  return std::max(largest_magnitude(gaps), std::abs(a.rho / b.rho - 1.0));
}

/// The mixture of two states that has this share of the second.
PhaseSet lever(const PhaseSet& first, const PhaseSet& second, double share) {
  PhaseSet set{.T = std::lerp(first.T, second.T, share),
               .p = std::lerp(first.p, second.p, share),
               .phases = first.phases};
  for (MixturePhase& phase : set.phases) phase.amount *= 1.0 - share;
  for (MixturePhase phase : second.phases) {
    phase.amount *= share;
    const auto own = std::span(set.phases).first(first.phases.size());
    MixturePhase& nearest = *std::ranges::min_element(
        own, {}, [&](const MixturePhase& each) { return distance(each, phase); });
    if (distance(nearest, phase) >= same_phase) {
      set.phases.push_back(phase);
    } else if (phase.amount > 0.0) {
      pour_into(nearest, phase);
    }
  }
  std::erase_if(set.phases, [](const MixturePhase& phase) { return !(phase.amount > 0.0); });
  return set;
}

/// Where a mixture boils within the bracket, its ends share the components differently.
/// Substitution at fixed amounts gives each one fugacity again.
void redistribute(Mixture& mixture, PhaseSet& set) {
  constexpr int most_rounds = 60;
  const Vector feed = overall_amounts(set);
  double change = infinity;
  for (int round = 0; round < most_rounds && change > potential_tolerance; ++round) {
    PhaseSet next = set;
    if (!mixture.update(next)) return;
    const Vector plane = common_potentials(next.phases);
    for (MixturePhase& phase : next.phases) {
      for (std::size_t i = 0; i < feed.size(); ++i)
        phase.x[i] = std::max(std::exp(plane[i] - phase.psi[i]), least_fraction);
      normalise(phase.x);
    }
    rescale_to_feed(feed, next);
    change = 0.0;
    for (std::size_t k = 0; k < set.phases.size(); ++k) {
      for (std::size_t i = 0; i < feed.size(); ++i) {
        change = std::max(change, std::abs(next.phases[k].x[i] / set.phases[k].x[i] - 1.0));
      }
    }
    set = std::move(next);
  }
  mixture.update(set);
}

/// The nearest states on either side of the target.
class Bracket {
 public:
  Bracket(Mixture& mixture, Equilibrator equilibrate, Measure measure, double target,
          const Search& search)
      : mixture_(mixture),
        equilibrate_(equilibrate),
        measure_(measure),
        target_(target),
        search_(search) {}

  const PhaseSet& latest() const { return *latest_; }

  /// Strides out from the start. Returns whether the target was met or passed.
  bool open() {
    double at = within(search_.jump ? *search_.jump * (1.0 - 1e-11) : search_.start);
    visit(at);
    if (search_.jump && miss_ < 0.0) visit(at = within(*search_.jump * (1.0 + 1e-11)));
    double factor = search_.first_factor;
    for (int setbacks = 0; !(below_ && above_) && miss_ != 0.0;) {
      const double next = within(miss_ < 0.0 ? at * factor : at / factor);
      if (next == at || std::isnan(miss_) || setbacks == most_setbacks) return false;
      if (can_visit(next, setbacks + 1 == most_setbacks)) {
        at = next;
        if (setbacks == 0) factor *= std::sqrt(factor);
      } else {  // The stride went beyond the model, and perhaps the target.
        ++setbacks;
        factor = std::sqrt(std::max(next / at, at / next));
      }
    }
    return true;
  }

  PhaseSet close() {
    if (!below_ || !above_ || miss_ == 0.0) return latest();
    const End& below = *below_;
    const End& above = *above_;
    const double origin = below.at;
    const double first_gap = above.miss - below.miss;
    // In logarithms, for a bracket of pressure may span many decades. A miss that is rounding is as
    // good as none, and saves closing the bracket.
    const auto rounded_miss = [&](double u) {
      visit(origin * std::exp(u));
      if (std::abs(miss_) < 1e-13 * std::min(first_gap, std::abs(target_))) miss_ = 0.0;
      return miss_;
    };
    if (!bracketed_root(rounded_miss, {0.0, below.miss}, {std::log(above.at / origin), above.miss},
                        4e-16, 0.5 * narrowest)) {
      throw Error(Status::not_converged,
                  text("the search at ", search_.given, " did not converge"));
    }
    if (miss_ == 0.0) return latest();

    const double gap = above.miss - below.miss;
    double share = -below.miss / gap;
    PhaseSet mixed = lever(below.set, above.set, share);
    if (gap < jump_gap * first_gap &&
        mixed.phases.size() > std::max(below.set.phases.size(), above.set.phases.size())) {
      return share < 0.5 ? below.set : above.set;
    }
    if (gap < rounding_gap * first_gap || mixture_.size() == 1) return mixed;
    // Redistribution moves the measure a little, which another share makes up for.
    redistribute(mixture_, mixed);
    share = std::clamp(share - (measure_(mixed) - target_) / gap, 0.0, 1.0);
    mixed = lever(below.set, above.set, share);
    redistribute(mixture_, mixed);
    return mixed;
  }

 private:
  static constexpr int most_setbacks = 12;

  double within(double at) const { return std::clamp(at, search_.lowest, search_.highest); }

  void visit(double at) {
    PhaseSet set = search_.unknown == Search::temperature
                       ? equilibrate_(at, search_.given, latest_)
                       : equilibrate_(search_.given, at, latest_);
    miss_ = measure_(set) - target_;
    std::optional<End>& end = miss_ < 0.0 ? below_ : above_;
    end = End{.at = at, .miss = miss_, .set = std::move(set)};
    latest_ = &end->set;
  }

  bool can_visit(double at, bool last_try) {
    try {
      visit(at);
      return true;
    } catch (const Error& error) {
      if (error.status() == Status::bad_input ||
          (last_try && error.status() == Status::not_converged))
        throw;
      return false;
    }
  }

  Mixture& mixture_;
  Equilibrator equilibrate_;
  Measure measure_;
  double target_;
  const Search& search_;
  std::optional<End> below_;
  std::optional<End> above_;
  const PhaseSet* latest_ = nullptr;
  double miss_ = 0.0;  ///< of the latest
};

}  // namespace

PhaseSet find_state(Mixture& mixture, Equilibrator equilibrate, Measure measure, double target,
                    const Search& search, bool& reached) {
  Bracket bracket(mixture, equilibrate, measure, target, search);
  reached = bracket.open();
  return reached ? bracket.close() : bracket.latest();
}

Caloric caloric_of(const Mixture& mixture, std::span<const Substance> substances,
                   const PhaseSet& set) {
  const LaneSet lanes = LaneSet::first(set.phases.size());
  SmallArray<Lanes, 12> x(substances.size(), all_lanes(0.0));
  Coordinates at{.T = all_lanes(set.T), .x = x};
  for (const std::size_t k : lanes) {
    at.rho[k] = set.phases[k].rho;
    for (std::size_t i = 0; i < mixture.size(); ++i)
      x[mixture.component(i)][k] = set.phases[k].x[i];
  }
  Directional a;
  const Coordinates along_T{.T = at.T};
  mixture.model().differentiate_twice(lanes, at, along_T, along_T, a);

  Caloric sum{};
  for (const std::size_t k : lanes) {
    const MixturePhase& phase = set.phases[k];
    const PhaseProperties properties{.T = set.T,
                                     .rho = phase.rho,
                                     .Z = set.P(mixture.model().R()) / phase.rho,
                                     .residual = {a.a[k], a.u[k], a.uv[k], 0.0, 0.0, 0.0},
                                     .R = mixture.model().R()};
    const IdealProperties ideal = ideal_mixture(substances, set.T, mixture.widen(phase.x));
    sum.h += phase.amount * properties.h(ideal);
    sum.cv += phase.amount * properties.cv(ideal);
    sum.s += phase.amount * properties.s(ideal);
  }
  return sum;
}

double volume_of(const PhaseSet& set) {
  double volume = 0.0;
  for (const MixturePhase& phase : set.phases) volume += phase.amount / phase.rho;
  return volume;
}

}  // namespace orthobar
