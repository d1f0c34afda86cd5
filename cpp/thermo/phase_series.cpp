#include "thermo/phase_series.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "math/linear.hpp"
#include "math/taylor.hpp"
#include "runtime/text.hpp"
#include "thermo/constants.hpp"
#include "thermo/properties.hpp"

// Around the point, a is a cubic in the relative changes of T and rho and in steps of x along each
// e_i - x. The quantities need its value and gradient, which are then exact to second order, and
// the chain rule is left to numbers that carry the derivatives by two of the variables.

namespace orthobar {
namespace {

using Once = Taylor<double, 1>;
using Twice = Taylor<Once, 1>;
using Steps = std::vector<Twice>;

constexpr std::size_t along_T = 0;
constexpr std::size_t along_rho = 1;
constexpr std::size_t along_x = 2;

/// The derivatives of a to the given order, 1 to 3.
class HelmholtzCubic {
 public:
  HelmholtzCubic(const Model& model, const SeriesPoint& point, int order)
      : size_(point.variables()),
        first_(size_, 0.0),
        second_(size_),
        third_(order == 3 ? size_ * size_ * size_ : 0) {
    // Along k once, and along l + m twice. Where l = m, along l alone.
    std::vector<Job> jobs;
    for (std::size_t k = 0; k < size_; ++k) {
      for (std::size_t l = order == 3 ? 0 : k; l < (order == 1 ? k + 1 : size_); ++l) {
        jobs.push_back({k, l, l});
      }
    }
    for (std::size_t m = 0; m < size_ && order == 3; ++m) {
      for (std::size_t l = 0; l < m; ++l) {
        for (std::size_t k = 0; k < l; ++k) jobs.push_back({k, l, m});
      }
    }
    for (std::size_t start = 0; start < jobs.size(); start += block_size) {
      run(model, point, std::span(jobs).subspan(start, std::min(block_size, jobs.size() - start)));
    }
  }

  double curvature(std::size_t k, std::size_t l) const { return second_(k, l); }

  /// The steps have no value, only derivatives.
  Twice value(const Steps& steps) const {
    Twice sum(a_);
    for (std::size_t k = 0; k < size_; ++k) {
      sum += first_[k] * steps[k];
      for (std::size_t l = 0; l < size_; ++l) sum += 0.5 * second_(k, l) * steps[k] * steps[l];
    }
    return sum;
  }

  Twice slope(std::size_t k, const Steps& steps) const {
    Twice sum(first_[k]);
    for (std::size_t l = 0; l < size_; ++l) {
      sum += second_(k, l) * steps[l];
      const double by_first = steps[l].c[0].c[1];
      for (std::size_t m = 0; m < size_ && by_first != 0.0 && !third_.empty(); ++m) {
        sum.c[1].c[1] += third_[index(k, l, m)] * by_first * steps[m].c[1].c[0];
      }
    }
    return sum;
  }

 private:
  using Job = std::array<std::size_t, 3>;

  /// The third derivatives are symmetric, and each is stored once.
  std::size_t index(std::size_t k, std::size_t l, std::size_t m) const {
    Job sorted{k, l, m};
    std::ranges::sort(sorted);
    return (sorted[0] * size_ + sorted[1]) * size_ + sorted[2];
  }

  void run(const Model& model, const SeriesPoint& point, std::span<const Job> jobs) {
    const std::size_t n = point.x.size();
    const SmallArray<Lanes, 12> x(n, [&](std::size_t i) { return all_lanes(point.x[i]); });
    SmallArray<Lanes, 12> du(n, Lanes{});
    SmallArray<Lanes, 12> dv(n, Lanes{});
    const Coordinates at{.T = all_lanes(point.T), .rho = all_lanes(point.rho), .x = x};
    Coordinates u{.x = du};
    Coordinates v{.x = dv};
    const LaneSet lanes = LaneSet::first(jobs.size());
    for (const std::size_t lane : lanes) {
      const auto add = [&](std::size_t k, Coordinates& direction, std::span<Lanes> dx) {
        if (k == along_T) direction.T[lane] += point.T;
        if (k == along_rho) direction.rho[lane] += point.rho;
        for (std::size_t i = 0; i < n && k >= along_x; ++i) {
          dx[i][lane] += (along_x + i == k ? 1.0 : 0.0) - point.x[i];
        }
      };
      const auto [k, l, m] = jobs[lane];
      add(k, u, du);
      add(l, v, dv);
      if (m != l) add(m, v, dv);
    }
    Directional d{};
    third_.empty() ? model.differentiate_twice(lanes, at, u, v, d)
                   : model.differentiate_thrice(lanes, at, u, v, d);
    for (const std::size_t lane : lanes) keep(jobs[lane], d, lane);
  }

