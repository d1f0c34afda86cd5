#pragma once

#include "fitting/variation.hpp"
#include "math/small_array.hpp"
#include "math/taylor.hpp"

namespace orthobar {

/// A value and its derivative in one parameter.
using Varying = Taylor<double, 1>;

/// What is measured of a phase, in the order of the derivatives it needs: pressure needs only the
/// energy, since equal Gibbs energies fix it.
enum class Measured : unsigned char { pressure, density, enthalpy, cv, cp, speed_of_sound };

/// A_mn is a, differentiated m times in T and n times in rho, times T^m rho^n. Only those that a
/// property needs are set.
struct Derivatives {
  Lanes A00, A01, A02, A10, A11, A20;
};

/// How a block of homogeneous phases answers a change of the parameters at fixed T and x.
class PhaseResponse {
 public:
  /// Fails the lanes that lack the ideal-gas data which `measured` needs. `at` outlives it.
  PhaseResponse(const Variation& variation, Measured measured, const Coordinates& at,
                LaneStatus& statuses);

  /// da/dtheta_k at fixed density, which is also d(g/RT)/dtheta_k at fixed pressure.
  double energy_change(std::size_t k, std::size_t lane) const { return varied_[k].A00[lane]; }

  /// A property up to the one prepared for, other than pressure, while p/RT changes by `dP` for a
  /// unit of theta_k. Enthalpy is the residual one. With k the number of parameters, only dP
  /// changes it.
  Varying property(Measured measured, std::size_t k, std::size_t lane, double dP) const;

 private:
  void differentiate_state(const Model& model, LaneSet lanes);
  void differentiate_parameter(const Sensitivity& sensitivity, LaneSet lanes,
                               Derivatives& out) const;

  Measured measured_;
  const Coordinates& at_;
  double R_;
  Derivatives values_;
  Derivatives compressed_;  ///< the derivatives of `values_` in ln rho
  SmallArray<Derivatives, 8> varied_;
  Lanes ideal_cp_;  ///< over R
  Lanes molar_mass_;
};

}  // namespace orthobar
