#include "equilibrium/derivatives/response_system.hpp"

#include <cmath>
#include <limits>

#include "thermo/constants.hpp"

namespace orthobar {
namespace {

std::span<double> row_of(Matrix& matrix, std::size_t row) {
  return {&matrix(row, 0), matrix.columns()};
}

}  // namespace

ResponseSystem::ResponseSystem(std::size_t variables, std::size_t causes)
    : forms_(variables),
      sources_(variables, causes),
      changes_(variables, causes),
      held_(variables, false) {}

void ResponseSystem::add_equation(const Vector& form, const Vector& sources, double scale) {
  for (std::size_t v = 0; v < variables(); ++v) forms_(equations_, v) = scale * form[v];
  for (std::size_t c = 0; c < causes(); ++c) sources_(equations_, c) = scale * sources[c];
  ++equations_;
}

double ResponseSystem::solve() {
  std::vector<std::size_t> unknowns;
  for (std::size_t v = 0; v < variables(); ++v) {
    if (!held_[v]) unknowns.push_back(v);
  }
  const std::size_t size = unknowns.size();
  Matrix square(size);
  Matrix influence(size);  // of each equation on the unknowns: the inverse, transposed
  for (std::size_t e = 0; e < size; ++e) {
    for (std::size_t k = 0; k < size; ++k) square(e, k) = forms_(e, unknowns[k]);
    influence(e, e) = 1.0;
  }
  if (!solve_linear(square, {influence.data(), size * size})) return infinity;

  const Vector errors(causes(),
                      [&](std::size_t cause) { return refine(cause, unknowns, influence); });
  return largest_magnitude(errors);
}

/// A second round gives traces their relative precision (Skeel 1980).
double ResponseSystem::refine(std::size_t cause, std::span<const std::size_t> unknowns,
                              const Matrix& influence) {
  const std::size_t size = unknowns.size();
  Vector x(variables(), [&](std::size_t v) { return changes_(v, cause); });
  const auto miss_of = [&](std::size_t e) {
    return sources_(e, cause) - dot(row_of(forms_, e), x);
  };
  for (int round = 0; round < 2; ++round) {
    const Vector misses(size, miss_of);
    for (std::size_t e = 0; e < size; ++e) {
      for (std::size_t k = 0; k < size; ++k) x[unknowns[k]] += influence(e, k) * misses[e];
    }
  }
  for (const std::size_t v : unknowns) changes_(v, cause) = x[v];

  Vector bound(size, 0.0);
  for (std::size_t e = 0; e < size; ++e) {
    double terms = 0.0;
    for (std::size_t v = 0; v < variables(); ++v) terms += std::abs(forms_(e, v) * x[v]);
    const double doubt = std::abs(miss_of(e)) + std::numeric_limits<double>::epsilon() * terms;
    for (std::size_t k = 0; k < size; ++k) bound[k] += std::abs(influence(e, k)) * doubt;
  }
  const double largest = largest_magnitude(x);
  return largest == 0.0 ? 0.0 : largest_magnitude(bound) / largest;
}

}  // namespace orthobar
