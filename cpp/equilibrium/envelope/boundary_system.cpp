#include "equilibrium/envelope/boundary_system.hpp"

#include <algorithm>
#include <cmath>

namespace orthobar {
namespace {

/// Beyond this, a K is no longer a number to multiply by.
constexpr double largest_ln_K = 600.0;

double K_of(double ln_K) { return std::exp(std::clamp(ln_K, -largest_ln_K, largest_ln_K)); }

}  // namespace

std::size_t BoundarySystem::widest_gap(const Vector& X) const {
  const auto gaps = std::span(X).first(ln_density_ratio() + 1);
  return std::ranges::max_element(gaps, {}, [](double gap) { return std::abs(gap); }) -
         gaps.begin();
}

Vector BoundarySystem::variables(const PhaseSet& set) const {
  const MixturePhase& a = set.phases[0];
  const MixturePhase& b = set.phases[1];
  Vector X(size(), 0.0);
  for (std::size_t i = 0; i < feed_.size(); ++i) X[i] = a.psi[i] - b.psi[i];
  X[ln_density_ratio()] = std::log(b.rho / a.rho);
  X[ln_rho()] = std::log(a.rho);
  X[ln_T()] = std::log(set.T);
  X[ln_p()] = std::log(set.p);
  return X;
}

PhaseSet BoundarySystem::bare_phases(const Vector& X, std::array<double, 2>& sums) const {
  PhaseSet set{.T = std::exp(X[ln_T()]),
               .p = std::exp(X[ln_p()]),
               .phases = std::vector(2, MixturePhase(feed_))};
  MixturePhase& a = set.phases[0];
  MixturePhase& b = set.phases[1];
  for (std::size_t i = 0; i < feed_.size(); ++i) {
    const double K = K_of(X[i]);
    a.x[i] = (feed_[i] + X[t()] * drift_[i]) / (1.0 - share_ + share_ * K);
    b.x[i] = K * a.x[i];
  }
  sums = {normalise(a.x), normalise(b.x)};
  a.rho = std::exp(X[ln_rho()]);
  b.rho = std::exp(X[ln_rho()] + X[ln_density_ratio()]);
  a.amount = 1.0 - share_;
  b.amount = share_;
  return set;
}

PhaseSet BoundarySystem::phases(const Vector& X) const {
  std::array<double, 2> sums{};
  PhaseSet set = bare_phases(X, sums);
  mixture_.set_potentials(set.T, addresses(set.phases));
  for (MixturePhase& phase : set.phases) mixture_.set_packing(set.T, phase);
  return set;
}

/// Rows: equal potentials; equal sums of fractions; equal pressures; the definition of ln p.
bool BoundarySystem::linearise(const Vector& X, std::span<double> residual,
                               Matrix& jacobian) const {
  const std::size_t m = feed_.size();
  const std::size_t sum_row = m;
  const std::size_t pressure_row = m + 1;
  const std::size_t ln_p_row = m + 2;
  std::array<double, 2> sums{};
  PhaseSet set = bare_phases(X, sums);
  const std::size_t thinner = X[ln_density_ratio()] < 0.0 ? 1 : 0;
  for (std::size_t i = 0; i < m; ++i) {
    residual[i] = X[i];
    jacobian(i, i) = 1.0;
  }

  for (std::size_t k = 0; k < 2; ++k) {
    MixturePhase& phase = set.phases[k];
    const Curvature c = mixture_.curvature(set.T, phase, true);
    if (!(c.dP_drho > 0.0) || (k == thinner && !(c.Z > 0.0))) return false;
    const double sign = k == 0 ? -1.0 : 1.0;
    const double weight = sign * phase.rho / set.phases[1 - thinner].rho;
    // Adds the effect of a variable on this phase: on its ln rho, and on the amount of component j.
    const auto add = [&](std::size_t column, double d_ln_rho, std::size_t j, double d_amount) {
      for (std::size_t i = 0; i < m; ++i) {
        jacobian(i, column) += sign * (c.q[i] * d_ln_rho + (c.F(i, j) + 1.0 - c.q[i]) * d_amount);
      }
      const double d_P = c.dP_drho * d_ln_rho + (c.q[j] - c.dP_drho) * d_amount;
      jacobian(sum_row, column) += sign * d_amount;
      jacobian(pressure_row, column) += weight * d_P;
      if (k == thinner) jacobian(ln_p_row, column) += d_P / c.Z;
    };
    add(ln_rho(), 1.0, 0, 0.0);
    if (k == 1) add(ln_density_ratio(), 1.0, 0, 0.0);
    for (std::size_t j = 0; j < m; ++j) {
      const double K = K_of(X[j]);
      const double spread = 1.0 - share_ + share_ * K;
      const std::array by_ln_K{-share_ * K, 1.0 - share_};
      const std::array by_feed{1.0, K};
      add(j, 0.0, j, phase.x[j] * by_ln_K[k] / spread);
      if (drift_[j] != 0.0) add(t(), 0.0, j, drift_[j] * by_feed[k] / (spread * sums[k]));
      residual[j] += sign * phase.psi[j];
      jacobian(j, ln_T()) += sign * c.psi_T[j];
    }
    residual[sum_row] += sign * std::log(sums[k]);
    residual[pressure_row] += weight * c.Z;
    jacobian(pressure_row, ln_T()) += weight * c.Z_T;
    if (k != thinner) continue;
    residual[ln_p_row] = std::log(phase.rho * c.Z / set.P());
    jacobian(ln_p_row, ln_T()) = 1.0 + c.Z_T / c.Z;
    jacobian(ln_p_row, ln_p()) = -1.0;
  }
  return true;
}

std::optional<BoundaryNode> BoundarySystem::solve(Vector X, std::size_t fixed,
                                                  std::size_t moving) const {
  const std::size_t n = size();
  double last_move = infinity;
  for (int count = 1; count <= 30; ++count) {
    SmallArray<double, 32> sides(2 * n, 0.0);
    const auto move = std::span(sides).first(n);
    Matrix jacobian(n);
    if (!linearise(X, move, jacobian)) return std::nullopt;
    const double miss = largest_magnitude(move);
    jacobian(n - 2, fixed) = jacobian(n - 1, moving) = sides[2 * n - 1] = 1.0;
    if (!solve_linear(jacobian, sides)) return std::nullopt;
    move[fixed] = move[moving] = 0.0;

    // Near a critical point the steps end as rounding, magnified, and no longer shrink.
    const double longest = largest_magnitude(move);
    const bool converged = (longest < 1e-8 * std::min(1.0, separation(X)) &&
                            std::abs(move[t()]) <= 1e-8 * std::abs(X[t()])) ||
                           (miss < 1e-13 && longest > 0.3 * last_move && longest < 1e-6);
    const double dense_move =
        move[ln_rho()] + (X[ln_density_ratio()] > 0.0 ? move[ln_density_ratio()] : 0.0);
    const double length = std::min({1.0, 3.0 / longest, 0.05 / std::abs(move[ln_T()]),
                                    0.15 / std::abs(dense_move), 0.2 / std::abs(move[t()])});
    for (std::size_t v = 0; v < n; ++v) X[v] -= length * move[v];
    if (separation(X) < 1e-4) return std::nullopt;
    if (converged) {
      return BoundaryNode{.X = X,
                          .tangent = Vector(n, [&](std::size_t v) { return sides[n + v]; }),
                          .steps = count};
    }
    last_move = longest;
  }
  return std::nullopt;
}

}  // namespace orthobar
