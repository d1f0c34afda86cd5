#pragma once

#include <cmath>
#include <concepts>

#include "math/isa.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// What generic code knows of a number type: `depth` counts nested Taylor series, `order` is the
/// highest total derivative carried, and `Plain` is the type left when derivatives are dropped.
template <class N>
struct NumberTraits;

template <>
struct NumberTraits<double> {
  static constexpr int depth = 0;
  static constexpr int order = 0;
  using Plain = double;
};

/// A double, a SIMD pack, or a Taylor series of either.
template <class N>
concept Number = requires { typename NumberTraits<N>::Plain; };

using std::abs;
using std::cbrt;
using std::exp;
using std::expm1;
using std::log;
using std::log1p;
using std::sqrt;

inline double plain(double x) { return x; }
inline double select(bool condition, double a, double b) { return condition ? a : b; }

template <Number N>
N square(const N& x) {
  return x * x;
}

template <Number N>
N cube(const N& x) {
  return x * x * x;
}

}  // namespace orthobar::inline ORTHOBAR_ISA
