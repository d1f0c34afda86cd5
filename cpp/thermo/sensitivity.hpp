#pragma once

#include <string_view>

#include "thermo/model.hpp"

namespace orthobar {

/// One number of a model: that of component i, for which j is i, or that of the unlike pair i, j.
struct ParameterId {
  std::string_view name;
  std::size_t i;
  std::size_t j;
};

/// The derivative of a model with respect to one of its parameters, theta. Immutable.
class Sensitivity {
 public:
  /// Element k is the k-th derivative along a direction, over k!.
  using Series = std::array<Lanes, 4>;

  Sensitivity() = default;
  Sensitivity(const Sensitivity&) = delete;
  Sensitivity& operator=(const Sensitivity&) = delete;
  virtual ~Sensitivity();

  /// da/dtheta at fixed T, rho and x.
  virtual void value(LaneSet lanes, const Coordinates& at, Lanes& out) const = 0;
  /// The first two elements of `series` with no u, at a fraction of its cost.
  virtual void slope(LaneSet lanes, const Coordinates& at, const Coordinates& v,
                     Series& out) const = 0;
  /// da/dtheta as a series along v, where the state moves by u for a unit of theta.
  virtual void series(LaneSet lanes, const Coordinates& at, const Coordinates& u,
                      const Coordinates& v, Series& out) const = 0;
};

}  // namespace orthobar
