#include "equilibrium/stability/trial_phases.hpp"

#include <algorithm>
#include <cmath>

namespace orthobar {
namespace {

/// A component near its own critical point could be on another branch by now.
bool still_serve(const PhaseSet& pure, const Mixture& mixture, double T, double p) {
  if (T == pure.T && p == pure.p) return true;
  const auto is_plain = [&](const MixturePhase& phase) {
    return phase.packing > 0.5 * mixture.model().packing().liquid || phase.Z > 0.7;
  };
  return std::abs(T - pure.T) < 0.01 * T && std::abs(p - pure.p) < 0.05 * p &&
         pure.phases.size() == mixture.size() && std::ranges::all_of(pure.phases, is_plain);
}

/// Moves each point to the composition that lies lowest over the plane at its density, and gives
/// those heights. At a fixed density the composition is stiff, so substitution is quick.
Vector least_heights(Mixture& mixture, const PhaseSet& set, const Vector& plane,
                     std::span<MixturePhase> points) {
  Vector height(points.size(), infinity);
  bool settled = false;
  for (int round = 0; round < 16 && !settled; ++round) {
    settled = true;
    mixture.set_potentials(set.T, addresses(points));
    for (std::size_t k = 0; k < points.size(); ++k) {
      MixturePhase& point = points[k];
      for (std::size_t i = 0; i < plane.size(); ++i) {
        point.x[i] = std::max(std::exp(plane[i] - point.psi[i]), least_fraction);
      }
      const double reached = set.P() / point.rho - point.Z - std::log(normalise(point.x));
      if (std::abs(reached - height[k]) > 0.003 * std::abs(reached) + 1e-13) settled = false;
      height[k] = reached;
    }
  }
  return height;
}

}  // namespace

std::span<const MixturePhase> pure_liquids(Mixture& mixture, double T, double p) {
  std::optional<PhaseSet>& kept = mixture.memory().pure_liquids;
  if (kept && still_serve(*kept, mixture, T, p)) return kept->phases;

  PhaseSet set{.T = T, .p = p, .phases = {}};
  set.phases.reserve(mixture.size());
  for (std::size_t i = mixture.size(); i-- > 0;) {
    MixturePhase& pure = set.phases.emplace_back(Vector(mixture.size(), least_fraction));
    pure.x[i] = 1.0;
    pure.packing = mixture.model().packing().liquid;
  }
  for (std::size_t first = 0; first < set.phases.size(); first += block_size) {
    const auto some =
        std::span(set.phases).subspan(first, std::min(block_size, set.phases.size() - first));
    // They are only starts, so their densities are rougher still.
    const LaneSet found = mixture.update(T, set.P(), addresses(some), 1e-3);
    for (const std::size_t k : LaneSet::first(some.size()) - found) some[k].rho = 0.0;
  }
  std::erase_if(set.phases, [](const MixturePhase& phase) { return phase.rho == 0.0; });
  return kept.emplace(std::move(set)).phases;
}

std::vector<MixturePhase> soft_neighbours(Mixture& mixture, double T, MixturePhase phase) {
  const std::size_t size = mixture.size();
  const Curvature c = mixture.curvature(T, phase);
  const Vector root(size, [&](std::size_t i) { return std::sqrt(phase.x[i]); });
  Matrix hessian(size);  // the unit matrix for an ideal mixture
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) hessian(i, j) = root[i] * root[j] * c.dlnphi_dn(i, j);
    hessian(i, i) += 1.0;
  }
  Vector direction(size);
  if (!(least_eigenpair(hessian, direction) < 0.5)) return {};

  // The change of ln x_i, from the eigenvalue equation, which is exact for a trace too.
  const Vector change(size, [&](std::size_t i) {
    double sum = 0.0;
    for (std::size_t j = 0; j < size; ++j) sum -= c.dlnphi_dn(i, j) * root[j] * direction[j];
    return sum;
  });
  const double length = std::min(0.3, 1.0 / largest_magnitude(change));
  std::vector<MixturePhase> neighbours;
  for (const double stride : {length, -length, 2.0 * length, -2.0 * length}) {
    Vector& x = neighbours.emplace_back(phase).x;
    for (std::size_t i = 0; i < size; ++i) x[i] *= std::exp(stride * change[i]);
    normalise(x);
  }
  return neighbours;
}

std::vector<MixturePhase> wells_in_density(Mixture& mixture, const PhaseSet& set,
                                           const MixturePhase& phase, double slope,
                                           const Vector& plane) {
  // In ln rho. The ideal gas is start enough for a thinner phase, except near a critical point.
  const double to_liquid = std::log(mixture.model().packing().liquid / phase.packing);
  const double to_gas = slope < 0.1 ? -0.9 : 0.0;
  std::vector<MixturePhase> wells;
  for (const double end : {to_liquid, to_gas}) {
    std::vector<MixturePhase> scan;
    // Neighbours this close show any well that is as deep as the phase's own.
    double away = std::max(0.5 * slope, 0.002);
    while (away < std::abs(end)) {
      scan.emplace_back(phase).rho *= std::exp(std::copysign(away, end));
      away += std::min(0.5 * away, 0.12);
    }
    const Vector height = least_heights(mixture, set, plane, scan);
    for (std::size_t k = 0; k < scan.size(); ++k) {
      const bool falls = height[k] < (k == 0 ? 0.0 : height[k - 1]);
      if (!falls || (k + 1 < scan.size() && height[k + 1] < height[k])) continue;
      mixture.set_packing(set.T, wells.emplace_back(scan[k]));
    }
  }
  return wells;
}

}  // namespace orthobar
