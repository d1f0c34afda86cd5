#pragma once

#include <optional>

#include "equilibrium/reaction/stoichiometry.hpp"

namespace orthobar {

/// The amounts at chemical equilibrium of species with potentials `pure[i] + ln x_i`, over RT.
/// Species that the feed cannot make are exactly zero. Leaves the stoichiometry rebased on the
/// result. `start` has mole fractions near the answer, if any are known.
std::optional<Vector> ideal_equilibrium(Stoichiometry& stoichiometry, const Vector& pure,
                                        const Vector* start = nullptr);

}  // namespace orthobar
