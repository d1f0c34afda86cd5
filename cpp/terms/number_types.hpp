#pragma once

#include "math/pack.hpp"
#include "math/tape.hpp"

// Every number type that runs through a model.

namespace orthobar::inline ORTHOBAR_ISA {

using Dual = Taylor<Pack, 1>;
using SecondOrder = Taylor<Pack, 2>;
using FourthOrder = Taylor<Pack, 4>;
/// Inner variable u, outer variable v.
using MixedSecond = Taylor<Dual, 1>;
using MixedThird = Taylor<Dual, 2>;
/// Inner variable T, outer variable rho.
using Thermal = Taylor<SecondOrder, 2>;
/// Inner variable a parameter.
using MixedFourth = Taylor<Dual, 3>;

}  // namespace orthobar::inline ORTHOBAR_ISA

/// For explicit instantiation of a term that is compiled apart from the models.
#define ORTHOBAR_FOR_EACH_NUMBER(apply)                                            \
  apply(Pack) apply(Dual) apply(SecondOrder) apply(FourthOrder) apply(MixedSecond) \
      apply(MixedThird) apply(MixedFourth) apply(Thermal) apply(Taped<Pack>) apply(Taped<Dual>)
