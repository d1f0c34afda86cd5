#include "math/linear.hpp"

#include <Eigen/Eigenvalues>
#include <cstring>

// The factorisations are written out because the systems of a flash have a handful of unknowns,
// where the set-up of Eigen's would be most of the time.

namespace orthobar {
namespace {

using Two = double __attribute__((vector_size(2 * sizeof(double))));

Two two_at(const double* values) {
  Two two;
  std::memcpy(&two, values, sizeof two);
  return two;
}

/// Subtracts `factor` times `row` from `target`.
void subtract(double factor, const double* row, double* target, std::size_t count) {
  std::size_t j = 0;
  for (; j + 2 <= count; j += 2) {
    const Two rest = two_at(target + j) - factor * two_at(row + j);
    std::memcpy(target + j, &rest, sizeof rest);
  }
  if (j < count) target[j] -= factor * row[j];
}

/// `dot`, in four sums that do not wait for each other.
double quick_dot(const double* a, const double* b, std::size_t count) {
  double sum = 0.0;
  std::size_t j = 0;
  if (count >= 4) {
    Two first{};
    Two second{};
    for (; j + 4 <= count; j += 4) {
      first += two_at(a + j) * two_at(b + j);
      second += two_at(a + j + 2) * two_at(b + j + 2);
    }
    first += second;
    sum = first[0] + first[1];
  }
  for (; j < count; ++j) sum += a[j] * b[j];
  return sum;
}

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
      if (!(pivot > 0.0)) {
        failed_pivot_ = pivot;
        return false;
      }
      own[i] = 1.0 / pivot;
    }
    return true;
  }

  /// With the least of a series of shifts that serves.
  bool factorise_shifted(const Matrix& symmetric) {
    constexpr int most_shifts = 50;
    constexpr double first_shift = 1e-13;
    constexpr double widest_first_shift = 0.01;
    double shift = 0.0;
    for (int attempt = 0; attempt < most_shifts; ++attempt) {
      if (factorise(symmetric, shift)) return true;
      shift =
          std::max({first_shift, 4.0 * shift, std::min(-0.1 * failed_pivot_, widest_first_shift)});
    }
    return false;
  }

  void solve(double* b) {
    for (std::size_t i = 1; i < size_; ++i) b[i] -= quick_dot(row(i), b, i);
    for (std::size_t i = 0; i < size_; ++i) b[i] *= row(i)[i];
    for (std::size_t i = size_; i-- > 1;) {
      for (std::size_t j = 0; j < i; ++j) b[j] -= b[i] * row(i)[j];
    }
  }

 private:
  double* row(std::size_t i) { return &factors_[i * size_]; }

  std::size_t size_;
  double failed_pivot_ = 0.0;
  SmallArray<double, 1024> factors_;
};

}  // namespace

bool solve_linear(Matrix A, std::span<double> b) {
  const std::size_t n = A.rows();
  // Gaussian elimination with partial pivoting.
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < n; ++i) {
      if (std::abs(A(i, k)) > std::abs(A(pivot, k))) pivot = i;
    }
    if (pivot != k) {
      std::ranges::swap_ranges(A.row(k).subspan(k), A.row(pivot).subspan(k));
      for (std::size_t start = 0; start < b.size(); start += n)
        std::swap(b[start + k], b[start + pivot]);
    }
    A(k, k) = 1.0 / A(k, k);
    for (std::size_t i = k + 1; i < n; ++i) {
      const double factor = A(i, k) * A(k, k);
      if (factor == 0.0) continue;
      subtract(factor, &A(k, k + 1), &A(i, k + 1), n - k - 1);
      for (std::size_t start = 0; start < b.size(); start += n)
        b[start + i] -= factor * b[start + k];
    }
  }
  for (std::size_t start = 0; start < b.size(); start += n) {
    double* const x = &b[start];
    for (std::size_t k = n; k-- > 0;) {
      for (std::size_t j = n - 1; j > k; --j) x[k] -= A(k, j) * x[j];
      x[k] *= A(k, k);
    }
  }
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
