#include "equilibrium/envelope/boundary_point.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/flash/flash.hpp"
#include "equilibrium/flash/specified_state.hpp"
#include "equilibrium/flash/vapor_fraction.hpp"
#include "equilibrium/stability/stability.hpp"
#include "runtime/text.hpp"

namespace orthobar {
namespace {

/// Collects solutions, from the quickest way of finding them to the surest, and keeps the best.
class Finder {
 public:
  Finder(const BoundaryProblem& problem, bool tests_stability)
      : problem_(problem), tests_stability_(tests_stability) {}

  void follow_curves() {
    const BoundarySystem system(problem_.mixture, problem_.z, problem_.vapor_share);
    if (problem_.nearby != nullptr) start_from(system, *problem_.nearby);
    if (best_ && ordinary_) return;
    if (const auto node = estimate_boundary(problem_, system)) consider(system, *node);
    // Past its critical point, the curve of one share of vapour is that of the complement.
    for (const double share : {problem_.vapor_share, 1.0 - problem_.vapor_share}) {
      if (!(best_ && ordinary_) && !exhaustive_) trace(share);
    }
  }

  /// Where the curves from low pressure do not reach: finds the boundary between flashes.
  void scan_for_boundary() {
    if (best_ || (exhaustive_ && !met_instability_) || problem_.z.size() == 1) return;
    scan([&](const PhaseSet& a, const PhaseSet& b) {
      if ((a.phases.size() == 1) == (b.phases.size() == 1)) return false;
      PhaseSet split = a.phases.size() == 1 ? b : a;
      double outside = sought(a.phases.size() == 1 ? a : b);
      for (int halving = 0; halving < 16; ++halving) {
        PhaseSet middle = flash_at(std::sqrt(outside * sought(split)), &split);
        if (middle.phases.size() == 1) {
          outside = sought(middle);
        } else {
          split = std::move(middle);
        }
      }
      std::ranges::sort(split.phases, std::ranges::greater{}, &MixturePhase::amount);
      const BoundarySystem system(problem_.mixture, problem_.z, 0.0);
      const auto node = system.solve(system.variables(split), system.t(), problem_.held(system));
      if (node) consider(system, *node);
      return best_ && ordinary_;
    });
  }

  /// Where there are three phases: finds the share of vapour between flashes.
  void scan_for_share() {
    const bool at_an_end = problem_.vapor_share == 0.0 || problem_.vapor_share == 1.0;
    if (best_ || (exhaustive_ && !met_instability_ && at_an_end) || problem_.z.size() == 1) return;
    const double ordinary = problem_.at_temperature ? -1.0 : 1.0;
    scan_for_share(ordinary);
    if (!best_) scan_for_share(-ordinary);
  }

  /// `sign` says whether the share rises with the sought variable.
  void scan_for_share(double sign) {
    const double target = std::clamp(problem_.vapor_share, 1e-12, 1.0 - 1e-12);
    const auto share = [&](const PhaseSet& set) { return vapor_fraction(problem_.mixture, set); };
    scan([&](const PhaseSet& a, const PhaseSet& b) {
      if (!(sign * share(a) < sign * target && sign * share(b) >= sign * target)) return false;
      bool reached = false;
      const PhaseSet set = find_state(
          [&](double T, double p, const PhaseSet* nearby) {
            return flash(problem_.mixture, problem_.z, T, p, nearby);
          },
          [&](const PhaseSet& each) { return sign * share(each); }, sign * target,
          {.unknown = problem_.at_temperature ? Search::pressure : Search::temperature,
           .given = problem_.given,
           .start = sought(a),
           .lowest = sought(a),
           .highest = sought(b),
           .first_factor = 10.0},
          reached);
      if (reached && set.phases.size() > 1 && std::abs(share(set) - target) < 1e-9) best_ = set;
      return best_.has_value();
    });
  }

  const std::optional<PhaseSet>& best() const { return best_; }

