// The quantities of all phases of a flash together, per mole or per kilogram of feed.

#include <cmath>

#include "calls/each_state.hpp"
#include "calls/flash_phases.hpp"
#include "calls/readings.hpp"

namespace orthobar::calls {
namespace {

using enum Quantity;

bool is_additive(Quantity quantity) {
  const Quantity base = molar(quantity);
  return base == u || base == h || base == s || base == g;
}

bool is_response(Quantity quantity) {
  const Quantity base = molar(quantity);
  return base == cv || base == cp || base == speed_of_sound;
}

/// How phases that stay in equilibrium answer a change of T or rho. Per mole of feed.
struct Slopes {
  double T;
  double rho;
  double u_by_T;
  double p_by_T;
  double p_by_rho;  ///< zero where T fixes p

  double of(Quantity quantity, double molar_mass) const {
    const double thermal = T * square(p_by_T / rho);
    if (quantity == speed_of_sound) return std::sqrt((p_by_rho + thermal / u_by_T) / molar_mass);
    if (quantity == cv) return u_by_T;
    return p_by_rho > 0.0 ? u_by_T + thermal / p_by_rho : infinity;
  }
};

class FlashReader {
 public:
  FlashReader(const Fluid& fluid, const Chemistry* chemistry, const Block& block)
      : fluid_(fluid),
        chemistry_(chemistry),
        block_(block),
        phases_(fluid, block.earlier, block.lanes()) {}

  void read() const {
    const Quantity wanted = block_.outputs[0].quantity;
    check_wanted(fluid_, block_, phases_.feed());
    for (Lanes& column : block_.out) column = {};
    if (is_additive(wanted)) {
      block_.earlier.has(h) ? copy_stored() : sum_over_phases();
    } else if (is_response(wanted)) {
      respond();
    } else {
      describe(wanted);
      return;
    }
    for (const std::size_t lane : is_by_mass(wanted) ? block_.lanes() : LaneSet()) {
      const double mass = feed_mass(lane);
      for (Lanes& column : block_.out) column[lane] /= mass;
    }
  }

 private:
  /// NaN if a molar mass is not known.
  double mass_of(Compositions by_moles, std::size_t lane) const {
    double sum = 0.0;
    for (std::size_t i = 0; i < by_moles.size(); ++i) {
      if (by_moles[i][lane] == 0.0) continue;
      sum += by_moles[i][lane] * fluid_.substances()[i].molar_mass.value_or(not_a_number);
    }
    return sum;
  }
  double feed_mass(std::size_t lane) const { return mass_of(phases_.feed(), lane); }

  double overall_density(std::size_t lane) const {
    if (block_.earlier.has(rho)) return block_.earlier(rho)[lane];
    double volume = 0.0;
    for (std::size_t k = 0; k < phases_.room() && phases_.fraction(k)[lane] > 0.0; ++k) {
      volume += phases_.fraction(k)[lane] / phases_.density(k)[lane];
    }
    return 1.0 / (phases_.moles()[lane] * volume);
  }

  /// Calls `visit(column, values)` with the molar form of each output, for phase k.
  template <class Visitor>
  void evaluate_phase(std::size_t k, LaneSet lanes, Visitor visit) const {
    const Fluid& own = chemistry_ != nullptr ? fluid_.on_default_zero() : fluid_;
    PropertyBlock phase;
    phase.T = phases_.T();
    phase.rho = phases_.density(k);
    describe_phases(own.model(), own.substances(), needs::heat_capacity | needs::molar_mass, lanes,
                    phases_.p(), phases_.x(k), block_.statuses, phase);
    for (std::size_t column = 0; column < block_.outputs.size(); ++column) {
      Lanes values;
      apply_formula(molar(block_.outputs[column].quantity), lanes, phase, values);
      visit(block_.out[column], values);
    }
  }

