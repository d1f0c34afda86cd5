#pragma once

#include <vector>

#include "montecarlo/grid.hpp"
#include "montecarlo/system.hpp"

namespace orthobar::mc {

/// The central potential of the particles added so far to a box of one size.
class Field {
 public:
  /// Empty, for about that many particles.
  Field(const System& system, double edge, std::size_t particles);

  double edge() const { return edge_; }
  Grid& grid() { return grid_; }
  const Grid& grid() const { return grid_; }

  /// What one more particle would add to the energy, tail included. Infinite in a core.
  double energy_of(std::size_t species, const Point& position);

  /// The share of the tail correction in that.
  double tail_energy_of(std::size_t species) const;
  double tail_pressure() const;

  /// How far the pair is looked at, in box edges.
  double range(std::size_t i, std::size_t k) const { return ranges_[i * system_->species() + k]; }

 private:
  const System* system_;
  const PairKernels* kernels_;
  double edge_;
  std::vector<double> ranges_;
  std::vector<double> tails_;  ///< 2 pi/V times the tail integral of each pair
  Grid grid_;
};

}  // namespace orthobar::mc
