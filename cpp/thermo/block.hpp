#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace orthobar {

/// States per virtual call. Solvers are plain code over the lanes of a block, and only the kernels
/// of a model know the width of a vector register.
inline constexpr std::size_t block_size = 16;

/// One number for each state of a block.
struct alignas(32) Lanes : std::array<double, block_size> {};

constexpr Lanes all_lanes(double value) {
  Lanes lanes;
  _Pragma("GCC unroll 16") for (double& lane : lanes) lane = value;
  return lanes;
}

/// Whether every lane is in [low, high], which NaN is not. The quick way past a lane-by-lane check.
inline bool all_within(const Lanes& values, double low, double high) {
  using Two = double __attribute__((vector_size(2 * sizeof(double))));
  Two missed{};
  _Pragma("GCC unroll 8") for (std::size_t lane = 0; lane < block_size; lane += 2) {
    Two two;
    std::memcpy(&two, &values[lane], sizeof two);
    missed = two >= low ? missed : Two{1.0, 1.0};
    missed = two <= high ? missed : Two{1.0, 1.0};
  }
  return missed[0] + missed[1] == 0.0;
}

/// Some of the lanes of a block; iterates over their indices.
class LaneSet {
 public:
  LaneSet() = default;
  static LaneSet first(std::size_t count) { return LaneSet((1U << count) - 1U); }
  static LaneSet only(std::size_t lane) { return LaneSet(1U << lane); }
  static LaneSet of_bits(std::uint32_t bits) { return LaneSet(bits); }

  std::uint32_t bits() const { return bits_; }
  bool empty() const { return bits_ == 0; }
  bool contains(std::size_t lane) const { return overlaps(lane, 1); }
  bool overlaps(std::size_t start, std::size_t count) const {
    return ((bits_ >> start) & ((1U << count) - 1U)) != 0;
  }
  void insert(std::size_t lane) { bits_ |= 1U << lane; }
  void erase(std::size_t lane) { bits_ &= ~(1U << lane); }

  friend LaneSet operator|(LaneSet a, LaneSet b) { return LaneSet(a.bits_ | b.bits_); }
  friend LaneSet operator&(LaneSet a, LaneSet b) { return LaneSet(a.bits_ & b.bits_); }
  friend LaneSet operator-(LaneSet a, LaneSet b) { return LaneSet(a.bits_ & ~b.bits_); }
  friend bool operator==(LaneSet a, LaneSet b) = default;

  // The iterator is a copy of the set, so a loop may erase lanes as it goes.
  LaneSet begin() const { return *this; }
  static LaneSet end() { return {}; }
  std::size_t operator*() const { return std::countr_zero(bits_); }
  LaneSet& operator++() {
    bits_ &= bits_ - 1U;
    return *this;
  }

 private:
  explicit LaneSet(std::uint32_t bits) : bits_(bits) {}
  std::uint32_t bits_ = 0;
};

}  // namespace orthobar
