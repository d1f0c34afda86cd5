#pragma once

#include "structure/shells.hpp"

namespace orthobar {

/// A square well of range lambda on hard spheres of Percus and Yevick, in the FMSA. All of its
/// solution follows from f(lambda - y), the inverse transform of (lambda s - 1)/(s Q(s))².
struct SquareWellSource {
  SquareWellSource(const ShellSolver& solver, double lambda);

  ShellFunction step;    ///< the inverse transform of 1/(s Q²), as far as the well is wide
  ShellFunction inward;  ///< f(lambda - y)

  /// f(1 + y). Mirroring the well maps its cells onto each other.
  ShellFunction outward() const;
};

}  // namespace orthobar
