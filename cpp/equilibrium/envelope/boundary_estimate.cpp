#include <algorithm>
#include <cmath>

#include "equilibrium/envelope/boundary_point.hpp"
#include "math/roots.hpp"

namespace orthobar {
namespace {

/// The fractions of the two phases for given K, unscaled; returns ln(sum of y over sum of x).
template <class LnK>
double imbalance(const BoundaryProblem& problem, LnK ln_K, std::span<MixturePhase> phases) {
  for (std::size_t i = 0; i < problem.z.size(); ++i) {
    const double K = std::exp(std::clamp(ln_K(i), -300.0, 300.0));
    phases[0].x[i] = problem.z[i] / (1.0 - problem.vapor_share + problem.vapor_share * K);
    phases[1].x[i] = K * phases[0].x[i];
  }
  return std::log(normalise(phases[1].x) / normalise(phases[0].x));
}

/// The zero of a monotonic function in [-reach, reach], or the end that is nearer to it.
double balance_within(FunctionRef<double(double)> function, double reach) {
  const Sample low{-reach, function(-reach)};
  const Sample high{reach, function(reach)};
  const double root = bracketed_root(function, low, high, 0.0, 1e-5)
                          .value_or(std::abs(low.f) < std::abs(high.f) ? low.x : high.x);
  function(root);
  return root;
}

const Volatility& wilson(const BoundaryProblem& problem, std::size_t i) {
  return problem.volatilities[problem.mixture.component(i)];
}

double& sought(const BoundaryProblem& problem, PhaseSet& set) {
  return problem.at_temperature ? set.p : set.T;
}

/// The liquid and the vapour of Raoult's law with Wilson's vapour pressures.
PhaseSet raoult_phases(const BoundaryProblem& problem) {
  PhaseSet set{
      .T = problem.given, .p = problem.given, .phases = std::vector(2, MixturePhase(problem.z))};
  double mean_Tc = 0.0;
  for (std::size_t i = 0; i < problem.z.size(); ++i)
    mean_Tc += problem.z[i] * wilson(problem, i).Tc;
  const double centre = problem.at_temperature ? 1e5 : mean_Tc;
  const auto ln_K = [&](std::size_t i) { return wilson(problem, i).ln_K(set.T, set.p); };
  balance_within(
      [&](double u) {
        sought(problem, set) = centre * std::exp(u);
        return imbalance(problem, ln_K, set.phases);
      },
      problem.at_temperature ? 250.0 : 5.0);
  set.phases[0].packing = problem.mixture.model().packing().liquid;
  return set;
}

bool is_dilute(const MixturePhase& vapor) { return vapor.packing < 0.002; }

/// Sets the fractions from the ln K in X, at the change of ln p or ln T that balances them, which
/// it returns.
double rebalance(const BoundaryProblem& problem, const Vector& X, PhaseSet& set) {
  const double Z_gap =
      std::max(0.15, set.P() * (1.0 / set.phases[1].rho - 1.0 / set.phases[0].rho));
  const Vector slopes(problem.z.size(), [&](std::size_t i) {
    return problem.at_temperature ? -Z_gap
                                  : wilson(problem, i).slope * wilson(problem, i).Tc / set.T;
  });
  const double pressure_reach = is_dilute(set.phases[1]) ? 20.0 : 1.0;
  return balance_within(
      [&](double u) {
        return imbalance(problem, [&](std::size_t i) { return X[i] + u * slopes[i]; }, set.phases);
      },
      problem.at_temperature ? pressure_reach : 0.15);
}

}  // namespace

std::optional<BoundaryNode> estimate_boundary(const BoundaryProblem& problem,
                                              const BoundarySystem& system) {
  PhaseSet set = raoult_phases(problem);
  const MixturePhase& liquid = set.phases[0];
  MixturePhase& vapor = set.phases[1];
  for (int round = 0;; ++round) {
    if (!problem.mixture.update(set) || alike(liquid, vapor, 1e-3)) {
      return std::nullopt;
    }
    const Vector X = system.variables(set);
    const std::array before{liquid.x, vapor.x};
    const double shift = rebalance(problem, X, set);

    double change = std::abs(shift) * (problem.at_temperature ? 1.0 : 10.0);
    for (std::size_t i = 0; i < problem.z.size(); ++i) {
      change = std::max(
          {change, std::abs(liquid.x[i] - before[0][i]), std::abs(vapor.x[i] - before[1][i])});
    }
    if (change < 0.01 || round == 29) {
      const auto node = system.solve(X, system.t(), problem.held(system));
      return node && system.separation(node->X) > 0.01 ? node : std::nullopt;
    }
    sought(problem, set) *= std::exp(shift);
    if (problem.at_temperature && is_dilute(vapor)) vapor.rho = vapor.packing = 0.0;
  }
}

BoundaryCurve trace_feed(const BoundarySystem& system, const BoundaryNode& start, double stride,
                         FunctionRef<void()> poll) {
  const Model& model = system.mixture().model();
  BoundaryNode upward = start;
  const double sign = start.tangent[system.ln_p()] < 0.0 ? -1.0 : 1.0;
  for (double& each : upward.tangent) each *= sign;
  return {system, system.t(), upward, stride, [&](const BoundaryNode& node) {
            poll();
            const double ln_p = node.X[system.ln_p()];
            if (ln_p < start.X[system.ln_p()] || ln_p > std::log(boundary_highest_pressure))
              return false;
            return std::ranges::all_of(
                system.phases(node.X).phases,
                [&](const MixturePhase& phase) { return phase.packing < model.packing().trusted; });
          }};
}

}  // namespace orthobar
