#include "equilibrium/hot_gas_reaction.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/mixture.hpp"
#include "equilibrium/plain_stability.hpp"
#include "equilibrium/stoichiometry.hpp"

namespace orthobar {
namespace {

using Columns = SmallArray<Lanes, 8>;

/// The amounts lie on a line between two ends, at each of which a species has run out. The unknown
/// u is the logit of the place on it, so that traces at either end keep all their digits.
class Extents {
 public:
  Extents(const Model& model, const Vector& nu, const Lanes& T, GasEquilibria& out)
      : model_(model),
        nu_(nu),
        out_(out),
        backward_(nu.size()),
        forward_(nu.size()),
        dx_(nu.size(), all_lanes(0.0)),
        at_{.T = T, .x = out.x} {
    for (const double each : nu) gain_ += each;
  }

  /// Solves a lane as an ideal gas. `standard` is the change of the standard potentials.
  bool start(std::size_t lane, Compositions feed, double standard, double P) {
    double lowest = -infinity;
    double highest = infinity;
    for (std::size_t i = 0; i < nu_.size(); ++i) {
      if (nu_[i] > 0.0) lowest = std::max(lowest, -feed[i][lane] / nu_[i]);
      if (nu_[i] < 0.0) highest = std::min(highest, -feed[i][lane] / nu_[i]);
    }
    width_[lane] = highest - lowest;
    if (!(width_[lane] > 1e-60 && width_[lane] < infinity)) return false;
    for (std::size_t i = 0; i < nu_.size(); ++i) {
      const auto at_end = [&](double extent) {
        const double amount = feed[i][lane] + nu_[i] * extent;
        return amount > 8e-16 * feed[i][lane] ? amount : 0.0;
      };
      backward_[i][lane] = at_end(lowest);
      forward_[i][lane] = at_end(highest);
    }
    standard_[lane] = standard;
    P_[lane] = P;
    u_[lane] = 0.0;
    for (int count = 0; count < 30; ++count) {
      place(lane);
      const double step = -(miss_[lane] + gain_ * std::log(P)) / slope_[lane];
      if (std::abs(step) < 0.05) return true;
      u_[lane] += step;
      if (!(std::abs(u_[lane]) < 400.0)) break;
    }
    return false;
  }

  /// Newton's method, with the slope of the non-ideal part taken from the last two steps.
  LaneSet solve(LaneSet open) {
    LaneSet converged;
    Lanes last_u{};
    Lanes last_excess{};
    at_.rho = P_;
    for (int count = 0; count < 16 && !open.empty(); ++count) {
      open = follow(open, count == 0 ? 1e-3 : 1e-8);
      const Lanes excess = potentials_along_reaction(open);
      for (const std::size_t lane : open) {
        const double miss = miss_[lane] + excess[lane];
        const double secant =
            count == 0 ? 0.0 : (excess[lane] - last_excess[lane]) / (u_[lane] - last_u[lane]);
        if (count > 0 && std::abs(miss) < 2e-12) converged.insert(lane);
        if (converged.contains(lane) || !(std::abs(secant) < 0.7 * slope_[lane])) {
          open.erase(lane);
          continue;
        }
        last_u[lane] = u_[lane];
        last_excess[lane] = excess[lane];
        u_[lane] -=
            std::clamp(miss / (slope_[lane] + secant), -1.0, 1.0) + (count == 0 ? 1e-6 : 0.0);
        place(lane);
      }
    }
    out_.rho = at_.rho;
    return converged;
  }

  LaneSet stable_among(LaneSet lanes) const { return plainly_stable(model_, lanes, P_, at_); }

 private:
  /// Sets x from u, with the ideal part of the reaction's potential and its slope in u.
  void place(std::size_t lane) {
    const double odds = std::exp(u_[lane]);
    const double back = 1.0 / (1.0 + odds);
    const double on = odds * back;
    double total = 0.0;
    for (std::size_t i = 0; i < nu_.size(); ++i) {
      total += out_.x[i][lane] = back * backward_[i][lane] + on * forward_[i][lane];
    }
    const double inverse = 1.0 / total;
    double bend = -gain_ * gain_;
    miss_[lane] = standard_[lane];
    for (std::size_t i = 0; i < nu_.size(); ++i) {
      const double x = out_.x[i][lane] *= inverse;
      if (nu_[i] == 0.0) continue;
      miss_[lane] += nu_[i] * std::log(x);
      bend += nu_[i] * nu_[i] / x;
    }
    out_.amount[lane] = total;
    slope_[lane] = width_[lane] * on * back * bend * inverse;
  }

