#include "thermo/property_kernels.hpp"

#include "thermo/ideal_gas_forms.hpp"
#include "thermo/packs.hpp"

namespace orthobar::inline ORTHOBAR_ISA {
namespace {

IdealOf<Pack> evaluate_ranges(std::span<const Nasa9Range> ranges, const Pack& T) {
  const Pack ln_T = log(T);
  IdealOf<Pack> ideal = evaluate(ranges[0], T, ln_T);
  for (std::size_t k = 1; k < ranges.size(); ++k) {
    const PackMask hotter = T > ranges[k].T_min;
    if (none(hotter)) break;
    const IdealOf<Pack> next = evaluate(ranges[k], T, ln_T);
    ideal = {select(hotter, next.cp, ideal.cp), select(hotter, next.h, ideal.h),
             select(hotter, next.s, ideal.s)};
  }
  return ideal;
}

[[gnu::flatten]] void ideal_gas(const IdealGasView& gas, LaneSet lanes, const Lanes& T,
                                IdealOf<Lanes>& out) {
  for_each_pack(lanes, [&](std::size_t start) {
    const Pack at = load(T, start);
    const IdealOf<Pack> ideal = [&] {
      if (gas.terms != nullptr) return evaluate(*gas.terms, at, log(at));
      return gas.molecule != nullptr ? evaluate(*gas.molecule, at)
                                     : evaluate_ranges(gas.ranges, at);
    }();
    store(ideal.cp, out.cp, start);
    store(ideal.h + gas.h_shift * (1.0 / at), out.h, start);
    store(ideal.s + gas.s_shift, out.s, start);
  });
}

void set_pressure(LaneSet lanes, const Lanes& p, PropertyBlock& phases) {
  for_each_pack(lanes, [&](std::size_t start) {
    const Pack rho = load(phases.rho, start);
    const Pack Z = load(p, start) / (rho * phases.R * load(phases.T, start));
    store(select(rho == 0.0, Pack(1.0), Z), phases.Z, start);
  });
}

/// Once all is inlined, what a formula does not use is not loaded.
template <class Formula>
[[gnu::flatten]] void apply(LaneSet lanes, const PropertyBlock& phases, Lanes& out,
                            Formula formula) {
  for_each_pack(lanes, [&](std::size_t start) {
    const auto pick = [start](const Lanes& each) { return load(each, start); };
    store(formula(phases.phase(pick), phases.ideal_gas(pick), pick(phases.molar_mass)), out, start);
  });
}

void formula(Quantity quantity, LaneSet lanes, const PropertyBlock& phases, Lanes& out) {
  using Phase = PhasePropertiesOf<Pack>;
  switch (quantity) {
#define FORMULA(name, expression)                                            \
  case Quantity::name:                                                       \
    apply(lanes, phases, out,                                                \
          [](const Phase& phase, [[maybe_unused]] const Phase::Ideal& ideal, \
             [[maybe_unused]] const Pack& M) { return expression; });        \
    return;
#define QUANTITY(...)
#define PROPERTY(name, number, unit, needs, label, remark, expression) FORMULA(name, expression)
#define BY_MASS(name, number, unit, molar, needs, label, expression) FORMULA(name, expression)
#include "thermo/quantities.def"
    default:
      out = all_lanes(not_a_number);
  }
}

}  // namespace

extern constexpr PropertyKernels property_kernels{
    .ideal_gas = ideal_gas, .set_pressure = set_pressure, .formula = formula};

}  // namespace orthobar::inline ORTHOBAR_ISA
