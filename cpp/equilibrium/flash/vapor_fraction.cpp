#include "equilibrium/flash/vapor_fraction.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/density/branches.hpp"
#include "equilibrium/stability/spinodal.hpp"
#include "math/lu.hpp"
#include "math/roots.hpp"

namespace orthobar {
namespace {

// Packing fractions are given as shares of the model's typical liquid. A critical point is at 0.3.

/// A phase below the first packing is a gas, as is one below the second with Z above the third.
constexpr double thin_packing = 0.05;
constexpr double critical_packing = 0.3;
constexpr double gas_like_Z = 0.8;
/// Above this, a phase is past the softest point of its isotherm however that bends.
constexpr double dense_packing = 0.6;
/// Where dP/drho is sampled. The least value of a soft isotherm lies among these.
constexpr std::array sampled_packings{0.14, 0.26, 0.36};
/// A lone phase counts as liquid past a softening of its isotherm to this dP/drho.
constexpr double marked_softening = 0.5;

/// The spinodal is sought in steps of this factor in density, down to this packing.
constexpr double expansion = 0.85;
constexpr double least_spinodal_packing = 0.22;
constexpr double spinodal_tolerance = 1e-7;
/// The length of a difference along a mode, of which only the sign is used.
constexpr double nudge = 1e-5;
/// Molecular volumes that differ by less than this share are equal.
constexpr double volume_tolerance = 1e-9;

/// Whether dP/drho falls below `level` at some density under `rho`.
bool softens_below(const Isotherms& isotherm, const PackingLimits& limits, double rho,
                   double level) {
  constexpr std::size_t count = sampled_packings.size();
  const double liquid = limits.liquid / isotherm.packing_volume()[0];
  Lanes at = all_lanes(rho);
  for (std::size_t k = 0; k < count; ++k) at[k] = sampled_packings[k] * liquid;
  DensitySeries<4> a;
  isotherm.series(LaneSet::first(count + 1), at, a);
  const auto slope = [&](std::size_t k) { return IsothermPoint::from(a, at, k).slope; };
  const auto bend = [&](std::size_t k) { return Bending::from(a, at, k).second; };
  if (rho < dense_packing * liquid && bend(count) <= 0.0) return false;
  for (std::size_t k = 0; k < count; ++k) {
    if (slope(k) < level && at[k] < rho) return true;
  }

  // dP/drho is convex, so it lies above its tangents on either side of its least value.
  std::size_t k = 0;
  while (k < count && bend(k) <= 0.0) ++k;
  if (k < count) {
    const double meeting =
        k == 0 ? 0.0
               : at[k] - (slope(k) - slope(k - 1) - bend(k - 1) * (at[k] - at[k - 1])) /
                             (bend(k) - bend(k - 1));
    if (slope(k) + bend(k) * (meeting - at[k]) > level) return false;
  }
  const auto softest = softest_point(isotherm, limits);
  return softest && softest->point.slope < level && rho > softest->point.rho;
}

/// Where a phase becomes unstable in itself on expanding at fixed T and composition.
std::optional<MixturePhase> expand_to_spinodal(Mixture& mixture, double T, MixturePhase phase) {
  const auto determinant = [&](double rho) {
    phase.rho = rho;
    LU lu(helmholtz_hessian(mixture, T, phase));
    return lu.factor() ? lu.determinant() : 0.0;
  };
  const double thinnest =
      phase.rho * least_spinodal_packing * mixture.model().packing().liquid / phase.packing;
  double stable = phase.rho;
  while (expansion * stable > thinnest) {
    const Sample next{expansion * stable, determinant(expansion * stable)};
    if (next.f < 0.0) {
      const auto rho =
          bracketed_root(determinant, {stable, determinant(stable)}, next, spinodal_tolerance);
      if (!rho) break;
      phase.rho = *rho;
      return phase;
    }
    stable = next.x;
  }
  return std::nullopt;
}

/// Whether a phase is below the critical temperature of its own composition. The cubic form on its
/// spinodal is then positive towards closer packing: what forms on expanding is a bubble.
bool boils_on_expanding(Mixture& mixture, double T, const MixturePhase& phase) {
  auto limit = expand_to_spinodal(mixture, T, phase);
  if (!limit) return false;
  Vector mode(mixture.size());
  least_eigenpair(helmholtz_hessian(mixture, T, *limit), mode);
  MixturePhase moved = *limit;
  for (std::size_t i = 0; i < mode.size(); ++i) {
    moved.x[i] = std::max(moved.x[i] + nudge * std::sqrt(moved.x[i]) * mode[i], least_fraction);
  }
  moved.rho *= normalise(moved.x);
  mixture.set_packing(T, *limit);
  mixture.set_packing(T, moved);
  return cubic_form(mixture, T, *limit, mode) * (moved.packing - limit->packing) > 0.0;
}

const MixturePhase& loosest_of(const PhaseSet& set) {
  return *std::ranges::min_element(set.phases, {}, &MixturePhase::packing);
}

}  // namespace

bool has_vapor(Mixture& mixture, const PhaseSet& set) {
  const MixturePhase& loosest = loosest_of(set);
  const PackingLimits& limits = mixture.model().packing();
  const double packing = loosest.packing / limits.liquid;
  if (packing < thin_packing ||
      (packing < critical_packing && set.P(mixture.model().R()) > gas_like_Z * loosest.rho)) {
    return true;
  }

  const bool alone = set.phases.size() == 1;
  bool dense_branch = false;
  mixture.model().with_isotherm(set.T, mixture.widen(loosest.x), [&](const Isotherms& isotherm) {
    dense_branch = softens_below(isotherm, limits, loosest.rho, alone ? marked_softening : 0.0);
  });
  if (dense_branch || alone) return !dense_branch;

  // Beside a liquid of larger molecules it is that liquid's vapour. Beside water it may be an oil.
  const double volume = (1.0 - volume_tolerance) * loosest.packing / loosest.rho;
  const auto is_its_liquid = [&](const MixturePhase& other) {
    return &other != &loosest && other.packing > volume * other.rho;
  };
  return std::ranges::any_of(set.phases, is_its_liquid) ||
         !boils_on_expanding(mixture, set.T, loosest);
}

double vapor_fraction(Mixture& mixture, const PhaseSet& set) {
  if (!has_vapor(mixture, set)) return 0.0;
  double total = 0.0;
  for (const MixturePhase& phase : set.phases) total += phase.amount;
  return loosest_of(set).amount / total;
}

}  // namespace orthobar
