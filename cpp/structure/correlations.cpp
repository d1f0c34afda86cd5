#include "structure/correlations.hpp"

#include <algorithm>
#include <utility>

#include "math/quadrature.hpp"
#include "runtime/dispatch.hpp"
#include "structure/square_well_source.hpp"
#include "thermo/constants.hpp"

namespace orthobar {

inline namespace baseline {
extern const FourierKernels fourier_kernels;
}
namespace avx2 {
extern const FourierKernels fourier_kernels;
}

namespace {

SphereCoefficients coefficients(const RationalTransform<double>& s) {
  return {.eta = s.eta, .l0 = s.l0, .l1 = s.l1, .l2 = s.l2, .alpha = s.alpha};
}

/// Tabulated until the slowest of them has died out.
ShellFunction tabulate(const std::vector<Exponential>& terms, double fastest_rate) {
  constexpr double decays = 37.0;  // exp(-37) < 1e-16
  const auto [slowest, fastest] = std::ranges::minmax(terms, {}, &Exponential::z);
  ShellFunction f{.grid = ShellGrid(1.0, std::max(fastest_rate, fastest.z)), .cells = {}};
  f.cells.resize(static_cast<std::size_t>(std::ceil(decays / slowest.z)) * f.grid.per_shell());
  for (std::size_t cell = 0; cell < f.cells.size(); ++cell) {
    for (const auto& [amplitude, z] : terms) {
      if (z * f.grid.start(cell) > 2.0 * decays) continue;
      double term = amplitude * std::exp(-z * f.grid.start(cell));
      for (std::size_t j = 0; j < f.cells[cell].size(); ++j) {
        f.cells[cell][j] += term;
        term *= -z * f.grid.width(cell) / static_cast<double>(j + 1);
      }
    }
  }
  return f;
}

/// m(x), the inverse Laplace transform of Q² - 1.
class SquaredFactor {
 public:
  explicit SquaredFactor(double eta) {
    const double t = eta / (1.0 - eta);
    const double q0 = 6.0 * t;
    const double q1 = 18.0 * t * t;
    const double q2 = -6.0 * t * (1.0 + 3.0 * t);
    const double h = 6.0 * t * (2.0 + 3.0 * t);
    near_ = {2.0 * q0,      2.0 * q1 + q0 * q0, 2.0 * q2 + q0 * q1, (q1 * q1 + 4.0 * q0 * q2) / 6.0,
             q1 * q2 / 6.0, q2 * q2 / 30.0};
    far_ = {0.0, 0.0, 0.0, h * h / 6.0, h * q2 / 6.0, q2 * q2 / 30.0};
  }

  template <Number X>
  X operator()(const X& x) const {
    if (plain(x) >= 2.0) return X(0.0);
    return plain(x) < 1.0 ? polynomial(near_, x) : polynomial(far_, 2.0 - x);
  }

