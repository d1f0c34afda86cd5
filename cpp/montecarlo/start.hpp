#pragma once

#include <span>

#include "montecarlo/particle.hpp"
#include "montecarlo/system.hpp"

namespace orthobar::mc {

/// Refuses a box that is too small for the cutoff or the range of the potential.
void check_edge(const System& system, double edge);

/// A configuration without overlaps, with that many particles of each species, or a refusal.
Configuration arrange(const System& system, std::span<const std::size_t> counts, double edge,
                      Random& random, Poll poll);

}  // namespace orthobar::mc