  void keep(const Job& job, const Directional& d, std::size_t lane) {
    const auto [k, l, m] = job;
    if (l != m) {
      third_[index(k, l, m)] =
          0.5 * (d.uvv[lane] - third_[index(k, l, l)] - third_[index(k, m, m)]);
      return;
    }
    a_ = d.a[lane];
    first_[k] = d.u[lane];
    second_(k, l) = second_(l, k) = d.uv[lane];
    if (!third_.empty()) third_[index(k, l, l)] = d.uvv[lane];
  }

  std::size_t size_;
  double a_ = 0.0;
  Vector first_;
  Matrix second_;
  std::vector<double> third_;
};

/// The quantities, with their derivatives by the variables `one` and `other`.
std::vector<Twice> expand(const HelmholtzCubic& cubic, double R, const SeriesPoint& point,
                          std::size_t one, std::size_t other) {
  const std::size_t size = point.variables();
  const auto change = [&](std::size_t k) {
    return Twice(Once(0.0, k == one ? 1.0 : 0.0), Once(k == other ? 1.0 : 0.0, 0.0));
  };
  Twice total(1.0);
  for (std::size_t k = along_x; k < size; ++k) total += change(k);
  Steps steps{change(along_T) / point.T, change(along_rho) / point.rho};
  for (std::size_t k = along_x; k < size; ++k) steps.push_back(change(k) / total);

  const Twice T = point.T + change(along_T);
  const auto excess_Z = [&] { return (1.0 + steps[along_rho]) * cubic.slope(along_rho, steps); };
  const auto pressure = [&] {
    Twice p = R * T * point.rho * (1.0 + steps[along_rho]) * (1.0 + excess_Z());
    p.c[0].c[0] = point.p;
    return p;
  };
  const Twice p = point.at_pressure ? point.p + change(along_rho) : pressure();
  if (point.at_pressure && one < size) {
    // Each step of Newton's method with the slope at the point is exact to one more order.
    steps[along_rho] = Twice(0.0);
    const double stiffness = 1.0 + 2.0 * plain(excess_Z()) + cubic.curvature(along_rho, along_rho);
    require_stiffness(stiffness, point.T, point.rho);
    for (int order = 1; order <= 2; ++order) {
      steps[along_rho] += (p - pressure()) / (R * point.T * point.rho * stiffness);
    }
  }

  const Twice a = cubic.value(steps);
  std::vector<Twice> all{point.rho * (1.0 + steps[along_rho]), p, a,
                         T / point.T * cubic.slope(along_T, steps)};
  Twice common = a + excess_Z();
  for (std::size_t k = along_x; k < size; ++k) {
    all.push_back(cubic.slope(k, steps));
    common -= steps[k] * all.back();
  }
  for (Twice& potential : std::span(all).last(point.x.size())) potential += common;

  const Twice dT = change(along_T);
  for (const bool is_enthalpy : {true, false}) {
    for (const Substance& substance : point.substances) {
      const IdealProperties ideal = substance.ideal_gas_at(point.T);
      const double cp_T = substance.required_ideal_gas().cp_slope(point.T);
      all.push_back(is_enthalpy
                        ? (ideal.h * point.T + dT * (ideal.cp + 0.5 * cp_T * dT)) / T
                        : ideal.s +
                              dT / point.T * (ideal.cp + 0.5 * (cp_T - ideal.cp / point.T) * dT));
    }
  }
  return all;
}

}  // namespace

void phase_series(const Model& model, const SeriesPoint& point, int order, std::span<double> out) {
  if (!(point.rho > 0.0)) refuse("this calculation needs a phase of positive density");
  const HelmholtzCubic cubic(model, point, order + 1);
  const std::size_t size = point.variables();
  // An index past the variables stands for none.
  if (order == 0) {
    std::ranges::transform(expand(cubic, model.R(), point, size, size), out.begin(),
                           [](const Twice& each) { return plain(each); });
  }
  for (std::size_t k = 0; k < size && order > 0; ++k) {
    for (std::size_t l = order == 1 ? k : 0; l <= k; ++l) {
      const std::vector<Twice> all = expand(cubic, model.R(), point, k, l);
      for (std::size_t q = 0; q < all.size(); ++q) {
        if (order == 1) {
          out[q * size + k] = all[q].c[0].c[1];
        } else {
          out[(q * size + k) * size + l] = out[(q * size + l) * size + k] = all[q].c[1].c[1];
        }
      }
    }
  }
  if (std::isfinite(largest_magnitude(out))) return;
  throw Error(Status::no_solution, text("the model has no derivatives of order ", order, " at ",
                                        point.T, " K and ", point.rho, " mol/m³"));
}

}  // namespace orthobar
