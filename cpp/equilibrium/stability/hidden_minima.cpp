#include "equilibrium/stability/hidden_minima.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "equilibrium/stability/stability.hpp"

namespace orthobar {
namespace {

using B = TrialBlock;

/// The host's share of the volume at the first point of a dilution.
constexpr double first_host_share = 0.8;
/// A minimum as deep as that of a dilute phase has its saddle at less than this share, so a point
/// falls between the two.
constexpr double next_host_share(double share) { return share * (0.5 + 0.22 * share); }
/// The share at the critical point is 1/sqrt(r) for a host r times the size of its solvent (Flory
/// 1953). The points end at this part of it.
constexpr double last_host_share = 0.3;
constexpr std::size_t most_dilutions = 12;
constexpr int most_solute_rounds = 8;

// Steps in ln rho: the least, and the longest.
constexpr double first_density_step = 0.002;
constexpr double longest_density_step = 0.12;
/// The ideal gas is start enough for a thinner phase, unless dP/drho is below this.
constexpr double nearly_critical = 0.1;
constexpr double thinnest_scanned = -0.9;
/// As a share of the typical liquid's packing.
constexpr double densest_scanned = 0.9;
constexpr std::size_t most_densities = 31;
constexpr int most_density_rounds = 16;
/// A height is known well enough once a round changes it by less than this share.
constexpr double height_tolerance = 0.1;
constexpr double height_rounding = 1e-13;

/// A phase whose least curvature is above this share of an ideal mixture's has no close neighbour.
constexpr double low_curvature = 0.3;

/// The points of one host, from the richest in it.
void add_dilutions(const StabilityProblem& problem, const PureLiquids& pure, std::size_t host,
                   TrialPhases& points) {
  const std::size_t n = problem.mixture.size();
  const std::span<const double> volumes = problem.plane.volumes;
  // What dissolves in the host, by Henry's law.
  Vector ln_solutes(n,
                    [&](std::size_t i) { return problem.plane.potentials[i] - pure.psi(host, i); });
  const double ln_activity = std::exchange(ln_solutes[host], -infinity);
  const double top = *std::ranges::max_element(ln_solutes);
  for (double& each : ln_solutes) each = std::max(each - top, 0.5 * least_ln_fraction);
  const Vector solutes(n, [&](std::size_t i) { return std::exp(ln_solutes[i]); });
  double total = 0.0;
  for (const double each : solutes) total += each;
  const double solute_volume = dot(solutes, volumes);

  const double stepped_to = volumes[host] * std::exp(std::min(ln_activity - top, 0.0));
  const double last =
      std::max(1.5 * stepped_to / (stepped_to + solute_volume),
               last_host_share * std::sqrt(solute_volume / (total * volumes[host])));
  double share = first_host_share;
  for (std::size_t count = 0; count < most_dilutions && share > last;
       ++count, share = next_host_share(share)) {
    const double amount = share / (1.0 - share) * solute_volume / volumes[host];
    const double scale = 1.0 / (total + amount);
    const double ln_scale = std::log(scale);
    const double ln_amount = std::log(amount);
    const Vector x(n, [&](std::size_t i) { return scale * (i == host ? amount : solutes[i]); });
    const Vector ln_x(
        n, [&](std::size_t i) { return ln_scale + (i == host ? ln_amount : ln_solutes[i]); });
    points.add(x, ln_x, 0.0, pure.packing[host])[&B::host] = static_cast<double>(host);
  }
}

/// After a substitution: takes the proportions of the solutes from it, but keeps the host's share.
/// Returns whether the host's own step would outweigh what their change could do to it.
bool relax_solutes(const Trial& point, std::span<const double> volumes) {
  const auto host = static_cast<std::size_t>(point[&B::host]);
  const double x_host = point.x(host);
  const double next_host = point.next_x(host);
  double sum = 0.0;
  for (std::size_t i = 0; i < volumes.size(); ++i) sum += i == host ? 0.0 : point.next_x(i);
  const double scale = (1.0 - x_host) / sum;
  const double ln_scale = std::log(scale);
  double change = 0.0;
  for (std::size_t i = 0; i < volumes.size(); ++i) {
    if (i == host) continue;
    const double x = scale * point.next_x(i);
    change += std::abs(x - std::exchange(point.x(i), x));
    point.block.ln_x[i][point.lane] += ln_scale;
  }
  point.block.ln_x[host][point.lane] = std::log(x_host);
  point[&B::stretch] = 0.0;
  const double share = x_host * volumes[host] * point[&B::rho] / point[&B::packing];
  const double drive = x_host * std::abs(std::log(next_host / x_host * scale));
  return !(share * change > drive);
}

/// Moves each point to the composition that lies lowest over the plane at its packing, and gives
/// those heights. At a fixed packing the composition is stiff, so substitution is quick.
Vector least_heights(TrialPhases& points) {
  Vector height(points.size());
  LaneSet open = LaneSet::first(points.size());
  for (int round = 1;; ++round) {
    points.substitute_at_packing(open);
    for (const std::size_t k : open) {
      const Trial point = points[k];
      height[k] = point[&B::tpd] - point[&B::gain];
      if (!(point[&B::gain] > height_tolerance * std::abs(height[k]) + height_rounding))
        open.erase(k);
    }
    if (open.empty() || round == most_density_rounds) return height;
  }
}

/// The minima on the way from a known phase to `end` in ln rho.
void scan_towards(const StabilityProblem& problem, const MixturePhase& known, double dP_drho,
                  double end, Starts& minima) {
  // Neighbours this close show any well that is as deep as the phase's own.
  std::array<double, most_densities> rho{};
  std::size_t count = 0;
  for (double away = std::max(0.5 * dP_drho, first_density_step);
       away < std::abs(end) && count < rho.size();) {
    rho[count++] = known.rho * std::exp(std::copysign(away, end));
    away += std::min(0.5 * away, longest_density_step);
  }
  TrialPhases points(problem, count);
  const Vector ln_x(known.x.size(), [&](std::size_t i) { return std::log(known.x[i]); });
  for (std::size_t k = 0; k < count; ++k) points.add(known.x, ln_x, rho[k], 0.0);
  const Vector height = least_heights(points);
  for (std::size_t k = 0; k < count; ++k) {
    const double before = k == 0 ? 0.0 : height[k - 1];
    const double after = k + 1 < count ? height[k + 1] : infinity;
    // A minimum that is hardly below its neighbours stays well above the plane between them, and
    // one beyond the densest point is for the liquids to find.
    const bool is_high = (1.0 + 2.0 * height_tolerance) * height[k] > std::max(before, after) ||
                         (k + 1 == count && end > 0.0 && height[k] > 0.0);
    if (height[k] < before && !(after < height[k]) && !is_high) minima.push_back(points[k].phase());
  }
}

}  // namespace

Starts scan_dilution(const StabilityProblem& problem, const PureLiquids& pure,
                     std::span<const std::size_t> hosts) {
  Starts minima;
  TrialPhases points(problem, 2 * block_size);
  const auto scan = [&] {
    bool settled = false;
    for (int round = 0; round < most_solute_rounds && !settled; ++round) {
      points.update(points.size());
      points.substitute();
      settled = true;
      for (std::size_t k = 0; k < points.size(); ++k)
        settled &= relax_solutes(points[k], problem.plane.volumes);
    }
    // Where the way downhill leads back towards the host, a minimum lies on that side.
    double last_host = -1.0;
    bool led_back = false;
    for (std::size_t k = 0; k < points.size(); ++k) {
      const Trial point = points[k];
      if (point[&B::host] != last_host) led_back = false;
      last_host = point[&B::host];
      const auto host = static_cast<std::size_t>(last_host);
      const bool leads_back = point.next_x(host) > point.x(host);
      if ((leads_back && !led_back) || point[&B::tpd] < -stability_tolerance)
        minima.push_back(point.phase());
      led_back = leads_back;
    }
    points.clear();
  };
  for (const std::size_t host : hosts) {
    if (points.size() + most_dilutions > 2 * block_size) scan();
    add_dilutions(problem, pure, host, points);
  }
  scan();
  return minima;
}

Starts scan_density(const StabilityProblem& problem, const MixturePhase& known, double dP_drho) {
  Starts minima;
  const double to_liquid =
      std::log(densest_scanned * problem.mixture.model().packing().liquid / known.packing);
  scan_towards(problem, known, dP_drho, to_liquid, minima);
  if (dP_drho < nearly_critical) scan_towards(problem, known, dP_drho, thinnest_scanned, minima);
  return minima;
}

Starts scan_flattest_direction(const StabilityProblem& problem, MixturePhase known) {
  const std::size_t n = known.x.size();
  const Curvature curvature = problem.mixture.curvature(problem.set.T, known);
  const Vector root(n, [&](std::size_t i) { return std::sqrt(known.x[i]); });
  Vector direction(n);
  if (!least_eigenvector_below(low_curvature, curvature.scaled_hessian(root), direction)) return {};

  // The change of ln x_i, from the eigenvalue equation, which is exact for a trace too.
  const Vector change(n, [&](std::size_t i) {
    double sum = 0.0;
    for (std::size_t j = 0; j < n; ++j) sum -= curvature.dlnphi_dn(i, j) * root[j] * direction[j];
    return sum;
  });
  constexpr double longest_stride = 0.3;
  const double length = std::min(longest_stride, 1.0 / largest_magnitude(change));
  Starts neighbours;
  neighbours.reserve(4);
  for (const double stride : {length, -length, 2.0 * length, -2.0 * length}) {
    Vector& x = neighbours.emplace_back(known).x;
    for (std::size_t i = 0; i < n; ++i) x[i] *= std::exp(stride * change[i]);
    normalise(x);
  }
  return neighbours;
}

}  // namespace orthobar
