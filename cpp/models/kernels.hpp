#pragma once

#include <memory>
#include <tuple>

#include "models/schema.hpp"
#include "terms/number_types.hpp"
#include "terms/parameters.hpp"
#include "thermo/packs.hpp"

// Turns a theory into a Model. A theory is a class template over the parameter type P, made from
// Parameters<P>, with a member template Isotherm<N> that is made from (theory, T, x) and has
//   packing_volume()   the packing fraction of 1 mol/m³
//   terms(rho)         an array of the parts of A_res/nRT, for any number type
//   unbonded(rho, out) only if the theory has sites

namespace orthobar::inline ORTHOBAR_ISA {

/// From the last term, which is often absent, so that the others wait for fewer additions.
template <class Isotherm, Number R>
R total_helmholtz(const Isotherm& isotherm, const R& rho) {
  return std::apply([](const auto&... terms) { return (terms + ...); }, isotherm.terms(rho));
}

template <class Isotherm>
class IsothermKernels final : public Isotherms {
 public:
  explicit IsothermKernels(bool shared) : shared_(shared) {}

  ~IsothermKernels() {
    for_each_pack(prepared_, [&](std::size_t start) { at(start).~Isotherm(); });
  }

  template <class Theory>
  [[gnu::noinline, gnu::flatten]] void prepare(std::size_t start, const Theory& theory,
                                               const Pack& T, Fractions<Pack> x) {
    Isotherm* isotherm = std::construct_at(&slots_[start / Pack::size].isotherm, theory, T, x);
    prepared_.insert(start);
    const Pack volume(isotherm->packing_volume());
    const LaneSet served = shared_ ? LaneSet::first(block_size) : LaneSet::only(start);
    for_each_pack(served, [&](std::size_t lane) { store(volume, packing_volume_, lane); });
  }

  const Lanes& packing_volume() const override { return packing_volume_; }

  void terms(LaneSet lanes, const Lanes& rho, std::span<Lanes> out) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      const auto parts = at(start).terms(load(rho, start));
      for (std::size_t k = 0; k < parts.size(); ++k) store(parts[k], out[k], start);
    });
  }

  [[gnu::flatten]] void slopes(LaneSet lanes, const Lanes& rho,
                               DensitySeries<2>& out) const override {
    expand<SecondOrder, 1>(lanes, rho, out);
  }

  void series(LaneSet lanes, const Lanes& rho, DensitySeries<2>& out) const override {
    expand<SecondOrder, 0>(lanes, rho, out);
  }

  void series(LaneSet lanes, const Lanes& rho, DensitySeries<4>& out) const override {
    expand<FourthOrder, 0>(lanes, rho, out);
  }

  void unbonded_sites(LaneSet lanes, const Lanes& rho, std::span<Lanes> out) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      SmallArray<Pack> X(out.size(), Pack(1.0));
      if constexpr (requires { &Isotherm::unbonded; }) at(start).unbonded(load(rho, start), X);
      for (std::size_t k = 0; k < out.size(); ++k) store(X[k], out[k], start);
    });
  }

 private:
  /// Room for an isotherm. An array of std::optional would be zeroed on every call.
  union Slot {
    Isotherm isotherm;
    Slot() {}
    ~Slot() {}
  };

  const Isotherm& at(std::size_t start) const {
    return slots_[shared_ ? 0 : start / Pack::size].isotherm;
  }

  template <Number R, std::size_t First, std::size_t Size>
  void expand(LaneSet lanes, const Lanes& rho, std::array<Lanes, Size>& out) const {
    for_each_pack(lanes, [&](std::size_t start) {
      const R a = total_helmholtz(at(start), R(load(rho, start), 1.0));
      ORTHOBAR_UNROLL for (std::size_t k = First; k < Size; ++k)
        store(a.c[k], out[k], start);
    });
  }

  bool shared_;
  Lanes packing_volume_;
  LaneSet prepared_;
  std::array<Slot, packs_per_block> slots_;
};

