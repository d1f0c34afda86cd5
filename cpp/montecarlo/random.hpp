#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace orthobar::mc {

/// xoshiro256++ of Blackman and Vigna (2021). Checkpoints hold its state, and the distributions
/// of <random> differ between libraries, so everything from bits to doubles is spelled out here.
class Random {
 public:
  using State = std::array<std::uint64_t, 4>;

  explicit Random(const State& state) : s_(state) {}
  const State& state() const { return s_; }

  /// In [0, 1).
  double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  /// In [-1, 1).
  double symmetric() { return 2.0 * uniform() - 1.0; }
  std::size_t below(std::size_t n) {
    return static_cast<std::size_t>(uniform() * static_cast<double>(n));
  }

  /// True with probability min(1, exp(ln_ratio)); never for NaN. A number is drawn even when the
  /// answer is certain, so that rounding near zero cannot shift the stream.
  bool accepts(double ln_ratio) {
    const double drawn = uniform();
    return ln_ratio >= 0.0 || (ln_ratio > -40.0 && drawn < std::exp(ln_ratio));
  }

 private:
  std::uint64_t next() {
    const std::uint64_t result = std::rotl(s_[0] + s_[3], 23) + s_[0];
    const std::uint64_t shifted = s_[1] << 17;
    s_[2] ^= s_[0];
    s_[3] ^= s_[1];
    s_[1] ^= s_[2];
    s_[0] ^= s_[3];
    s_[2] ^= shifted;
    s_[3] = std::rotl(s_[3], 45);
    return result;
  }

  State s_;
};

}  // namespace orthobar::mc
