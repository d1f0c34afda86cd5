#include "structure/shells.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "runtime/errors.hpp"

namespace orthobar {
namespace {

constexpr std::size_t terms = CellSeries().size();
constexpr std::size_t most_shells = 4000;

constexpr auto reciprocals = [] {
  std::array<double, terms + 3> values{};
  for (std::size_t n = 1; n < values.size(); ++n) values[n] = 1.0 / static_cast<double>(n);
  return values;
}();

std::size_t cells_over(double length, double rate) {
  return static_cast<std::size_t>(std::ceil(length * rate));
}

/// The integrals of x^k u(y - x) over the shell that ends at y. Taking them afresh for each shell
/// keeps rounding errors from piling up.
std::array<double, 3> moments_of(const ShellGrid& grid, std::span<const CellSeries> shell) {
  std::array<double, 3> M{};
  for (std::size_t n = 0; n < shell.size(); ++n) {
    std::array<double, 3> m{};
    for (std::size_t j = 0; j < terms; ++j) {
      for (std::size_t k = 0; k < 3; ++k) m[k] += shell[n][j] * reciprocals[j + k + 1];
    }
    const double x = 1.0 - grid.start(n);
    const double h = grid.width(n);
    M[0] += h * m[0];
    M[1] += h * (x * m[0] - h * m[1]);
    M[2] += h * (x * x * m[0] - 2.0 * x * h * m[1] + h * h * m[2]);
  }
  return M;
}

bool negligible(std::span<const CellSeries> shell) {
  return std::ranges::all_of(shell, [](const CellSeries& u) { return std::abs(u[0]) < 1e-16; });
}

}  // namespace

double at_end(const CellSeries& series) {
  return std::accumulate(series.rbegin(), series.rend(), 0.0);
}

CellSeries mirrored(CellSeries series) {
  for (std::size_t done = 0; done < terms; ++done) {
    for (std::size_t j = terms - 1; j > done; --j) series[j - 1] += series[j];
    if (done % 2 == 1) series[done] = -series[done];
  }
  return series;
}

ShellGrid::ShellGrid(double split, double fastest_rate)
    : split_(split),
      before_(cells_over(split, fastest_rate)),
      after_(cells_over(1.0 - split, fastest_rate)),
      width_before_(split / static_cast<double>(before_)),
      width_after_(after_ > 0 ? (1.0 - split) / static_cast<double>(after_) : 0.0) {}

double ShellGrid::start(std::size_t cell) const {
  const std::size_t shell = cell / per_shell();
  const std::size_t n = cell % per_shell();
  return static_cast<double>(shell) +
         (n < before_ ? static_cast<double>(n) * width_before_
                      : split_ + static_cast<double>(n - before_) * width_after_);
}

ShellGrid::Place ShellGrid::locate(double y) const {
  const auto shell = static_cast<int>(y);
  const double within = y - shell;
  const bool after = within >= split_;
  const double count = after ? (within - split_) / width_after_ : within / width_before_;
  const int n = std::min(static_cast<int>(count), static_cast<int>(after ? after_ : before_) - 1);
  return {.cell = static_cast<std::size_t>(shell) * per_shell() + (after ? before_ : 0) +
                  static_cast<std::size_t>(n),
          .position = count - n};
}

double ShellFunction::operator()(double y) const {
  if (!(y >= 0.0 && y < most_shells)) return 0.0;
  const auto [cell, x] = grid.locate(y);
  if (cell >= cells.size()) return 0.0;
  // Even and odd powers apart, which halves the chain of dependent steps.
  const CellSeries& c = cells[cell];
  double even = 0.0;
  double odd = 0.0;
  for (std::size_t j = terms; j > 0; j -= 2) {
    even = even * (x * x) + c[j - 2];
    odd = odd * (x * x) + c[j - 1];
  }
  return even + x * odd;
}

ShellSolver::ShellSolver(const RationalTransform<double>& spheres)
    : spheres_(spheres),
      q_{-12.0 * spheres.eta * (0.5 * spheres.l0 - spheres.l1 + spheres.l2),
         -12.0 * spheres.eta * (spheres.l1 - spheres.l0), -6.0 * spheres.eta * spheres.l0} {}

double ShellSolver::fastest_rate() const {
  const double t = spheres_.eta / (1.0 - spheres_.eta);
  return 4.0 + 6.0 * std::abs(t) + (spheres_.alpha > 0.0 ? 1.0 / spheres_.alpha : 0.0);
}

ShellFunction ShellSolver::total_correlation(const ShellGrid& grid, std::size_t size) const {
  std::vector<CellSeries> core(grid.per_shell());
  for (std::size_t n = 0; n < core.size(); ++n) core[n] = {-grid.start(n), -grid.width(n)};
  return march({.grid = grid, .cells = {}}, std::move(core), spheres_.contact_value() - 1.0, size);
}

ShellFunction ShellSolver::divide_twice(const ShellFunction& source, std::size_t size) const {
  const std::vector<CellSeries> empty_core(source.grid.per_shell());
  return march(march(source, empty_core, 0.0, size), empty_core, 0.0, size);
}

/// `core` is u over the shell before contact. `contact` is u(0), which matters only if alpha > 0.
ShellFunction ShellSolver::march(const ShellFunction& source, std::vector<CellSeries> core,
                                 double contact, std::size_t size) const {
  const ShellGrid& grid = source.grid;
  const double alpha = spheres_.alpha;
  std::vector<CellSeries> last_shell = std::move(core);
  ShellFunction result{.grid = grid, .cells = {}};
  std::array<double, 3> M{};
  double value = contact;
  for (std::size_t cell = 0; size == until_negligible || cell < size; ++cell) {
    const std::size_t n = cell % grid.per_shell();
    if (n == 0) {
      if (size == until_negligible && cell >= source.cells.size() && negligible(last_shell)) break;
      if (cell == most_shells * grid.per_shell()) {
        throw Error(Status::no_solution, "the correlations do not die out at this packing");
      }
      M = moments_of(grid, last_shell);
    }
    const CellSeries given = cell < source.cells.size() ? source.cells[cell] : CellSeries{};
    const double h = grid.width(n);
    CellSeries& u = last_shell[n];
    std::array m = M;  // the j-th coefficients of the moments
    for (std::size_t j = 0; j < terms; ++j) {
      const double rest = given[j] - (q_[0] * m[0] + q_[1] * m[1] + q_[2] * m[2]);
      const double leaving = u[j];
      const double step = h * reciprocals[j + 1];
      u[j] = alpha > 0.0 ? value : rest;
      if (alpha > 0.0) value = step * (rest - value) / alpha;
      m = {step * (u[j] - leaving), step * (m[0] - leaving), step * (2.0 * m[1] - leaving)};
      for (std::size_t k = 0; k < 3; ++k) M[k] += m[k];
    }
    value = at_end(u);
    result.cells.push_back(u);
  }
  return result;
}

}  // namespace orthobar
