#pragma once

#include "thermo/model.hpp"

namespace orthobar {

/// Saturation states of a pure fluid, one per lane.
struct Coexistence {
  Lanes T{};
  Lanes p{};
  Lanes rho_liquid{};
  Lanes rho_vapor{};
};

/// Newton's method from the densities in `states`, at their T. Returns the lanes that reached two
/// distinct, mechanically stable phases of equal pressure and chemical potential.
LaneSet refine_coexistence(const Model& model, LaneSet lanes, Coexistence& states);

}  // namespace orthobar
