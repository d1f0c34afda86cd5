#pragma once

#include <optional>

#include "thermo/isotherm.hpp"

// The slow, sure way to read an isotherm: sample all of it. Every function takes an isotherm that
// serves all lanes.

namespace orthobar {

/// A stretch of an isotherm on which the pressure rises with density.
struct Branch {
  IsothermPoint begin;
  IsothermPoint end;

  bool reaches(double P) const { return P >= begin.P && P <= end.P; }
};

/// The vapour branch starts at zero density. The liquid branch is the first that extends to the
/// model's liquid packing, which passes over false branches on either side. An isotherm without a
/// loop has one branch that is both.
struct Branches {
  std::optional<Branch> vapor;
  std::optional<Branch> liquid;

  bool has_loop() const { return vapor && liquid && liquid->begin.rho > 0.0; }
};

Branches find_branches(const Isotherms& isotherm, const PackingLimits& packing);

/// Where the slope is zero between two points, of which one rises.
IsothermPoint spinodal_between(const Isotherms& isotherm, const IsothermPoint& a,
                               const IsothermPoint& b);

/// The point of a branch with the given P.
std::optional<IsothermPoint> root_on(const Isotherms& isotherm, const Branch& branch, double P);

struct SoftestPoint {
  IsothermPoint point;
  bool is_inflection;
};

/// Where dP/drho is least, leaving out a final plunge of the pressure, which is no phase change.
std::optional<SoftestPoint> softest_point(const Isotherms& isotherm, const PackingLimits& packing);

}  // namespace orthobar