/// One coordinate of a pack of states as a number of type N, moving along u and v.
template <Number N>
N moving(const Pack& at, const Pack& u, const Pack& v) {
  if constexpr (NumberTraits<N>::depth == 1) {
    return N(at, u);
  } else {
    return N(Dual(at, u), Dual(v));
  }
}

/// A_res/nRT of a pack of states that move along u and v.
template <Number N, class Theory>
N moving_helmholtz(const Theory& theory, std::size_t start, const Coordinates& at,
                   const Coordinates& u, const Coordinates& v) {
  const auto coordinate = [&](Lanes Coordinates::* which) {
    return moving<N>(load(at.*which, start), load(u.*which, start), load(v.*which, start));
  };
  const SmallArray<N> x(at.x.size(), [&](std::size_t i) {
    const auto part = [&](Compositions all) {
      return all.empty() ? Pack(0.0) : load(all[i], start);
    };
    return moving<N>(load(at.x[i], start), part(u.x), part(v.x));
  });
  const typename Theory::template Isotherm<N> isotherm(theory, coordinate(&Coordinates::T), x);
  return total_helmholtz(isotherm, coordinate(&Coordinates::rho));
}

template <template <class> class Theory>
class ModelKernels final : public Model {
 public:
  ModelKernels(const ParameterSet& set, const ModelTraits& traits)
      : Model(traits), theory_(Parameters<double>(set)) {}

  void pure_pressure(LaneSet lanes, const Lanes& T, const Lanes& rho, Lanes& p,
                     Lanes& packing) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      Pack fraction;
      store(pressure(load(T, start), load(rho, start), fraction), p, start);
      store(fraction, packing, start);
    });
  }

  PurePressure pure_pressure(double T, double rho) const override {
    Pack fraction;
    const Pack p = pressure(Pack(T), Pack(rho), fraction);
    return {.p = p.first(), .packing = fraction.first()};
  }

  /// Once all is inlined, the compiler drops the three coefficients beyond second order.
  [[gnu::flatten]] void pure_residual(LaneSet lanes, const Lanes& T, const Lanes& rho,
                                      ResidualOf<Lanes>& out, Lanes& packing) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      const SecondOrder none(0.0);
      const std::array x{SecondOrder(1.0), none, none, none};  // spares quiet GCC 12
      const typename Theory<double>::template Isotherm<SecondOrder> isotherm(
          theory_, SecondOrder(load(T, start), load(T, start)),
          Fractions<SecondOrder>(x.data(), 1));
      const Thermal a =
          total_helmholtz(isotherm, Thermal(SecondOrder(load(rho, start)), SecondOrder(1.0)));
      store(a.c[0].c[0], out.a, start);
      store(a.c[0].c[1], out.T_a_T, start);
      store(2.0 * a.c[0].c[2], out.TT_a_TT, start);
      store(a.c[1].c[0], out.a_rho, start);
      store(a.c[1].c[1], out.T_a_T_rho, start);
      store(2.0 * a.c[2].c[0], out.a_rho_rho, start);
      store(plain(isotherm.packing_volume()) * load(rho, start), packing, start);
    });
  }

  void with_isotherms(LaneSet lanes, const Lanes& T, Compositions x, Visitor visit) const override {
    Kernels isotherms(false);
    SmallArray<Pack> fractions(x.size());
    for_each_pack(lanes, [&](std::size_t start) {
      for (std::size_t i = 0; i < x.size(); ++i) fractions[i] = load(x[i], start);
      isotherms.prepare(start, theory_, load(T, start), fractions);
    });
    visit(isotherms);
  }

  void with_isotherm(double T, std::span<const double> x, Visitor visit) const override {
    Kernels isotherm(true);
    const SmallArray<Pack> fractions(x.size(), [&](std::size_t i) { return Pack(x[i]); });
    isotherm.prepare(0, theory_, Pack(T), fractions);
    visit(isotherm);
  }

  [[gnu::flatten]] void differentiate(LaneSet lanes, const Coordinates& at, const Coordinates& u,
                                      Directional& out) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      store_first(moving_helmholtz<Dual>(theory_, start, at, u, u), out, start);
    });
  }

  void differentiate_twice(LaneSet lanes, const Coordinates& at, const Coordinates& u,
                           const Coordinates& v, Directional& out) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      store_second(moving_helmholtz<MixedSecond>(theory_, start, at, u, v), out, start);
    });
  }

  void differentiate_thrice(LaneSet lanes, const Coordinates& at, const Coordinates& u,
                            const Coordinates& v, Directional& out) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      const auto a = moving_helmholtz<MixedThird>(theory_, start, at, u, v);
      store_second(a, out, start);
      store(2.0 * a.c[2].c[1], out.uvv, start);
    });
  }

 private:
  using Isotherm = Theory<double>::template Isotherm<Pack>;
  using Kernels = IsothermKernels<Isotherm>;

  /// Told that there is one component, the compiler drops the loops and keeps all in registers.
  [[gnu::noinline, gnu::flatten]] Pack pressure(Pack T, Pack rho, Pack& packing) const {
    const std::array x{Pack(1.0), Pack(0.0), Pack(0.0), Pack(0.0)};  // spares quiet GCC 12
    const Isotherm isotherm(theory_, T, Fractions<Pack>(x.data(), 1));
    packing = isotherm.packing_volume() * rho;
    const Pack ideal = gas_constant * T * rho;
    return ideal + (ideal * rho) * total_helmholtz(isotherm, Dual(rho, 1.0)).c[1];
  }

  static void store_first(const Dual& a, Directional& out, std::size_t start) {
    store(a.c[0], out.a, start);
    store(a.c[1], out.u, start);
  }

  template <int K>
  static void store_second(const Taylor<Dual, K>& a, Directional& out, std::size_t start) {
    store_first(a.c[0], out, start);
    store(a.c[1].c[0], out.v, start);
    store(a.c[1].c[1], out.uv, start);
  }

  Theory<double> theory_;
};

