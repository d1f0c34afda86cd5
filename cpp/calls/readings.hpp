#pragma once

#include "calls/fluid.hpp"
#include "calls/layouts.hpp"
#include "equilibrium/reaction/chemistry.hpp"

// The quantities that a result does not store, computed from those it does.

namespace orthobar::calls {

struct Wanted {
  Kind kind;
  Quantity quantity;
  /// Whether to add, as spare outputs, others that then cost little.
  bool with_spares = false;
  /// Of a chemical equilibrium. It must outlive the call.
  const Chemistry* chemistry = nullptr;
  /// Whether a flash has stored u, h and s.
  bool is_caloric = false;
};

/// Whether a kind of result has a quantity, stored or not.
bool has_quantity(Kind kind, Quantity quantity);

/// A call with the quantity among its outputs. That for a state takes its T, rho, p and x as
/// inputs; any other reads the earlier outputs. Amounts are per mole of feed.
Call reading(const Fluid& fluid, const Wanted& wanted);

// The parts of that.

Call flash_reading(const Fluid& fluid, const Wanted& wanted);
/// The quantity, then as spares the others that pass the test.
Outputs with_spares(const Fluid& fluid, const Wanted& wanted, FunctionRef<bool(Quantity)> is_cheap);
/// Throws if the first output needs a molar mass that is not known, and warns if the model makes
/// nonsense of it.
void check_wanted(const Fluid& fluid, const Block& block, Compositions by_moles);
void put_mass_fractions(const Fluid& fluid, LaneSet lanes, Compositions by_moles,
                        std::span<Lanes> out);

}  // namespace orthobar::calls
