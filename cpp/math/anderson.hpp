#pragma once

#include <span>

#include "math/linear.hpp"

namespace orthobar {

/// Anderson (1965): speeds up a fixed-point iteration by the secants of its last few steps. It
/// converges nearly as Newton's method does where only a few directions are slow.
class AndersonMixing {
 public:
  explicit AndersonMixing(std::size_t size) : size_(size), history_(2 * size * (depth + 1)) {}

  /// Replaces an image by a better next iterate. `residual` is the image less its iterate.
  /// Returns whether there were secants to use.
  bool improve(std::span<const double> residual, std::span<double> image);

  void forget() { count_ = 0; }

 private:
  static constexpr std::size_t depth = 4;

  /// The residual, then the image, of the step that is `age` steps old.
  double* step(std::size_t age) { return &history_[(count_ - 1 - age) % (depth + 1) * 2 * size_]; }

  std::size_t size_;
  std::size_t count_ = 0;
  SmallArray<double, 320> history_;
};

}  // namespace orthobar
