#include "math/linear.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace orthobar {
namespace {

using Dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::Map<Dense> view(Matrix& matrix) {
  return {matrix.data(), static_cast<Eigen::Index>(matrix.rows()),
          static_cast<Eigen::Index>(matrix.columns())};
}

Eigen::Map<Eigen::VectorXd> view(std::span<double> vector) {
  return {vector.data(), static_cast<Eigen::Index>(vector.size())};
}

/// Solves L L' x = b in place by Cholesky's method. Written out because the systems of a flash
/// have two or three unknowns, where the set-up of Eigen's would be most of the time.
bool solve_positive(Matrix L, double shift, std::span<double> b) {
  const std::size_t n = L.rows();
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = L(i, j) + (i == j ? shift : 0.0);
      for (std::size_t k = 0; k < j; ++k) rest -= L(i, k) * L(j, k);
      if (i == j && !(rest > 0.0)) return false;
      L(i, j) = i == j ? 1.0 / std::sqrt(rest) : rest * L(j, j);
    }
  }
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t k = 0; k < i; ++k) b[i] -= L(i, k) * b[k];
    b[i] *= L(i, i);
  }
  for (std::size_t i = n; i-- > 0;) {
    for (std::size_t k = i + 1; k < n; ++k) b[i] -= L(k, i) * b[k];
    b[i] *= L(i, i);
  }
  return true;
}

}  // namespace

double largest_magnitude(std::span<const double> values) {
  double largest = 0.0;
  for (const double value : values) {
    if (std::isnan(value)) return value;
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

double normalise(std::span<double> values) {
  double sum = 0.0;
  for (const double value : values) sum += value;
  const double inverse = 1.0 / sum;
  for (double& value : values) value *= inverse;
  return sum;
}

bool solve_linear(Matrix A, std::span<double> b) {
  Eigen::Ref<Dense> in_place = view(A);
  const Eigen::PartialPivLU<Eigen::Ref<Dense>> factors(in_place);
  for (std::size_t start = 0; start < b.size(); start += A.rows()) {
    auto column = view(b.subspan(start, A.rows()));
    column = factors.solve(column);
  }
  return std::isfinite(largest_magnitude(b));
}

bool solve_downhill(const Matrix& hessian, std::span<double> gradient) {
  for (double& each : gradient) each = -each;
  double shift = 0.0;
  for (int attempt = 0; attempt < 50; ++attempt) {
    if (solve_positive(hessian, shift, gradient)) return std::isfinite(largest_magnitude(gradient));
    shift = attempt == 0 ? 1e-13 : 4.0 * shift;
  }
  return false;
}

double least_eigenpair(Matrix symmetric, std::span<double> eigenvector) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(view(symmetric));
  view(eigenvector) = solver.eigenvectors().col(0);
  return solver.info() == Eigen::Success ? solver.eigenvalues()[0] : std::nan("");
}

}  // namespace orthobar
