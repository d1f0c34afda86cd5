#include "equilibrium/envelope/wilson.hpp"

#include "equilibrium/mixture.hpp"
#include "equilibrium/pure/critical_point.hpp"

namespace orthobar {

std::vector<Volatility> volatilities(const Model& model) {
  constexpr double argon_slope = 5.373;
  constexpr double reduced_T = 0.7;
  std::vector<Volatility> all;
  for (std::size_t i = 0; i < model.size(); ++i) {
    Vector x(model.size(), 0.0);
    x[i] = 1.0;
    const auto critical = mechanical_critical_point(model, x);
    if (!critical) {  // A permanent gas.
      all.push_back({.Tc = 1e-3 * model.component(i).T_scale, .pc = 1e7, .slope = argon_slope});
      continue;
    }
    // The fugacity of a cold liquid is nearly its vapour pressure, whatever the pressure on it.
    const double T = reduced_T * critical->T;
    Mixture pure(model, x);
    MixturePhase liquid(Vector(1, 1.0));
    double slope = argon_slope;
    if (!pure.settle_density(T, 0.0, std::array{&liquid}, Phase::liquid).empty() &&
        liquid.rho > 0.0) {
      pure.set_potentials(T, std::array{&liquid});
      slope = (liquid.psi[0] + std::log(model.R() * T / critical->p)) / (1.0 - 1.0 / reduced_T);
    }
    all.push_back({.Tc = critical->T, .pc = critical->p, .slope = slope > 1.0 ? slope : 1.0});
  }
  return all;
}

}  // namespace orthobar
