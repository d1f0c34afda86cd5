#pragma once

#include <array>
#include <string_view>

#include "thermo/quantities.hpp"

namespace orthobar {

/// A zero of enthalpy and entropy: the values of each pure component as a saturated liquid.
struct Zero {
  std::string_view name;
  Quantity held;    ///< T or p; none for a zero of the ideal-gas data
  double value;     ///< K or Pa; zero for the triple point
  Quantity energy;  ///< u or h
  double energy_mass;
  double s_mass;
};

inline constexpr std::array zeros{Zero{"default", Quantity::none, 0.0, Quantity::h, 0.0, 0.0},
                                  Zero{"steam", Quantity::T, 0.0, Quantity::u, 0.0, 0.0},
                                  Zero{"IIR", Quantity::T, 273.15, Quantity::h, 200e3, 1e3},
                                  Zero{"NBP", Quantity::p, 101325.0, Quantity::h, 0.0, 0.0},
                                  Zero{"ASHRAE", Quantity::T, 233.15, Quantity::h, 0.0, 0.0},
                                  Zero{"published", Quantity::none, 0.0, Quantity::h, 0.0, 0.0}};

}  // namespace orthobar
