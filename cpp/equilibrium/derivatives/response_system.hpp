#pragma once

#include <span>
#include <vector>

#include "math/linear.hpp"

namespace orthobar {

/// The linear equations for the changes of some variables, with one right side for each cause of
/// change. The changes of held variables are known, and there is one equation for each other.
class ResponseSystem {
 public:
  ResponseSystem(std::size_t variables, std::size_t causes);

  std::size_t variables() const { return changes_.rows(); }
  std::size_t causes() const { return changes_.columns(); }

  /// The variable changes only as `change` is set for it.
  void hold(std::size_t variable) { held_[variable] = true; }
  double& change(std::size_t variable, std::size_t cause) { return changes_(variable, cause); }
  double change(std::size_t variable, std::size_t cause) const { return changes_(variable, cause); }

  /// The changes, weighted by `form`, equal `sources`. Pivots are chosen among the equations as
  /// multiplied by `scale`.
  void add_equation(const Vector& form, const Vector& sources, double scale = 1.0);

  /// Finds the changes. Returns a bound on their rounding error, relative to the largest change of
  /// the same cause; it is infinite or NaN if the equations are singular.
  double solve();

 private:
  /// What `solve` does for one cause, given the influence of each equation on each unknown.
  double refine(std::size_t cause, std::span<const std::size_t> unknowns, const Matrix& influence);

  Matrix forms_;
  Matrix sources_;
  Matrix changes_;
  std::vector<bool> held_;
  std::size_t equations_ = 0;
};

}  // namespace orthobar
