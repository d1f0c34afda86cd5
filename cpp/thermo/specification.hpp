#pragma once

#include "thermo/quantities.hpp"

namespace orthobar {

/// The two quantities that are given to a flash, in the order of its inputs.
struct Specification {
  Quantity first;
  Quantity second;

  friend bool operator==(Specification, Specification) = default;

  constexpr Quantity operator[](std::size_t k) const { return k == 0 ? first : second; }
  constexpr bool has(Quantity quantity) const { return first == quantity || second == quantity; }
  constexpr bool is_caloric() const {
    return has(Quantity::u) || has(Quantity::h) || has(Quantity::s);
  }
};

constexpr Specification molar(Specification given) {
  return {molar(given.first), molar(given.second)};
}

constexpr bool gives_vapor_fraction(Specification given) {
  return molar(given.second) == Quantity::vapor_fraction;
}

/// No temperature is sought outside these, in K.
inline constexpr double coldest_sought = 0.5;
inline constexpr double hottest_sought = 2e4;
/// Nor a pressure above this, in Pa.
inline constexpr double highest_sought_p = 1e12;

/// What the lever rule averages: the volume in place of rho, and any other quantity itself.
constexpr double additive(Quantity quantity, double value) {
  return quantity == Quantity::rho ? 1.0 / value : value;
}

struct SpecificationRow {
  int number;  ///< in orthobar.h
  Specification given;
};

/// Every pair that fixes a state. Either member may also be given on the mass basis.
inline constexpr auto specifications = [] {
  using enum Quantity;
  return std::to_array<SpecificationRow>({{102, {T, p}},
                                          {103, {p, h}},
                                          {104, {p, s}},
                                          {105, {T, rho}},
                                          {106, {T, vapor_fraction}},
                                          {107, {p, vapor_fraction}},
                                          {108, {T, s}},
                                          {109, {p, u}},
                                          {110, {p, rho}},
                                          {111, {rho, u}},
                                          {112, {rho, h}},
                                          {113, {rho, s}},
                                          {114, {h, s}}});
}();

constexpr bool is_specification(Specification given) {
  // NOLINTNEXTLINE(readability-use-anyofallof): <algorithm> is slow to compile
  for (const SpecificationRow& row : specifications) {
    if (row.given == molar(given)) return true;
  }
  return false;
}

}  // namespace orthobar