  void copy_stored() const {
    for (std::size_t column = 0; column < block_.outputs.size(); ++column) {
      const Quantity quantity = molar(block_.outputs[column].quantity);
      block_.out[column] = block_.earlier(quantity == g ? h : quantity);
      for (const std::size_t lane : quantity == g ? block_.lanes() : LaneSet()) {
        block_.out[column][lane] -= phases_.T()[lane] * block_.earlier(s)[lane];
      }
    }
  }

  void sum_over_phases() const {
    const Lanes& total = phases_.moles();
    for (std::size_t k = 0; k < phases_.room(); ++k) {
      const LaneSet lanes = phases_.having(k);
      if (lanes.empty()) break;
      const Lanes& share = phases_.fraction(k);
      evaluate_phase(k, lanes, [&](Lanes& sum, const Lanes& values) {
        for (const std::size_t lane : lanes) sum[lane] += total[lane] * share[lane] * values[lane];
      });
    }
    // Products are on the zero of their feed, so that a difference of h is heat.
    for (const std::size_t lane : chemistry_ != nullptr ? block_.lanes() : LaneSet()) {
      const Vector z = composition_of(phases_.feed(), lane);
      for (std::size_t column = 0; column < block_.outputs.size(); ++column) {
        const Quantity quantity = molar(block_.outputs[column].quantity);
        block_.out[column][lane] +=
            quantity == g ? fluid_.offset(h, z) - phases_.T()[lane] * fluid_.offset(s, z)
                          : fluid_.offset(quantity, z);
      }
    }
  }

  void respond() const {
    const LaneSet shifting = chemistry_ != nullptr ? block_.lanes() : phases_.having(1);
    if (const LaneSet single = block_.lanes() - shifting; !single.empty()) {
      evaluate_phase(0, single, [&](Lanes& column, const Lanes& values) {
        for (const std::size_t lane : single) column[lane] = values[lane];
      });
    }
    const auto put = [&](std::size_t lane, const Slopes& slopes) {
      for (std::size_t column = 0; column < block_.outputs.size(); ++column) {
        block_.out[column][lane] =
            slopes.of(molar(block_.outputs[column].quantity), feed_mass(lane));
      }
    };
    if (shifting.empty()) return;
    IdealOf<Lanes> ideal;  // only to fail the lanes that the data do not cover
    mix_ideal_gases(fluid_.substances(), shifting, phases_.T(), phases_.feed(), block_.statuses,
                    ideal);
    const LaneSet covered = shifting & block_.lanes();
    if (block_.earlier.has(rho)) {
      boil(covered, put);
      return;
    }
    for (const std::size_t lane : covered) {
      try {
        put(lane, slopes_of_mixture(lane));
      } catch (const Error& error) {
        block_.statuses.fail(lane, error.status(), [&] { return std::string(error.what()); });
      }
    }
  }

  /// A pure fluid follows its saturation curve.
  void boil(LaneSet lanes, FunctionRef<void(std::size_t, const Slopes&)> put) const {
    if (lanes.empty()) return;
    const Coexistence saturated{phases_.T(), phases_.p(), phases_.density(1), phases_.density(0)};
    for_each_tie_line(fluid_.model(), fluid_.substances()[0].required_ideal_gas(), lanes, saturated,
                      [&](std::size_t lane, const TieLine& line) {
                        const double at = line.liquid.T;
                        const double density = overall_density(lane);
                        put(lane, {.T = at,
                                   .rho = density,
                                   .u_by_T = line.lever(rho, 1.0 / density, u).value_by_ln_T / at,
                                   .p_by_T = line.p_by_ln_T() / at,
                                   .p_by_rho = 0.0});
                      });
  }

