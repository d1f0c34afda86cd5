#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "structure/rational_transform.hpp"

// Correlation functions of hard spheres are smooth only between multiples of the diameter, and each
// such shell follows from the one before. Marching outward with short Taylor series inverts the
// Laplace transforms to rounding at any distance and density; sums over residues cancel far out,
// and in the dilute gas.

namespace orthobar {

/// A polynomial in the position within a cell, which runs from 0 to 1.
using CellSeries = std::array<double, 20>;

double at_end(const CellSeries& series);
/// The same polynomial, with the position counted from the other end.
CellSeries mirrored(CellSeries series);

/// The cells of every shell: equal ones before `split`, and equal ones after it.
class ShellGrid {
 public:
  /// 0 < split <= 1. No cell is wider than 1/`fastest_rate`.
  ShellGrid(double split, double fastest_rate);

  std::size_t per_shell() const { return before_ + after_; }
  std::size_t before_split() const { return before_; }
  double start(std::size_t cell) const;
  double width(std::size_t cell) const {
    return cell % per_shell() < before_ ? width_before_ : width_after_;
  }

  struct Place {
    std::size_t cell;
    double position;
  };
  /// A boundary belongs to the cell beyond it.
  Place locate(double y) const;

 private:
  double split_;
  std::size_t before_;
  std::size_t after_;
  double width_before_;
  double width_after_;
};

/// A function of the distance y = r - 1 from contact. It is zero past its last cell.
struct ShellFunction {
  ShellGrid grid;
  std::vector<CellSeries> cells;

  double operator()(double y) const;
};

/// Division of a Laplace transform by D(s), which in space solves
///   alpha u'(y) + u(y) + (integral over 0 < x < 1 of q(x) u(y - x)) = source(y).
class ShellSolver {
 public:
  static constexpr std::size_t until_negligible = 0;

  explicit ShellSolver(const RationalTransform<double>& spheres);

  /// A bound on the rates at which solutions rise and fall within a shell.
  double fastest_rate() const;

  /// r h(r) of the hard spheres, over this many cells.
  ShellFunction total_correlation(const ShellGrid& grid, std::size_t size = until_negligible) const;
  /// The inverse transform of that of `source` over D(s)².
  ShellFunction divide_twice(const ShellFunction& source,
                             std::size_t size = until_negligible) const;

 private:
  ShellFunction march(const ShellFunction& source, std::vector<CellSeries> core, double contact,
                      std::size_t size) const;

  RationalTransform<double> spheres_;
  std::array<double, 3> q_;  ///< in powers of x
};

}  // namespace orthobar
