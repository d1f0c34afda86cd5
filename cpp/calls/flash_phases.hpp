#pragma once

#include "calls/fluid.hpp"
#include "calls/layouts.hpp"
#include "equilibrium/derivatives/response.hpp"
#include "equilibrium/reaction/chemistry.hpp"

namespace orthobar::calls {

/// The phases of a block of flashes or chemical equilibria, from what those store.
class FlashPhases {
 public:
  FlashPhases(const Fluid& fluid, const Columns& stored, LaneSet lanes);

  /// No state has more phases.
  std::size_t room() const { return is_pure_ ? 2 : most_phases; }
  /// The lanes that have phase k.
  LaneSet having(std::size_t k) const;

  const Lanes& T() const { return stored_(Quantity::T); }
  const Lanes& p() const { return stored_(Quantity::p); }
  /// Per mole of feed: one, unless it has reacted.
  const Lanes& moles() const { return is_pure_ ? pure_fluid_block[0] : stored_(Quantity::moles); }
  Compositions feed() const;
  const Lanes& fraction(std::size_t k) const;
  const Lanes& density(std::size_t k) const;
  Compositions x(std::size_t k) const;

  /// With the vectors of its phases over every component.
  PhaseSet set(std::size_t lane) const;

 private:
  Columns stored_;
  LaneSet lanes_;
  std::size_t size_;
  bool is_pure_;
  std::array<Lanes, 2> fractions_;
  std::array<Lanes, 2> densities_;
};

/// Writes the derivatives in ln T and in ln p of what a `Chemistry::Thermochemistry` writes.
using ThermochemistrySlopes =
    std::function<void(double T, double p, std::span<double> by_ln_T, std::span<double> by_ln_p)>;

/// What is asked of the response of a flash, or with a chemistry, of a chemical equilibrium.
struct ResponseRequest {
  Specification given;
  bool by_feed;
  const Chemistry* chemistry = nullptr;
  const ThermochemistrySlopes* slopes = nullptr;  ///< of a chemistry with constants of its own
};

/// Lends `visit` the response of these phases of a feed.
void with_response(const Fluid& fluid, const ResponseRequest& request, const Vector& feed,
                   const PhaseSet& set,
                   FunctionRef<void(const Response&, const Stoichiometry&)> visit);

}  // namespace orthobar::calls
