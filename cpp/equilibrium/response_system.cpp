#include "equilibrium/response_system.hpp"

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

  // Refinement gives traces their relative precision (Skeel 1980). The last round only measures.
  constexpr int rounds = 3;
  Vector errors(causes());
  for (std::size_t cause = 0; cause < causes(); ++cause) {
    Vector x(variables(), [&](std::size_t v) { return changes_(v, cause); });
    Vector bound(size, 0.0);
    for (int round = 1; round <= rounds; ++round) {
      const Vector before = x;
      for (std::size_t e = 0; e < size; ++e) {
        const double miss = sources_(e, cause) - dot(row_of(forms_, e), before);
        if (round < rounds) {
          for (std::size_t k = 0; k < size; ++k) x[unknowns[k]] += influence(e, k) * miss;
          continue;
        }
        double terms = 0.0;
        for (std::size_t v = 0; v < variables(); ++v) terms += std::abs(forms_(e, v) * x[v]);
        const double doubt = std::abs(miss) + std::numeric_limits<double>::epsilon() * terms;
        for (std::size_t k = 0; k < size; ++k) bound[k] += std::abs(influence(e, k)) * doubt;
      }
    }
    for (const std::size_t v : unknowns) changes_(v, cause) = x[v];
    const double largest = largest_magnitude(x);
    errors[cause] = largest == 0.0 ? 0.0 : largest_magnitude(bound) / largest;
  }
  return largest_magnitude(errors);
}

}  // namespace orthobar