  /// Finds the densities, and keeps the lanes that are a thin gas.
  LaneSet follow(LaneSet lanes, double tolerance) {
    Lanes packing{};
    lanes = follow_lanes(model_, lanes, P_, tolerance, false, at_, packing);
    for (const std::size_t lane : lanes) {
      if (!is_thin_gas(model_.packing(), packing[lane], P_[lane] / at_.rho[lane]))
        lanes.erase(lane);
    }
    return lanes;
  }

  /// The sum of nu_i psi_i, from one derivative.
  Lanes potentials_along_reaction(LaneSet lanes) {
    Coordinates along{.x = dx_};
    for (const std::size_t lane : lanes) {
      along.rho[lane] = gain_ * at_.rho[lane];
      for (std::size_t i = 0; i < nu_.size(); ++i) dx_[i][lane] = nu_[i] - gain_ * at_.x[i][lane];
    }
    Directional a;
    model_.differentiate(lanes, at_, along, a);
    Lanes sum{};
    for (const std::size_t lane : lanes)
      sum[lane] = gain_ * (a.a[lane] + std::log(at_.rho[lane])) + a.u[lane];
    return sum;
  }

  const Model& model_;
  const Vector& nu_;
  GasEquilibria& out_;
  Columns backward_;
  Columns forward_;
  Columns dx_;
  Coordinates at_;
  double gain_ = 0.0;  ///< of moles, per unit of reaction
  Lanes P_{}, standard_{}, width_{}, u_{}, miss_{}, slope_{};
};

/// The stoichiometric numbers, if the species allow just one reaction.
std::optional<Vector> only_reaction(const Chemistry& chemistry) {
  const std::size_t n = chemistry.conserved.columns();
  const Stoichiometry stoichiometry(chemistry.conserved, Vector(n, 1.0));
  if (stoichiometry.rank() + 1 != n) return std::nullopt;
  Vector nu(n, 1.0);
  std::size_t made = n * (n - 1) / 2;
  for (std::size_t k = 0; k + 1 < n; ++k) made -= stoichiometry.basis(k);
  for (std::size_t k = 0; k + 1 < n; ++k)
    nu[stoichiometry.basis(k)] = -stoichiometry.content(made, k);
  return nu;
}

/// The change of the standard potentials, on the scale of ln(f/RT); NaN without data.
double standard_change(std::span<const Substance> substances, const Vector& nu, double T) {
  const double ln_volume = std::log(gas_constant * T / standard_pressure);
  double sum = 0.0;
  for (std::size_t i = 0; i < nu.size(); ++i) {
    if (nu[i] == 0.0) continue;
    const auto& gas = substances[i].ideal_gas;
    if (!gas || !gas->on_formation_basis() || !gas->covers(T)) return not_a_number;
    const IdealProperties ideal = gas->at(T);
    sum += nu[i] * (ideal.h - ideal.s + ln_volume);
  }
  return sum;
}

}  // namespace

LaneSet react_in_hot_gas(const Model& model, std::span<const Substance> substances,
                         std::span<const Volatility> volatilities, const Chemistry& chemistry,
                         LaneSet lanes, const Coordinates& feed, const Lanes& p,
                         GasEquilibria& out) {
  const auto nu = chemistry.thermochemistry ? std::nullopt : only_reaction(chemistry);
  if (!nu) return {};
  const double hot = 1.2 * std::ranges::max(volatilities, {}, &Volatility::Tc).Tc;
  Extents extents(model, *nu, feed.T, out);
  for (const std::size_t lane : lanes) {
    const double T = feed.T[lane];
    if (T < hot || !extents.start(lane, feed.x, standard_change(substances, *nu, T),
                                  p[lane] / (gas_constant * T))) {
      lanes.erase(lane);
    }
  }
  return extents.stable_among(extents.solve(lanes));
}

}  // namespace orthobar
