// The ideal gas as a model: nothing residual.

#include "models/kernels.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

template <Number P>
struct PerfectGas {
  explicit PerfectGas(const Parameters<P>& /*none*/) {}

  template <Number N>
  struct Isotherm {
    Isotherm(const PerfectGas& /*model*/, const Untaped<N>& /*T*/, Fractions<N> /*x*/) {}

    /// Solvers search up to a packing fraction; this puts that beyond any real density.
    N packing_volume() const { return N(1e-15); }

    template <Number R>
    std::array<R, 1> terms(const R& /*rho*/) const {
      return {R(0.0)};
    }
  };
};

constexpr std::array<std::string_view, 1> terms{"none"};

extern constexpr Schema perfect_gas{
    .name = "ideal-gas",
    .parameters = {},
    .terms = terms,
    .packing = {.liquid = 0.5, .trusted = infinity, .searched = 1.0, .defined = infinity},
    .traits = [](const ParameterSet& /*set*/, std::size_t /*i*/) -> ComponentTraits {
      return {.T_scale = standard_temperature,
              .rho_scale = standard_pressure / (gas_constant * standard_temperature),
              .T_min = 0.0,
              .T_max = infinity};
    },
    .factories = factories_of<PerfectGas>};

}  // namespace orthobar::inline ORTHOBAR_ISA
