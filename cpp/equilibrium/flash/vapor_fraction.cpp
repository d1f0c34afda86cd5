#include "equilibrium/flash/vapor_fraction.hpp"

#include <algorithm>

#include "equilibrium/density/branches.hpp"

namespace orthobar {
namespace {

/// A phase that is beyond doubt no liquid.
bool is_thin_gas(const PackingLimits& limits, double packing, double Z) {
  return packing < 0.05 * limits.liquid || (packing < 0.3 * limits.liquid && Z > 0.8);
}

}  // namespace

bool is_liquid(const Mixture& mixture, const PhaseSet& set, const MixturePhase& phase,
               bool or_dense) {
  const PackingLimits& limits = mixture.model().packing();
  if (is_thin_gas(limits, phase.packing, set.P() / phase.rho)) return false;
  bool liquid = false;
  mixture.model().with_isotherm(set.T, mixture.widen(phase.x), [&](const Isotherms& isotherm) {
    // Two points settle the usual cases: a plain loop below the phase, or a gas short of it.
    Lanes rho = all_lanes(phase.rho);
    rho[1] = 0.3 * limits.liquid / isotherm.packing_volume()[0];
    DensitySeries<2> a;
    isotherm.series(LaneSet::first(2), rho, a);
    const auto here = IsothermPoint::from(a, rho, 0);
    liquid = rho[0] > rho[1] && IsothermPoint::from(a, rho, 1).slope < 0.0;
    if (liquid || (rho[0] < rho[1] && here.P > 0.4 * here.rho && here.slope < here.P / here.rho)) {
      return;
    }
    const auto softest = softest_point(isotherm, limits);
    liquid =
        softest && softest->point.slope < (or_dense ? 0.5 : 0.0) && phase.rho > softest->point.rho;
  });
  return liquid;
}

double vapor_fraction(const Mixture& mixture, const PhaseSet& set) {
  const MixturePhase& loosest = *std::ranges::min_element(set.phases, {}, &MixturePhase::packing);
  if (is_liquid(mixture, set, loosest, set.phases.size() == 1)) return 0.0;
  double total = 0.0;
  for (const MixturePhase& phase : set.phases) total += phase.amount;
  return loosest.amount / total;
}

}  // namespace orthobar
