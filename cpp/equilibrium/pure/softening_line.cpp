#include "equilibrium/pure/softening_line.hpp"

#include <cmath>

#include "equilibrium/density/branches.hpp"

namespace orthobar {
namespace {

constexpr double step = 0.02;  // of Tc
constexpr std::size_t most_nodes = 200;
/// (dp/drho)/RT below this is a marked softening.
constexpr double marked = 0.5;

}  // namespace

SofteningLine::SofteningLine(const Model& model, const SaturationPoint& critical)
    : Tc_(critical.T), end_(critical.T), densities_{critical.rho_liquid} {
  double last_slope = 0.0;
  while (last_slope < marked && densities_.size() < most_nodes) {
    const double T = Tc_ * (1.0 + step * static_cast<double>(densities_.size()));
    std::optional<SoftestPoint> softest;
    model.with_isotherm(T, pure_fluid, [&](const Isotherms& isotherm) {
      softest = softest_point(isotherm, model.packing());
    });
    if (!softest) return;
    const double slope = softest->point.slope;
    end_ = slope < marked ? T : T - step * Tc_ * (slope - marked) / (slope - last_slope);
    densities_.push_back(softest->point.rho);
    last_slope = slope;
  }
}

bool SofteningLine::is_liquid(double T, double rho) const {
  if (!(T < end_)) return false;
  const double place = (T - Tc_) / (step * Tc_);
  const auto k = std::min(static_cast<std::size_t>(place), densities_.size() - 2);
  return rho >
         densities_[k] + (place - static_cast<double>(k)) * (densities_[k + 1] - densities_[k]);
}

}  // namespace orthobar
