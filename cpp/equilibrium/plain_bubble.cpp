#include "equilibrium/plain_bubble.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/branch_walk.hpp"
#include "equilibrium/plain_stability.hpp"
#include "math/small_array.hpp"
#include "thermo/constants.hpp"
#include "thermo/properties.hpp"

namespace orthobar {
namespace {

using Columns = SmallArray<Lanes, 8>;

class Substitution {
 public:
  Substitution(const Model& model, const Lanes& T, Compositions x, std::span<Lanes> y)
      : model_(model),
        y_(y),
        liquid_{.T = T, .x = x},
        vapor_{.T = T, .x = y},
        of_liquid_(x.size()),
        of_vapor_(x.size()),
        next_(x.size()) {}

  /// Raoult's law with Wilson's vapour pressures.
  void start(LaneSet lanes, std::span<const Volatility> volatilities) {
    for (const std::size_t lane : lanes) {
      const double T = liquid_.T[lane];
      double p = 0.0;
      for (std::size_t i = 0; i < y_.size(); ++i) {
        const Volatility& pure = volatilities[i];
        p += y_[i][lane] =
            liquid_.x[i][lane] * pure.pc * std::exp(pure.slope * (1.0 - pure.Tc / T));
      }
      for (Lanes& fraction : y_) fraction[lane] /= p;
      vapor_.rho[lane] = P_[lane] = p / (gas_constant * T);
    }
  }

  /// The liquid's composition never changes, so its isotherms are made once.
  LaneSet solve(LaneSet open, const Isotherms& liquid) {
    LaneSet converged;
    Lanes packing{};
    open = walk_to_roots(liquid, open, true, liquid_.rho);
    for (int count = 0; count < 24 && !open.empty(); ++count) {
      const double tolerance = count < 2 ? 1e-3 : 1e-7;
      if (count > 0)
        open = follow_branch(liquid, model_.packing(), open, P_, tolerance, liquid_.rho);
      open = follow_lanes(model_, open, P_, tolerance, false, vapor_, packing);
      residual_potentials(model_, open, liquid_, of_liquid_);
      residual_potentials(model_, open, vapor_, of_vapor_);
      for (const std::size_t lane : open) {
        const bool apart = 2.0 * packing[lane] < liquid_.rho[lane] * liquid.packing_volume()[lane];
        const bool done = apart && step(lane, count >= 2);
        if (done) converged.insert(lane);
        if (done || !apart) open.erase(lane);
      }
    }
    return converged;
  }

  /// The lanes whose phases are on the branches that a search from scratch finds, and stable.
  LaneSet verify(LaneSet lanes, const Isotherms& liquid) {
    const auto keep_if_certain = [&](const Isotherms& isotherms, const Coordinates& phase) {
      Lanes certain{};
      lanes = walk_to_roots(isotherms, lanes, &phase == &liquid_, certain);
      for (const std::size_t lane : lanes) {
        if (std::abs(certain[lane] - phase.rho[lane]) > 1e-9 * certain[lane]) lanes.erase(lane);
      }
    };
    keep_if_certain(liquid, liquid_);
    model_.with_isotherms(lanes, vapor_.T, y_,
                          [&](const Isotherms& vapor) { keep_if_certain(vapor, vapor_); });
    return plainly_stable(model_, lanes, P_, vapor_, &liquid_);
  }

  void report(BubblePoints& out) const {
    for (std::size_t lane = 0; lane < block_size; ++lane)
      out.p[lane] = P_[lane] * gas_constant * liquid_.T[lane];
    out.rho_liquid = liquid_.rho;
    out.rho_vapor = vapor_.rho;
  }

 private:
  LaneSet walk_to_roots(const Isotherms& isotherms, LaneSet lanes, bool is_liquid,
                        Lanes& rho) const {
    BranchWalks walks;
    for (const std::size_t lane : lanes) {
      const double volume = isotherms.packing_volume()[lane];
      walks[lane] = is_liquid ? BranchWalk::from_liquid(P_[lane], model_.packing(), volume)
                              : BranchWalk::from_vapor(P_[lane], model_.packing(), volume);
    }
    walk(isotherms, lanes, walks);
    for (const std::size_t lane : lanes) {
      rho[lane] = walks[lane].rho();
      if (!walks[lane].found()) lanes.erase(lane);
    }
    return lanes;
  }

  /// Returns whether the lane had converged, and then leaves it as it is.
  bool step(std::size_t lane, bool may_end) {
    const double ratio = liquid_.rho[lane] / vapor_.rho[lane];
    double sum = 0.0;
    bool same = may_end;
    for (std::size_t i = 0; i < y_.size(); ++i) {
      sum += next_[i] =
          liquid_.x[i][lane] * ratio * std::exp(of_liquid_[i][lane] - of_vapor_[i][lane]);
      same = same && std::abs(next_[i] - y_[i][lane]) <= 1e-11 * next_[i];
    }
    if (same) return true;
    for (std::size_t i = 0; i < y_.size(); ++i) y_[i][lane] = next_[i] / sum;
    // d ln(sum)/d ln p is about the liquid's Z less the vapour's.
    const double gap = P_[lane] * (1.0 / vapor_.rho[lane] - 1.0 / liquid_.rho[lane]);
    const double factor =
        std::max(1.0 + (sum - 1.0) / std::max(gap, 0.2), 0.5 * std::min(sum, 1.0));
    P_[lane] *= factor;
    vapor_.rho[lane] *= factor;
    return false;
  }

  const Model& model_;
  std::span<Lanes> y_;
  Coordinates liquid_;
  Coordinates vapor_;
  Columns of_liquid_;
  Columns of_vapor_;
  SmallArray<double, 8> next_;
  Lanes P_{};
};

}  // namespace

LaneSet plain_bubble_points(const Model& model, std::span<const Volatility> volatilities,
                            LaneSet lanes, const Lanes& T, Compositions x, BubblePoints& out) {
  Substitution substitution(model, T, x, out.y);
  substitution.start(lanes, volatilities);
  model.with_isotherms(lanes, T, x, [&](const Isotherms& liquid) {
    lanes = substitution.verify(substitution.solve(lanes, liquid), liquid);
  });
  substitution.report(out);
  return lanes;
}

}  // namespace orthobar
