#include "structure/square_well_source.hpp"

#include <algorithm>
#include <cmath>

namespace orthobar {
namespace {

ShellFunction unit_well(double lambda, double fastest_rate) {
  const double whole_shells = std::ceil(lambda - 1.0) - 1.0;
  const ShellGrid grid(lambda - 1.0 - whole_shells, fastest_rate);
  const auto size = static_cast<std::size_t>(whole_shells) * grid.per_shell() + grid.before_split();
  return {.grid = grid, .cells = std::vector<CellSeries>(size, CellSeries{1.0})};
}

}  // namespace

SquareWellSource::SquareWellSource(const ShellSolver& solver, double lambda)
    : step(unit_well(lambda, solver.fastest_rate())), inward(step) {
  step = solver.divide_twice(step, step.cells.size());
  double area = 0.0;
  for (std::size_t cell = 0; cell < step.cells.size(); ++cell) {
    const CellSeries& u = step.cells[cell];
    CellSeries integral{area};
    for (std::size_t j = 1; j < u.size(); ++j) {
      integral[j] = step.grid.width(cell) * u[j - 1] / static_cast<double>(j);
    }
    for (std::size_t j = 0; j < u.size(); ++j) inward.cells[cell][j] = lambda * u[j] - integral[j];
    area = at_end(integral);
  }
}

ShellFunction SquareWellSource::outward() const {
  ShellFunction f = inward;
  std::ranges::transform(inward.cells, f.cells.rbegin(), mirrored);
  return f;
}

}  // namespace orthobar
