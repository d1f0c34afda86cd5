#include "equilibrium/pure/saturation_curve.hpp"

#include <algorithm>
#include <cmath>

#include "math/chebyshev.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/text.hpp"
#include "thermo/constants.hpp"
#include "thermo/fluid_limits.hpp"

namespace orthobar {
namespace {

using Interpolation = Chebyshev<block_size>;

constexpr double piece_tolerance = 1e-12;
/// A T or p this little above the critical one is the critical one, rounded another way.
constexpr double critical_rounding = 1e-12;
/// Closer to Tc than this, in s, Newton's method sees less than the interpolant knows.
constexpr double least_polished_s = 1e-3;
/// The same for an empirical equation, whose interpolant knows less.
constexpr double least_polished_empirical_s = 1e-5;

bool is_unresolved(const Model& model, double T) {
  const FluidLimits* limits = model.limits();
  return limits != nullptr && T < limits->T_critical &&
         T > limits->T_critical - limits->critical_gap;
}

void fail_unconverged(LaneSet converged, const Lanes& given, const char* unit,
                      LaneStatus& statuses) {
  for (const std::size_t lane : statuses.good() - converged) {
    statuses.fail(lane, Status::not_converged, [&] {
      return text("the saturation state at ", given[lane], " ", unit, " did not converge");
    });
  }
}

void fail_outside(const Lanes& given, double lowest, double critical, const char* quantity,
                  const char* unit, LaneStatus& statuses) {
  if (all_within(given, lowest, critical)) return;
  for (const std::size_t lane : statuses.good()) {
    const double value = given[lane];
    if (value >= lowest && value <= critical * (1.0 + critical_rounding)) continue;
    statuses.fail(lane, Status::no_solution, [&] {
      return text("no saturation state at ", value, " ", unit, ": this model's ",
                  value < lowest
                      ? text("saturation curve ends at ", limit_beside(lowest, value))
                      : text("critical ", quantity, " is ", limit_beside(critical, value)),
                  " ", unit);
    });
  }
}

/// Two neighbouring milestones in the first two lanes.
Coexistence ends_of(const SaturationPoint& warm, const SaturationPoint& cold) {
  return {.T = {{warm.T, cold.T}},
          .p = {{warm.p, cold.p}},
          .rho_liquid = {{warm.rho_liquid, cold.rho_liquid}},
          .rho_vapor = {{warm.rho_vapor, cold.rho_vapor}}};
}

/// The sizes against which the errors of a piece are measured.
CurvePiece::Values scales_of(const CurvePiece::Values& warm, const CurvePiece::Values& cold) {
  return {cold[0], std::max(1.0, -0.02 * cold[1]), warm[2], 1.0};
}

}  // namespace

SaturationCurve::SaturationCurve(const Model& model, const CriticalPoint& critical)
    : model_(model),
      kernels_(ORTHOBAR_DISPATCH(pure_kernels)),
      inverse_Tc_(1.0 / critical.T),
      milestones_(march_down(model, critical)),
      pieces_(milestones_.size() - 1) {
  std::size_t piece = 0;
  for (std::size_t step = 0; step < regular_steps; ++step) {
    const double s = static_cast<double>(step) / regular_steps;
    while (piece + 1 < pieces_.size() && milestones_[piece + 1].s <= s) ++piece;
    first_piece_[step] = piece;
  }
}

inline double SaturationCurve::s_of(double T) const {
  return std::sqrt((critical().T - T) * inverse_Tc_);
}

inline const CurvePiece& SaturationCurve::piece_at(double s) const {
  std::size_t piece = first_piece_[static_cast<int>(s * regular_steps)];
  while (piece + 1 < pieces_.size() && milestones_[piece + 1].s < s) ++piece;
  return pieces_[piece].get([&] { return build_piece(piece); });
}

CurvePiece::Values SaturationCurve::values_of(const Coexistence& states, std::size_t lane) const {
  const double p = states.p[lane];
  return {states.rho_liquid[lane], std::log(p / critical().p),
          p / (states.rho_vapor[lane] * model_.R() * states.T[lane]), 0.0};
}

CurvePiece SaturationCurve::build_piece(std::size_t index) const {
  const SaturationPoint& warm = milestones_[index];
  const double half_width = 0.5 * (milestones_[index + 1].s - warm.s);
  CurvePiece piece{.powers = {},
                   .centre = warm.s + half_width,
                   .inverse_half_width = 1.0 / half_width,
                   .exact = false};

  Coexistence nodes;
  const LaneSet all = LaneSet::first(block_size);
  for (const std::size_t j : all) {
    const double s = piece.centre + half_width * Interpolation::node(j);
    estimate_coexistence(milestones_, index, s, nodes, j);
  }
  const Coexistence ends = ends_of(warm, milestones_[index + 1]);
  const CurvePiece::Values at_warm = values_of(ends, 0);
  const CurvePiece::Values at_cold = values_of(ends, 1);
  if (refine_coexistence(model_, all, nodes) != all) {
    for (std::size_t f = 0; f < at_warm.size(); ++f) {
      piece.powers[0][f] = 0.5 * (at_cold[f] + at_warm[f]);
      piece.powers[1][f] = 0.5 * (at_cold[f] - at_warm[f]);
    }
    return piece;
  }

  std::array<std::array<double, block_size>, 3> samples;
  for (const std::size_t j : all) {
    const CurvePiece::Values at = values_of(nodes, j);
    for (std::size_t f = 0; f < samples.size(); ++f) samples[f][j] = at[f];
  }
  const CurvePiece::Values scale = scales_of(at_warm, at_cold);
  for (std::size_t f = 0; f < samples.size(); ++f) {
    auto coefficients = Interpolation::coefficients(samples[f]);
    // What is only rounding would be magnified on the way to powers.
    for (std::size_t k = block_size - 1; k > 1 && std::abs(coefficients[k]) < 4e-15 * scale[f];
         --k) {
      coefficients[k] = 0.0;
    }
    const auto powers = Interpolation::powers(coefficients);
    for (std::size_t k = 0; k < block_size; ++k) piece.powers[k][f] = powers[k];
  }
  piece.exact = meets_milestones(piece, index);
  return piece;
}

bool SaturationCurve::meets_milestones(const CurvePiece& piece, std::size_t index) const {
  const SaturationPoint& warm = milestones_[index];
  const SaturationPoint& cold = milestones_[index + 1];
  const Coexistence ends = ends_of(warm, cold);
  Coexistence summed{.T = ends.T};
  kernels_.sum_curve(LaneSet::first(2), {.piece = {&piece, &piece}, .s = {{warm.s, cold.s}}},
                     critical().p, model_.R(), summed);

  // In the first piece, the rounding of T alone moves the densities by several 1e-12.
  const double tolerance = (index == 0 ? 30.0 : 1.0) * piece_tolerance;
  const std::array expected{values_of(ends, 0), values_of(ends, 1)};
  const CurvePiece::Values scale = scales_of(expected[0], expected[1]);
  for (std::size_t end = 0; end < expected.size(); ++end) {
    const CurvePiece::Values found = values_of(summed, end);
    for (std::size_t f = 0; f < found.size(); ++f) {
      if (!(std::abs(found[f] - expected[end][f]) <= tolerance * scale[f])) return false;
    }
  }
  return true;
}

inline LaneSet SaturationCurve::interpolate(LaneSet lanes, Coexistence& states) const {
  CurvePlaces places;
  LaneSet rough;
  for (const std::size_t lane : lanes) {
    if (states.T[lane] >= critical().T) [[unlikely]] {
      states.p[lane] = critical().p;
      states.rho_liquid[lane] = states.rho_vapor[lane] = critical().rho_liquid;
      lanes.erase(lane);
      continue;
    }
    const double s = places.s[lane] = s_of(states.T[lane]);
    places.piece[lane] = &piece_at(s);
    if (!places.piece[lane]->exact &&
        s > (model_.limits() != nullptr ? least_polished_empirical_s : least_polished_s))
      rough.insert(lane);
  }
  kernels_.sum_curve(lanes, places, critical().p, model_.R(), states);
  return rough;
}

bool SaturationCurve::look_up(double T, SaturationPoint& state) const {
  Coexistence states{.T = all_lanes(T)};
  const LaneSet rough = interpolate(LaneSet::only(0), states);
  state.T = T;
  state.p = states.p[0];
  state.rho_liquid = states.rho_liquid[0];
  state.rho_vapor = states.rho_vapor[0];
  return rough.empty() && !is_unresolved(model_, T);
}

double SaturationCurve::liquid_near(double T) const {
  const double s = s_of(T);
  const CurvePiece& piece = piece_at(s);
  const double x = (s - piece.centre) * piece.inverse_half_width;
  return piece.powers[0][0] + x * (piece.powers[1][0] + x * piece.powers[2][0]);
}

LaneSet SaturationCurve::evaluate(LaneSet lanes, Coexistence& states) const {
  for (const std::size_t lane : model_.limits() != nullptr ? lanes : LaneSet()) {
    if (is_unresolved(model_, states.T[lane])) lanes.erase(lane);
  }
  const LaneSet rough = interpolate(lanes, states);
  return rough.empty() ? lanes : (lanes - rough) | refine_coexistence(model_, rough, states);
}

void SaturationCurve::at_temperature(Coexistence& states, LaneStatus& statuses) const {
  fail_outside(states.T, coldest().T, critical().T, "temperature", "K", statuses);
  fail_unconverged(evaluate(statuses.good(), states), states.T, "K", statuses);
}

void SaturationCurve::at_pressure(Coexistence& states, LaneStatus& statuses) const {
  const Lanes p = states.p;
  fail_outside(p, coldest().p * (1.0 - 1e-9), critical().p, "pressure", "Pa", statuses);

  // The secant method on ln p against 1/T, which is nearly a straight line.
  struct Search {
    double T_cold, T_warm, chord, slope, inverse_T, miss;
  };
  std::array<Search, block_size> searches{};
  LaneSet open = statuses.good();
  LaneSet converged;
  for (const std::size_t lane : open) {
    if (p[lane] >= critical().p || p[lane] <= coldest().p) {
      states.T[lane] = p[lane] >= critical().p ? critical().T : coldest().T;
      open.erase(lane);
      converged = converged | evaluate(LaneSet::only(lane), states);
      continue;
    }
    const auto cold = std::ranges::partition_point(
        milestones_, [&](const SaturationPoint& milestone) { return milestone.p > p[lane]; });
    const SaturationPoint& warm = *(cold - 1);
    const double chord = std::log(cold->p / warm.p) / (1.0 / cold->T - 1.0 / warm.T);
    searches[lane] = {.T_cold = cold->T,
                      .T_warm = warm.T,
                      .chord = chord,
                      .slope = chord,
                      .inverse_T = 1.0 / warm.T,
                      .miss = std::log(warm.p / p[lane])};
  }
  for (int step = 0; step < 60 && !open.empty(); ++step) {
    for (const std::size_t lane : open) {
      const Search& search = searches[lane];
      states.T[lane] = std::clamp(1.0 / (search.inverse_T - search.miss / search.slope),
                                  search.T_cold, search.T_warm);
    }
    open = evaluate(open, states);
    for (const std::size_t lane : open) {
      Search& search = searches[lane];
      const double inverse_T = 1.0 / states.T[lane];
      const double miss = std::log(states.p[lane] / p[lane]);
      const double secant = (miss - search.miss) / (inverse_T - search.inverse_T);
      if (std::abs(secant / search.chord - 1.0) < 0.5) search.slope = secant;
      search.inverse_T = inverse_T;
      search.miss = miss;
      // Neighbouring pieces meet only within their tolerance, which the later steps allow for.
      const double tolerance = step < 6 ? 1e-15 : piece_tolerance;
      if (std::abs(miss) <= tolerance * std::abs(search.slope * inverse_T)) {
        open.erase(lane);
        converged.insert(lane);
      }
    }
  }
  states.p = p;
  fail_unconverged(converged, p, "Pa", statuses);
}

}  // namespace orthobar
