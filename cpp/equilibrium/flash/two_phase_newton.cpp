#include "equilibrium/flash/two_phase_newton.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/flash/gibbs_minimum.hpp"

namespace orthobar {
namespace {

constexpr int most_steps = 12;
/// Curvatures are renewed after a step that leaves more than this share of the error.
constexpr double slow = 0.02;

/// Moles pass from the denser phase to the other, and each density follows its pressure.
class Polish {
 public:
  Polish(Mixture& mixture, const PhaseSet& set)
      : mixture_(mixture),
        T_(set.T),
        P_(set.P()),
        swapped_(set.phases[0].rho > set.phases[1].rho),
        phases_{set.phases[swapped_ ? 1 : 0], set.phases[swapped_ ? 0 : 1]},
        curvatures_(mixture.memory().curvatures),
        gradient_(mixture.size()),
        last_step_(mixture.size() + 2),
        last_taken_(mixture.size() + 2) {}

  bool run() {
    double last_error = infinity;
    bool renew = curvatures_.empty();
    for (int count = 0; count < most_steps; ++count) {
      const bool fresh = renew;
      const double error = evaluate(renew);
      if (error < potential_tolerance) return finish();
      if (!(error < 0.5 && error < last_error) || !step(count > 0 && !fresh)) return false;
      renew = !fresh && error > slow * last_error && error > 1e-9;
      last_error = error;
    }
    return false;
  }

  void deliver(PhaseSet& set) {
    for (std::size_t k = 0; k < phases_.size(); ++k) {
      mixture_.set_packing(T_, phases_[k]);
      set.phases[swapped_ ? 1 - k : k] = phases_[k];
    }
  }

 private:
  /// Sets the differences of ln f as they would be at the right pressure. Returns the greatest
  /// error in ln f, or in the logarithm of a density.
  double evaluate(bool renew) {
    if (renew) {
      curvatures_.clear();
      for (MixturePhase& phase : phases_) curvatures_.push_back(mixture_.curvature(T_, phase));
    } else {
      mixture_.set_potentials(T_, addresses(phases_));
    }
    for (std::size_t k = 0; k < phases_.size(); ++k) {
      if (!(curvatures_[k].dP_drho > 0.0)) return not_a_number;
      compression_[k] = (P_ / phases_[k].rho - phases_[k].Z) / curvatures_[k].dP_drho;
    }
    const auto& [light, dense] = phases_;
    double error = largest_magnitude(compression_);
    for (std::size_t i = 0; i < gradient_.size(); ++i) {
      const double difference = std::log(light.x[i] / dense.x[i]) + (light.psi[i] - dense.psi[i]);
      gradient_[i] = difference + curvatures_[0].q[i] * compression_[0] -
                     curvatures_[1].q[i] * compression_[1];
      error = largest_magnitude(std::array{error, difference, gradient_[i]});
    }
    return error;
  }

  /// The last step takes the error down to rounding. Unless the phases are soft, which makes it
  /// long and its gain uncertain, their potentials need no new evaluation.
  bool finish() {
    const std::array before = phases_;
    if (!step(false)) return false;
    double longest = 0.0;
    for (std::size_t k = 0; k < phases_.size(); ++k) {
      MixturePhase& phase = phases_[k];
      for (std::size_t i = 0; i < phase.psi.size(); ++i) {
        phase.psi[i] += curvatures_[k].q[i] * compression_[k];
        longest = std::max(longest, std::abs(phase.x[i] / before[k].x[i] - 1.0));
      }
      phase.Z = P_ / phase.rho;
    }
    if (longest > 2.0 * potential_tolerance && !(evaluate(false) < potential_tolerance)) {
      phases_ = before;
    }
    return true;
  }

  /// `continues` says that the step before was made with the same curvatures.
  bool step(bool continues) {
    const std::size_t size = gradient_.size();
    const auto moles = [&](std::size_t k, std::size_t i) {
      return phases_[k].amount * phases_[k].x[i];
    };
    const Vector scale(size, [&](std::size_t i) {
      return std::sqrt(moles(0, i) * (moles(1, i) / (moles(0, i) + moles(1, i))));
    });
    Matrix hessian(size);
    for (std::size_t k = 0; k < phases_.size(); ++k) {
      const double per_mole = 1.0 / phases_[k].amount;
      for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
          hessian(i, j) += scale[i] * scale[j] * per_mole * (curvatures_[k].dlnphi_dn(i, j) - 1.0);
        }
        hessian(i, i) += 0.5;
      }
    }
    Vector move(size, [&](std::size_t i) { return scale[i] * gradient_[i]; });
    if (!solve_downhill(hessian, move)) return false;
    accelerate(move, continues);
    for (std::size_t i = 0; i < size; ++i) move[i] *= scale[i];
    return transfer(0, move, 1.0) && transfer(1, move, -1.0);
  }

  /// Anderson (1965): old curvatures err mostly in one direction, which two steps reveal.
  void accelerate(Vector& move, bool continues) {
    const std::size_t size = move.size();
    const auto part = [&](std::size_t i) -> double& {
      return i < size ? move[i] : compression_[i - size];
    };
    const Vector step(last_step_.size(), part);
    if (continues) {
      const Vector change(step.size(), [&](std::size_t i) { return step[i] - last_step_[i]; });
      const double weight = dot(step, change) / dot(change, change);
      for (std::size_t i = 0; i < step.size(); ++i)
        part(i) -= weight * (last_taken_[i] + change[i]);
    }
    last_step_ = step;
    last_taken_ = Vector(step.size(), part);
  }

  bool transfer(std::size_t k, const Vector& move, double sign) {
    MixturePhase& phase = phases_[k];
    const Curvature& c = curvatures_[k];
    const double volume =
        phase.amount * (1.0 - compression_[k]) + sign * dot(c.q, move) / c.dP_drho;
    for (std::size_t i = 0; i < move.size(); ++i) {
      const double moles = phase.amount * phase.x[i];
      if (!(std::abs(move[i]) < 0.5 * moles)) return false;
      phase.x[i] = moles + sign * move[i];
    }
    phase.amount = normalise(phase.x);
    const double growth = phase.amount / volume;
    phase.rho *= growth;
    return std::abs(growth - 1.0) < 0.2;
  }

  Mixture& mixture_;
  double T_;
  double P_;
  bool swapped_;
  std::array<MixturePhase, 2> phases_;
  std::vector<Curvature>& curvatures_;
  Vector gradient_;
  Vector last_step_;  ///< as the curvatures gave it
  Vector last_taken_;
  std::array<double, 2> compression_{};  ///< the step in ln rho that would give the pressure
};

}  // namespace

bool polish_split(Mixture& mixture, PhaseSet& set) {
  if (set.phases.size() != 2 || !(set.phases[0].amount * set.phases[1].amount > 0.0) ||
      has_close_phases(set.phases)) {
    return false;
  }
  Polish polish(mixture, set);
  if (!polish.run()) {
    mixture.memory().curvatures.clear();
    return false;
  }
  polish.deliver(set);
  return true;
}

}  // namespace orthobar
