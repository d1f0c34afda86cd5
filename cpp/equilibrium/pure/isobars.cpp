#include "equilibrium/pure/isobars.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/density/density.hpp"

namespace orthobar {
namespace {

/// Isobars below the critical one, even in sqrt(1 - T/Tc) of their boiling points; and from it up,
/// even in sqrt(ln(p/pc)).
constexpr std::size_t below = 3 * block_size;
constexpr std::size_t above = 32;
constexpr double highest_ln_p = 5.0;
/// The table errs by less than this share of the sum of the latent heat and RT.
constexpr double margin = 0.01;

double within_unit(double share) { return share > 0.0 ? std::min(share, 1.0) : 0.0; }

}  // namespace

Isobars::Isobars(const Model& model, const SaturationCurve& curve, const IdealGas& gas)
    : model_(model),
      curve_(curve),
      gas_(gas),
      coldest_(std::max(curve.coldest().T, gas.T_min())),
      isobars_(below + above) {
  const SaturationPoint& critical = curve.critical();
  for (std::size_t k = 0; k < below; ++k) {
    const double T = std::lerp(critical.T, coldest_, square(1.0 - static_cast<double>(k) / below));
    SaturationPoint point{};
    curve.look_up(std::max(T, coldest_), point);
    ln_p_.push_back(std::log(point.p));
    boiling_.push_back(point.T);
  }
  for (std::size_t k = 0; k < above; ++k) {
    ln_p_.push_back(std::log(critical.p) +
                    highest_ln_p * square(static_cast<double>(k) / (above - 1)));
    boiling_.push_back(critical.T);
  }
}

Isobars::Isobar Isobars::tabulate(std::size_t index) const {
  const Lanes p = all_lanes(std::exp(ln_p_[index]));
  const double boiling = boiling_[index];
  const double hottest = std::max(boiling, std::min(gas_.T_max(), hottest_sought));
  Isobar isobar{};
  for (std::size_t start = 0; start < 2 * half; start += block_size) {
    const bool is_liquid = start < half;
    PropertyBlock phases{};
    phases.R = model_.R();
    for (std::size_t lane = 0; lane < block_size; ++lane) {
      const auto k = static_cast<double>(is_liquid ? half - 1 - start - lane : start + lane - half);
      const double way = k / (half - 1) * (0.1 + 0.9 * k / (half - 1));
      phases.T[lane] = is_liquid ? std::lerp(boiling, coldest_, way)
                                 : boiling * std::pow(hottest / boiling, way);
    }
    const LaneSet all = LaneSet::first(block_size);
    LaneStatus statuses(all, false, false);
    const Phase branch = is_liquid ? Phase::liquid : Phase::vapor;
    model_.with_isotherms(all, phases.T, pure_fluid_block, [&](const Isotherms& isotherms) {
      solve_density({model_, &curve_, isotherms, phases.T, p, pure_fluid_block, branch}, statuses,
                    phases.rho);
    });
    Lanes packing;
    model_.pure_residual(all, phases.T, phases.rho, phases.residual, packing);
    gas_.at(all, phases.T, phases.ideal);
    for (const std::size_t lane : all) {
      // Where the model ends, a node repeats the one before; the first lies below all.
      const std::size_t k = start + lane;
      phases.Z[lane] = p[lane] / (phases.rho[lane] * model_.R() * phases.T[lane]);
      const PhaseProperties phase = phases.phase(in_lane(lane));
      const IdealProperties ideal = phases.ideal_gas(in_lane(lane));
      const auto put = [&](Column& column, double value) {
        const float before = k > 0 ? column[k - 1] : std::numeric_limits<float>::lowest();
        column[k] = statuses.good().contains(lane) ? static_cast<float>(value) : before;
      };
      put(isobar.ln_T, std::log(phase.T));
      put(isobar.ln_rho, std::log(phase.rho));
      put(isobar.u, phase.u(ideal));
      put(isobar.h, phase.h(ideal));
      put(isobar.s, phase.s(ideal));
    }
  }
  return isobar;
}

Estimate Isobars::estimate(double p, Quantity quantity, double value) const {
  const double ln_p = std::log(p);
  const auto upper = static_cast<std::size_t>(
      std::upper_bound(ln_p_.begin() + 1, ln_p_.end() - 1, ln_p) - ln_p_.begin());
  // The dome closes as the square root of pc - p.
  const auto level = [&](double ln) { return upper > below ? ln : std::sqrt(ln_p_[below] - ln); };
  const double weight =
      within_unit(Ends{level(ln_p_[upper - 1]), level(ln_p_[upper])}.share_of(level(ln_p)));
  const Isobar& low = isobars_[upper - 1].get([&] { return tabulate(upper - 1); });
  const Isobar& high = isobars_[upper].get([&] { return tabulate(upper); });
  const auto at = [&](Column Isobar::* column, std::size_t k) {
    return Ends{(low.*column)[k], (high.*column)[k]}.at(weight);
  };
  Column Isobar::* given = &Isobar::s;
  if (quantity != Quantity::s) given = quantity == Quantity::u ? &Isobar::u : &Isobar::h;

  // The nodes k and k + 1 are on one side of the dome, and around the value if any are.
  const Ends dome{at(given, half - 1), at(given, half)};
  const bool is_liquid = value < dome.at(0.5);
  std::size_t k = is_liquid ? 0 : half;
  for (std::size_t stride = half / 2; stride > 0; stride /= 2) {
    k += at(given, k + stride) < value ? stride : 0;
  }
  k = std::min(k, (is_liquid ? half : 2 * half) - 2);
  const double way = within_unit(Ends{at(given, k), at(given, k + 1)}.share_of(value));
  const auto interpolated = [&](Column Isobar::* column) {
    return std::exp(Ends{at(column, k), at(column, k + 1)}.at(way));
  };

  const double unit = model_.R() * (quantity == Quantity::s ? 1.0 : boiling_[upper]);
  const double doubt = margin * (dome.gap() + unit);
  return {.T = interpolated(&Isobar::ln_T),
          .rho = interpolated(&Isobar::ln_rho),
          .is_liquid = is_liquid,
          .is_split = value > dome.liquid - doubt && value < dome.vapor + doubt};
}

}  // namespace orthobar
