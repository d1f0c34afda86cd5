#pragma once

#include <cstddef>
#include <span>

#include "math/small_array.hpp"

namespace orthobar {

using Vector = SmallArray<double, 12>;

/// A small dense matrix, stored by rows, and zero when new.
class Matrix {
 public:
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), values_(rows * columns, 0.0) {}
  explicit Matrix(std::size_t size) : Matrix(size, size) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  double* data() { return values_.data(); }
  double& operator()(std::size_t i, std::size_t j) { return values_[i * columns_ + j]; }
  double operator()(std::size_t i, std::size_t j) const { return values_[i * columns_ + j]; }

 private:
  std::size_t rows_;
  std::size_t columns_;
  SmallArray<double, 64> values_;
};

inline double dot(std::span<const double> a, std::span<const double> b) {
  double sum = 0.0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

/// The largest magnitude, or NaN if there is one.
double largest_magnitude(std::span<const double> values);

/// Scales to a sum of one, and returns the sum there was.
double normalise(std::span<double> values);

/// Overwrites the right sides, one after another in `b`, with the solutions of A x = b. False if
/// they are not finite.
bool solve_linear(Matrix A, std::span<double> b);

/// Replaces a gradient by the Newton step downhill. A Hessian of order one that is not positive
/// definite is shifted until it is. False if no step is finite.
bool solve_downhill(const Matrix& hessian, std::span<double> gradient);

/// The least eigenvalue of a symmetric matrix, with its unit eigenvector.
double least_eigenpair(Matrix symmetric, std::span<double> eigenvector);

}  // namespace orthobar
