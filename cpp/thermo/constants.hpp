#pragma once

#include <limits>
#include <numbers>

namespace orthobar {

using std::numbers::pi;

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

// The defining constants of the 2019 SI.
inline constexpr double boltzmann = 1.380649e-23;             // J/K
inline constexpr double avogadro = 6.02214076e23;             // 1/mol
inline constexpr double planck = 6.62607015e-34;              // J s
inline constexpr double gas_constant = boltzmann * avogadro;  // J/(mol K)

inline constexpr double standard_pressure = 1e5;        // Pa
inline constexpr double standard_temperature = 298.15;  // K

/// Molecules per Å³ in 1 mol/m³.
inline constexpr double molecules_per_angstrom3 = avogadro * 1e-30;

/// (1 debye)² / (4 pi epsilon_0 k), in K Å³.
inline constexpr double debye_squared = 1e-19 / boltzmann;

}  // namespace orthobar
