#include "equilibrium/flash/rachford_rice.hpp"

#include <algorithm>
#include <cmath>

namespace orthobar {
namespace {

constexpr int most_steps = 100;
/// A relative step this short leaves an error of its square. The mass balance is exact regardless.
constexpr double last_step = 1e-2;
/// No phase gets less of a component than the exponential of this, relative to the richest.
constexpr double least_ln_share = -320.0;
/// A phase whose fractions sum to more than this has a pole close by.
constexpr double overfull = 4.0;
/// The amount that an empty phase then starts with.
constexpr double first_amount = 1e-3;
/// Q is made of logarithms, so a step that takes no more than this share off any E is safe.
constexpr double safe_drop = 0.7;

using PerPhase = std::array<double, most_trial_phases>;

/// Q = sum of amounts - sum of z_i ln E_i, where E_i = sum over phases of amount / phi_i. Each
/// component's 1/phi is scaled by its largest.
/// `Count` is the number of phases if the compiler is to know it, and otherwise zero.
template <std::size_t Count>
class QFunction {
 public:
  QFunction(const Vector& feed, std::span<MixturePhase> phases)
      : feed_(feed), phases_(phases), per_E_(feed.size()), shares_(feed.size() * count()) {
    for (std::size_t k = 0; k < count(); ++k) amount_[k] = phases[k].amount;
    for (std::size_t i = 0; i < feed.size(); ++i) {
      double least = infinity;
      for (std::size_t k = 0; k < count(); ++k) least = std::min(least, phases[k].psi[i]);
      for (std::size_t k = 0; k < count(); ++k) {
        const double ln_share = least - phases[k].psi[i];
        share(k, i) = ln_share == 0.0 ? 1.0 : std::exp(std::max(ln_share, least_ln_share));
      }
    }
  }

  void minimize() {
    for (int steps = 0; steps < most_steps; ++steps) {
      if (step()) break;
    }
    for (std::size_t i = 0; i < feed_.size(); ++i) per_E_[i] = 1.0 / weighted(amount_, i);
    for (std::size_t k = 0; k < count(); ++k) {
      MixturePhase& phase = phases_[k];
      for (std::size_t i = 0; i < feed_.size(); ++i) {
        phase.x[i] = std::max(share(k, i) * feed_[i] * per_E_[i], least_fraction);
      }
      phase.amount = amount_[k] * normalise(phase.x);
    }
  }

 private:
  using Hessian = std::array<PerPhase, most_trial_phases>;

  std::size_t count() const { return Count > 0 ? Count : phases_.size(); }

  double& share(std::size_t k, std::size_t i) { return shares_[i * count() + k]; }
  double share(std::size_t k, std::size_t i) const { return shares_[i * count() + k]; }

  double weighted(const PerPhase& amounts, std::size_t i) const {
    double sum = 0.0;
    for (std::size_t k = 0; k < count(); ++k) sum += amounts[k] * share(k, i);
    return sum;
  }

  /// One Newton step among the phases that exist or want to. Returns whether it was the last.
  bool step() {
    PerPhase sum_x;
    Hessian hessian;
    for (std::size_t k = 0; k < count(); ++k) {
      sum_x[k] = 0.0;
      for (std::size_t l = 0; l <= k; ++l) hessian[k][l] = 0.0;
    }
    for (std::size_t i = 0; i < feed_.size(); ++i) {
      const double per_E = per_E_[i] = 1.0 / weighted(amount_, i);
      for (std::size_t k = 0; k < count(); ++k) {
        const double x = feed_[i] * per_E * share(k, i);
        sum_x[k] += x;
        for (std::size_t l = 0; l <= k; ++l) hessian[k][l] += x * per_E * share(l, i);
      }
    }
    bool near_pole = false;
    for (std::size_t k = 0; k < count(); ++k) near_pole = near_pole || sum_x[k] > overfull;
    if (!near_pole) return advance(bounded_move(sum_x, hessian));
    // Newton's method would leave it only by doublings. This is a safe step downhill.
    for (std::size_t k = 0; k < count(); ++k) {
      const double fresh = sum_x[k] > overfull ? first_amount : 0.0;
      amount_[k] = amount_[k] > 0.0 ? amount_[k] * sum_x[k] : fresh;
    }
    return false;
  }

