#include "fitting/phase_response.hpp"

#include "thermo/composition.hpp"
#include "thermo/properties.hpp"

namespace orthobar {

PhaseResponse::PhaseResponse(const Variation& variation, Measured measured, const Coordinates& at,
                             LaneStatus& statuses)
    : measured_(measured), at_(at), R_(variation.model().R()), varied_(variation.size()) {
  const auto substances = variation.fluid().substances();
  if (measured >= Measured::cv) {
    IdealOf<Lanes> ideal{};
    mix_ideal_gases(substances, statuses.good(), at.T, at.x, statuses, ideal);
    ideal_cp_ = ideal.cp;
  }
  for (const std::size_t lane :
       measured == Measured::speed_of_sound ? statuses.good() : LaneSet()) {
    molar_mass_[lane] = molar_mass(substances, composition_of(at.x, lane));
  }
  if (measured != Measured::pressure) differentiate_state(variation.model(), statuses.good());
  for (std::size_t k = 0; k < variation.size(); ++k) {
    differentiate_parameter(variation[k], statuses.good(), varied_[k]);
  }
}

void PhaseResponse::differentiate_state(const Model& model, LaneSet lanes) {
  DensitySeries<2> series;
  model.with_isotherms(lanes, at_.T, at_.x, [&](const Isotherms& isotherms) {
    isotherms.series(lanes, at_.rho, series);
  });
  for (const std::size_t lane : lanes) {
    values_.A01[lane] = at_.rho[lane] * series[1][lane];
    values_.A02[lane] = 2.0 * square(at_.rho[lane]) * series[2][lane];
    compressed_.A01[lane] = values_.A01[lane] + values_.A02[lane];
  }
  if (measured_ == Measured::density) return;

  const Coordinates along_T{.T = at_.T};
  const Coordinates along_rho{.rho = at_.rho};
  Directional thermal;
  model.differentiate_thrice(lanes, at_, along_T, along_rho, thermal);
  for (const std::size_t lane : lanes) {
    values_.A10[lane] = thermal.u[lane];
    values_.A11[lane] = compressed_.A10[lane] = thermal.uv[lane];
    compressed_.A11[lane] = thermal.uv[lane] + thermal.uvv[lane];
  }
  if (measured_ == Measured::enthalpy) return;

  Directional heated;
  Directional squeezed;
  model.differentiate_twice(lanes, at_, along_T, along_T, thermal);
  model.differentiate_thrice(lanes, at_, along_rho, along_T, heated);
  model.differentiate_thrice(lanes, at_, along_rho, along_rho, squeezed);
  for (const std::size_t lane : lanes) {
    values_.A20[lane] = thermal.uv[lane];
    compressed_.A20[lane] = heated.uvv[lane];
    compressed_.A02[lane] = 2.0 * values_.A02[lane] + squeezed.uvv[lane];
  }
}

void PhaseResponse::differentiate_parameter(const Sensitivity& sensitivity, LaneSet lanes,
                                            Derivatives& out) const {
  if (measured_ == Measured::pressure) {
    sensitivity.value(lanes, at_, out.A00);
    return;
  }
  const auto along = [&](const Coordinates& direction) {
    Sensitivity::Series series{};
    if (measured_ < Measured::cv) {
      sensitivity.slope(lanes, at_, direction, series);
    } else {
      sensitivity.series(lanes, at_, {}, direction, series);
    }
    return series;
  };
  const Sensitivity::Series in_rho = along({.rho = at_.rho});
  out.A00 = in_rho[0];
  out.A01 = in_rho[1];
  if (measured_ == Measured::density) return;

  const Sensitivity::Series in_T = along({.T = at_.T});
  out.A10 = in_T[1];
  if (measured_ == Measured::enthalpy) return;

  const Sensitivity::Series in_both = along({.T = at_.T, .rho = at_.rho});
  for (const std::size_t lane : lanes) {
    out.A02[lane] = 2.0 * in_rho[2][lane];
    out.A20[lane] = 2.0 * in_T[2][lane];
    out.A11[lane] = in_both[2][lane] - in_rho[2][lane] - in_T[2][lane];
  }
}

Varying PhaseResponse::property(Measured measured, std::size_t k, std::size_t lane,
                                double dP) const {
  using A = Derivatives;
  const auto varied = [&](Lanes A::* which) {
    return k < varied_.size() ? (varied_[k].*which)[lane] : 0.0;
  };
  const double rho = at_.rho[lane];
  const double RT = R_ * at_.T[lane];
  // From P = rho (1 + A01).
  const double d_ln_rho =
      (dP / rho - varied(&A::A01)) / (1.0 + 2.0 * values_.A01[lane] + values_.A02[lane]);
  const auto total = [&](Lanes A::* which) {
    return Varying((values_.*which)[lane], varied(which) + (compressed_.*which)[lane] * d_ln_rho);
  };
  if (measured == Measured::density) return {rho, rho * d_ln_rho};
  if (measured == Measured::enthalpy) return RT * (total(&A::A01) - total(&A::A10));

  const Varying cv = ideal_cp_[lane] - 1.0 - 2.0 * total(&A::A10) - total(&A::A20);
  const Varying stiffness = 1.0 + 2.0 * total(&A::A01) + total(&A::A02);
  const Varying thermal = square(1.0 + total(&A::A01) + total(&A::A11));
  if (measured == Measured::cv) return R_ * cv;
  if (measured == Measured::cp) return R_ * (cv + thermal / stiffness);
  return sqrt(RT / molar_mass_[lane] * (stiffness + thermal / cv));
}

}  // namespace orthobar
