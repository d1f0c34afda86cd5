#pragma once

#include "equilibrium/envelope/diagram.hpp"
#include "equilibrium/envelope/wilson.hpp"

namespace orthobar {

/// The stable tie lines of a binary at T or p: first the curves that have a vapour, with the liquid
/// first in each point, then those of two liquids. `poll` may throw to stop.
Diagram binary_diagram(const Model& model, std::span<const Volatility> volatilities,
                       bool at_temperature, double given, FunctionRef<void()> poll);

}  // namespace orthobar
