#include "equilibrium/stability/spinodal.hpp"

#include <cmath>

namespace orthobar {

Matrix helmholtz_hessian(Mixture& mixture, double T, MixturePhase& phase) {
  const Curvature c = mixture.curvature(T, phase);
  const Vector root(phase.x.size(), [&](std::size_t i) { return std::sqrt(phase.x[i]); });
  Matrix hessian(root.size());
  for (std::size_t i = 0; i < root.size(); ++i) {
    for (std::size_t j = 0; j < root.size(); ++j) hessian(i, j) = root[i] * root[j] * c.F(i, j);
    hessian(i, i) += 1.0;
  }
  return hessian;
}

/// The mode adds `sum` moles: that is w = (sum rho, dn - sum x) in rho and x, and the path's own
/// bending brings in the second derivatives.
double cubic_form(const Mixture& mixture, double T, const MixturePhase& phase, const Vector& mode) {
  const Model& model = mixture.model();
  double sum = 0.0;
  double ideal = 0.0;
  for (std::size_t i = 0; i < mode.size(); ++i) {
    sum += std::sqrt(phase.x[i]) * mode[i];
    ideal -= mode[i] * mode[i] * mode[i] / std::sqrt(phase.x[i]);
  }
  SmallArray<Lanes, 12> x(model.size(), all_lanes(0.0));
  SmallArray<Lanes, 12> dw = x;
  SmallArray<Lanes, 12> du = x;
  for (std::size_t i = 0; i < mode.size(); ++i) {
    const std::size_t c = mixture.component(i);
    x[c] = all_lanes(phase.x[i]);
    dw[c] = all_lanes(std::sqrt(phase.x[i]) * mode[i] - sum * phase.x[i]);
    du[c][0] = dw[c][0];
  }
  // Lane 0 pairs w with itself, lane 1 with ln rho.
  const Coordinates w{.rho = all_lanes(sum * phase.rho), .x = dw};
  Coordinates u{.rho = w.rho, .x = du};
  u.rho[1] = phase.rho;
  Directional a;
  model.differentiate_thrice(LaneSet::first(2),
                             {.T = all_lanes(T), .rho = all_lanes(phase.rho), .x = x}, u, w, a);
  return ideal + a.uvv[0] - 3.0 * sum * a.uv[0] + 6.0 * sum * sum * a.uv[1];
}

}  // namespace orthobar
