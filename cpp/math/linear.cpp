#include "math/linear.hpp"

#include <Eigen/Eigenvalues>
#include <utility>

#include "math/lu.hpp"
#include "math/rows.hpp"

// The factorisations are written out because the systems of a flash have a handful of unknowns,
// where the set-up of Eigen's would be most of the time.

namespace orthobar {
namespace {

/// The factors L D L' of a symmetric matrix, with 1/D on the diagonal.
class Cholesky {
 public:
  explicit Cholesky(std::size_t size) : size_(size), factors_(size * size) {}

  /// Of the matrix plus `shift` times the unit matrix; false unless that is positive definite.
  bool factorise(const Matrix& symmetric, double shift) {
    for (std::size_t i = 0; i < size_; ++i) {
      double* const own = row(i);
      for (std::size_t j = 0; j < i; ++j) own[j] = symmetric(i, j) - quick_dot(own, row(j), j);
      double pivot = symmetric(i, i) + shift;
      for (std::size_t j = 0; j < i; ++j) {
        const double scaled = own[j] * row(j)[j];
        pivot -= scaled * own[j];
        own[j] = scaled;
      }
      if (!(pivot > 0.0)) return false;
      own[i] = 1.0 / pivot;
    }
    return true;
  }

  /// With the least shift that serves, to within a factor of four.
  bool factorise_shifted(const Matrix& symmetric) {
    if (factorise(symmetric, 0.0)) return true;
    const auto serves = [&](int power) { return factorise(symmetric, std::ldexp(1.0, 2 * power)); };
    // Powers of four, from the rounding of a matrix of order one to far above it.
    int too_small = -23;
    int enough = 9;
    while (!serves(enough)) {
      enough += 8;
      if (enough > 40) return false;
    }
    while (enough > too_small + 1) {
      const int middle = (enough + too_small) / 2;
      (serves(middle) ? enough : too_small) = middle;
    }
    return serves(enough);
  }

  void solve(double* b) {
    for (std::size_t i = 1; i < size_; ++i) b[i] -= quick_dot(row(i), b, i);
    for (std::size_t i = 0; i < size_; ++i) b[i] *= row(i)[i];
    for (std::size_t i = size_; i-- > 1;) subtract_multiple(b[i], row(i), b, i);
  }

 private:
  double* row(std::size_t i) { return &factors_[i * size_]; }

  std::size_t size_;
  SmallArray<double, 1024> factors_;
};

}  // namespace

bool LU::factor() {
  const std::size_t n = pivots_.size();
  for (std::size_t k = 0; k < n; ++k) {
    const std::span<double> multipliers = column(k);
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < n; ++i) {
      if (std::abs(multipliers[i]) > std::abs(multipliers[pivot])) pivot = i;
    }
    pivots_[k] = pivot;
    std::swap(multipliers[k], multipliers[pivot]);
    const double inverse = multipliers[k] = 1.0 / multipliers[k];
    if (!std::isnormal(inverse)) return false;
    for (std::size_t i = k + 1; i < n; ++i) multipliers[i] *= inverse;
    for (std::size_t j = k + 1; j < n; ++j) {
      const std::span<double> later = column(j);
      std::swap(later[k], later[pivot]);
      subtract_multiple(later[k], multipliers.data() + k + 1, later.data() + k + 1, n - k - 1);
    }
  }
  return true;
}

void LU::solve(std::span<double> b) const {
  const std::size_t n = pivots_.size();
  for (std::size_t k = 0; k < n; ++k) {
    std::swap(b[k], b[pivots_[k]]);
    subtract_multiple(b[k], columns_.row(k).data() + k + 1, b.data() + k + 1, n - k - 1);
  }
  for (std::size_t k = n; k-- > 0;) {
    b[k] *= columns_(k, k);
    subtract_multiple(b[k], columns_.row(k).data(), b.data(), k);
  }
}

double LU::determinant() const {
  double product = 1.0;
  for (std::size_t k = 0; k < pivots_.size(); ++k) {
    product /= pivots_[k] == k ? columns_(k, k) : -columns_(k, k);
  }
  return product;
}

bool solve_linear(Matrix A, std::span<double> b) {
  const std::size_t n = A.rows();
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) std::swap(A(i, j), A(j, i));
  }
  LU lu(A);
  if (!lu.factor()) return false;
  for (std::size_t start = 0; start < b.size(); start += n) lu.solve(b.subspan(start, n));
  return std::isfinite(largest_magnitude(b));
}

bool solve_downhill(const Matrix& hessian, std::span<double> gradient) {
  Cholesky factors(hessian.rows());
  if (!factors.factorise_shifted(hessian)) return false;
  for (double& each : gradient) each = -each;
  for (std::size_t start = 0; start < gradient.size(); start += hessian.rows())
    factors.solve(&gradient[start]);
  return std::isfinite(largest_magnitude(gradient));
}

bool least_eigenvector_below(double limit, const Matrix& symmetric, std::span<double> eigenvector) {
  Cholesky factors(symmetric.rows());
  if (factors.factorise(symmetric, -limit) || !factors.factorise_shifted(symmetric)) return false;
  // Inverse iteration, from a vector that no symmetry makes orthogonal to the one sought.
  constexpr int iterations = 5;
  for (std::size_t i = 0; i < eigenvector.size(); ++i) {
    eigenvector[i] = (i % 2 == 0 ? 1.0 : -0.5) / static_cast<double>(i + 1);
  }
  for (int count = 0; count < iterations; ++count) factors.solve(eigenvector.data());
  const double scale = 1.0 / std::sqrt(dot(eigenvector, eigenvector));
  for (double& each : eigenvector) each *= scale;
  return std::isfinite(largest_magnitude(eigenvector));
}

double least_eigenpair(Matrix symmetric, std::span<double> eigenvector) {
  using Dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const auto size = static_cast<Eigen::Index>(symmetric.rows());
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      Eigen::Map<Dense>(symmetric.data(), size, size));
  Eigen::Map<Eigen::VectorXd>(eigenvector.data(), size) = solver.eigenvectors().col(0);
  return solver.info() == Eigen::Success ? solver.eigenvalues()[0] : std::nan("");
}

}  // namespace orthobar
