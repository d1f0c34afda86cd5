#pragma once

#include "equilibrium/flash/specified_state.hpp"

namespace orthobar {

/// The stable phases of the feed z with the given h, or s, at the pressure of `search`, by Newton's
/// method in T and the amounts together (Michelsen 1999). Empty where that does not converge, as
/// across a jump; `find_state` is then sure.
std::optional<PhaseSet> newton_at_caloric(Mixture& mixture, std::span<const Substance> substances,
                                          const Vector& z, bool is_enthalpy, double target,
                                          const Search& search, const PhaseSet* nearby);

}  // namespace orthobar
