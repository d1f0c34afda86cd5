#pragma once

#include <array>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "thermo/block.hpp"

namespace orthobar {

/// Heat capacity, enthalpy and entropy of a pure ideal gas at 1 bar, as cp/R, h/RT and s/R.
template <class N>
struct IdealOf {
  N cp;
  N h;
  N s;
};
using IdealProperties = IdealOf<double>;

/// One range of the form of McBride, Zehe and Gordon (2002): cp/R = sum of a[k] T^(k - 2), with
/// the integration constants b of h/R and s/R.
struct Nasa9Range {
  double T_min;
  double T_max;
  std::array<double, 7> a;
  std::array<double, 2> b;
};

/// A rigid rotor with harmonic vibrations. All temperatures are in K.
struct Molecule {
  double molar_mass;              ///< kg/mol
  std::vector<double> rotations;  ///< none for an atom, one if linear, else three
  double symmetry_number;
  std::vector<double> vibrations;  ///< one per mode
};

/// The heat capacity of a reference equation's ideal gas, as a sum of powers and of modes.
struct PlanckEinstein {
  /// cp/R = c T^t
  struct Power {
    double c, t;
  };
  /// A/RT = n ln(1 - g exp(-theta/T)); a harmonic vibration has g = 1.
  struct Mode {
    double n, theta, g;
  };

  std::vector<Power> powers;
  std::vector<Mode> modes;
};

/// h and s of an ideal gas at 298.15 K and 1 bar, in J/mol and J/(mol K).
struct StandardState {
  double h;
  double s;
};

/// The ideal gas of one component. R is the gas constant of its model.
class IdealGas {
 public:
  /// Ranges in ascending order, without gaps, whose entropy is that at `reference_pressure`.
  IdealGas(std::vector<Nasa9Range> ranges, double reference_pressure);
  explicit IdealGas(Molecule molecule);
  IdealGas(PlanckEinstein terms, double T_min, double T_max);

  /// Shifts h, or s, so that it has this value at 298.15 K and 1 bar, in J/mol or J/(mol K).
  void set_standard_enthalpy(double h, double R);
  void set_standard_entropy(double s, double R);

  /// Adds to h and s, in J/mol and J/(mol K).
  void shift(double h, double s, double R);

  /// On the zero that the gas was published with, if it has one.
  const std::optional<StandardState>& published() const { return published_; }
  void set_published(StandardState state) { published_ = state; }

  /// Whether h includes the enthalpy of formation and s is absolute, as reactions need.
  bool on_formation_basis() const { return on_formation_basis_; }
  void forget_formation_basis() { on_formation_basis_ = false; }

  double T_min() const { return T_min_; }
  double T_max() const { return T_max_; }
  bool covers(double T) const { return T >= T_min_ && T <= T_max_; }

  /// Extrapolates where `covers` is false; callers refuse such a T.
  IdealProperties at(double T) const;
  /// The same for a block.
  void at(LaneSet lanes, const Lanes& T, IdealOf<Lanes>& out) const;
  /// d(cp/R)/dT, in 1/K.
  double cp_slope(double T) const;

 private:
  std::variant<std::vector<Nasa9Range>, Molecule, PlanckEinstein> form_;
  std::optional<StandardState> published_;
  double T_min_;
  double T_max_;
  bool on_formation_basis_ = true;
  double h_shift_ = 0.0;  ///< over R, in K
  double s_shift_ = 0.0;  ///< over R
};

}  // namespace orthobar
