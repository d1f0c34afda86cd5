#include "equilibrium/flash/line_search.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "math/roots.hpp"
#include "runtime/errors.hpp"

namespace orthobar {
namespace {

/// The relative width of the last bracket.
constexpr double narrowest = 1e-13;
/// Short enough not to stride over both the density maximum of water and its minimum.
constexpr double walking_factor = 1.04;
/// So near a minimum, a function differs from it by rounding.
constexpr double narrowest_dip = 1e-7;

/// Golden-section search between `low` and `high`, which stops early below zero.
Sample bottom_of_dip(FunctionRef<double(double)> f, double low, Sample best, double high) {
  constexpr double share = 2.0 - std::numbers::phi;
  while (best.f > 0.0 && high - low > narrowest_dip * high) {
    const bool upwards = high - best.x > best.x - low;
    const double x = std::lerp(best.x, upwards ? high : low, share);
    const Sample trial{x, f(x)};
    if (trial.f < best.f) {
      (upwards ? low : high) = best.x;
      best = trial;
    } else {
      (upwards ? high : low) = x;
    }
  }
  return best;
}

}  // namespace

PhaseSet nearest_on(const Line& line, double target, double rounding, double at, PhaseSet start) {
  PhaseSet latest = std::move(start);
  const auto miss_of = [&](const PhaseSet& set) {
    const double miss = line.measure(set) - target;
    return std::abs(miss) < rounding ? 0.0 : miss;
  };
  const auto visit = [&](double next) { return miss_of(latest = line.solve(next, &latest)); };

  double miss = miss_of(latest);
  double factor = line.first_factor;
  std::optional<double> wall;  // the nearest point ahead that has no state
  while (miss != 0.0) {
    const double next =
        wall ? std::sqrt(at) * std::sqrt(*wall)
             : std::clamp(miss < 0.0 ? at * factor : at / factor, line.lowest, line.highest);
    if (!(std::abs(next / at - 1.0) > narrowest)) break;
    double next_miss = 0.0;
    try {
      next_miss = visit(next);
    } catch (const Error& error) {
      if (error.status() == Status::bad_input) throw;
      wall = next;
      continue;
    }
    if (next_miss * miss < 0.0) {
      const auto in_logs = [&](double u) { return visit(at * std::exp(u)); };
      const auto root =
          bracketed_root(in_logs, {0.0, miss}, {std::log(next / at), next_miss}, 0.0, narrowest);
      if (!root) throw Error(Status::not_converged, "the search for this pair did not converge");
      break;
    }
    at = next;
    miss = next_miss;
    factor *= std::sqrt(factor);
  }
  return latest;
}

double first_below_zero(FunctionRef<double(double)> f, double start, double lowest) {
  Sample here{start, f(start)};
  Sample least = here;
  double before = start;
  for (bool falling = true; least.f > 0.0;) {
    const double x = std::max(here.x / walking_factor, lowest);
    const Sample next{x, x < here.x ? f(x) : not_a_number};
    const Sample low = falling && !(next.f < here.f) ? bottom_of_dip(f, x, here, before) : next;
    if (low.f < least.f) least = low;
    if (std::isnan(next.f)) break;
    falling = next.f < here.f;
    before = std::exchange(here, next).x;
  }
  return least.x;
}

}  // namespace orthobar
