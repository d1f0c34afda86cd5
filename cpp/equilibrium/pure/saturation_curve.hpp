#pragma once

#include <array>
#include <vector>

#include "equilibrium/pure/pure_kernels.hpp"
#include "equilibrium/pure/saturation_march.hpp"
#include "runtime/lazy.hpp"
#include "thermo/lane_status.hpp"

namespace orthobar {

/// The vapour-liquid curve of a pure fluid, from its critical point down.
///
/// Between two milestones the curve is a Chebyshev interpolant of converged states, made on first
/// use and checked against the milestones, which are not among its nodes and lie where its error
/// is greatest. A piece that misses them by more than 1e-12 only starts Newton's method.
class SaturationCurve {
 public:
  SaturationCurve(const Model& model, const CriticalPoint& critical);

  const SaturationPoint& critical() const { return milestones_.front(); }
  const SaturationPoint& coldest() const { return milestones_.back(); }

  /// Completes the good lanes of `states` from their T, or from their p.
  void at_temperature(Coexistence& states, LaneStatus& statuses) const;
  void at_pressure(Coexistence& states, LaneStatus& statuses) const;

  /// As `at_temperature`, for lanes known to lie on the curve. Returns those that converged.
  LaneSet evaluate(LaneSet lanes, Coexistence& states) const;

  /// The interpolant alone, at a T on the curve. Returns whether that is the final answer.
  bool look_up(double T, SaturationPoint& state) const;
  /// Its liquid density alone, roughly, as a starting value.
  double liquid_near(double T) const;

 private:
  double s_of(double T) const;
  const CurvePiece& piece_at(double s) const;
  CurvePiece build_piece(std::size_t index) const;
  bool meets_milestones(const CurvePiece& piece, std::size_t index) const;
  CurvePiece::Values values_of(const Coexistence& states, std::size_t lane) const;
  /// The interpolant alone. Returns the lanes for which that is not the final answer.
  LaneSet interpolate(LaneSet lanes, Coexistence& states) const;

  const Model& model_;
  const PureKernels& kernels_;
  double inverse_Tc_;
  std::vector<SaturationPoint> milestones_;
  std::array<std::size_t, regular_steps> first_piece_{};  ///< of each regular step
  std::vector<Lazy<CurvePiece>> pieces_;
};

}  // namespace orthobar
