#include "equilibrium/density/follow.hpp"
#include "equilibrium/density/halley.hpp"
#include "equilibrium/density/walk_limits.hpp"
#include "thermo/packs.hpp"

namespace orthobar::inline ORTHOBAR_ISA {
namespace {

using walk_limits::longest_step;

/// Enough for a walk along each branch.
constexpr int most_steps = 2 * walk_limits::most_steps;

// Densities, as shares of that of the typical liquid.
constexpr double least_liquid = 0.4;
constexpr double densest_gas = 0.6;
constexpr double gas_start = 0.1;

/// The walks of one pack.
class Follower {
 public:
  Follower() = default;

  Follower(const PackingLimits& limits, const Pack& volume, double P, const PackMask& lanes,
           const Pack& packing, const Pack& rho)
      : P_(P),
        walking_(lanes),
        found_(false),
        switched_(false),
        on_branch_(false),
        last_rho_(0.0),
        last_slope_(1.0) {
    const Pack unit = 1.0 / volume;
    liquid_ = limits.liquid * unit;
    densest_ = min(Pack(limits.trusted), Pack(limits.searched)) * unit;
    is_liquid_ = packing > least_liquid * limits.liquid;
    const PackMask is_gas = (rho > 0.0) & (rho < densest_gas * liquid_);
    rho_ = select(is_liquid_, packing * unit, select(is_gas, rho, thin_gas()));
  }

  const Pack& rho() const { return rho_; }
  const PackMask& found() const { return found_; }
  bool done() const { return none(walking_); }

  /// Moves on, given P and its slope at `rho()`.
  void advance(const Pack& P, const Pack& slope, double tolerance) {
    const Pack compliance = 1.0 / slope;
    const Pack newton = (P_ - P) * compliance;
    const Pack bend = (slope - last_slope_) / (rho_ - last_rho_);
    const Pack correction =
        clip(0.5 * newton * bend * compliance, Pack(-largest_correction), Pack(largest_correction));
    const PackMask curved = (slope > 1.0) & (abs(newton) > first_order * rho_);
    Pack step = select(curved & on_branch_, halley_step(newton, correction), newton);
    if (const PackMask fresh = curved & ~on_branch_ & is_liquid_; any(fresh)) {
      step = select(fresh, murnaghan_step(newton, rho_), step);
    }

    const PackMask rises = slope > 0.0;
    const PackMask done = rises & (abs(step) <= tolerance * rho_);
    const Pack stride = longest_step * liquid_;
    Pack next = rho_ + clip(step, -stride, stride);
    next = select(next > 0.0, next, rho_ * P_ / P);
    last_rho_ = rho_;
    last_slope_ = slope;
    if (any(walking_ & ~rises)) next = select(rises, next, leave_loop(slope, stride));
    on_branch_ = rises;

    walking_ = walking_ & (next > 0.0) & (next < densest_);
    rho_ = select(walking_, next, rho_);
    found_ = found_ | (walking_ & done);
    walking_ = walking_ & ~done;
  }

 private:
  /// A relative step below this needs no correction for curvature.
  static constexpr double first_order = 1e-6;

  Pack thin_gas() const { return min(P_, gas_start * liquid_); }

  /// Where to go from a point inside a loop, or zero to give up. A start makes for its own side; a
  /// walk that has passed the end of its branch tries the other, once.
  Pack leave_loop(const Pack& slope, const Pack& stride) {
    const PackMask inside = slope <= 0.0;
    const PackMask passed = inside & on_branch_;
    const PackMask lost = ~inside | (passed & (switched_ | (rho_ > liquid_))) |
                          (~passed & ~is_liquid_ & (rho_ <= thin_gas()));
    switched_ = switched_ | passed;
    is_liquid_ = is_liquid_ ^ passed;
    const Pack outward = select(is_liquid_, select(passed, liquid_, rho_ + stride), thin_gas());
    return select(lost, Pack(0.0), outward);
  }

  Pack P_;
  Pack liquid_;
  Pack densest_;
  Pack rho_;
  PackMask is_liquid_;
  PackMask walking_;
  PackMask found_;
  PackMask switched_;
  PackMask on_branch_;  ///< the point before had a rising pressure
  Pack last_rho_;
  Pack last_slope_;
};

}  // namespace

[[gnu::flatten]] LaneSet follow_density(const Isotherms& isotherms, const PackingLimits& limits,
                                        LaneSet lanes, double P, double tolerance,
                                        PhaseBlock& phases) {
  std::array<Follower, packs_per_block> followers;
  LaneSet open;  // the first lanes of packs
  for_each_pack(lanes, [&](std::size_t start) {
    open.insert(start);
    Follower& follower = followers[start / Pack::size];
    follower =
        Follower(limits, load(isotherms.packing_volume(), start), P, mask_of(lanes, start),
                 load_among(lanes, phases.packing, start), load_among(lanes, phases.rho, start));
    store(follower.rho(), phases.rho, start);
  });

  LaneSet found;
  DensitySeries<2> a;
  for (int count = 0; count < most_steps && !open.empty(); ++count) {
    isotherms.slopes(open, phases.rho, a);
    for (const std::size_t start : open) {
      Follower& follower = followers[start / Pack::size];
      const Pack rho = follower.rho();
      const Pack a1 = load(a[1], start);
      follower.advance(rho * (1.0 + rho * a1), 1.0 + 2.0 * rho * (a1 + rho * load(a[2], start)),
                       tolerance);
      store(follower.rho(), phases.rho, start);
      found = found | lanes_of(follower.found(), start);
      if (follower.done()) open.erase(start);
    }
  }
  return found;
}

}  // namespace orthobar::inline ORTHOBAR_ISA
