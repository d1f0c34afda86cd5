#include "thermo/ideal_gas.hpp"

#include <cmath>
#include <utility>

#include "runtime/dispatch.hpp"
#include "thermo/ideal_gas_forms.hpp"
#include "thermo/property_kernels.hpp"

namespace orthobar {
namespace {

const Nasa9Range* range_at(const std::vector<Nasa9Range>& ranges, double T) {
  const Nasa9Range* range = ranges.data();
  while (T > range->T_max && range != &ranges.back()) ++range;
  return range;
}

IdealProperties evaluate(const std::vector<Nasa9Range>& ranges, double T) {
  return orthobar::evaluate(*range_at(ranges, T), T, std::log(T));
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

IdealProperties evaluate(const PlanckEinstein& terms, double T) {
  return orthobar::evaluate(terms, T, std::log(T));
}

double slope_of_cp(const PlanckEinstein& terms, double T) {
  double sum = 0.0;
  for (const auto [c, t] : terms.powers) sum += c * t * std::pow(T, t);
  for (const auto [n, theta, g] : terms.modes) {
    const double u = theta / T;
    const double w = g * std::exp(-u);
    sum += n * w * square(u / (1.0 - w)) * (u * (1.0 + w) / (1.0 - w) - 2.0);
  }
  return sum / T;
}

}  // namespace

IdealGas::IdealGas(std::vector<Nasa9Range> ranges, double reference_pressure)
    : T_min_(ranges.front().T_min),
      T_max_(ranges.back().T_max),
      s_shift_(std::log(reference_pressure / standard_pressure)) {
  form_ = std::move(ranges);
}

IdealGas::IdealGas(Molecule molecule) : form_(std::move(molecule)), T_min_(0.0), T_max_(infinity) {}

IdealGas::IdealGas(PlanckEinstein terms, double T_min, double T_max)
    : form_(std::move(terms)), T_min_(T_min), T_max_(T_max) {}

void IdealGas::set_standard_enthalpy(double h, double R) {
  h_shift_ += h / R - at(standard_temperature).h * standard_temperature;
}

void IdealGas::set_standard_entropy(double s, double R) {
  s_shift_ += s / R - at(standard_temperature).s;
}

void IdealGas::shift(double h, double s, double R) {
  h_shift_ += h / R;
  s_shift_ += s / R;
}

IdealProperties IdealGas::at(double T) const {
  IdealProperties result = std::visit([T](const auto& form) { return evaluate(form, T); }, form_);
  result.h += h_shift_ / T;
  result.s += s_shift_;
  return result;
}

void IdealGas::at(LaneSet lanes, const Lanes& T, IdealOf<Lanes>& out) const {
  const auto* ranges = std::get_if<std::vector<Nasa9Range>>(&form_);
  ORTHOBAR_DISPATCH(property_kernels)
      .ideal_gas({.ranges = ranges != nullptr ? *ranges : std::span<const Nasa9Range>(),
                  .molecule = std::get_if<Molecule>(&form_),
                  .terms = std::get_if<PlanckEinstein>(&form_),
                  .h_shift = h_shift_,
                  .s_shift = s_shift_},
                 lanes, T, out);
}

double IdealGas::cp_slope(double T) const {
  return std::visit([T](const auto& form) { return slope_of_cp(form, T); }, form_);
}

}  // namespace orthobar
