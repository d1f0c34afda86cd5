#pragma once

#include <span>

#include "math/linear.hpp"

namespace orthobar {

/// Gaussian elimination with partial pivoting, kept for many right sides.
class LU {
 public:
  explicit LU(std::size_t size) : columns_(size), pivots_(size) {}
  explicit LU(const Matrix& transposed) : columns_(transposed), pivots_(transposed.rows()) {}

  /// To be filled before `factor`.
  std::span<double> column(std::size_t j) { return columns_.row(j); }

  /// False if the matrix is singular or not finite.
  bool factor();
  /// Overwrites b with the solution of A x = b.
  void solve(std::span<double> b) const;
  double determinant() const;

 private:
  Matrix columns_;  ///< the transpose, with the pivots inverted
  SmallArray<std::size_t, 40> pivots_;
};

}  // namespace orthobar
