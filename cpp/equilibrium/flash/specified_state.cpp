#include "equilibrium/flash/specified_state.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/flash/gibbs_minimum.hpp"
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

/// A trace in a fluid that boils within the bracket is shared differently at its two ends. This
/// gives it one fugacity in the mixture of them.
void distribute_traces(PhaseSet& set) {
  constexpr double trace = 1e-5;
  for (std::size_t i = 0; i < set.phases[0].x.size(); ++i) {
    const MixturePhase& richest = *std::ranges::max_element(
        set.phases, {}, [&](const MixturePhase& phase) { return phase.x[i]; });
    if (richest.x[i] > trace) continue;
    const auto K = [&](const MixturePhase& phase) {
      return std::exp(richest.psi[i] - phase.psi[i]);
    };
    double held = 0.0;
    double room = 0.0;
    for (const MixturePhase& phase : set.phases) {
      held += phase.amount * phase.x[i];
      room += phase.amount * K(phase);
    }
    for (MixturePhase& phase : set.phases)
      phase.x[i] = std::max(held / room * K(phase), least_fraction);
  }
  for (MixturePhase& phase : set.phases) phase.amount *= normalise(phase.x);
}

/// The mixture of the two ends that meets the target.
PhaseSet lever(const End& below, const End& above) {
  const double share = below.miss / (below.miss - above.miss);
  PhaseSet set{.T = std::lerp(below.set.T, above.set.T, share),
               .p = std::lerp(below.set.p, above.set.p, share),
               .phases = {}};
  for (const auto& [end, weight] : {std::pair{&below, 1.0 - share}, {&above, share}}) {
    for (MixturePhase phase : end->set.phases) {
      phase.amount *= weight;
      if (phase.amount > 0.0) set.phases.push_back(phase);
    }
  }
  merge_alike(set.phases, 1e-6);
  distribute_traces(set);
  return set;
}

/// The nearest states on either side of the target.
class Bracket {
 public:
  Bracket(Equilibrator equilibrate, Measure measure, double target, const Search& search)
      : equilibrate_(equilibrate), measure_(measure), target_(target), search_(search) {}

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

    // Near a critical point the ends may differ by magnified rounding, which is no jump.
    PhaseSet mixed = lever(below, above);
    const bool jumps = above.miss - below.miss > 1e-6 * first_gap;
    if (jumps || mixed.phases.size() <= std::max(below.set.phases.size(), above.set.phases.size()))
      return mixed;
    return -below.miss < above.miss ? below.set : above.set;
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

PhaseSet find_state(Equilibrator equilibrate, Measure measure, double target, const Search& search,
                    bool& reached) {
  Bracket bracket(equilibrate, measure, target, search);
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
                                     .Z = set.P() / phase.rho,
                                     .residual = {a.a[k], a.u[k], a.uv[k], 0.0, 0.0, 0.0}};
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
