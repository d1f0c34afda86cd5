#pragma once

#include <vector>

#include "equilibrium/envelope/boundary_system.hpp"
#include "math/function_ref.hpp"

namespace orthobar {

/// The solutions of a BoundarySystem with one variable fixed, followed by continuation after
/// Michelsen (1980). The tangents of the nodes point forward.
class BoundaryCurve {
 public:
  using Test = FunctionRef<bool(const BoundaryNode&)>;
  using Function = FunctionRef<double(const BoundaryNode&)>;

  /// Follows the tangent of `start` while `keep_going`, and up to an end of t at 0 or 1. The node
  /// that fails the test is kept. A `stride` of 0.03 makes a smooth plot, and one of 0.15 is quick.
  BoundaryCurve(const BoundarySystem& system, std::size_t fixed, BoundaryNode start, double stride,
                Test keep_going);

  const BoundarySystem& system() const { return system_; }
  std::vector<BoundaryNode>& nodes() { return nodes_; }
  /// Whether it ended because no further step converged.
  bool stalled() const { return stalled_; }

  /// Whether `insert_zeros` saw a change of sign that it could not solve for.
  bool missed_zero() const { return missed_zero_; }

  /// Inserts a node wherever `function` changes sign, and gives those nodes.
  std::vector<BoundaryNode> insert_zeros(Function function);
  std::vector<BoundaryNode> insert_critical_points();

  /// Moves the end, which fails the test, back to where the test last holds.
  void trim_end(Test holds);

 private:
  std::optional<BoundaryNode> advance(const BoundaryNode& from, double length) const;
  std::size_t parameter_between(const BoundaryNode& a, const BoundaryNode& b) const;
  std::optional<BoundaryNode> between(const BoundaryNode& a, const BoundaryNode& b,
                                      double share) const;
  double weight(const Vector& X, std::size_t variable) const;
  void orient(BoundaryNode& node, const Vector& forward) const;

  const BoundarySystem& system_;
  std::size_t fixed_;
  std::vector<BoundaryNode> nodes_;
  bool stalled_ = false;
  bool missed_zero_ = false;
};

}  // namespace orthobar
