#include "equilibrium/envelope/vapor_share_scan.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/flash/flash.hpp"
#include "equilibrium/flash/specified_state.hpp"
#include "equilibrium/flash/vapor_fraction.hpp"
#include "runtime/errors.hpp"

namespace orthobar {
namespace {

/// Shares of 0 and 1 are sought this far inside, where the vanishing phase still exists.
constexpr double least_share = 1e-12;
/// A search that ends further than this from the share has met a jump, where a phase is renamed.
constexpr double share_tolerance = 1e-9;
/// How often a step is halved on which a phase forms, and those beside a flash that is nearer the
/// share than both its neighbours.
constexpr int most_refinements = 20;
/// It must be nearer by more than rounding.
constexpr double share_rounding = 1e-10;
/// Wider than any step of the grid that holds a boundary, so that a search opens with its ends.
constexpr double opening_factor = 1e10;

struct Flashed {
  double at;
  std::size_t phases;
  double excess;  ///< of the share of vapour over the one sought
};

class ShareScan {
 public:
  explicit ShareScan(const BoundaryProblem& problem)
      : problem_(problem),
        target_(std::clamp(problem.vapor_share, least_share, 1.0 - least_share)) {}

  /// From the side of the gas, the share ordinarily falls.
  std::optional<PhaseSet> solve() {
    for (const double at : problem_.grid()) {
      if (!add(flashes_.size(), at) || flashes_.size() < 2) continue;
      if (auto set = solve_step(flashes_.size() - 1, true)) return set;
    }
    if (auto set = solve_steps(false)) return set;
    refine();
    if (auto set = solve_steps(true)) return set;
    return solve_steps(false);
  }

 private:
  std::optional<PhaseSet> solve_steps(bool falls) const {
    for (std::size_t k = 1; k < flashes_.size(); ++k) {
      if (auto set = solve_step(k, falls)) return set;
    }
    return std::nullopt;
  }

  std::optional<PhaseSet> solve_step(std::size_t k, bool falls) const {
    const Flashed& a = flashes_[k - 1];
    const Flashed& b = flashes_[k];
    if ((a.excess > 0.0) != falls || (b.excess > 0.0) == falls) return std::nullopt;
    return a.at < b.at ? between(a, b) : between(b, a);
  }

  /// The share may reach the one sought, and turn back, between two flashes. Near a critical point
  /// it does so within a hair of the boundary.
  void refine() {
    for (int round = 0; round < most_refinements; ++round) {
      std::vector<bool> halved(flashes_.size(), false);
      for (std::size_t k = 1; k < flashes_.size(); ++k) {
        halved[k] =
            flashes_[k - 1].phases != flashes_[k].phases || is_nearest(k - 1) || is_nearest(k);
      }
      for (std::size_t k = halved.size(); k-- > 1;) {
        if (halved[k]) add(k, std::sqrt(flashes_[k - 1].at) * std::sqrt(flashes_[k].at));
      }
    }
  }

  bool is_nearest(std::size_t k) const {
    if (k == 0 || k + 1 == flashes_.size()) return false;
    const double side = flashes_[k].excess > 0.0 ? 1.0 : -1.0;
    const double own = side * flashes_[k].excess;
    const auto [near, far] =
        std::minmax({side * flashes_[k - 1].excess, side * flashes_[k + 1].excess});
    return near >= own && far > own + share_rounding;
  }

  double share_of(const PhaseSet& set) const { return vapor_fraction(problem_.mixture, set); }

  bool add(std::size_t place, double at) {
    try {
      const auto [T, p] = problem_.state_at(at);
      const PhaseSet set = flash(problem_.mixture, problem_.z, T, p);
      flashes_.insert(flashes_.begin() + static_cast<std::ptrdiff_t>(place),
                      {at, set.phases.size(), share_of(set) - target_});
      return true;
    } catch (const Error&) {
      return false;  // The ends of the grid may be beyond the model.
    }
  }

  std::optional<PhaseSet> between(const Flashed& low, const Flashed& high) const {
    const double sign = low.excess < high.excess ? 1.0 : -1.0;
    const Search search{.unknown = problem_.at_temperature ? Search::pressure : Search::temperature,
                        .given = problem_.given,
                        .start = low.at,
                        .lowest = low.at,
                        .highest = high.at,
                        .first_factor = opening_factor};
    const auto equilibrate = [&](double T, double p, const PhaseSet* nearby) {
      return flash(problem_.mixture, problem_.z, T, p, nearby);
    };
    bool reached = false;
    PhaseSet set = find_state(
        problem_.mixture, equilibrate, [&](const PhaseSet& each) { return sign * share_of(each); },
        sign * target_, search, reached);
    if (reached && set.phases.size() > 1 && has_vapor(problem_.mixture, set) &&
        std::abs(share_of(set) - target_) < share_tolerance) {
      return set;
    }
    return std::nullopt;
  }

  const BoundaryProblem& problem_;
  double target_;
  std::vector<Flashed> flashes_;
};

}  // namespace

std::optional<PhaseSet> scan_for_vapor_share(const BoundaryProblem& problem) {
  return ShareScan(problem).solve();
}

}  // namespace orthobar
