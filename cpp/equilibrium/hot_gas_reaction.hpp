#pragma once

#include <span>

#include "equilibrium/chemistry.hpp"
#include "equilibrium/volatility.hpp"
#include "thermo/model.hpp"

namespace orthobar {

/// Equilibria of one reaction in a gas, a state in each lane.
struct GasEquilibria {
  std::span<Lanes> x;
  Lanes rho{};
  Lanes amount{};  ///< per mole of feed
};

/// The common case of a Reactor, at the speed of the vector kernels: a single reaction in a thin
/// gas well above the critical temperature of every species. Returns the lanes that were of that
/// kind, converged, and are `plainly_stable`; the rest are for a Reactor.
LaneSet react_in_hot_gas(const Model& model, std::span<const Substance> substances,
                         std::span<const Volatility> volatilities, const Chemistry& chemistry,
                         LaneSet lanes, const Coordinates& feed, const Lanes& p,
                         GasEquilibria& out);

}  // namespace orthobar
