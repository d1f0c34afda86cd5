#pragma once

#include <array>
#include <cstddef>

#include "math/taylor.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// c[0] + c[1] x + c[2] x^2 + ...
template <Number C, std::size_t Size, Number X>
X polynomial(const std::array<C, Size>& c, const X& x) {
  static_assert(Size >= 2);
  X sum = c[Size - 1] * x + c[Size - 2];
  ORTHOBAR_UNROLL for (std::size_t i = 3; i <= Size; ++i)
    sum = sum * x + c[Size - i];
  return sum;
}

/// With constant coefficients, Horner's rule gives the derivatives too, and one composition
/// replaces a product of series at every step.
template <Number S, int K, ConstantOf<S> C, std::size_t Size>
Taylor<S, K> polynomial(const std::array<C, Size>& c, const Taylor<S, K>& x) {
  const S leading(c[Size - 1]);
  Taylor<S, K> f(leading);
  ORTHOBAR_UNROLL for (int degree = 1; degree < static_cast<int>(Size); ++degree) {
    ORTHOBAR_UNROLL for (int k = K; k >= 1; --k) {
      if (k < degree) f.c[k] = f.c[k] * x.c[0] + f.c[k - 1];
      if (k == degree) f.c[k] = leading;
    }
    f.c[0] = f.c[0] * x.c[0] + c[Size - 1 - degree];
  }
  return compose(f, x);
}

}  // namespace orthobar::inline ORTHOBAR_ISA
