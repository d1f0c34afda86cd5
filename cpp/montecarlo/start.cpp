#include "montecarlo/start.hpp"

#include <algorithm>
#include <numeric>

#include "montecarlo/field.hpp"
#include "runtime/errors.hpp"
#include "runtime/text.hpp"

namespace orthobar::mc {
namespace {

/// The points of a rectangular grid, or every other one, which is a face-centred lattice.
struct Lattice {
  std::array<std::size_t, 3> points;
  bool alternate;
  double spacing;  ///< between nearest neighbours, in box edges
};

Lattice simple_cubic(std::size_t sites) {
  std::size_t side = 1;
  while (side * side * side < sites) ++side;
  return {{side, side, side}, false, 1.0 / static_cast<double>(side)};
}

/// The roomiest face-centred lattice with enough sites, stretched along the axes if that helps.
Lattice face_centered(std::size_t sites) {
  const std::size_t longest = 2 * simple_cubic(sites).points[0] + 2;
  Lattice best{};
  for (std::size_t c = 2; c <= longest; c += 2) {
    for (std::size_t b = 2; b <= c; b += 2) {
      const std::size_t a = 2 * ((sites + b * c - 1) / (b * c));
      const double step = 1.0 / static_cast<double>(c);
      const double spacing = std::min(2.0 * step, std::hypot(step, 1.0 / static_cast<double>(b)));
      if (a <= b && spacing > best.spacing) best = {{a, b, c}, true, spacing};
    }
  }
  return best;
}

bool has_room(const System& system, const Configuration& configuration, const Lattice& lattice) {
  const double spacing = lattice.spacing * configuration.edge * (1.0 - 1e-12);
  for (std::size_t i = 0; i < system.species(); ++i) {
    for (std::size_t k = 0; k <= i; ++k) {
      const bool meet = !configuration.particles[i].empty() && !configuration.particles[k].empty();
      if (meet && !tolerable(system.between(i, k).pair, spacing, system.T)) return false;
    }
  }
  return true;
}

void fill(Configuration& configuration, const Lattice& lattice, Random& random) {
  const auto [a, b, c] = lattice.points;
  const auto coordinate = [](std::size_t k, std::size_t of) {
    return (static_cast<double>(k) + 0.5) / static_cast<double>(of);
  };
  std::vector<Point> sites;
  for (std::size_t n = 0; n < a * b * c; ++n) {
    const std::size_t x = n / (b * c);
    const std::size_t y = n / c % b;
    const std::size_t z = n % c;
    if (lattice.alternate && (x + y + z) % 2 == 1) continue;
    sites.push_back({coordinate(x, a), coordinate(y, b), coordinate(z, c)});
  }
  for (auto& species : configuration.particles) {
    for (Particle& particle : species) {
      std::swap(sites[random.below(sites.size())], sites.back());
      particle.position = sites.back();
      sites.pop_back();
    }
  }
}

/// Drops the particles at random, largest first: for sizes too unequal to share a lattice.
bool scatter(const System& system, Configuration& configuration, Random& random, Poll poll) {
  std::vector<std::size_t> order(system.species());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::ranges::greater{},
                           [&](std::size_t i) { return system.between(i, i).pair.diameter; });
  Field field(system, configuration.edge, configuration.size());
  std::size_t attempts = 0;
  for (const std::size_t i : order) {
    for (std::size_t n = 0; n < configuration.particles[i].size(); ++n) {
      Point& position = configuration[{i, n}].position;
      const std::size_t give_up = attempts + 2000;
      for (bool placed = false; !placed;) {
        if (++attempts == give_up) return false;
        poll_sometimes(poll, attempts);
        position = random_point(random);
        placed = field.energy_of(i, position) < 20.0 * system.T;
      }
      field.grid().add({i, n}, position);
    }
  }
  return true;
}

}  // namespace

void check_edge(const System& system, double edge) {
  const double least = system.least_edge();
  if (edge >= least) return;
  const char* what = least == 2.0 * system.cutoff ? "the cutoff" : "the range of the potential";
  refuse(text(what, ", ", digits(0.5 * least, 6), " Å, is beyond half the box, ",
              limit_beside(0.5 * edge, 0.5 * least), " Å: use more particles",
              least == 2.0 * system.cutoff ? " or a shorter cutoff" : ""));
}

Configuration arrange(const System& system, std::span<const std::size_t> counts, double edge,
                      Random& random, Poll poll) {
  check_edge(system, edge);
  Configuration configuration{.edge = edge, .particles = {}};
  for (const std::size_t count : counts) configuration.particles.emplace_back(count);
  const std::size_t size = configuration.size();
  // Simple cubic comes first because it melts at once, where a face-centred crystal may last.
  for (const Lattice& lattice : {simple_cubic(size), face_centered(size)}) {
    if (size > 0 && !has_room(system, configuration, lattice)) continue;
    fill(configuration, lattice, random);
    return configuration;
  }
  const bool mixed = std::ranges::max(counts) < size;
  if (mixed && scatter(system, configuration, random, poll)) return configuration;
  refuse(text("the density is too high: ", size, " particles cannot be placed in a box of ",
              digits(edge, 5), " Å without overlap. Lower it, or give a configuration as `start`"));
}

}  // namespace orthobar::mc
