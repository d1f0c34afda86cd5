#pragma once

#include "equilibrium/density/branches.hpp"
#include "equilibrium/pure/saturation_curve.hpp"

namespace orthobar {

/// The branches of a pure fluid's isotherm, which serves all lanes.
///
/// Those of an empirical equation are followed into the dome from its saturated phases. Each ends
/// at its spinodal, or where it starts to steepen again short of one: beyond lie false branches.
Branches branches_of(const Model& model, const SaturationCurve* curve, const Isotherms& isotherm,
                     double T);

}  // namespace orthobar
