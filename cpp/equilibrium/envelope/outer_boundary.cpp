#include "equilibrium/envelope/outer_boundary.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/envelope/boundary_estimate.hpp"
#include "equilibrium/envelope/boundary_scan.hpp"

namespace orthobar {
namespace {

/// In Pa. The lower ones serve long chains, whose critical pressure may be below the first.
constexpr std::array start_pressures{envelope_start_pressure, 1e2, 1.0};
/// Where an open envelope is searched for further parts.
constexpr std::array seed_pressures{envelope_start_pressure, 3e5, 3e6};
/// Where the boundary is scanned for after a curve has stalled.
constexpr std::array scanned_pressures{1e6, 1e7, 1e8};
/// A curve may bulge this far beyond the ends of a step, in ln T and ln p, and in ln packing.
constexpr double bulge = 2e-3;
constexpr double packing_bulge = 0.02;

/// The stable dew point that a gas meets first on cooling.
std::optional<Crossing> first_dew_point(const BoundaryProblem& problem) {
  bool met_instability = false;
  std::optional<Crossing> found = estimate_stable_crossing(problem, met_instability);
  if (found && !found->retrograde) return found;
  found.reset();
  scan_for_crossings(problem, {}, [&](const Crossing& each) {
    if (!each.retrograde && each.answers(problem)) found = each;
    return !found;
  });
  return found;
}

/// The node of a bubble or dew point, pointing forward.
std::optional<BoundaryNode> node_of(const BoundarySystem& system, PhaseSet set) {
  std::ranges::sort(set.phases, std::ranges::greater{}, &MixturePhase::amount);
  auto node = system.solve(system.variables(set), system.logit(), system.ln_p());
  return node && point_forward(system, *node) ? node : std::nullopt;
}

bool has_stalled(const BoundaryPart& part) {
  return part.forward.back().ending == Ending::stalled ||
         (!part.backward.empty() && part.backward.back().ending == Ending::stalled);
}

bool lies_on_step(const BoundaryNode& a, const BoundaryNode& b, const BoundaryNode& node) {
  const auto within = [&](auto of, double margin) {
    const auto [low, high] = std::minmax({of(a.set), of(b.set)});
    return of(node.set) > low * (1.0 - margin) && of(node.set) < high * (1.0 + margin);
  };
  return within([](const PhaseSet& set) { return set.T; }, bulge) &&
         within([](const PhaseSet& set) { return set.p; }, bulge) &&
         within([](const PhaseSet& set) { return set.phases[1].packing; }, packing_bulge);
}

}  // namespace

bool is_closed(const BoundaryPart& part) {
  return part.forward.back().ending == Ending::lowest_p &&
         (part.backward.empty() || part.backward.back().ending == Ending::lowest_p);
}

bool lies_on(std::span<const BoundaryPart> parts, const BoundaryNode& node) {
  const auto on_curve = [&](const StableCurve& curve) {
    const auto holds_node = [&](const BoundaryNode& a, const BoundaryNode& b) {
      return lies_on_step(a, b, node);
    };
    return std::ranges::adjacent_find(curve.nodes(), holds_node) != curve.nodes().end();
  };
  return std::ranges::any_of(parts, [&](const BoundaryPart& part) {
    return std::ranges::any_of(part.backward, on_curve) ||
           std::ranges::any_of(part.forward, on_curve);
  });
}

bool point_forward(const BoundarySystem& system, BoundaryNode& node) {
  const auto inward =
      system.solve(node.X, system.logit(), system.ln_p(), BoundarySystem::Tangent::inward);
  if (!inward) return false;
  if (node.tangent[system.ln_p()] * inward->tangent[system.ln_T()] > 0.0) {
    for (double& each : node.tangent) each = -each;
  }
  return true;
}

std::vector<BoundaryPart> outer_boundary(const BoundaryProblem& feed, double stride,
                                         double lowest_T, BoundaryVisitor visit) {
  const BoundarySystem system(feed.mixture, feed.z);
  Range range{.lowest_T = std::max(lowest_T, feed.temperatures().first),
              .lowest_p = envelope_start_pressure};
  std::vector<BoundaryPart> parts;
  bool going = true;
  const auto follow = [&](const BoundaryNode& start, bool forward) {
    return follow_boundary(system, start, stride, range, [&](BoundaryCurve& curve) {
      going = visit(curve, forward);
      return going && !lies_on(parts, curve.nodes().back());
    });
  };

  for (const double p : start_pressures) {
    const auto dew = first_dew_point(feed.at_pressure(p, 1.0));
    const auto start = dew ? node_of(system, dew->set) : std::nullopt;
    if (!start) continue;
    range = {.lowest_T = std::min(range.lowest_T, dew->set.T), .lowest_p = p};
    parts.push_back({.forward = follow(*start, true)});
    if (is_closed(parts[0])) return parts;
    break;
  }
  const auto add_part = [&](const Crossing& seed) {
    const bool in_range = seed.set.T > range.lowest_T &&
                          seed.set.phases[0].packing < feed.mixture.model().packing().trusted;
    auto start = in_range ? node_of(system, seed.set) : std::nullopt;
    if (!start || lies_on(parts, *start)) return going;
    BoundaryPart part{.forward = follow(*start, true)};
    for (double& each : start->tangent) each = -each;
    if (going && part.forward.back().ending != Ending::three_phases) {
      part.backward = follow(*start, false);
    }
    parts.push_back(std::move(part));
    return going;
  };
  for (const double p : seed_pressures) {
    for (const double share : {0.0, 1.0}) {
      if (!going) return parts;
      bool met_instability = false;
      const auto seed = estimate_stable_crossing(feed.at_pressure(p, share), met_instability);
      if (seed) add_part(*seed);
    }
  }
  if (std::ranges::none_of(parts, has_stalled)) return parts;
  for (const double p : scanned_pressures) {
    if (going) scan_for_crossings(feed.at_pressure(p, 1.0), {}, add_part);
  }
  return parts;
}

}  // namespace orthobar
