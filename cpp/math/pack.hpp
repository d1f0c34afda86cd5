#pragma once

#include <cstdint>
#include <limits>
#include <numbers>
#include <xsimd/xsimd.hpp>

#include "math/scalar.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// As many doubles as one vector register of this build holds.
using Pack = xsimd::batch<double>;
using PackMask = Pack::batch_bool_type;

template <>
struct NumberTraits<Pack> {
  static constexpr int depth = 0;
  static constexpr int order = 0;
  using Plain = Pack;
};

// Out of line to keep kernels small; `const` lets the compiler drop a call whose value no
// derivative needs, such as every logarithm in a pressure.
[[gnu::const]] Pack expm1(Pack x);
[[gnu::const]] Pack log(Pack x);
[[gnu::const]] Pack log1p(Pack x);
[[gnu::const]] Pack cbrt(Pack x);

/// Good to 1.5 units in the last place, in half the time of xsimd's, which divides. It heads the
/// chain of dependent operations in most models.
[[gnu::const]] inline Pack exp(Pack x) {
  // x = k ln 2 + r. Adding the shifter rounds k, and leaves the exponent of 2^k in the low bits.
  const Pack shifter(0x1.8p52 + 1023.0);
  const Pack shifted = fma(x, Pack(std::numbers::log2e), shifter);
  const Pack k = shifted - shifter;
  // NOLINTNEXTLINE(modernize-use-std-numbers): ln 2 in two parts, so that k times one is exact
  const Pack r = fnma(k, Pack(1.9082149292705877e-10), fnma(k, Pack(0.6931471803691238), x));

  // The Taylor series to r^13, in pairs of terms (Estrin's scheme).
  const auto pair = [&](double factorial, double n) {
    return fma(r, Pack(1.0 / (factorial * (n + 1.0))), Pack(1.0 / factorial));
  };
  const Pack r2 = r * r;
  const Pack r4 = r2 * r2;
  const Pack high = fma(r4, fma(r2, pair(479001600.0, 12.0), pair(3628800.0, 10.0)),
                        fma(r2, pair(40320.0, 8.0), pair(720.0, 6.0)));
  const Pack series = fma(r2, fma(r4, high, fma(r2, pair(24.0, 4.0), pair(2.0, 2.0))), r);

  const Pack scale = xsimd::bitwise_cast<double>(xsimd::bitwise_cast<std::uint64_t>(shifted) << 52);
  const Pack limit = select(x > 0.0, Pack(std::numeric_limits<double>::infinity()), Pack(0.0));
  return select(abs(x) > 708.0, limit, fma(scale, series, scale));
}

inline Pack plain(const Pack& x) { return x; }

}  // namespace orthobar::inline ORTHOBAR_ISA