  PhaseSet result() const {
    if (best_) return *best_;
    const double share = problem_.vapor_share;
    std::string what = text("state of vapour fraction ", share);
    if (share == 0.0) what = "bubble point";
    if (share == 1.0) what = "dew point";
    const char* unit = problem_.at_temperature ? " K" : " Pa";
    if (doubtful_ && !met_instability_) {
      throw Error(Status::not_converged,
                  text("the ", what, " at ", problem_.given, unit, " did not converge"));
    }
    std::string cause = "this composition has no such vapour-liquid equilibrium there";
    if (met_instability_) {
      cause =
          "the liquid and vapour found are not stable, as a further phase forms; flash finds it";
    } else if (exhaustive_ && std::isfinite(highest_) && problem_.given > highest_) {
      cause =
          text("for this composition they end at ", limit_beside(highest_, problem_.given), unit);
    }
    throw Error(Status::no_solution,
                text("no ", what, " exists at ", problem_.given, unit, ": ", cause));
  }

 private:
  double sought(const PhaseSet& set) const { return problem_.at_temperature ? set.p : set.T; }

  PhaseSet flash_at(double value, const PhaseSet* nearby) const {
    const auto [T, p] = problem_.at_temperature ? std::pair{problem_.given, value}
                                                : std::pair{value, problem_.given};
    return flash(problem_.mixture, problem_.z, T, p, nearby);
  }

  /// Shows `visit` each pair of neighbours on a rising grid of the sought variable, until it is
  /// content.
  template <class Visitor>
  void scan(Visitor visit) const {
    double Tc_low = infinity;
    double Tc_high = 0.0;
    double p_low = infinity;
    for (std::size_t i = 0; i < problem_.z.size(); ++i) {
      const Volatility& each = problem_.volatilities[problem_.mixture.component(i)];
      Tc_low = std::min(Tc_low, each.Tc);
      Tc_high = std::max(Tc_high, each.Tc);
      p_low = std::min(p_low, 0.01 * std::exp(each.ln_K(problem_.given, 1.0)));
    }
    const double low = problem_.at_temperature ? std::clamp(p_low, 1e-30, 1e4)
                                               : std::max(0.3 * Tc_low, 0.1 * Tc_high);
    const double high = problem_.at_temperature ? boundary_highest_pressure : 1.3 * Tc_high;
    constexpr int points = 80;
    std::optional<PhaseSet> previous;
    for (int k = 0; k <= points; ++k) {
      try {
        PhaseSet next =
            flash_at(low * std::pow(high / low, 1.0 * k / points), previous ? &*previous : nullptr);
        if (previous && visit(*previous, next)) return;
        previous = std::move(next);
      } catch (const Error&) {
        previous.reset();  // The ends of the grid may be beyond the model.
      }
    }
  }

  /// The phases, liquid first, if the vapour has the share that is asked for.
  std::optional<PhaseSet> as_asked(const BoundarySystem& system, const BoundaryNode& node) const {
    PhaseSet set = system.phases(node.X);
    if (set.phases[0].packing < set.phases[1].packing) std::swap(set.phases[0], set.phases[1]);
    if (std::abs(set.phases[1].amount - problem_.vapor_share) > 1e-12) return std::nullopt;
    return set;
  }

  /// Ordinarily, vapour forms on heating or on expanding.
  bool is_ordinary(PhaseSet& set) const {
    const double share = problem_.vapor_share;
    if (share > 0.0 && share < 1.0) return true;
    MixturePhase& bulk = set.phases[share == 0.0 ? 0 : 1];
    MixturePhase& incipient = set.phases[share == 0.0 ? 1 : 0];
    const bool by_T = !problem_.at_temperature;
    const Curvature of_bulk = problem_.mixture.curvature(set.T, bulk, by_T);
    const Curvature of_incipient = problem_.mixture.curvature(set.T, incipient, by_T);
    double drop = 0.0;  // of the incipient phase's distance from the tangent plane
    for (std::size_t i = 0; i < bulk.x.size(); ++i) {
      drop += incipient.x[i] * (by_T ? of_bulk.dlnphi_dlnT(i) - of_incipient.dlnphi_dlnT(i)
                                     : of_incipient.dlnphi_dlnp(i) - of_bulk.dlnphi_dlnp(i));
    }
    return (drop > 0.0) == (share == 0.0);
  }

