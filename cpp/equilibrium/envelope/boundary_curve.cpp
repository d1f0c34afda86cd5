#include "equilibrium/envelope/boundary_curve.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/roots.hpp"

namespace orthobar {
namespace {

/// The curve is solved up to this separation of the phases on either side of a critical point, and
/// interpolated across: nearer, rounding would outweigh the error of the cubic.
constexpr double critical_gap = 0.012;
constexpr double near_critical = 0.4;
constexpr std::size_t most_nodes = 5000;

}  // namespace

BoundaryCurve::BoundaryCurve(const BoundarySystem& system, std::size_t fixed, BoundaryNode start,
                             double stride, Test keep_going)
    : system_(system), fixed_(fixed) {
  orient(start, Vector(start.tangent));
  nodes_.push_back(start);
  for (double length = 0.5 * stride; nodes_.size() < most_nodes && length > 1e-7;) {
    const auto next = advance(nodes_.back(), length);
    if (!next) {
      length *= 0.4;
      continue;
    }
    nodes_.push_back(*next);
    const double t = next->X[system.t()];
    if (!keep_going(*next) || (fixed != system.t() && (t <= 0.0 || t >= 1.0))) return;
    if (next->steps <= 4) length = std::min(stride, 1.6 * length);
  }
  stalled_ = true;
}

/// Makes a step in each variable comparable with one in any other.
double BoundaryCurve::weight(const Vector& X, std::size_t variable) const {
  if (variable <= system_.ln_density_ratio()) return 0.5 / std::max(1.0, std::abs(X[variable]));
  if (variable == system_.ln_T()) return 3.0;
  return variable == system_.t() ? 2.0 : 0.3;
}

/// Scales the tangent to unit length, pointing along `forward`.
void BoundaryCurve::orient(BoundaryNode& node, const Vector& forward) const {
  double longest = 0.0;
  double along = 0.0;
  for (std::size_t v = 0; v < node.X.size(); ++v) {
    const double w = weight(node.X, v);
    longest = std::max(longest, w * std::abs(node.tangent[v]));
    along += w * w * node.tangent[v] * forward[v];
  }
  for (double& each : node.tangent) each /= std::copysign(longest, along);
}

std::optional<BoundaryNode> BoundaryCurve::advance(const BoundaryNode& from, double length) const {
  const auto speed = [&](std::size_t v) { return weight(from.X, v) * std::abs(from.tangent[v]); };
  std::size_t moving = 0;
  for (std::size_t v = 1; v < from.X.size(); ++v) moving = speed(v) > speed(moving) ? v : moving;

  // Holding the gap between the phases keeps Newton's method off the trivial solution.
  const std::size_t gap = system_.widest_gap(from.X);
  const double width = std::abs(from.X[gap]);
  if (width < near_critical && speed(gap) > 0.05) moving = gap;
  if (from.X[gap] * from.tangent[gap] < 0.0) {
    const double room = width - std::max(critical_gap, 0.4 * width);
    const double rate = std::abs(from.tangent[gap]);
    const bool leaps = room < 0.3 * critical_gap && moving == gap;
    length = leaps ? 2.0 * width / rate : std::min(length, room / rate);
  }

  const std::size_t t = system_.t();
  const double t_end = from.tangent[t] > 0.0 ? 1.0 : 0.0;
  const bool lands =
      fixed_ != t && std::abs(t_end - from.X[t]) <= length * std::abs(from.tangent[t]);
  if (lands) {
    moving = t;
    length = (t_end - from.X[t]) / from.tangent[t];
  }
  Vector guess(from.X.size(), [&](std::size_t v) { return from.X[v] + length * from.tangent[v]; });
  guess[fixed_] = from.X[fixed_];
  if (lands) guess[t] = t_end;

  auto node = system_.solve(guess, fixed_, moving);
  if (!node || node->X[t] < 0.0 || node->X[t] > 1.0) return std::nullopt;
  for (std::size_t v = 0; v < guess.size(); ++v) {
    if (weight(guess, v) * std::abs(node->X[v] - guess[v]) > 0.25 * length + 1e-8)
      return std::nullopt;
  }
  orient(*node, from.tangent);
  return node;
}

/// A variable that runs one way from a to b.
std::size_t BoundaryCurve::parameter_between(const BoundaryNode& a, const BoundaryNode& b) const {
  const auto pace = [&](std::size_t v) {
    const double direction = b.X[v] > a.X[v] ? 1.0 : -1.0;
    return weight(a.X, v) * std::min(direction * a.tangent[v], direction * b.tangent[v]);
  };
  const std::size_t gap =
      system_.widest_gap(system_.separation(a.X) > system_.separation(b.X) ? a.X : b.X);
  if (std::abs(a.X[gap]) < near_critical && pace(gap) > 0.05) return gap;
  std::size_t best = 0;
  for (std::size_t v = 1; v < a.X.size(); ++v) best = pace(v) > pace(best) ? v : best;
  return best;
}

std::optional<BoundaryNode> BoundaryCurve::between(const BoundaryNode& a, const BoundaryNode& b,
                                                   double share) const {
  // Hermite's cubic.
  const std::size_t moving = parameter_between(a, b);
  const double span = b.X[moving] - a.X[moving];
  BoundaryNode node = a;
  for (std::size_t v = 0; v < a.X.size(); ++v) {
    const double rise = b.X[v] - a.X[v];
    const double start = span * a.tangent[v] / a.tangent[moving] - rise;
    const double end = span * b.tangent[v] / b.tangent[moving] - rise;
    const double rest = 1.0 - share;
    node.X[v] = a.X[v] + share * (rise + rest * (rest * start - share * end));
    node.tangent[v] = rise + rest * (1.0 - 3.0 * share) * start - share * (2.0 - 3.0 * share) * end;
  }
  node.X[fixed_] = a.X[fixed_];
  if (system_.separation(node.X) > 0.9 * critical_gap) {
    const auto solved = system_.solve(node.X, fixed_, moving);
    if (!solved) return std::nullopt;
    node = *solved;
  }
  orient(node, a.tangent);
  return node;
}

std::vector<BoundaryNode> BoundaryCurve::insert_zeros(Function function) {
  std::vector<BoundaryNode> zeros;
  for (std::size_t k = 1; k < nodes_.size(); ++k) {
    const BoundaryNode& a = nodes_[k - 1];
    const BoundaryNode& b = nodes_[k];
    const Sample start{0.0, function(a)};
    const Sample end{1.0, function(b)};
    if ((start.f < 0.0) == (end.f < 0.0)) continue;
    const auto value_at = [&](double share) {
      const auto node = between(a, b, share);
      return node ? function(*node) : not_a_number;
    };
    const auto share = bracketed_root(value_at, start, end, 0.0, 1e-12);
    const auto node = share ? between(a, b, *share) : std::nullopt;
    if (!share || !node) {
      stalled_ = missed_zero_ = true;
      continue;
    }
    zeros.push_back(*node);
    if (*share < 1e-6 || *share > 1.0 - 1e-6) continue;  // A neighbour is as good as the zero.
    nodes_.insert(nodes_.begin() + static_cast<std::ptrdiff_t>(k++), *node);
  }
  return zeros;
}

std::vector<BoundaryNode> BoundaryCurve::insert_critical_points() {
  std::vector<BoundaryNode> found;
  for (std::size_t k = 1; k < nodes_.size(); ++k) {
    const BoundaryNode& a = nodes_[k - 1];
    const BoundaryNode& b = nodes_[k];
    const std::size_t gap = system_.widest_gap(a.X);
    if (a.X[gap] * b.X[gap] >= 0.0) continue;
    auto node = between(a, b, a.X[gap] / (a.X[gap] - b.X[gap]));
    if (!node || system_.separation(node->X) > critical_gap) continue;
    std::fill_n(node->X.begin(), system_.ln_density_ratio() + 1, 0.0);
    found.push_back(*node);
    nodes_.insert(nodes_.begin() + static_cast<std::ptrdiff_t>(k++), *node);
  }
  return found;
}

void BoundaryCurve::trim_end(Test holds) {
  BoundaryNode bad = nodes_.back();
  nodes_.pop_back();
  BoundaryNode good = nodes_.back();
  bool moved = false;
  for (int halving = 0; halving < 30; ++halving) {
    const auto middle = between(good, bad, 0.5);
    if (!middle) break;
    const bool is_good = holds(*middle);
    (is_good ? good : bad) = *middle;
    moved = moved || is_good;
  }
  if (moved) nodes_.push_back(good);
}

}  // namespace orthobar
