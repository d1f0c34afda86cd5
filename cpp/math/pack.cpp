#include "math/pack.hpp"

#include <bit>

namespace orthobar::inline ORTHOBAR_ISA {

namespace {

[[gnu::noinline]] Pack slow_log(Pack x) { return xsimd::log(x); }

/// ln(offset + x), for an offset of 0 or 1. Good to 2 units in the last place, with one division
/// where xsimd's log1p has two.
template <int Offset>
Pack logarithm(const Pack& x) {
  // The sum is 2^k (1 + f), with 1 + f between the square roots of 1/2 and 2.
  using Bits = xsimd::batch<std::uint64_t>;
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
  constexpr auto root_half = std::bit_cast<std::uint64_t>(0.5 * std::numbers::sqrt2);
  const Pack sum = Offset == 0 ? x : 1.0 + x;

  const Bits exponent = (xsimd::bitwise_cast<std::uint64_t>(sum) + (one - root_half)) >> 52;
  const Pack k =
      xsimd::bitwise_cast<double>(exponent | Bits(std::bit_cast<std::uint64_t>(0x1p52))) -
      (0x1p52 + 1023.0);
  const Pack scale = xsimd::bitwise_cast<double>(2 * one - (exponent << 52));
  // Not from the sum, which has lost digits of x.
  const Pack f = fma(x, scale, Offset == 0 ? Pack(-1.0) : scale - 1.0);

  // ln(1 + f) = 2 artanh s, as its Taylor series in z = s², and 2 s = f - s f.
  const Pack s = f / (2.0 + f);
  const Pack z = s * s;
  const Pack z2 = z * z;
  const Pack z4 = z2 * z2;
  const auto pair = [&](double n) { return fma(z, Pack(2.0 / (n + 2.0)), Pack(2.0 / n)); };
  const Pack high = fma(z4, pair(19.0), fma(z2, pair(15.0), pair(11.0)));
  const Pack series = fma(z4, high, fma(z2, pair(7.0), pair(3.0)));
  const Pack value = fma(k, Pack(std::numbers::ln2), fma(s, fms(z, series, f), f));

  const PackMask ordinary = (sum > 1e-300) & (sum < 1e300);
  if (all(ordinary)) [[likely]]
    return value;
  return select(ordinary, value, slow_log(sum));
}

}  // namespace

Pack expm1(Pack x) { return xsimd::expm1(x); }
Pack cbrt(Pack x) { return xsimd::cbrt(x); }
[[gnu::flatten]] Pack log(Pack x) { return logarithm<0>(x); }
[[gnu::flatten]] Pack log1p(Pack x) { return logarithm<1>(x); }

}  // namespace orthobar::inline ORTHOBAR_ISA