  /// Takes as much of the move as is safe. Returns whether that was all of a negligible one.
  bool advance(const PerPhase& move) {
    double length = 1.0;
    for (std::size_t k = 0; k < count(); ++k) {
      if (length * move[k] < -amount_[k]) length = amount_[k] / -move[k];
    }
    // No E falls by a greater share than the amount that falls most.
    bool gentle = true;
    for (std::size_t k = 0; k < count(); ++k)
      gentle = gentle && length * move[k] >= -safe_drop * amount_[k];
    for (std::size_t i = 0; i < feed_.size() && !gentle; ++i) {
      const double change = weighted(move, i) * per_E_[i];
      if (length * change < -safe_drop) length = -safe_drop / change;
    }
    constexpr double rounding = 1e-14;
    bool last = length == 1.0;
    for (std::size_t k = 0; k < count(); ++k) {
      last = last && std::abs(move[k]) <= last_step * amount_[k];
      const double next = amount_[k] + length * move[k];
      amount_[k] = next > rounding * amount_[k] ? next : 0.0;
    }
    return last;
  }

  /// The Newton step, with those empty phases held at zero that it would make negative.
  PerPhase bounded_move(const PerPhase& sum_x, const Hessian& hessian) const {
    LaneSet held;
    for (std::size_t k = 0; k < count(); ++k) {
      if (amount_[k] == 0.0 && sum_x[k] <= 1.0) held.insert(k);
    }
    for (;;) {
      const PerPhase move = newton_move(sum_x, hessian, held);
      std::size_t k = 0;
      while (k < count() && !(amount_[k] == 0.0 && move[k] < 0.0)) ++k;
      if (k == count()) return move;
      held.insert(k);
    }
  }

  /// By elimination. With more phases than components the Hessian is singular but for the ridge.
  PerPhase newton_move(const PerPhase& sum_x, const Hessian& hessian, LaneSet held) const {
    constexpr double ridge = 1e-13;
    Hessian factors;
    PerPhase move;
    for (std::size_t k = 0; k < count(); ++k) {
      move[k] = sum_x[k] - 1.0;
      double pivot = hessian[k][k];
      for (std::size_t l = 0; l < k; ++l) {
        factors[k][l] = hessian[k][l];
        for (std::size_t m = 0; m < l; ++m)
          factors[k][l] -= factors[k][m] * factors[l][m] * factors[m][m];
        pivot -= factors[k][l] * factors[k][l] * factors[l][l];
        move[k] -= factors[k][l] * factors[l][l] * move[l];
      }
      pivot = std::max(pivot, ridge * hessian[k][k]);
      factors[k][k] = held.contains(k) || !(pivot > 0.0) ? 0.0 : 1.0 / pivot;
    }
    for (std::size_t k = count(); k-- > 0;) {
      for (std::size_t l = k + 1; l < count(); ++l) move[k] -= factors[l][k] * move[l];
      move[k] *= factors[k][k];
    }
    return move;
  }

  const Vector& feed_;
  std::span<MixturePhase> phases_;
  PerPhase amount_;
  Vector per_E_;
  SmallArray<double, 64> shares_;
};

}  // namespace

void rachford_rice(const Vector& feed, std::vector<MixturePhase>& phases) {
  phases.size() == 2 ? QFunction<2>(feed, phases).minimize()
                     : QFunction<0>(feed, phases).minimize();
  std::erase_if(phases, [](const MixturePhase& phase) { return !(phase.amount > 0.0); });
}

}  // namespace orthobar
