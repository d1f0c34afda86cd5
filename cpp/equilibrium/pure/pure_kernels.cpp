#include "equilibrium/pure/pure_kernels.hpp"

#include "equilibrium/density/halley.hpp"
#include "equilibrium/density/walk_limits.hpp"
#include "thermo/constants.hpp"
#include "thermo/packs.hpp"

namespace orthobar::inline ORTHOBAR_ISA {
namespace {

using namespace walk_limits;

/// The sum of `Count` powers from the `First`, by halves (Estrin's scheme). `x[k]` is x^(2^k).
template <std::size_t First, std::size_t Count>
Pack sum_powers(const CurvePiece& piece, std::size_t value, const std::array<Pack, 4>& x) {
  if constexpr (Count == 1) {
    return Pack::load_aligned(&piece.powers[First][value]);
  } else {
    constexpr std::size_t half = Count / 2;
    return fma(sum_powers<First + half, half>(piece, value, x), x[std::countr_zero(half)],
               sum_powers<First, half>(piece, value, x));
  }
}

[[gnu::flatten]] void sum_curve(LaneSet lanes, const CurvePlaces& places, double critical_p,
                                Coexistence& states) {
  for (std::size_t first = 0; first < block_size; first += Pack::size) {
    if (!lanes.overlaps(first, Pack::size)) continue;
    constexpr std::size_t quantities = std::tuple_size_v<CurvePiece::Values>;
    constexpr std::size_t parts = quantities / Pack::size;
    std::array<Pack, quantities> values;  // by lane, and after transposing by quantity
    ORTHOBAR_UNROLL for (std::size_t k = 0; k < Pack::size; ++k) {
      ORTHOBAR_UNROLL for (std::size_t part = 0; part < parts; ++part) {
        values[part * Pack::size + k] = Pack(1.0);
        if (!lanes.contains(first + k)) continue;
        const CurvePiece& piece = *places.piece[first + k];
        const Pack x((places.s[first + k] - piece.centre) * piece.inverse_half_width);
        const Pack x4 = square(square(x));
        values[part * Pack::size + k] =
            sum_powers<0, block_size>(piece, part * Pack::size, {x, square(x), x4, square(x4)});
      }
    }
    ORTHOBAR_UNROLL for (std::size_t part = 0; part < parts; ++part) {
      xsimd::transpose(values.data() + part * Pack::size, values.data() + (part + 1) * Pack::size);
    }
    const PackMask wanted = mask_of(lanes, first);
    const auto put = [&](const Pack& value, Lanes& target) {
      select(wanted, value, load(target, first)).store_aligned(&target[first]);
    };
    const Pack p = critical_p * exp(min(values[1], Pack(0.0)));
    put(p, states.p);
    put(values[0], states.rho_liquid);
    put(p / (values[2] * gas_constant * load(states.T, first)), states.rho_vapor);
  }
}

/// The walks of one pack, with the rules of BranchWalk for a steep isotherm.
struct SteepWalk {
  PackMask walking;
  PackMask found;
  Pack stride_limit;
  Pack densest;
  Pack last_rho;
  Pack last_P;
  Pack last_slope;

  /// The next density, from P and its slope at `rho`.
  Pack advance(bool is_first, const Pack& target, const Pack& rho, const Pack& P,
               const Pack& slope) {
    const Pack compliance = 1.0 / slope;
    const Pack newton = (target - P) * compliance;
    Pack step;
    PackMask done = abs(newton) <= last_step * rho;
    walking = walking & (slope >= steep);
    if (is_first) {
      step = select(done, newton, murnaghan_step(newton, rho));
    } else {
      const Pack stride = rho - last_rho;
      const Pack per_stride = 1.0 / stride;
      walking = walking & ((abs(stride) < 1e-4 * rho) | ((P - last_P) * per_stride >= steep));
      const Pack correction = 0.5 * newton * (slope - last_slope) * per_stride * compliance;
      const PackMask corrects = abs(correction) < largest_correction;
      step = select(corrects, halley_step(newton, correction), newton);
      done = done | (corrects & (abs(step) < 1e-5 * rho) &
                     (abs(step * correction * stride) < last_correction * rho * rho));
    }
    last_rho = rho;
    last_P = P;
    last_slope = slope;
    const Pack next = rho + min(max(step, -stride_limit), stride_limit);
    walking = walking & (next <= densest) & (next > 0.0);
    const Pack moved = select(walking, next, rho);
    found = found | (walking & done);
    walking = walking & ~done;
    return moved;
  }
};

[[gnu::flatten]] LaneSet walk_steep_liquid(const Isotherms& isotherms, const PackingLimits& packing,
                                           LaneSet lanes, const Lanes& P, const Lanes& start,
                                           Lanes& rho) {
  std::array<SteepWalk, block_size / Pack::size> walks;
  Lanes at = start;
  LaneSet open;  // the first lanes of packs
  for (std::size_t first = 0; first < block_size; first += Pack::size) {
    if (!lanes.overlaps(first, Pack::size)) continue;
    open.insert(first);
    SteepWalk& walk = walks[first / Pack::size];
    const Pack unit = 1.0 / load(isotherms.packing_volume(), first);
    walk.walking = mask_of(lanes, first);
    walk.found = PackMask(false);
    walk.stride_limit = longest_step * packing.liquid * unit;
    walk.densest = min(Pack(packing.trusted), Pack(packing.searched)) * unit;
  }

  DensitySeries<2> a;
  for (int count = 0; count < most_steps && !open.empty(); ++count) {
    isotherms.slopes(open, at, a);
    for (const std::size_t first : open) {
      SteepWalk& walk = walks[first / Pack::size];
      const Pack here = load(at, first);
      const Pack a1 = load(a[1], first);
      walk.advance(count == 0, load(P, first), here, here * (1.0 + here * a1),
                   1.0 + 2.0 * here * (a1 + here * load(a[2], first)))
          .store_aligned(&at[first]);
      if (none(walk.walking)) open.erase(first);
    }
  }

  LaneSet found;
  for (const std::size_t lane : lanes) {
    if (((walks[lane / Pack::size].found.mask() >> (lane % Pack::size)) & 1U) == 0) continue;
    found.insert(lane);
    rho[lane] = at[lane];
  }
  return found;
}

}  // namespace

extern constexpr PureKernels pure_kernels{.sum_curve = sum_curve,
                                          .walk_steep_liquid = walk_steep_liquid};

}  // namespace orthobar::inline ORTHOBAR_ISA
