#pragma once

#include <array>
#include <vector>

#include "equilibrium/saturation_march.hpp"
#include "runtime/lazy.hpp"
#include "thermo/verdicts.hpp"

namespace orthobar {

/// The vapour-liquid curve of a pure fluid, from its critical point down.
///
/// Between two milestones the curve is a Chebyshev interpolant of converged states, made on first
/// use and checked against the milestones, which are not among its nodes and lie where its error
/// is greatest. A piece that misses them by more than 1e-12 only starts Newton's method.
class SaturationCurve {
 public:
  SaturationCurve(const Model& model, const CriticalPoint& critical);

  const Milestone& critical() const { return milestones_.front(); }
  const Milestone& coldest() const { return milestones_.back(); }

  /// Completes the good lanes of `states` from their T, or from their p.
  void at_temperature(Coexistence& states, Verdicts& verdicts) const;
  void at_pressure(Coexistence& states, Verdicts& verdicts) const;

  /// As `at_temperature`, for lanes known to lie on the curve. Returns those that converged.
  LaneSet evaluate(LaneSet lanes, Coexistence& states) const;

  /// The interpolant alone, at a T on the curve. Returns whether that is the final answer.
  bool look_up(double T, Milestone& state) const;
  /// Its liquid density alone, roughly, as a starting value.
  double liquid_near(double T) const;

 private:
  /// rho_liquid, ln(p/pc), Z_vapor and one unused, so that the four share vector instructions.
  using Values = std::array<double, 4>;

  struct Piece {
    std::array<Values, block_size> powers;
    std::size_t terms;
    double centre;
    double inverse_half_width;
    bool exact;

    Values at(double s) const;
  };

  double s_of(double T) const;
  const Piece& piece_at(double s) const;
  Piece build_piece(std::size_t index) const;
  Values values_of(double T, double p, double rho_liquid, double rho_vapor) const;

  const Model& model_;
  double inverse_Tc_;
  std::vector<Milestone> milestones_;
  std::array<std::size_t, regular_steps> first_piece_{};  ///< of each regular step
  std::vector<Lazy<Piece>> pieces_;
};

}  // namespace orthobar
