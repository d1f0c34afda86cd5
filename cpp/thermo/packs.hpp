#pragma once

#include "math/pack.hpp"
#include "thermo/block.hpp"

// Between the lanes of a block and vector registers, for kernels.

namespace orthobar::inline ORTHOBAR_ISA {

inline constexpr std::size_t packs_per_block = block_size / Pack::size;

inline Pack load(const Lanes& lanes, std::size_t start) {
  return Pack::load_unaligned(&lanes[start]);
}

inline void store(const Pack& pack, Lanes& lanes, std::size_t start) {
  pack.store_unaligned(&lanes[start]);
}

/// Calls `body` with the first lane of each pack that holds any of `lanes`.
template <class Body>
void for_each_pack(LaneSet lanes, Body body) {
  while (!lanes.empty()) {
    const std::size_t start = *lanes / Pack::size * Pack::size;
    body(start);
    lanes = lanes - LaneSet::first(start + Pack::size);
  }
}

inline PackMask mask_of(LaneSet lanes, std::size_t start) {
  return PackMask::from_mask((lanes.bits() >> start) & ((1U << Pack::size) - 1U));
}

inline LaneSet lanes_of(const PackMask& mask, std::size_t start) {
  return LaneSet::of_bits(static_cast<std::uint32_t>(mask.mask() << start));
}

/// A pack in which the first of `lanes` stands in for the others, which may hold anything.
inline Pack load_among(LaneSet lanes, const Lanes& values, std::size_t start) {
  return select(mask_of(lanes, start), load(values, start), Pack(values[*lanes]));
}

}  // namespace orthobar::inline ORTHOBAR_ISA
