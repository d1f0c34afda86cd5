#include "math/pack.hpp"

#include <bit>

namespace orthobar::inline ORTHOBAR_ISA {

Pack expm1(Pack x) { return xsimd::expm1(x); }
Pack log(Pack x) { return xsimd::log(x); }

Pack cbrt(Pack x) { return xsimd::cbrt(x); }

/// Good to 2 units in the last place, with one division where xsimd's has two.
Pack log1p(Pack x) {
  // 1 + x = 2^k (1 + f), with 1 + f between the square roots of 1/2 and 2.
  using Bits = xsimd::batch<std::uint64_t>;
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
  constexpr auto root_half = std::bit_cast<std::uint64_t>(0.5 * std::numbers::sqrt2);
  const Pack sum = 1.0 + x;

  const Bits exponent = (xsimd::bitwise_cast<std::uint64_t>(sum) + (one - root_half)) >> 52;
  const Pack k =
      xsimd::bitwise_cast<double>(exponent | Bits(std::bit_cast<std::uint64_t>(0x1p52))) -
      (0x1p52 + 1023.0);
  const Pack scale = xsimd::bitwise_cast<double>(2 * one - (exponent << 52));
  const Pack f = fma(x, scale, scale - 1.0);  // not from the sum, which has lost digits of x

  // ln(1 + f) = 2 artanh s, as its Taylor series in z = s², and 2 s = f - s f.
  const Pack s = f / (2.0 + f);
  const Pack z = s * s;
  const Pack z2 = z * z;
  const Pack z4 = z2 * z2;
  const auto pair = [&](double n) { return fma(z, Pack(2.0 / (n + 2.0)), Pack(2.0 / n)); };
  const Pack high = fma(z4, pair(19.0), fma(z2, pair(15.0), pair(11.0)));
  const Pack series = fma(z4, high, fma(z2, pair(7.0), pair(3.0)));
  const Pack value = fma(k, Pack(std::numbers::ln2), fma(s, fms(z, series, f), f));

  using Limits = std::numeric_limits<double>;
  const Pack beyond = select(sum == 0.0, Pack(-Limits::infinity()), Pack(Limits::quiet_NaN()));
  const Pack result = select(sum > 0.0, value, beyond);
  const PackMask huge = sum > 1e300;  // the scale would underflow
  return any(huge) ? select(huge, xsimd::log(sum), result) : result;
}

}  // namespace orthobar::inline ORTHOBAR_ISA
