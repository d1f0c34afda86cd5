#include "equilibrium/flash/rachford_rice.hpp"

#include <algorithm>
#include <cmath>

namespace orthobar {
namespace {

/// Q = sum of amounts - sum of z_i ln E_i, where E_i = sum over phases of amount / phi_i. Each
/// component's 1/phi is scaled by its largest, and kept in the x of the phases meanwhile.
class Sharing {
 public:
  Sharing(const Vector& feed, std::vector<MixturePhase>& phases)
      : feed_(feed), phases_(phases), E_(feed.size()) {
    for (std::size_t i = 0; i < feed.size(); ++i) {
      double least = infinity;
      for (const MixturePhase& phase : phases) least = std::min(least, phase.psi[i]);
      for (MixturePhase& phase : phases) {
        const double ln_share = least - phase.psi[i];
        phase.x[i] = ln_share == 0.0 ? 1.0 : std::exp(std::max(ln_share, -320.0));
      }
    }
  }

  void solve() {
    for (int count = 0; count < 100; ++count) {
      if (step()) break;
    }
    update_sums();
    for (MixturePhase& phase : phases_) {
      for (std::size_t i = 0; i < feed_.size(); ++i) {
        phase.x[i] = std::max(phase.x[i] * feed_[i] / E_[i], least_fraction);
      }
      phase.amount *= normalise(phase.x);
    }
  }

 private:
  void update_sums() {
    for (std::size_t i = 0; i < feed_.size(); ++i) {
      E_[i] = 0.0;
      for (const MixturePhase& phase : phases_) E_[i] += phase.amount * phase.x[i];
    }
  }

  /// One Newton step among the phases that exist or want to. Returns whether it was the last.
  bool step() {
    const std::size_t count = phases_.size();
    update_sums();
    Vector gradient(count, 1.0);
    Matrix hessian(count);
    for (std::size_t i = 0; i < feed_.size(); ++i) {
      const double inverse = 1.0 / E_[i];
      for (std::size_t k = 0; k < count; ++k) {
        const double x = feed_[i] * inverse * phases_[k].x[i];
        gradient[k] -= x;
        for (std::size_t l = 0; l <= k; ++l) hessian(k, l) += x * inverse * phases_[l].x[i];
      }
    }
    // A phase that holds far more than it should has a pole close by, which Newton's method would
    // leave only by doublings. Scaling each amount by its sum of x is a safe step downhill.
    if (*std::ranges::min_element(gradient) < -3.0) {
      for (std::size_t k = 0; k < count; ++k) {
        double& amount = phases_[k].amount;
        const double fresh = gradient[k] < -3.0 ? 1e-3 : 0.0;
        amount = amount > 0.0 ? amount * (1.0 - gradient[k]) : fresh;
      }
      return false;
    }
    return advance(bounded_move(gradient, hessian));
  }

  /// Takes as much of the move as is safe. Returns whether that was all of a negligible one.
  bool advance(const Vector& move) {
    const std::size_t count = phases_.size();
    double length = 1.0;
    for (std::size_t k = 0; k < count; ++k) {
      if (move[k] < 0.0) length = std::min(length, phases_[k].amount / -move[k]);
    }
    // Q is made of logarithms, so a step that leaves each E above a fraction of itself is safe.
    for (std::size_t i = 0; i < feed_.size(); ++i) {
      double change = 0.0;
      for (std::size_t k = 0; k < count; ++k) change += move[k] * phases_[k].x[i];
      if (length * change < -0.7 * E_[i]) length = -0.7 * E_[i] / change;
    }
    bool last = length == 1.0;
    for (std::size_t k = 0; k < count; ++k) {
      double& amount = phases_[k].amount;
      last = last && std::abs(move[k]) <= 1e-6 * amount;
      amount = amount + length * move[k] > 1e-14 * amount ? amount + length * move[k] : 0.0;
    }
    return last;
  }

  /// The Newton step, with those empty phases held at zero that it would make negative.
  Vector bounded_move(const Vector& gradient, Matrix& hessian) const {
    const std::size_t count = phases_.size();
    const auto hold = [&](std::size_t k) {
      for (std::size_t l = 0; l < count; ++l) hessian(k, l) = hessian(l, k) = 0.0;
      hessian(k, k) = infinity;
    };
    for (std::size_t k = 0; k < count; ++k) {
      hessian(k, k) *= 1.0 + 1e-13;
      if (phases_[k].amount == 0.0 && gradient[k] >= 0.0) hold(k);
    }
    for (;;) {
      Vector move = gradient;
      if (!solve_downhill(hessian, move)) return {count, 0.0};
      std::size_t k = 0;
      while (k < count && !(phases_[k].amount == 0.0 && move[k] < 0.0)) ++k;
      if (k == count) return move;
      hold(k);
    }
  }

  const Vector& feed_;
  std::vector<MixturePhase>& phases_;
  Vector E_;
};

}  // namespace

void rachford_rice(const Vector& feed, std::vector<MixturePhase>& phases) {
  Sharing(feed, phases).solve();
  std::erase_if(phases, [](const MixturePhase& phase) { return !(phase.amount > 0.0); });
}

}  // namespace orthobar
