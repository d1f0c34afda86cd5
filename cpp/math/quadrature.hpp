#pragma once

#include <array>
#include <cstddef>
#include <numbers>

namespace orthobar {

template <std::size_t Size>
struct QuadratureRule {
  std::array<double, Size> nodes;
  std::array<double, Size> weights;
};

/// The Gauss-Legendre rule on [0, 1], with ascending nodes.
template <std::size_t Size>
inline constexpr QuadratureRule<Size> gauss_legendre = [] {
  constexpr double n = Size;
  QuadratureRule<Size> rule{};
  for (std::size_t i = 0; i < Size; ++i) {
    // Tricomi's estimate of the root; std::cos is not constexpr.
    const double angle = std::numbers::pi * (static_cast<double>(i) + 0.75) / (n + 0.5);
    double x = 0.0;
    double term = -1.0;
    for (int k = 1; k < 30; k += 2) {
      x += term;
      term *= -angle * angle / (k * (k + 1));
    }
    double slope = 0.0;
    for (int step = 0; step < 8; ++step) {
      double legendre = 1.0;
      double previous = 0.0;
      for (int k = 0; k < static_cast<int>(Size); ++k) {
        const double next = ((2 * k + 1) * x * legendre - k * previous) / (k + 1);
        previous = legendre;
        legendre = next;
      }
      slope = n * (x * legendre - previous) / ((x - 1.0) * (x + 1.0));
      x -= legendre / slope;
    }
    rule.nodes[i] = 0.5 * (1.0 + x);
    rule.weights[i] = 1.0 / ((1.0 - x) * (1.0 + x) * slope * slope);
  }
  return rule;
}();

}  // namespace orthobar
