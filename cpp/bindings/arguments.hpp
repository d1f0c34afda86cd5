#pragma once

#include "bindings/broadcast.hpp"
#include "calls/fluid.hpp"
#include "equilibrium/flash/specifications.hpp"

// Arguments that more than one area of the module reads.

namespace orthobar::bindings {

inline Phase branch_of(py::handle name) {
  constexpr std::array phases{Phase::stable, Phase::liquid, Phase::vapor, Phase::vapor};
  return phases[choose(name, "phase", {"stable", "liquid", "vapor", "vapour"})];
}

inline BoundaryBranch boundary_branch_of(py::handle name) {
  return static_cast<BoundaryBranch>(choose(name, "branch", {"lower", "upper"}));
}

/// From its place in `_core.QUANTITIES`.
inline Quantity quantity_of(std::size_t index) { return quantities.at(index).id; }

/// From a tuple of two such places.
inline Specification specification_of(py::handle pair) {
  const auto places = pair.cast<std::pair<std::size_t, std::size_t>>();
  return {quantity_of(places.first), quantity_of(places.second)};
}

/// From the members of a `_reactions.Chemistry`, which must outlive the result.
Chemistry chemistry_of(const Fluid& fluid, py::handle conserved, py::handle inerts,
                       py::handle thermochemistry);

}  // namespace orthobar::bindings
