#pragma once

#include <optional>

#include "equilibrium/mixture.hpp"

namespace orthobar {

/// A solution of a BoundarySystem, and the way on from it.
struct BoundaryNode {
  Vector X;
  Vector tangent;
  int steps = 0;  ///< of Newton's method
};

/// Two phases a and b in equilibrium, with a fixed share of the feed in b. The feed moves along the
/// line `feed + t * drift`.
///
/// The variables X are ln(x_b/x_a) of each component, then the five below; two are held. Densities
/// are among them, so no root is ever chosen, and a pure fluid or an azeotrope is nothing special.
class BoundarySystem {
 public:
  BoundarySystem(Mixture& mixture, const Vector& feed, const Vector& drift, double share)
      : mixture_(mixture), feed_(feed), drift_(drift), share_(share) {}
  BoundarySystem(Mixture& mixture, const Vector& feed, double share)
      : BoundarySystem(mixture, feed, Vector(feed.size(), 0.0), share) {}

  std::size_t ln_density_ratio() const { return feed_.size(); }  ///< of b over a
  std::size_t ln_rho() const { return feed_.size() + 1; }        ///< of a
  std::size_t ln_T() const { return feed_.size() + 2; }
  std::size_t ln_p() const { return feed_.size() + 3; }
  std::size_t t() const { return feed_.size() + 4; }
  std::size_t size() const { return feed_.size() + 5; }

  Mixture& mixture() const { return mixture_; }

  /// The variable in which the phases differ most; it is zero at a critical point.
  std::size_t widest_gap(const Vector& X) const;
  double separation(const Vector& X) const { return std::abs(X[widest_gap(X)]); }

  /// X of two phases with psi set, at t = 0.
  Vector variables(const PhaseSet& set) const;
  /// The phases a and b at X, complete.
  PhaseSet phases(const Vector& X) const;

  /// Newton's method from X with two variables held. The tangent is dX over d `moving`. Empty if it
  /// does not converge to two distinct, mechanically stable phases.
  std::optional<BoundaryNode> solve(Vector X, std::size_t fixed, std::size_t moving) const;

 private:
  PhaseSet bare_phases(const Vector& X, std::array<double, 2>& sums) const;
  bool linearise(const Vector& X, std::span<double> residual, Matrix& jacobian) const;

  Mixture& mixture_;
  Vector feed_;
  Vector drift_;
  double share_;
};

}  // namespace orthobar
