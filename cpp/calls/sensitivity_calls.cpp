#include "calls/sensitivity_calls.hpp"

#include <algorithm>
#include <utility>

#include "calls/flash_slopes.hpp"
#include "calls/saturation_calls.hpp"
#include "calls/state_calls.hpp"
#include "equilibrium/derivatives/response.hpp"
#include "equilibrium/flash/flash.hpp"

namespace orthobar::calls {
namespace {

/// One lane that a plain call has solved, and its Jacobian.
class SolvedState {
 public:
  SolvedState(const Block& block, std::size_t lane, std::span<const Output> rows)
      : state_(block, lane), out_(block.named()), lane_(lane), rows_(rows) {}

  double input(std::size_t k) const { return state_.input(k); }
  const Vector& feed() const { return state_.x(); }
  std::size_t lane() const { return lane_; }
  const Columns& stored() const { return out_; }

  double read(Quantity quantity) const { return out_(quantity)[lane_]; }
  Vector read_all(Quantity quantity) const { return composition_of(out_.all(quantity), lane_); }

  /// The row of number k of a quantity.
  void put(Quantity quantity, std::span<const double> slopes, std::size_t k = 0) {
    const Output& jacobian = out_.outputs.back();
    Lanes* row =
        &out_.lanes.last(jacobian.size())[(offset_of(rows_, quantity) + k) * jacobian.columns];
    for (const double slope : slopes) (*row++)[lane_] = slope;
  }

