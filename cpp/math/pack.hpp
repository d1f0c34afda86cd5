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

/// x^(-1/3) of a positive number, to 1e-13.
inline Pack inverse_cbrt(const Pack& x) {
  // A third of the upper half of the bits is nearly a third of the logarithm.
  using Bits = xsimd::batch<std::uint64_t>;
  const Bits shifter(0x4330000000000000);  // 2^52, whose last bits count units
  const Pack upper =
      xsimd::bitwise_cast<double>((xsimd::bitwise_cast<std::uint64_t>(x) >> 32) | shifter);
  const Pack third = fnma(upper - 0x1p52, Pack(1.0 / 3.0), Pack(0x1p52 + 0x553ee000));
  const Pack rough = xsimd::bitwise_cast<double>(xsimd::bitwise_cast<std::uint64_t>(third) << 32);

  // The binomial series of (1 - e)^(-1/3), twice.
  const Pack e = fnma(x * rough, rough * rough, Pack(1.0));
  const Pack near = rough + (rough * e) * ((1.0 / 3.0 + e * (2.0 / 9.0)) + (e * e) * (14.0 / 81.0));
  const Pack rest = fnma(x * near, near * near, Pack(1.0));
  return near + (near * rest) * (1.0 / 3.0 + rest * (2.0 / 9.0));
}

/// 1 in one lane and 0 in the others; 0 in all if there is no such lane.
inline Pack unit_lane(std::ptrdiff_t lane) {
  const bool exists = lane >= 0 && lane < static_cast<std::ptrdiff_t>(Pack::size);
  return select(PackMask::from_mask(exists ? 1U << lane : 0U), Pack(1.0), Pack(0.0));
}

inline Pack plain(const Pack& x) { return x; }

}  // namespace orthobar::inline ORTHOBAR_ISA
