#include "equilibrium/plain_stability.hpp"

#include <cmath>

#include "equilibrium/branch_walk.hpp"
#include "math/small_array.hpp"
#include "thermo/properties.hpp"

namespace orthobar {
namespace {

using Columns = SmallArray<Lanes, 8>;

/// ln(f/(x R T)) of every component.
Columns psi_of(const Model& model, LaneSet lanes, const Coordinates& at) {
  Columns psi(model.size(), all_lanes(0.0));
  residual_potentials(model, lanes, at, psi);
  for (const std::size_t lane : lanes) {
    const double ln_rho = std::log(at.rho[lane]);
    for (Lanes& component : psi) component[lane] += ln_rho;
  }
  return psi;
}

LaneSet within_factor_e(LaneSet lanes, const Columns& trial, const Columns& known) {
  for (const std::size_t lane : lanes) {
    for (std::size_t i = 0; i < trial.size(); ++i) {
      if (!(std::abs(trial[i][lane] - known[i][lane]) < 1.0)) lanes.erase(lane);
    }
  }
  return lanes;
}

}  // namespace

LaneSet follow_lanes(const Model& model, LaneSet lanes, const Lanes& P, double tolerance,
                     bool from_liquid, Coordinates& at, Lanes& packing) {
  model.with_isotherms(lanes, at.T, at.x, [&](const Isotherms& isotherms) {
    const Lanes& volume = isotherms.packing_volume();
    for (const std::size_t lane : from_liquid ? lanes : LaneSet()) {
      at.rho[lane] = model.packing().liquid / volume[lane];
    }
    lanes = follow_branch(isotherms, model.packing(), lanes, P, tolerance, at.rho);
    for (const std::size_t lane : lanes) packing[lane] = at.rho[lane] * volume[lane];
  });
  return lanes;
}

LaneSet plainly_stable(const Model& model, LaneSet lanes, const Lanes& P, const Coordinates& gas,
                       const Coordinates* liquid) {
  constexpr double rough = 1e-2;
  const std::size_t n = model.size();
  const Columns of_gas = psi_of(model, lanes, gas);
  const Columns of_liquid = liquid != nullptr ? psi_of(model, lanes, *liquid) : of_gas;
  Lanes ideal{};
  for (const std::size_t lane : lanes) ideal[lane] = std::log(P[lane]);
  lanes = within_factor_e(lanes, Columns(n, ideal), of_gas);

  for (std::size_t k = 0; k < n && !lanes.empty(); ++k) {
    const Columns pure(n, [&](std::size_t i) { return all_lanes(i == k ? 1.0 : 0.0); });
    Coordinates at{.T = gas.T, .x = pure};
    Lanes packing{};
    LaneSet found;
    if (liquid != nullptr) found = follow_lanes(model, lanes, P, rough, true, at, packing);
    for (const std::size_t lane : lanes - found) at.rho[lane] = gas.rho[lane];
    found = found | follow_lanes(model, lanes - found, P, rough, false, at, packing);
    const Columns trial = psi_of(model, found, at);
    lanes = within_factor_e(found, trial, of_liquid) | within_factor_e(found, trial, of_gas);
  }
  return lanes;
}

}  // namespace orthobar
