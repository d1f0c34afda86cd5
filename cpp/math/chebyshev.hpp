#pragma once

#include <array>
#include <cstddef>
#include <numbers>

#include "math/scalar.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// Interpolation on [-1, 1] at the zeros of the Chebyshev polynomial of degree Size.
template <std::size_t Size>
class Chebyshev {
 public:
  static double node(std::size_t j) { return cosine(2 * j + 1); }

  /// The Chebyshev coefficients of the polynomial that takes `values[j]` at `node(j)`.
  template <Number N>
  static std::array<N, Size> coefficients(const std::array<N, Size>& values) {
    // Working on differences keeps the rounding of a large mean out of the small coefficients.
    const N& centre = values[Size / 2];
    std::array<N, Size> c;
    for (std::size_t k = 0; k < Size; ++k) {
      N sum(0.0);
      for (std::size_t j = 0; j < Size; ++j) sum += (values[j] - centre) * cosine(k * (2 * j + 1));
      c[k] = sum * (2.0 / Size);
    }
    c[0] = 0.5 * c[0] + centre;
    return c;
  }

  /// The same polynomial in powers of x. Accurate while the coefficients fall faster than 2.4^-k.
  template <Number N>
  static std::array<N, Size> powers(std::array<N, Size> c) {
    for (std::size_t lowest = 0; lowest + 2 < Size; ++lowest) {
      for (std::size_t k = Size - 1; k >= lowest + 2; --k) {
        c[k - 2] -= c[k];
        c[k] = 2.0 * c[k];
      }
    }
    return c;
  }

 private:
  /// cos(pi m / (2 Size))
  static double cosine(std::size_t m) {
    static const auto table = [] {
      std::array<double, 4 * Size> values{};
      for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = std::cos(std::numbers::pi * static_cast<double>(i) / (2.0 * Size));
      }
      return values;
    }();
    return table[m % (4 * Size)];
  }
};

}  // namespace orthobar::inline ORTHOBAR_ISA