  void consider(const BoundarySystem& system, const BoundaryNode& node) {
    auto set = as_asked(system, node);
    if (!set) return;
    (problem_.at_temperature ? set->T : set->p) = problem_.given;
    const bool near_critical = system.separation(node.X) < 0.02;
    if (set->phases[0].packing > problem_.mixture.model().packing().searched ||
        (!near_critical && !has_vapor(problem_.mixture, *set))) {
      return;
    }
    const bool ordinary = is_ordinary(*set);
    if (best_ && (ordinary_ || !ordinary)) return;
    if (tests_stability_ && !is_stable(problem_.mixture, *set)) {
      met_instability_ = true;
      return;
    }
    best_ = std::move(set);
    ordinary_ = ordinary;
  }

  /// Keeps what it finds only if that is final, so that a poor start changes no answer.
  void start_from(const BoundarySystem& system, PhaseSet set) {
    if (set.phases.size() != 2) return;
    std::ranges::sort(set.phases, std::ranges::greater{}, &MixturePhase::packing);
    problem_.mixture.set_potentials(set.T, addresses(set.phases));
    (problem_.at_temperature ? set.T : set.p) = problem_.given;
    const auto node = system.solve(system.variables(set), system.t(), problem_.held(system));
    if (node) consider(system, *node);
    if (!ordinary_) best_.reset();
    met_instability_ = false;
  }

  bool is_real(const PhaseSet& set) const {
    try {
      return is_stable(problem_.mixture, set);
    } catch (const Error&) {
      return false;
    }
  }

  void trace(double share) {
    const BoundarySystem system(problem_.mixture, problem_.z, share);
    const std::size_t held = problem_.held(system);
    const double target = std::log(problem_.given);
    BoundaryProblem start = problem_;
    start.vapor_share = share;
    start.at_temperature = false;
    start.given = problem_.at_temperature ? boundary_start_pressure
                                          : std::min(boundary_start_pressure, 0.5 * problem_.given);
    const auto first = estimate_boundary(start, system);
    if (!first) return;

    BoundaryCurve curve = trace_feed(system, *first, 0.15);
    curve.insert_critical_points();
    curve.insert_zeros([&](const BoundaryNode& node) { return node.tangent[held]; });
    for (const BoundaryNode& node :
         curve.insert_zeros([&](const BoundaryNode& each) { return each.X[held] - target; })) {
      consider(system, node);
    }
    doubtful_ = doubtful_ || curve.missed_zero();
    // A curve that came back to low pressure, below the state asked for, has shown all there is.
    const BoundaryNode& last = curve.nodes().back();
    exhaustive_ = !curve.stalled() && last.X[system.ln_p()] < first->X[system.ln_p()] &&
                  target > std::max(first->X[held], last.X[held]);
    // From the liquid's side it may instead have closed around a false critical point.
    if (exhaustive_ && tests_stability_ && share <= 0.5)
      exhaustive_ = is_real(system.phases(last.X));
    if (best_ || !exhaustive_) return;
    for (const BoundaryNode& node : curve.nodes()) {
      if (system.separation(node.X) == 0.0 || as_asked(system, node)) {
        highest_ = std::max(highest_, std::exp(node.X[held]));
      }
    }
  }

  const BoundaryProblem& problem_;
  bool tests_stability_;
  std::optional<PhaseSet> best_;
  bool ordinary_ = false;
  bool met_instability_ = false;
  bool exhaustive_ = false;
  bool doubtful_ = false;
  double highest_ = -infinity;
};

}  // namespace

PhaseSet boundary_point(const BoundaryProblem& problem) {
  Finder finder(problem, true);
  finder.follow_curves();
  finder.scan_for_boundary();
  return finder.result();
}

std::optional<PhaseSet> untested_boundary_point(const BoundaryProblem& problem) {
  Finder finder(problem, false);
  finder.follow_curves();
  return finder.best();
}

PhaseSet flash_at_vapor_fraction(const BoundaryProblem& problem) {
  Finder finder(problem, true);
  finder.follow_curves();
  finder.scan_for_share();
  return finder.result();
}

}  // namespace orthobar
