#include "equilibrium/mixture.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/density/branch_walk.hpp"

namespace orthobar {
namespace {

/// Calls `load(lane)` for as many jobs as fit a block, then `run(lanes)`, until all are done.
template <class Load, class Run>
void in_blocks(std::size_t jobs, Load load, Run run) {
  for (std::size_t first = 0; first < jobs; first += block_size) {
    const std::size_t count = std::min(block_size, jobs - first);
    for (std::size_t lane = 0; lane < count; ++lane) load(lane);
    run(LaneSet::first(count));
  }
}

}  // namespace

SmallArray<std::size_t, 12> present_components(std::span<const double> amounts) {
  constexpr double least_feed = 1e-200;
  const auto is_present = [](double amount) { return amount > least_feed; };
  SmallArray<std::size_t, 12> present(std::ranges::count_if(amounts, is_present));
  for (std::size_t i = 0, count = 0; i < amounts.size(); ++i) {
    if (is_present(amounts[i])) present[count++] = i;
  }
  return present;
}

Mixture::Mixture(const Model& model, std::span<const double> amounts)
    : model_(model),
      present_(present_components(amounts)),
      x_(model.size(), all_lanes(0.0)),
      du_(x_),
      dv_(x_),
      at_{.x = x_},
      u_{.x = du_},
      v_{.x = dv_} {}

Mixture::Mixture(const Model& model) : Mixture(model, Vector(model.size(), 1.0)) {}

Vector Mixture::narrow(std::span<const double> all) const {
  return {size(), [&](std::size_t i) { return all[present_[i]]; }};
}

Vector Mixture::widen(std::span<const double> present) const {
  Vector all(model_.size(), 0.0);
  for (std::size_t i = 0; i < size(); ++i) all[present_[i]] = present[i];
  return all;
}

void Mixture::borrow(FlashMemory& memory) {
  if (!std::ranges::equal(memory.components, present_)) {
    memory.components.assign(present_.begin(), present_.end());
    memory.pure_liquids.reset();
    memory.curvatures.clear();
  }
  memory_ = &memory;
}

void Mixture::load_point(std::size_t lane, const MixturePhase& phase) {
  at_.rho[lane] = phase.rho;
  for (std::size_t i = 0; i < size(); ++i) x_[present_[i]][lane] = phase.x[i];
}

/// Adding a mole of i to one mole, at fixed volume, moves rho by rho and x by e_i - x. The index
/// past the last component stands for a unit step in ln T.
inline void Mixture::load_direction(std::size_t lane, const MixturePhase& phase, std::size_t i,
                                    Coordinates& direction, std::span<Lanes> dx) const {
  const double weight = i < size() ? 1.0 : 0.0;
  direction.T[lane] = (1.0 - weight) * at_.T[lane];
  direction.rho[lane] = weight * phase.rho;
  for (std::size_t j = 0; j < size(); ++j) dx[present_[j]][lane] = -weight * phase.x[j];
  if (i < size()) dx[present_[i]][lane] = 1.0 - phase.x[i];
}

LaneSet Mixture::settle(const Isotherms& isotherms, LaneSet lanes, double P, Phase branch,
                        Lanes& rho) {
  LaneStatus statuses(lanes, false, false);
  solve_density({.model = model_,
                 .curve = nullptr,
                 .isotherms = isotherms,
                 .T = at_.T,
                 .p = all_lanes(P * gas_constant * at_.T[0]),
                 .x = x_,
                 .phase = branch},
                statuses, rho);
  return statuses.good();
}

template <class Solve>
LaneSet Mixture::set_densities(double T, Phases phases, Solve solve) {
  const LaneSet lanes = LaneSet::first(phases.size());
  at_.T = all_lanes(T);
  for (const std::size_t lane : lanes) load_point(lane, *phases[lane]);
  LaneSet found;
  model_.with_isotherms(lanes, at_.T, x_, [&](const Isotherms& isotherms) {
    found = solve(isotherms, lanes, at_.rho);
    for (const std::size_t lane : found) {
      phases[lane]->rho = at_.rho[lane];
      phases[lane]->packing = at_.rho[lane] * isotherms.packing_volume()[lane];
    }
  });
  return found;
}

LaneSet Mixture::settle_density(double T, double P, Phases phases, Phase branch) {
  return set_densities(T, phases, [&](const Isotherms& isotherms, LaneSet lanes, Lanes& rho) {
    return settle(isotherms, lanes, P, branch, rho);
  });
}

LaneSet Mixture::follow_density(double T, double P, Phases phases, double tolerance) {
  const PackingLimits& limits = model_.packing();
  return set_densities(T, phases, [&](const Isotherms& isotherms, LaneSet lanes, Lanes& rho) {
    // As the composition changes, a liquid keeps its packing, and a gas its molar density.
    const Lanes& volume = isotherms.packing_volume();
    for (const std::size_t lane : lanes) {
      const MixturePhase& phase = *phases[lane];
      if (phase.packing > 0.4 * limits.liquid) {
        rho[lane] = phase.packing / volume[lane];
      } else if (!(phase.rho > 0.0 && phase.rho * volume[lane] < 0.6 * limits.liquid)) {
        rho[lane] = std::min(P, 0.1 * limits.liquid / volume[lane]);
      }
    }
    const LaneSet found = follow_branch(isotherms, limits, lanes, all_lanes(P), tolerance, rho);
    return found == lanes ? found : found | settle(isotherms, lanes - found, P, Phase::stable, rho);
  });
}

LaneSet Mixture::update(double T, double P, Phases phases, double tolerance) {
  const LaneSet found = follow_density(T, P, phases, tolerance);
  set_potentials(T, phases);
  return found;
}

bool Mixture::update(double T, double P, MixturePhase& phase, double tolerance) {
  return !update(T, P, std::array{&phase}, tolerance).empty();
}

bool Mixture::update(PhaseSet& set) {
  return update(set.T, set.P(), addresses(set.phases)) == LaneSet::first(set.phases.size());
}

void Mixture::set_packing(double T, MixturePhase& phase) const {
  model_.with_isotherm(T, widen(phase.x), [&](const Isotherms& isotherm) {
    phase.packing = phase.rho * isotherm.packing_volume()[0];
  });
}

void Mixture::set_potentials(double T, Phases phases) {
  at_.T = all_lanes(T);
  std::array<std::pair<MixturePhase*, std::size_t>, block_size> targets;
  std::size_t k = 0;
  std::size_t i = 0;
  const auto load = [&](std::size_t lane) {
    load_point(lane, *phases[k]);
    load_direction(lane, *phases[k], i, u_, du_);
    targets[lane] = {phases[k], i};
    if (++i < size()) return;
    i = 0;
    ++k;
  };
  double ln_rho = 0.0;
  in_blocks(phases.size() * size(), load, [&](LaneSet lanes) {
    Directional a;
    model_.differentiate(lanes, at_, u_, a);
    for (const std::size_t lane : lanes) {
      const auto [phase, j] = targets[lane];
      if (j == 0) {
        ln_rho = std::log(phase->rho);
        phase->Z = 1.0;
      }
      phase->psi[j] = ln_rho + (a.a[lane] + a.u[lane]);
      phase->Z += phase->x[j] * a.u[lane];
    }
  });
}

Curvature Mixture::curvature(double T, MixturePhase& phase, bool with_T) {
  const std::size_t m = size();
  at_.T = all_lanes(T);
  Curvature c(m);
  double a = 0.0;
  double T_a_T = 0.0;

  // The lower triangle by rows; a last row, without its diagonal, pairs each component with T.
  std::array<std::pair<std::size_t, std::size_t>, block_size> pairs{};
  std::pair<std::size_t, std::size_t> next{0, 0};
  const auto load = [&](std::size_t lane) {
    const auto [i, j] = pairs[lane] = next;
    load_point(lane, phase);
    load_direction(lane, phase, j, u_, du_);
    load_direction(lane, phase, i, v_, dv_);
    next = j < i ? std::pair{i, j + 1} : std::pair{i + 1, std::size_t{0}};
  };
  in_blocks(m * (m + 1) / 2 + (with_T ? m : 0), load, [&](LaneSet lanes) {
    Directional d;
    model_.differentiate_twice(lanes, at_, u_, v_, d);
    a = d.a[0];
    for (const std::size_t lane : lanes) {
      const auto [i, j] = pairs[lane];
      if (i == m) {
        T_a_T = d.v[lane];
        c.psi_T[j] = T_a_T + d.uv[lane];
      } else {
        c.F(i, j) = c.F(j, i) = d.uv[lane];
        if (i == j) phase.psi[i] = d.u[lane];
      }
    }
  });

  // The directions are straight in rho and x, not in the amounts, which adds 2 rho da/drho.
  const double rho_a_rho = dot(phase.x, phase.psi);
  const double shift = a + std::log(phase.rho);
  for (std::size_t i = 0; i < m; ++i) {
    phase.psi[i] += shift;
    c.q[i] = 1.0;
    for (std::size_t j = 0; j < m; ++j) c.q[i] += phase.x[j] * (c.F(i, j) += 2.0 * rho_a_rho);
  }
  c.rho_a_rho = rho_a_rho;
  c.Z = phase.Z = 1.0 + rho_a_rho;
  c.Z_T = dot(phase.x, c.psi_T) - T_a_T;
  c.dP_drho = dot(phase.x, c.q);
  return c;
}

bool alike(const MixturePhase& a, const MixturePhase& b, double tolerance) {
  for (std::size_t i = 0; i < a.x.size(); ++i) {
    if (!(std::abs(a.x[i] - b.x[i]) < tolerance)) return false;
  }
  return std::abs(a.rho - b.rho) < tolerance * a.rho;
}

}  // namespace orthobar