 private:
  LaneState state_;
  Columns out_;
  std::size_t lane_;
  std::span<const Output> rows_;
};

/// Differentiating the plain call's own results keeps its checks, its fast paths and its values.
Call with_jacobian(Call call, const Fluid& fluid, const std::vector<Quantity>& rows,
                   std::size_t columns, std::function<void(SolvedState&)> differentiate) {
  const std::size_t numbers = width_of(call.outputs);
  for (const Quantity row : rows) call.differentiated.push_back(output_of(row, fluid.size()));
  call.outputs.push_back({.rows = static_cast<unsigned>(width_of(call.differentiated)),
                          .columns = static_cast<unsigned>(columns)});
  call.grain = solver_grain(fluid.model());
  call.compute = [solve = std::move(call.compute), differentiate = std::move(differentiate),
                  numbers, named = call.differentiated](const Block& block) {
    Block plain = block;
    plain.out = block.out.first(numbers);
    solve(plain);
    for (const std::size_t lane : block.lanes()) {
      try {
        SolvedState state(block, lane, named);
        differentiate(state);
      } catch (const Error& error) {
        block.statuses.fail(lane, error.status(), [&] { return std::string(error.what()); });
      }
    }
  };
  return call;
}

MixturePhase phase_of(const Vector& x, double rho, double amount) {
  MixturePhase phase(x);
  phase.rho = rho;
  phase.amount = amount;
  return phase;
}

/// The liquid and the vapour of a boundary point, whose feed is one of them.
Response boundary_response(const Fluid& fluid, const Stoichiometry& feed, bool at_temperature,
                           bool by_feed, PhaseSet set) {
  return {{.model = fluid.model(),
           .substances = fluid.substances(),
           .stoichiometry = feed,
           .standard = nullptr,
           .given = {at_temperature ? Quantity::T : Quantity::p, Quantity::vapor_fraction},
           .by_feed = by_feed},
          std::move(set)};
}

/// A flash with no vapour or no liquid does not list its incipient phase. This puts that last.
void add_incipient_phase(const Fluid& fluid, Specification specification, const SolvedState& state,
                         PhaseSet& set) {
  Mixture mixture(fluid.model(), state.feed());
  const PhaseSet whole = solve_flash(fluid, mixture, mixture.narrow(state.feed()), specification,
                                     state.input(0), state.input(1));
  const auto incipient = std::ranges::find(whole.phases, 0.0, &MixturePhase::amount);
  if (incipient == whole.phases.end()) {
    throw Error(Status::no_solution, "no derivatives: the incipient phase was not found");
  }
  set.phases.push_back(phase_of(mixture.widen(incipient->x), incipient->rho, 0.0));
}

Call with_flash_jacobian(Call plain, const Fluid& fluid, const ResponseRequest& request,
                         bool caloric, const ThermochemistrySlopes& own) {
  using enum Quantity;
  std::vector rows{T, p, vapor_fraction, fractions, densities, compositions, x, amounts, rho};
  if (caloric) rows.insert(rows.end(), {u, h, s});
  if (std::ranges::all_of(fluid.substances(),
                          [](const Substance& each) { return each.molar_mass.has_value(); })) {
    rows.insert(rows.end(), {mass_density, quality});
    if (caloric) rows.insert(rows.end(), {u_mass, h_mass, s_mass});
  }
  const auto differentiate = [&fluid, request, own, rows](SolvedState& state) {
    PhaseSet set =
        FlashPhases(fluid, state.stored(), LaneSet::only(state.lane())).set(state.lane());
    const bool given_share = gives_vapor_fraction(request.given);
    if (given_share && set.phases.size() == 1)
      add_incipient_phase(fluid, request.given, state, set);
    const ResponseRequest molar_request{molar(request.given), request.by_feed, request.chemistry,
                                        own ? &own : nullptr};
    const auto put_all = [&](const Response& response, const Stoichiometry& stoichiometry) {
      const FlashSlopes slopes({.fluid = fluid,
                                .response = response,
                                .set = set,
                                .feed = state.feed(),
                                .given = request.given,
                                .has_vapor = given_share || state.read(vapor_fraction) > 0.0,
                                .moles_change = stoichiometry.has_reactions(),
                                .on_zero_of_feed = request.chemistry != nullptr});
      for (const Quantity row : rows) {
        for (std::size_t k = 0; k < output_of(row, fluid.size()).size(); ++k) {
          state.put(row, slopes.of(row, k), k);
        }
      }
    };
    with_response(fluid, molar_request, state.feed(), set, put_all);
  };
  plain.may_be_infinite = caloric;
  return with_jacobian(std::move(plain), fluid, rows, 2 + (request.by_feed ? fluid.size() : 0),
                       differentiate);
}

}  // namespace

Call density_sensitivities(const Fluid& fluid, Phase phase) {
  const auto differentiate = [&model = fluid.model()](SolvedState& state) {
    const double T = state.input(0);
    const double rho = state.stored().lanes[0][state.lane()];
    // Zero density has the limits of the thinnest gas.
    MixturePhase own = phase_of(state.feed(), std::max(rho, 1e-100), 1.0);
    const Curvature c = Mixture(model).curvature(T, own, true);
    require_stiffness(c.dP_drho, T, rho);
    Vector slopes(2 + model.size());
    slopes[0] = -rho * (c.Z + c.Z_T) / (T * c.dP_drho);
    slopes[1] = 1.0 / (model.R() * T * c.dP_drho);
    // rho (1 - q_j/stiffness), without the ones that cancel in a dilute gas.
    const Vector excess(model.size(), [&](std::size_t j) {
      double sum = 0.0;
      for (std::size_t i = 0; i < model.size(); ++i) sum += c.F(j, i) * own.x[i];
      return sum;
    });
    const double mean = dot(own.x, excess);
    for (std::size_t j = 0; j < model.size(); ++j) {
      slopes[2 + j] = rho * (mean - excess[j]) / c.dP_drho;
    }
    state.put(Quantity::rho, slopes);
  };
  return with_jacobian(density(fluid, phase), fluid, {Quantity::rho}, 2 + fluid.size(),
                       differentiate);
}

Call saturation_sensitivities(const Fluid& fluid, bool at_temperature) {
  using enum Quantity;
  const auto differentiate = [&fluid, at_temperature](SolvedState& state) {
    const Stoichiometry conserved(state.feed());
    const Response response =
        boundary_response(fluid, conserved, at_temperature, false,
                          {.T = state.read(T),
                           .p = state.read(p),
                           .phases = {phase_of(state.feed(), state.read(rho_liquid), 1.0),
                                      phase_of(state.feed(), state.read(rho_vapor), 0.0)}});
    const auto put = [&](Quantity quantity, double slope) { state.put(quantity, {&slope, 1}); };
    put(T, response.T()[0]);
    put(p, response.p()[0]);
    put(rho_liquid, response.density(0)[0]);
    put(rho_vapor, response.density(1)[0]);
    put(enthalpy_of_vaporization,
        response.residual_enthalpy(1)[0] - response.residual_enthalpy(0)[0]);
  };
  return with_jacobian(
      at_temperature ? saturation_at_temperature(fluid) : saturation_at_pressure(fluid), fluid,
      {T, p, rho_liquid, rho_vapor, enthalpy_of_vaporization}, 1, differentiate);
}

Call boundary_sensitivities(const Fluid& fluid, bool dew, bool at_temperature,
                            BoundaryBranch branch, const Starts* starts) {
  using enum Quantity;
  const std::size_t n = fluid.size();
  const auto differentiate = [&fluid, dew, at_temperature, n](SolvedState& state) {
    PhaseSet set{.T = state.read(T), .p = state.read(p), .phases = {}};
    set.phases.push_back(phase_of(state.read_all(x), state.read(rho_liquid), dew ? 0.0 : 1.0));
    set.phases.push_back(phase_of(state.read_all(y), state.read(rho_vapor), dew ? 1.0 : 0.0));
    const Stoichiometry conserved(state.feed());
    const Response response =
        boundary_response(fluid, conserved, at_temperature, true, std::move(set));
    const auto put = [&](Quantity quantity, Vector slopes, std::size_t k = 0) {
      slopes[1] = slopes[0];  // in place of that by the share of vapour
      state.put(quantity, std::span(slopes).subspan(1), k);
    };
    put(T, response.T());
    put(p, response.p());
    put(rho_liquid, response.density(0));
    put(rho_vapor, response.density(1));
    for (std::size_t i = 0; i < n; ++i) {
      put(x, response.mole_fraction(0, i), i);
      put(y, response.mole_fraction(1, i), i);
    }
  };
  return with_jacobian(boundary_point(fluid, dew, at_temperature, branch, starts), fluid,
                       {T, p, rho_liquid, rho_vapor, x, y}, 1 + n, differentiate);
}

Call flash_sensitivities(const Fluid& fluid, Specification specification, JacobianParts parts,
                         const Starts* starts) {
  return with_flash_jacobian(flash(fluid, specification, starts), fluid,
                             {specification, parts.by_feed}, parts.caloric, nullptr);
}

Call equilibrate_sensitivities(const Fluid& fluid, const Chemistry& chemistry,
                               Specification specification, JacobianParts parts,
                               const ThermochemistrySlopes& slopes, const Starts* starts) {
  if (chemistry.thermochemistry && !slopes) {
    refuse("derivatives of a chemical equilibrium need those of its equilibrium constants");
  }
  return with_flash_jacobian(equilibrate(fluid, chemistry, specification, starts), fluid,
                             {specification, parts.by_feed, &chemistry}, parts.caloric,
                             chemistry.thermochemistry ? slopes : nullptr);
}

}  // namespace orthobar::calls
