#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

// Dual numbers and a little algebra. The judge shares no code with the package.

namespace judge {

constexpr int most_components = 12;

template <class T>
using Vector = std::array<T, most_components>;
using Matrix = Vector<Vector<double>>;

/// A value with its derivatives in one direction, or in four.
template <class Slope>
struct Dual {
  double value;
  Slope slope;

  Dual() = default;
  Dual(double constant) : value(constant), slope{} {}
  Dual(double v, Slope s) : value(v), slope(s) {}

  friend Dual operator-(const Dual& a) { return {-a.value, -a.slope}; }
  friend Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.slope + b.slope};
  }
  friend Dual operator-(const Dual& a, const Dual& b) { return a + -b; }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.value * b.slope + b.value * a.slope};
  }
  friend Dual operator*(double a, const Dual& b) { return {a * b.value, a * b.slope}; }
  friend Dual operator*(const Dual& a, double b) { return b * a; }
  friend Dual operator/(const Dual& a, const Dual& b) {
    const double inverse = 1 / b.value, ratio = a.value * inverse;
    return {ratio, inverse * (a.slope - ratio * b.slope)};
  }
  Dual& operator+=(const Dual& b) { return *this = *this + b; }
  Dual& operator-=(const Dual& b) { return *this = *this - b; }

  friend Dual log1p(const Dual& a) { return {std::log1p(a.value), 1 / (1 + a.value) * a.slope}; }
  friend Dual exp(const Dual& a) {
    const double e = std::exp(a.value);
    return {e, e * a.slope};
  }
};

using Four = double __attribute__((vector_size(32)));

inline double cube(double a) { return a * a * a; }

template <class Coefficient, std::size_t size, class N>
N polynomial(const std::array<Coefficient, size>& c, const N& at) {
  N sum = c[size - 1];
  for (std::size_t k = size - 1; k-- > 0;) sum = sum * at + c[k];
  return sum;
}

template <class X>
X dot(int n, const X* x, const Vector<double>& values) {
  X sum = 0.0;
  for (int i = 0; i < n; ++i) sum += x[i] * values[i];
  return sum;
}

template <class X>
X quadratic_form(int n, const X* x, const Matrix& values) {
  X sum = 0.0;
  for (int i = 0; i < n; ++i) sum += x[i] * dot(n, x, values[i]);
  return sum;
}

/// Gauss's elimination: `b` becomes the solution, and `a` is spent.
inline void solve(int n, Matrix& a, Vector<double>& b) {
  for (int k = 0; k < n; ++k) {
    int pivot = k;
    for (int i = k + 1; i < n; ++i) {
      if (std::abs(a[i][k]) > std::abs(a[pivot][k])) pivot = i;
    }
    for (int j = k; j < n; ++j) std::swap(a[k][j], a[pivot][j]);
    std::swap(b[k], b[pivot]);
    for (int i = k + 1; i < n; ++i) {
      const double factor = a[i][k] / a[k][k];
      for (int j = k + 1; j < n; ++j) a[i][j] -= factor * a[k][j];
      b[i] -= factor * b[k];
    }
  }
  for (int i = n - 1; i >= 0; --i) {
    for (int j = i + 1; j < n; ++j) b[i] -= a[i][j] * b[j];
    b[i] /= a[i][i];
  }
}

}  // namespace judge
