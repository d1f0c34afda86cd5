#pragma once

#include "equilibrium/mixture.hpp"

namespace orthobar {

/// Converges two phases that hold the feed and are close to equilibrium at the T and p of the set.
/// Amounts and densities move together, on curvatures that are kept for as long as they serve, so
/// a step costs one evaluation of the potentials. Returns false, with the set unchanged, unless
/// every step is short and gains fast.
bool polish_split(Mixture& mixture, PhaseSet& set);

}  // namespace orthobar
