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

Specification specification_of(py::handle name);

/// From the members of a `_reactions.Chemistry`, which must outlive the result.
Chemistry chemistry_of(const Fluid& fluid, py::handle conserved, py::handle inerts,
                       py::handle thermochemistry);

}  // namespace orthobar::bindings
