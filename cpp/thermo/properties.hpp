#pragma once

#include <span>

#include "thermo/lane_status.hpp"
#include "thermo/phase_properties.hpp"
#include "thermo/substance.hpp"

namespace orthobar {

/// The derivative of a, `in_T` times in T and `in_rho` times in rho: any total order to 3, or 4
/// in density alone.
void partial_derivative(const Model& model, LaneSet lanes, const Coordinates& at, int in_T,
                        int in_rho, Lanes& out);

/// ln(phi) + ln(Z) of every component: the residual chemical potential over RT at fixed T and V.
void residual_potentials(const Model& model, LaneSet lanes, const Coordinates& at,
                         std::span<Lanes> out);

void residual_derivatives(const Model& model, LaneSet lanes, const Coordinates& at,
                          ResidualOf<Lanes>& out);

/// The mole-fraction average of the ideal gases, with the entropy of mixing.
IdealProperties ideal_mixture(std::span<const Substance> substances, double T,
                              std::span<const double> x);

/// The same for a block. A lane fails if its T is outside the data. Throws if a component that is
/// present has none at all.
void mix_ideal_gases(std::span<const Substance> substances, LaneSet lanes, const Lanes& T,
                     Compositions x, LaneStatus& statuses, IdealOf<Lanes>& sum);

/// In kg/mol. Throws if a component that is present has none.
double molar_mass(std::span<const Substance> substances, std::span<const double> x);

/// Throws if (dp/drho)/RT is so small that rounding would decide how the density changes.
void require_stiffness(double stiffness, double T, double rho);

/// Fills in what these `needs` of quantities.def ask for, from the T and rho of `phases`. The molar
/// mass is NaN if that of a component that is present is not known.
void describe_phases(const Model& model, std::span<const Substance> substances, unsigned needs,
                     LaneSet lanes, const Lanes& p, Compositions x, LaneStatus& statuses,
                     PropertyBlock& phases);

/// A quantity that has a formula, of phases so described.
void apply_formula(Quantity quantity, LaneSet lanes, const PropertyBlock& phases, Lanes& out);

}  // namespace orthobar
