#include "equilibrium/density/branches.hpp"

#include <algorithm>
#include <cmath>

#include "math/roots.hpp"

namespace orthobar {
namespace {

/// A branch that ends below this share of the liquid packing is no liquid.
constexpr double least_liquid_share = 0.6;

bool is_defined(const IsothermPoint& point) {
  return std::isfinite(point.P) && std::isfinite(point.slope);
}

/// An isotherm from zero density to where the search, or the model, ends.
class Samples {
 public:
  Samples(const Isotherms& isotherm, const PackingLimits& packing) {
    const double densest = packing.searched / isotherm.packing_volume()[0];
    for (std::size_t start = 0; start < points_.size(); start += block_size) {
      Lanes rho;
      for (std::size_t lane = 0; lane < block_size; ++lane) {
        // Closer at low density, where long chains have their critical point.
        const double u = static_cast<double>(start + lane) / (capacity - 1.0);
        rho[lane] = densest * u * std::sqrt(u);
      }
      DensitySeries<2> a;
      isotherm.series(LaneSet::first(block_size), rho, a);
      for (std::size_t lane = 0; lane < block_size; ++lane) {
        const auto point = IsothermPoint::from(a, rho, lane);
        if (!is_defined(point)) {
          if (size_ > 0) add_edge(isotherm, point.rho);
          return;
        }
        points_[size_++] = point;
      }
    }
  }

  std::size_t size() const { return size_; }
  IsothermPoint& operator[](std::size_t k) { return points_[k]; }

 private:
  void add_edge(const Isotherms& isotherm, double undefined) {
    IsothermPoint edge = points_[size_ - 1];
    for (int halving = 0; halving < 16; ++halving) {
      const auto middle = point_at(isotherm, 0.5 * (edge.rho + undefined));
      if (is_defined(middle)) {
        edge = middle;
      } else {
        undefined = middle.rho;
      }
    }
    if (edge.rho > points_[size_ - 1].rho) points_[size_++] = edge;
  }

  static constexpr std::size_t capacity = 4 * block_size;
  std::array<IsothermPoint, capacity> points_;
  std::size_t size_ = 0;
};

std::optional<IsothermPoint> inflection_between(const Isotherms& isotherm, double low,
                                                double high) {
  const auto bend = [&](double rho) { return bending_at(isotherm, rho).second; };
  const auto rho = bracketed_root(bend, {low, bend(low)}, {high, bend(high)}, 1e-14);
  if (!rho) return std::nullopt;
  return point_at(isotherm, *rho);
}

/// Moves a sample onto an extremum of the slope that might cross zero unseen, as the narrow loop
/// just below a critical point does.
void resolve_narrow_features(const Isotherms& isotherm, Samples& samples) {
  for (std::size_t k = 1; k + 1 < samples.size(); ++k) {
    const double here = std::abs(samples[k].slope);
    const double sign = samples[k].slope > 0.0 ? 1.0 : -1.0;
    const auto [nearer, further] =
        std::minmax({sign * samples[k - 1].slope, sign * samples[k + 1].slope});
    if (nearer < here || further < 2.0 * here) continue;
    if (const auto extremum =
            inflection_between(isotherm, samples[k - 1].rho, samples[k + 1].rho)) {
      samples[k] = *extremum;
    }
  }
}

}  // namespace

IsothermPoint spinodal_between(const Isotherms& isotherm, const IsothermPoint& a,
                               const IsothermPoint& b) {
  const auto slope = [&](double rho) { return point_at(isotherm, rho).slope; };
  const auto rho = bracketed_root(slope, {a.rho, a.slope}, {b.rho, b.slope}, 1e-14);
  if (rho) return point_at(isotherm, *rho);
  return a.slope > 0.0 ? a : b;
}

Branches find_branches(const Isotherms& isotherm, const PackingLimits& packing) {
  Samples samples(isotherm, packing);
  if (samples.size() < 2) return {};
  resolve_narrow_features(isotherm, samples);

  const double liquid_like = packing.liquid / isotherm.packing_volume()[0];
  Branches branches;
  for (std::size_t first = 0; first < samples.size(); ++first) {
    if (samples[first].slope <= 0.0) continue;
    std::size_t last = first;
    while (last + 1 < samples.size() && samples[last + 1].slope > 0.0) ++last;

    Branch branch{.begin = samples[first], .end = samples[last]};
    if (first > 0) branch.begin = spinodal_between(isotherm, samples[first - 1], branch.begin);
    if (last + 1 < samples.size()) {
      branch.end = spinodal_between(isotherm, branch.end, samples[last + 1]);
    }
    if (first == 0) branches.vapor = branch;
    if (branch.end.rho >= least_liquid_share * liquid_like) branches.liquid = branch;
    if (branch.end.rho >= liquid_like) break;
    first = last;
  }
  return branches;
}

std::optional<IsothermPoint> root_on(const Isotherms& isotherm, const Branch& branch, double P) {
  if (!branch.reaches(P)) return std::nullopt;
  const auto excess = [&](double rho) { return point_at(isotherm, rho).P - P; };
  const auto rho = bracketed_root(excess, {branch.begin.rho, branch.begin.P - P},
                                  {branch.end.rho, branch.end.P - P});
  if (!rho) return std::nullopt;
  const IsothermPoint root = point_at(isotherm, *rho);
  // A pole changes sign too.
  if (std::abs(root.P - P) > 1e-9 * root.rho * (1.0 + std::abs(root.slope))) return std::nullopt;
  return root;
}

std::optional<SoftestPoint> softest_point(const Isotherms& isotherm, const PackingLimits& packing) {
  Samples samples(isotherm, packing);
  if (samples.size() < 2) return std::nullopt;
  std::size_t last = samples.size() - 1;
  while (last > 0 && samples[last].slope < samples[last - 1].slope) --last;
  if (last == 0) return SoftestPoint{.point = samples[samples.size() - 1], .is_inflection = false};

  std::size_t least = 0;
  for (std::size_t k = 1; k < last; ++k) {
    if (samples[k].slope < samples[least].slope) least = k;
  }
  const auto inflection =
      inflection_between(isotherm, samples[least > 0 ? least - 1 : 0].rho, samples[least + 1].rho);
  return SoftestPoint{.point = inflection.value_or(samples[least]),
                      .is_inflection = inflection.has_value()};
}

}  // namespace orthobar
