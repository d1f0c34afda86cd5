#pragma once

#include "equilibrium/mixture.hpp"

namespace orthobar {

/// Whether a phase is on the liquid branch of an isotherm that has a loop. With `or_dense`, also if
/// it is supercritical, but on the dense side of a marked softening of its isotherm.
bool is_liquid(const Mixture& mixture, const PhaseSet& set, const MixturePhase& phase,
               bool or_dense = false);

/// The share of the moles that is vapour. Of several phases, the vapour is the least packed unless
/// that is a liquid too.
double vapor_fraction(const Mixture& mixture, const PhaseSet& set);

}  // namespace orthobar
