#include "fitting/linearised.hpp"

#include <algorithm>
#include <cmath>

#include "math/linear.hpp"
#include "math/scalar.hpp"
#include "thermo/constants.hpp"

namespace orthobar {
namespace {

/// Directions in which the data are this much less sensitive than in the best one count as blind.
constexpr double blind = 1e-9;

/// A direction among the parameters, and its effect on the residuals.
struct Direction {
  std::vector<double> parameters;
  std::vector<double> effect;

  double weight() const { return dot(effect, effect); }
};

/// Turns two directions in their plane until their effects are orthogonal. False if they were.
bool rotate(Direction& a, Direction& b) {
  const double overlap = dot(a.effect, b.effect);
  const double first = a.weight();
  const double second = b.weight();
  if (!(square(overlap) > 1e-26 * first * second)) return false;
  const double angle = 0.5 * std::atan(2.0 * overlap / (first - second));
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  for (const auto part : {&Direction::parameters, &Direction::effect}) {
    for (std::size_t k = 0; k < (a.*part).size(); ++k) {
      const double u = (a.*part)[k];
      const double v = (b.*part)[k];
      (a.*part)[k] = cosine * u + sine * v;
      (b.*part)[k] = cosine * v - sine * u;
    }
  }
  return true;
}

/// The singular value decomposition of Hestenes (1958), which keeps the digits of weak directions.
void orthogonalise(std::span<Direction> directions) {
  bool changed = true;
  for (int sweep = 0; sweep < 30 && changed; ++sweep) {
    changed = false;
    for (std::size_t i = 0; i < directions.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) changed |= rotate(directions[j], directions[i]);
    }
  }
}

}  // namespace

Linearised linearise(ValueRows<const double> rows, std::size_t count,
                     std::span<const double> scales) {
  const std::size_t n = scales.size();
  const auto column = [&](std::size_t k, double scale) {
    std::vector<double> values(count);
    for (std::size_t row = 0; row < count; ++row)
      values[row] = scale * rows.data[row * rows.stride + k];
    return values;
  };
  const std::vector<double> residuals = column(0, 1.0);
  std::vector<Direction> directions;
  for (std::size_t k = 0; k < n; ++k) {
    directions.push_back({std::vector<double>(n), column(k + 1, scales[k])});
    directions.back().parameters[k] = 1.0;
  }
  orthogonalise(directions);

  double heaviest = 0.0;
  for (const Direction& each : directions) heaviest = std::max(heaviest, each.weight());
  Linearised found{.deviations = std::vector<double>(n),
                   .correlations = std::vector<double>(n * n),
                   .squares = dot(residuals, residuals)};
  std::vector<double>& covariance = found.correlations;
  std::vector<double> unseen(n);
  for (const Direction& each : directions) {
    const double weight = each.weight();
    if (weight <= square(blind) * heaviest) {
      for (std::size_t k = 0; k < n; ++k) unseen[k] += square(each.parameters[k]);
      continue;
    }
    ++found.rank;
    found.removable += square(dot(each.effect, residuals)) / weight;
    for (std::size_t entry = 0; entry < n * n; ++entry) {
      covariance[entry] += each.parameters[entry / n] * each.parameters[entry % n] / weight;
    }
  }
  for (std::size_t k = 0; k < n; ++k) {
    found.deviations[k] = unseen[k] > 1e-6 ? not_a_number : std::sqrt(covariance[k * n + k]);
  }
  for (std::size_t entry = 0; entry < n * n; ++entry) {
    found.correlations[entry] /= found.deviations[entry / n] * found.deviations[entry % n];
  }
  return found;
}

}  // namespace orthobar
