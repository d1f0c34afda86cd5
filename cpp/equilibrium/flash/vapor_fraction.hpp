#pragma once

#include "equilibrium/mixture.hpp"

// What counts as vapour; docs/mixtures.md gives the rules in words.

namespace orthobar {

/// Whether the least packed of these phases is a vapour. No other can be.
bool has_vapor(Mixture& mixture, const PhaseSet& set);

/// The share of the moles that is vapour.
double vapor_fraction(Mixture& mixture, const PhaseSet& set);

}  // namespace orthobar
