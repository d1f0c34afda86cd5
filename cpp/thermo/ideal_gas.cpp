#include "thermo/ideal_gas.hpp"

#include <cmath>
#include <utility>

#include "thermo/constants.hpp"

namespace orthobar {
namespace {

const Nasa9Range* range_at(const std::vector<Nasa9Range>& ranges, double T) {
  const Nasa9Range* range = ranges.data();
  while (T > range->T_max && range != &ranges.back()) ++range;
  return range;
}

IdealProperties evaluate(const std::vector<Nasa9Range>& ranges, double T) {
  const Nasa9Range* range = range_at(ranges, T);
  const auto& a = range->a;
  const double u = 1.0 / T;
  const double ln_T = std::log(T);
  return {
      .cp = u * (u * a[0] + a[1]) + a[2] + T * (a[3] + T * (a[4] + T * (a[5] + T * a[6]))),
      .h = u * (-u * a[0] + a[1] * ln_T + range->b[0]) + a[2] +
           T * (a[3] / 2 + T * (a[4] / 3 + T * (a[5] / 4 + T * a[6] / 5))),
      .s = -u * (u * a[0] / 2 + a[1]) + a[2] * ln_T + range->b[1] +
           T * (a[3] + T * (a[4] / 2 + T * (a[5] / 3 + T * a[6] / 4))),
  };
}

IdealProperties evaluate(const Molecule& molecule, double T) {
  const double kT = boltzmann * T;
  const double inverse_wavelength2 =
      2.0 * pi * molecule.molar_mass / avogadro * kT / (planck * planck);
  double ln_partition = 1.5 * std::log(inverse_wavelength2) + std::log(kT / standard_pressure);

  double classical_cp = 2.5;
  const auto& theta = molecule.rotations;
  if (theta.size() == 1) {
    classical_cp += 1.0;
    ln_partition += std::log(T / (molecule.symmetry_number * theta[0]));
  } else if (theta.size() == 3) {
    classical_cp += 1.5;
    ln_partition += std::log(std::sqrt(pi * T * T * T / (theta[0] * theta[1] * theta[2])) /
                             molecule.symmetry_number);
  }

  IdealProperties sum{.cp = classical_cp, .h = classical_cp, .s = classical_cp + ln_partition};
  for (const double vibration : molecule.vibrations) {
    const double u = vibration / T;
    const double ground_state = -std::expm1(-u);
    const double energy = u * std::exp(-u) / ground_state;
    sum.cp += u * energy / ground_state;
    sum.h += energy;
    sum.s += energy - std::log(ground_state);
  }
  return sum;
}

double slope_of_cp(const std::vector<Nasa9Range>& ranges, double T) {
  const auto& a = range_at(ranges, T)->a;
  return -(2 * a[0] / T + a[1]) / (T * T) + a[3] + T * (2 * a[4] + T * (3 * a[5] + T * 4 * a[6]));
}

double slope_of_cp(const Molecule& molecule, double T) {
  double sum = 0.0;
  for (const double vibration : molecule.vibrations) {
    const double u = vibration / T;
    const double ratio = u / std::expm1(-u);
    sum += ratio * ratio * std::exp(-u) * (u / std::tanh(0.5 * u) - 2.0) / T;
  }
  return sum;
}

}  // namespace

IdealGas::IdealGas(std::vector<Nasa9Range> ranges, double reference_pressure)
    : T_min_(ranges.front().T_min),
      T_max_(ranges.back().T_max),
      s_shift_(std::log(reference_pressure / standard_pressure)) {
  form_ = std::move(ranges);
}

IdealGas::IdealGas(Molecule molecule) : form_(std::move(molecule)), T_min_(0.0), T_max_(infinity) {}

void IdealGas::set_standard_enthalpy(double h) {
  h_shift_ += h / gas_constant - at(standard_temperature).h * standard_temperature;
}

void IdealGas::set_standard_entropy(double s) {
  s_shift_ += s / gas_constant - at(standard_temperature).s;
}

IdealProperties IdealGas::at(double T) const {
  IdealProperties result = std::visit([T](const auto& form) { return evaluate(form, T); }, form_);
  result.h += h_shift_ / T;
  result.s += s_shift_;
  return result;
}

double IdealGas::cp_slope(double T) const {
  return std::visit([T](const auto& form) { return slope_of_cp(form, T); }, form_);
}

}  // namespace orthobar
