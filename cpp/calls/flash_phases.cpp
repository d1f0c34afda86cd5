#include "calls/flash_phases.hpp"

#include "thermo/composition.hpp"

namespace orthobar::calls {
namespace {

/// The slopes of `Reactor::standard_potentials`. A species that does not react may have any.
StandardSlopes standard_slopes(const Fluid& fluid, const Stoichiometry& stoichiometry,
                               const ThermochemistrySlopes* own, const PhaseSet& set) {
  StandardSlopes slopes{.by_ln_T = Vector(fluid.size(), 0.0), .by_ln_p = Vector(fluid.size(), 0.0)};
  if (own != nullptr) (*own)(set.T, set.p, slopes.by_ln_T, slopes.by_ln_p);
  for (std::size_t i = 0; i < fluid.size(); ++i) {
    slopes.by_ln_T[i] += 1.0;
    if (own != nullptr || !stoichiometry.reacts(i)) continue;
    // One that has nothing to react with in this feed has been solved without its data.
    const auto& gas = fluid.substances()[i].ideal_gas;
    if (gas && gas->covers(set.T)) slopes.by_ln_T[i] -= gas->at(set.T).h;
  }
  return slopes;
}

}  // namespace

FlashPhases::FlashPhases(const Fluid& fluid, const Columns& stored, LaneSet lanes)
    : stored_(stored),
      lanes_(lanes),
      size_(fluid.size()),
      is_pure_(!stored.has(Quantity::fractions)) {
  if (!is_pure_) return;
  fractions_ = {all_lanes(1.0), all_lanes(0.0)};
  densities_ = {stored(Quantity::rho), all_lanes(0.0)};
  const Lanes& share = stored(Quantity::vapor_fraction);
  LaneSet split;
  for (const std::size_t lane : lanes) {
    if (share[lane] > 0.0 && share[lane] < 1.0) split.insert(lane);
  }
  if (split.empty()) return;
  Coexistence saturated{.T = T()};
  fluid.curve_for("saturation").evaluate(split, saturated);
  for (const std::size_t lane : split) {
    fractions_[0][lane] = share[lane];
    fractions_[1][lane] = 1.0 - share[lane];
    densities_[0][lane] = saturated.rho_vapor[lane];
    densities_[1][lane] = saturated.rho_liquid[lane];
  }
}

LaneSet FlashPhases::having(std::size_t k) const {
  const Lanes& share = fraction(k);
  LaneSet found;
  for (const std::size_t lane : lanes_) {
    if (share[lane] > 0.0) found.insert(lane);
  }
  return found;
}

Compositions FlashPhases::feed() const {
  return is_pure_ ? Compositions(pure_fluid_block) : stored_.all(Quantity::feed);
}

const Lanes& FlashPhases::fraction(std::size_t k) const {
  return is_pure_ ? fractions_[k] : stored_(Quantity::fractions, k);
}

const Lanes& FlashPhases::density(std::size_t k) const {
  return is_pure_ ? densities_[k] : stored_(Quantity::densities, k);
}

Compositions FlashPhases::x(std::size_t k) const {
  if (is_pure_) return pure_fluid_block;
  return stored_.all(Quantity::compositions).subspan(k * size_, size_);
}

PhaseSet FlashPhases::set(std::size_t lane) const {
  PhaseSet set{.T = T()[lane], .p = p()[lane], .phases = {}};
  for (std::size_t k = 0; k < room() && fraction(k)[lane] > 0.0; ++k) {
    MixturePhase& phase = set.phases.emplace_back(composition_of(x(k), lane));
    phase.rho = density(k)[lane];
    phase.amount = moles()[lane] * fraction(k)[lane];
  }
  return set;
}

void with_response(const Fluid& fluid, const ResponseRequest& request, const Vector& feed,
                   const PhaseSet& set,
                   FunctionRef<void(const Response&, const Stoichiometry&)> visit) {
  const bool reacts = request.chemistry != nullptr;
  const Fluid& own = reacts ? fluid.on_default_zero() : fluid;
  Stoichiometry stoichiometry =
      reacts ? Stoichiometry(request.chemistry->conserved, feed) : Stoichiometry(feed);
  std::optional<StandardSlopes> standard;
  if (reacts) {
    stoichiometry.rebase(overall_amounts(set));
    standard.emplace(standard_slopes(own, stoichiometry, request.slopes, set));
  }
  visit(Response({.model = own.model(),
                  .substances = own.substances(),
                  .stoichiometry = stoichiometry,
                  .standard = standard ? &*standard : nullptr,
                  .given = request.given,
                  .by_feed = request.by_feed},
                 set),
        stoichiometry);
}

}  // namespace orthobar::calls
