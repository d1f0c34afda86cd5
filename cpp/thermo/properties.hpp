#pragma once

#include <span>

#include "thermo/lane_status.hpp"
#include "thermo/model.hpp"
#include "thermo/substance.hpp"

namespace orthobar {

/// The derivative of a, `in_T` times in T and `in_rho` times in rho: any total order to 3, or 4
/// in density alone.
void partial_derivative(const Model& model, LaneSet lanes, const Coordinates& at, int in_T,
                        int in_rho, Lanes& out);

/// ln(phi) + ln(Z) of every component: the residual chemical potential over RT at fixed T and V.
void residual_potentials(const Model& model, LaneSet lanes, const Coordinates& at,
                         std::span<Lanes> out);

using Residual = ResidualOf<double>;

std::array<Residual, block_size> residual_derivatives(const Model& model, LaneSet lanes,
                                                      const Coordinates& at);

/// The mole-fraction average of the ideal gases, with the entropy of mixing.
IdealProperties ideal_mixture(std::span<const Substance> substances, double T,
                              std::span<const double> x);

/// Whether `ideal_mixture` has data for this state; if T is outside them, the lane fails. Throws
/// if a component that is present has none at all.
bool require_ideal_gas(std::span<const Substance> substances, double T, std::span<const double> x,
                       std::size_t lane, LaneStatus& statuses);

/// In kg/mol. Throws if a component that is present has none.
double molar_mass(std::span<const Substance> substances, std::span<const double> x);

/// Throws if (dp/drho)/RT is so small that rounding would decide how the density changes.
void require_stiffness(double stiffness, double T, double rho);

/// The properties of one homogeneous phase, in SI molar units. Z is given, not derived: a cold
/// liquid's pressure is known far better than its density can tell.
struct PhaseProperties {
  double T;
  double rho;
  double Z;
  Residual residual;

  /// (dp/drho)/RT and (dp/dT)/(rho R)
  double stiffness() const;
  double thermal_pressure() const;

  double compressibility() const;
  double expansivity() const;
  double residual_enthalpy() const;

  double u(const IdealProperties& ideal) const;
  double h(const IdealProperties& ideal) const;
  double s(const IdealProperties& ideal) const;
  double cv(const IdealProperties& ideal) const;
  double cp(const IdealProperties& ideal) const;
  double joule_thomson(const IdealProperties& ideal) const;
  /// NaN where the phase cannot carry sound.
  double speed_of_sound(const IdealProperties& ideal, double molar_mass) const;
};

}  // namespace orthobar
