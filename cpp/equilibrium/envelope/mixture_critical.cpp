#include "equilibrium/envelope/mixture_critical.hpp"

#include <cmath>

#include "equilibrium/flash/flash.hpp"
#include "math/roots.hpp"
#include "runtime/text.hpp"

namespace orthobar {
namespace {

/// Walks along the spinodal of a composition, where the Helmholtz energy is flat in one direction
/// of the amounts. At a critical point its third derivative in that direction vanishes too.
class Spinodal {
 public:
  Spinodal(Mixture& mixture, const Vector& z, double T)
      : mixture_(mixture),
        phase_(z),
        mode_(z.size()),
        last_mode_(z.size(), [&](std::size_t i) { return std::sqrt(z[i]); }),
        T_(T) {}

  /// Moves to the spinodal at this density; NaN if it has none.
  double cubic_form(double rho) {
    phase_.rho = rho;
    const auto stiffness = [&](double T) { return least_eigenvalue(T); };
    Sample near{T_, stiffness(T_)};
    Sample far = near;
    double factor = near.f < 0.0 ? 1.02 : 1.0 / 1.02;
    for (int step = 0; step < 14 && (near.f < 0.0) == (far.f < 0.0);
         ++step, factor *= std::cbrt(factor)) {
      near = far;
      far = {near.x * factor, stiffness(near.x * factor)};
    }
    const auto T = bracketed_root(stiffness, near, far, 1e-14);
    if (!T) return not_a_number;
    least_eigenvalue(T_ = *T);
    if (dot(mode_, last_mode_) < 0.0) {
      for (double& each : mode_) each = -each;
    }
    last_mode_ = mode_;
    return third_derivative();
  }

  PhaseSet state() {
    mixture_.set_packing(T_, phase_);
    return {.T = T_, .p = Z_ * phase_.rho * gas_constant * T_, .phases = {phase_}};
  }

 private:
  double least_eigenvalue(double T) {
    Curvature c = mixture_.curvature(T, phase_);
    Z_ = c.Z;
    for (std::size_t i = 0; i < mode_.size(); ++i) {
      for (std::size_t j = 0; j < mode_.size(); ++j)
        c.F(i, j) *= std::sqrt(phase_.x[i] * phase_.x[j]);
      c.F(i, i) += 1.0;
    }
    return std::isfinite(c.dP_drho) ? least_eigenpair(c.F, mode_) : not_a_number;
  }

  /// Along dn_i = sqrt(x_i) mode_i, which adds `sum` moles: that is w = (sum rho, dn - sum x) in
  /// rho and x, and the path's own bending brings in the second derivatives.
  double third_derivative() const {
    const Model& model = mixture_.model();
    double sum = 0.0;
    double ideal = 0.0;
    for (std::size_t i = 0; i < mode_.size(); ++i) {
      sum += std::sqrt(phase_.x[i]) * mode_[i];
      ideal -= mode_[i] * mode_[i] * mode_[i] / std::sqrt(phase_.x[i]);
    }
    SmallArray<Lanes, 12> x(model.size(), all_lanes(0.0));
    SmallArray<Lanes, 12> dw = x;
    SmallArray<Lanes, 12> du = x;
    for (std::size_t i = 0; i < mode_.size(); ++i) {
      const std::size_t c = mixture_.component(i);
      x[c] = all_lanes(phase_.x[i]);
      dw[c] = all_lanes(std::sqrt(phase_.x[i]) * mode_[i] - sum * phase_.x[i]);
      du[c][0] = dw[c][0];
    }
    // Lane 0 pairs w with itself, lane 1 with ln rho.
    const Coordinates w{.rho = all_lanes(sum * phase_.rho), .x = dw};
    Coordinates u{.rho = w.rho, .x = du};
    u.rho[1] = phase_.rho;
    Directional a;
    model.differentiate_thrice(LaneSet::first(2),
                               {.T = all_lanes(T_), .rho = all_lanes(phase_.rho), .x = x}, u, w, a);
    return ideal + a.uvv[0] - 3.0 * sum * a.uv[0] + 6.0 * sum * sum * a.uv[1];
  }

  Mixture& mixture_;
  MixturePhase phase_;
  Vector mode_;
  Vector last_mode_;
  double T_;
  double Z_ = 0.0;
};

}  // namespace

CriticalPoint mixture_critical_point(Mixture& mixture, const Vector& z) {
  const Model& model = mixture.model();
  const auto mechanical = mechanical_critical_point(model, mixture.widen(z));
  if (mechanical && z.size() == 1) return *mechanical;
  std::string cause = "no critical point exists at this composition";
  if (!mechanical) throw Error(Status::no_solution, cause);

  Spinodal spinodal(mixture, z, mechanical->T);
  const auto cubic_form = [&](double rho) { return spinodal.cubic_form(rho); };
  Sample previous{0.0, not_a_number};
  for (int step = 0; step < 60; ++step) {
    const double rho = 0.4 * mechanical->rho * std::pow(1.08, step);
    const Sample next{rho, cubic_form(rho)};
    if (spinodal.state().phases[0].packing > model.packing().trusted) break;
    Spinodal closer = spinodal;
    const auto root =
        bracketed_root([&](double at) { return closer.cubic_form(at); }, previous, next, 1e-13);
    // The form also jumps where two modes exchange places.
    if (root &&
        std::abs(closer.cubic_form(*root)) < 1e-6 * (std::abs(previous.f) + std::abs(next.f))) {
      const PhaseSet found = closer.state();
      if (found.p > 0.0 && is_stable(mixture, found))
        return {.T = found.T, .rho = *root, .p = found.p};
      cause = text("no stable critical point exists at this composition: the one at ",
                   digits(found.T, 6), " K and ", digits(found.p, 6),
                   " Pa lies inside a region of several phases");
    }
    previous = next;
  }
  throw Error(Status::no_solution, cause);
}

}  // namespace orthobar
