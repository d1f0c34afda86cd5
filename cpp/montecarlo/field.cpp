#include "montecarlo/field.hpp"

#include <algorithm>

#include "math/scalar.hpp"
#include "thermo/constants.hpp"

namespace orthobar::mc {
namespace {

std::vector<double> ranges_in(const System& system, double edge) {
  std::vector<double> ranges;
  ranges.reserve(system.interactions.size());
  for (const Interaction& each : system.interactions) {
    ranges.push_back(system.range(each, edge) / edge);
  }
  return ranges;
}

}  // namespace

Field::Field(const System& system, double edge, std::size_t particles)
    : system_(&system),
      kernels_(&kernels()),
      edge_(edge),
      ranges_(ranges_in(system, edge)),
      tails_(ranges_.size()),
      grid_(system.species(), particles, *std::ranges::max_element(ranges_)) {
  if (!system.tail) return;
  for (std::size_t ik = 0; ik < tails_.size(); ++ik) {
    const double integral = tail_integral(system.interactions[ik].pair, ranges_[ik] * edge);
    tails_[ik] = 2.0 * pi / cube(edge) * integral;
  }
}

double Field::energy_of(std::size_t species, const Point& position) {
  const Grid::Vicinity vicinity = grid_.around(position);
  double energy = tail_energy_of(species);
  for (std::size_t k = 0; k < system_->species() && energy < infinity; ++k) {
    const auto squares = grid_.squares(vicinity, k, range(species, k));
    if (squares.empty()) continue;
    const Pair& pair = system_->between(species, k).pair;
    energy += kernels_->energy(pair, edge_, squares.data(), squares.size()).energy;
  }
  return energy;
}

double Field::tail_energy_of(std::size_t species) const {
  const double* row = &tails_[species * system_->species()];
  double energy = row[species];
  for (std::size_t k = 0; k < system_->species(); ++k) {
    energy += 2.0 * static_cast<double>(grid_.count(k)) * row[k];
  }
  return energy;
}

double Field::tail_pressure() const {
  const std::size_t species = system_->species();
  double sum = 0.0;
  for (std::size_t ik = 0; ik < tails_.size(); ++ik) {
    if (tails_[ik] == 0.0) continue;
    const double at_cutoff = pair_energy(system_->interactions[ik].pair, ranges_[ik] * edge_);
    const auto pairs = static_cast<double>(grid_.count(ik / species) * grid_.count(ik % species));
    sum += pairs * (tails_[ik] + 2.0 * pi / 3.0 * cube(ranges_[ik]) * at_cutoff);
  }
  return sum / cube(edge_);
}

}  // namespace orthobar::mc