template <template <class> class Theory>
class SensitivityKernels final : public Sensitivity {
 public:
  SensitivityKernels(const ParameterSet& set, ParameterId varied)
      : theory_(Parameters<Dual>(set, varied)) {}

  [[gnu::flatten]] void value(LaneSet lanes, const Coordinates& at, Lanes& out) const override {
    const Coordinates still{};
    for_each_pack(lanes, [&](std::size_t start) {
      store(moving_helmholtz<Dual>(theory_, start, at, still, still).c[1], out, start);
    });
  }

  void slope(LaneSet lanes, const Coordinates& at, const Coordinates& v,
             Series& out) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      const auto a = moving_helmholtz<MixedSecond>(theory_, start, at, {}, v);
      for (std::size_t k = 0; k < a.c.size(); ++k) store(a.c[k].c[1], out[k], start);
    });
  }

  void series(LaneSet lanes, const Coordinates& at, const Coordinates& u, const Coordinates& v,
              Series& out) const override {
    for_each_pack(lanes, [&](std::size_t start) {
      const auto a = moving_helmholtz<MixedFourth>(theory_, start, at, u, v);
      for (std::size_t k = 0; k < out.size(); ++k) store(a.c[k].c[1], out[k], start);
    });
  }

 private:
  Theory<Dual> theory_;
};

template <template <class> class Theory>
inline constexpr Factories factories_of{
    .model = [](const ParameterSet& set, const ModelTraits& traits) -> const Model* {
      return new ModelKernels<Theory>(set, traits);
    },
    .sensitivity = [](const ParameterSet& set, ParameterId varied) -> const Sensitivity* {
      return new SensitivityKernels<Theory>(set, varied);
    }};

}  // namespace orthobar::inline ORTHOBAR_ISA
