#pragma once

#include "equilibrium/mixture.hpp"
#include "equilibrium/pure/critical_point.hpp"

namespace orthobar {

/// The least dense stable critical point of composition z, by the conditions of Heidemann and
/// Khalil (1980). Throws if there is none.
CriticalPoint mixture_critical_point(Mixture& mixture, const Vector& z);

}  // namespace orthobar
