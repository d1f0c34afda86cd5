#pragma once

#include <span>
#include <vector>

#include "fitting/residuals.hpp"

namespace orthobar {

/// What the residuals and their Jacobian at one point say of a least-squares problem.
struct Linearised {
  /// The standard deviations of the parameters for residuals of unit variance, and their row-major
  /// correlations. NaN where the data are blind.
  std::vector<double> deviations;
  std::vector<double> correlations;
  std::size_t rank = 0;
  double squares = 0.0;    ///< the sum of the squared residuals
  double removable = 0.0;  ///< the part of it that a Gauss-Newton step would remove
};

/// Each parameter is measured in its scale, and one whose scale is zero is held.
Linearised linearise(ValueRows<const double> rows, std::size_t count,
                     std::span<const double> scales);

}  // namespace orthobar
