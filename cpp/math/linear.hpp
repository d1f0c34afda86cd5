#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include "math/small_array.hpp"

namespace orthobar {

using Vector = SmallArray<double, 32>;

/// A small dense matrix, stored by rows, and zero when new.
class Matrix {
 public:
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), values_(rows * columns, 0.0) {}
  explicit Matrix(std::size_t size) : Matrix(size, size) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  double* data() { return values_.data(); }
  std::span<double> row(std::size_t i) { return {&values_[i * columns_], columns_}; }
  std::span<const double> row(std::size_t i) const { return {&values_[i * columns_], columns_}; }
  double& operator()(std::size_t i, std::size_t j) { return values_[i * columns_ + j]; }
  double operator()(std::size_t i, std::size_t j) const { return values_[i * columns_ + j]; }

 private:
  std::size_t rows_;
  std::size_t columns_;
  SmallArray<double, 144> values_;
};

inline double dot(std::span<const double> a, std::span<const double> b) {
  double sum = 0.0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

/// The largest magnitude, or NaN if there is one.
inline double largest_magnitude(std::span<const double> values) {
  double largest = 0.0;
  for (const double value : values) {
    if (std::isnan(value)) return value;
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

/// Scales to a sum of one, and returns the sum there was.
inline double normalise(std::span<double> values) {
  double sum = 0.0;
  for (const double value : values) sum += value;
  const double inverse = 1.0 / sum;
  for (double& value : values) value *= inverse;
  return sum;
}

/// Overwrites the right sides, one after another in `b`, with the solutions of A x = b. False if
/// they are not finite.
bool solve_linear(Matrix A, std::span<double> b);

/// Replaces gradients, one after another, by their Newton steps downhill. Only the lower triangle
/// of the Hessian is read; it is of order one, and is shifted until it is positive definite. False
/// if no step is finite.
bool solve_downhill(const Matrix& hessian, std::span<double> gradient);

/// Whether the least eigenvalue of a symmetric matrix is below `limit`, and then roughly its unit
/// eigenvector. Far quicker than `least_eigenpair`.
bool least_eigenvector_below(double limit, const Matrix& symmetric, std::span<double> eigenvector);

/// The least eigenvalue of a symmetric matrix, with its unit eigenvector.
double least_eigenpair(Matrix symmetric, std::span<double> eigenvector);

}  // namespace orthobar
