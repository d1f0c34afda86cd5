#pragma once

#include "equilibrium/pure/saturation_curve.hpp"
#include "thermo/lane_status.hpp"
#include "thermo/model.hpp"

namespace orthobar {

/// `stable` is the branch of lower Gibbs energy at the given composition; whether a mixture would
/// rather split is for the stability test.
enum class Phase : unsigned char { stable, liquid, vapor };

struct DensityProblem {
  const Model& model;
  const SaturationCurve* curve;  ///< of a pure fluid, if it has one
  const Isotherms& isotherms;    ///< at T and x
  const Lanes& T;
  const Lanes& p;
  Compositions x;
  Phase phase;
};

/// The density of every good lane.
void solve_density(const DensityProblem& problem, LaneStatus& statuses, Lanes& rho);

}  // namespace orthobar