  Slopes slopes_of_mixture(std::size_t lane) const {
    const PhaseSet set = phases_.set(lane);
    Slopes slopes{};
    const auto read = [&](const Response& response, const Stoichiometry& stoichiometry) {
      // By the phase rule, T fixes p if there are more phases than independent components.
      const Vector present = overall_amounts(set);
      std::size_t independent = 0;
      for (std::size_t k = 0; k < stoichiometry.rank(); ++k) {
        if (present[stoichiometry.basis(k)] > 0.0) ++independent;
      }
      slopes = {.T = set.T,
                .rho = overall_density(lane),
                .u_by_T = response.overall(u)[0],
                .p_by_T = response.p()[0],
                .p_by_rho = set.phases.size() > independent ? 0.0 : response.p()[1]};
    };
    with_response(fluid_, {.given = {T, rho}, .by_feed = false, .chemistry = chemistry_},
                  composition_of(phases_.feed(), lane), set, read);
    return slopes;
  }

  double quality_of(std::size_t lane) const {
    const double share = block_.earlier(vapor_fraction)[lane];
    if (fluid_.size() == 1 || share == 0.0 || share == 1.0) return share;
    const auto mass = [&](std::size_t k) {
      return phases_.fraction(k)[lane] *
             molar_mass(fluid_.substances(), composition_of(phases_.x(k), lane));
    };
    double total = 0.0;
    for (std::size_t k = 0; k < phases_.room(); ++k) total += mass(k);
    return mass(static_cast<std::size_t>(block_.earlier(vapor_phase)[lane])) / total;
  }

  void sum_components(bool per_mole_of_feed) const {
    for (std::size_t k = 0; k < phases_.room(); ++k) {
      for (const std::size_t lane : phases_.having(k)) {
        const double amount =
            (per_mole_of_feed ? phases_.moles()[lane] : 1.0) * phases_.fraction(k)[lane];
        for (std::size_t i = 0; i < block_.out.size(); ++i) {
          block_.out[i][lane] += amount * phases_.x(k)[i][lane];
        }
      }
    }
  }

  /// What needs no more of the model.
  void describe(Quantity wanted) const {
    const std::span<Lanes> out = block_.out;
    for (std::size_t k = 0; k < phases_.room(); ++k) {
      if (wanted == fractions) out[k] = phases_.fraction(k);
      if (wanted == densities) out[k] = phases_.density(k);
      for (const std::size_t lane : phases_.having(k)) {
        if (wanted == n_phases) out[0][lane] += 1.0;
        if (wanted == compositions) out[k][lane] = 1.0;  // a mixture's are stored
      }
    }
    if (molar(wanted) == x || wanted == amounts) sum_components(wanted == amounts);
    if (wanted == mass_fractions) put_mass_fractions(fluid_, block_.lanes(), out, out);
    for (const std::size_t lane : block_.lanes()) {
      if (wanted == rho) out[0][lane] = overall_density(lane);
      if (wanted == mass_density) out[0][lane] = overall_density(lane) * feed_mass(lane);
      if (wanted == quality) out[0][lane] = quality_of(lane);
    }
  }

  const Fluid& fluid_;
  const Chemistry* chemistry_;
  const Block& block_;
  FlashPhases phases_;
};

}  // namespace

Call flash_reading(const Fluid& fluid, const Wanted& wanted) {
  const Chemistry* chemistry = wanted.chemistry;
  const bool responds = is_response(wanted.quantity);
  if (responds && chemistry != nullptr && chemistry->thermochemistry) {
    refuse(text("with equilibrium constants of its own, a chemical equilibrium has no ",
                row_of(wanted.quantity).name, ": its sensitivities give the slopes of h and rho"));
  }
  const auto is_cheap = [&](Quantity other) {
    return responds ? is_response(other) : is_additive(wanted.quantity) && is_additive(other);
  };
  return {.inputs = {},
          .outputs = with_spares(fluid, wanted, is_cheap),
          .grain = responds && fluid.size() > 1 ? solver_grain(fluid.model()) : quick_grain,
          .may_be_infinite = responds,
          .compute = [&fluid, chemistry](
                         const Block& block) { FlashReader(fluid, chemistry, block).read(); },
          .earlier = layout_of(wanted.kind, fluid.size(), wanted.is_caloric)};
}

}  // namespace orthobar::calls