 private:
  std::array<double, 6> near_;
  std::array<double, 6> far_;  ///< in powers of 2 - x
};

/// The integral of weight(y) f(1 + y) up to the last of the ascending `kinks` of the weight.
template <class Weight>
double weighted_integral(const ShellFunction& f, std::span<const double> kinks, Weight weight) {
  constexpr auto rule = gauss_legendre<8>;
  double sum = 0.0;
  double from = 0.0;
  std::size_t cell = 0;
  for (const double kink : kinks) {
    while (from < kink && cell < f.cells.size()) {
      const double end = f.grid.start(cell + 1);
      const double length = std::min(kink, end) - from;
      for (std::size_t j = 0; j < rule.nodes.size() && length > 0.0; ++j) {
        const double y = from + rule.nodes[j] * length;
        const double position = (y - f.grid.start(cell)) / f.grid.width(cell);
        sum += rule.weights[j] * length * weight(y) * polynomial(f.cells[cell], position);
      }
      from = std::min(kink, end);
      if (end <= kink) ++cell;
    }
  }
  return sum;
}

}  // namespace

HardSphereStructure::HardSphereStructure(double eta, bool percus_yevick)
    : spheres_(percus_yevick ? RationalTransform<double>::percus_yevick(eta)
                             : RationalTransform<double>::consistent(eta)) {}

double HardSphereStructure::contact_value() const { return spheres_.contact_value(); }

RadialDistribution HardSphereStructure::radial_distribution() const {
  const ShellSolver solver(spheres_);
  return {solver.total_correlation(ShellGrid(1.0, solver.fastest_rate()))};
}

void HardSphereStructure::structure_factor(std::span<const double> k, std::span<double> S) const {
  ORTHOBAR_DISPATCH(fourier_kernels).hard_spheres(coefficients(spheres_), k, S);
}

FmsaStructure::FmsaStructure(const RationalTransform<double>& spheres, double b,
                             ShellFunction source)
    : spheres_(spheres), b_(b), source_(std::move(source)) {}

FmsaStructure FmsaStructure::square_well(double eta, double b, double lambda) {
  const auto spheres = RationalTransform<double>::percus_yevick(eta);
  FmsaStructure fluid(spheres, b, SquareWellSource(ShellSolver(spheres), lambda).outward());
  fluid.well_range_ = lambda;
  for (std::size_t cell = 0; cell < fluid.source_.cells.size(); ++cell) {
    fluid.cells_.push_back(
        {.width = fluid.source_.grid.width(cell), .f = fluid.source_.cells[cell]});
  }
  return fluid;
}

FmsaStructure FmsaStructure::yukawa(double eta, double b, std::vector<Exponential> tails) {
  const auto spheres = RationalTransform<double>::percus_yevick(eta);
  std::vector<Exponential> exponentials = tails;
  for (auto& [amplitude, z] : exponentials) {
    amplitude /= square(spheres.denominator(z, exponential_remainders(z, z < 2.0)));
  }
  FmsaStructure fluid(spheres, b, tabulate(exponentials, ShellSolver(spheres).fastest_rate()));
  fluid.tails_ = std::move(tails);
  fluid.exponentials_ = std::move(exponentials);
  return fluid;
}

double FmsaStructure::contact_value() const { return spheres_.contact_value() + b_ * source_(0.0); }

RadialDistribution FmsaStructure::radial_distribution() const {
  const ShellSolver solver(spheres_);
  const ShellFunction first_order = solver.divide_twice(source_);
  ShellFunction r_h = solver.total_correlation(source_.grid);
  r_h.cells.resize(std::max(r_h.cells.size(), first_order.cells.size()));
  for (std::size_t cell = 0; cell < first_order.cells.size(); ++cell) {
    std::ranges::transform(r_h.cells[cell], first_order.cells[cell], r_h.cells[cell].begin(),
                           [&](double reference, double first) { return reference + b_ * first; });
  }
  return {std::move(r_h)};
}

double FmsaStructure::first_order_in_core(double r) const {
  constexpr double near_centre = 1e-5;  // within this the difference below would cancel
  const SquaredFactor m(spheres_.eta);
  const double R = std::max(r, near_centre);
  const std::array kinks{std::min(R, 1.0 - R), std::max(R, 1.0 - R), 1.0 + R};
  const auto difference = [&](double y) { return (m(1.0 + y - R) - m(1.0 + y + R)) / R; };
  const double c1 = weighted_integral(source_, kinks, difference);
  if (r >= near_centre) return c1;
  const auto limit = [&](double y) { return -2.0 * m(Taylor<double, 1>(1.0 + y, 1.0)).c[1]; };
  return std::lerp(weighted_integral(source_, std::array{1.0}, limit), c1, r / R);
}

double FmsaStructure::direct_correlation(double r) const {
  if (r < 1.0) {
    const double eta = spheres_.eta;
    const double reference =
        6.0 * eta * square(spheres_.l1) * r - square(spheres_.l0) * (1.0 + 0.5 * eta * cube(r));
    return reference + b_ * first_order_in_core(r);
  }
  double attraction = r < well_range_ ? 1.0 : 0.0;
  for (const auto& [weight, z] : tails_) attraction += weight * std::exp(-z * (r - 1.0)) / r;
  return b_ * attraction;
}

void FmsaStructure::structure_factor(std::span<const double> k, bool resummed,
                                     std::span<double> S) const {
  ORTHOBAR_DISPATCH(fourier_kernels)
      .fmsa(coefficients(spheres_), {.exponentials = exponentials_, .cells = cells_},
            6.0 / pi * spheres_.eta * b_, resummed, k, S);
}

}  // namespace orthobar
