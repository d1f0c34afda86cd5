#include "structure/well_integrals.hpp"

#include "math/chebyshev.hpp"
#include "math/quadrature.hpp"
#include "structure/square_well_source.hpp"

namespace orthobar {
namespace {

struct Integrals {
  std::array<double, 3> value;
  std::array<double, 3> by_range;
};

Integrals integrals_at(double t, double lambda) {
  constexpr auto rule = gauss_legendre<8>;
  const ShellSolver solver(RationalTransform<double>::percus_yevick(t / (1.0 + t)));
  const SquareWellSource source(solver, lambda);
  const ShellGrid& grid = source.step.grid;
  const std::size_t size = source.step.cells.size();
  const ShellFunction r_h = solver.total_correlation(grid, size);

  double I1 = 0.0;
  double I2 = 0.0;
  double f_step = 0.0;
  for (std::size_t cell = 0; cell < size; ++cell) {
    for (std::size_t j = 0; j < rule.nodes.size(); ++j) {
      const double x = rule.nodes[j];
      const double weight = rule.weights[j] * grid.width(cell);
      const double r = 1.0 + grid.start(cell) + x * grid.width(cell);
      const double f = polynomial(source.inward.cells[cell], x);
      I1 += weight * r * (r + polynomial(r_h.cells[cell], x));
      I2 += weight * f * f;
      f_step += weight * f * polynomial(source.step.cells[cell], x);
    }
  }
  const double contact = at_end(source.inward.cells.back());
  const double step_slope = -mirrored(source.step.cells.back())[1] / grid.width(size - 1);
  return {.value = {I1, I2, contact},
          .by_range = {lambda * (lambda + at_end(r_h.cells.back())), square(contact) + 2.0 * f_step,
                       lambda * step_slope}};
}

}  // namespace

WellIntegrals tabulate_well_integrals(double lambda) {
  using Fit = Chebyshev<WellIntegrals::nodes>;
  const auto size = static_cast<std::size_t>(8.0 + 13.0 * lambda);
  WellIntegrals table{.size = size, .value = {}, .by_range = {}};
  for (std::size_t j = 0; j < WellIntegrals::nodes; ++j) {
    const Integrals sample =
        integrals_at(WellIntegrals::centre + WellIntegrals::half_width * Fit::node(j), lambda);
    for (std::size_t n = 0; n < 3; ++n) {
      table.value[n][j] = sample.value[n];
      table.by_range[n][j] = sample.by_range[n];
    }
  }
  for (auto& series : table.value) series = Fit::coefficients(series);
  for (auto& series : table.by_range) series = Fit::coefficients(series);
  return table;
}

}  // namespace orthobar
