#include "montecarlo/bonds.hpp"

#include <algorithm>
#include <numbers>

#include "math/scalar.hpp"

namespace orthobar::mc {
namespace {

using Sites = std::array<Vector, sites_per_particle>;

/// From the centre to the corners of a tetrahedron, in the frame of the box.
Sites site_vectors(const Quaternion& orientation, double distance) {
  const auto [w, x, y, z] = orientation;
  const std::array<Vector, 3> rotation{
      Vector{1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y - w * z), 2.0 * (x * z + w * y)},
      Vector{2.0 * (x * y + w * z), 1.0 - 2.0 * (x * x + z * z), 2.0 * (y * z - w * x)},
      Vector{2.0 * (x * z - w * y), 2.0 * (y * z + w * x), 1.0 - 2.0 * (x * x + y * y)}};
  constexpr Sites corners{Vector{1, 1, 1}, Vector{1, -1, -1}, Vector{-1, 1, -1}, Vector{-1, -1, 1}};
  Sites sites{};
  for (std::size_t site = 0; site < sites.size(); ++site) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      sites[site][axis] = distance * std::numbers::inv_sqrt3 * dot(rotation[axis], corners[site]);
    }
  }
  return sites;
}

Vector scaled(const Vector& a, double factor) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}
Vector sum(const Vector& a, const Vector& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
Vector difference(const Vector& a, const Vector& b) { return sum(a, scaled(b, -1.0)); }

double squared_norm(const Quaternion& q) {
  return q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3];
}

Quaternion normalized(Quaternion q) {
  const double norm = std::sqrt(squared_norm(q));
  for (double& part : q) part /= norm;
  return q;
}

bool joins(const Links& links, Id partner) {
  return std::ranges::any_of(
      links, [&](const Link& link) { return link.bonded && link.partner() == partner; });
}

}  // namespace

Quaternion random_orientation(Random& random) {
  while (true) {
    const Quaternion q{random.symmetric(), random.symmetric(), random.symmetric(),
                       random.symmetric()};
    if (const double norm = squared_norm(q); norm < 1.0 && norm > 1e-6) return normalized(q);
  }
}

Quaternion turned(const Quaternion& orientation, double angle, Random& random) {
  const auto [a, b, c] =
      scaled({random.symmetric(), random.symmetric(), random.symmetric()}, 0.5 * angle);
  const auto [w, x, y, z] = orientation;
  return normalized({w - a * x - b * y - c * z, x + a * w + b * z - c * y,
                     y - a * z + b * w + c * x, z + a * y - b * x + c * w});
}

BondChoices::BondChoices(const System& system, const Configuration& configuration, const Grid& grid,
                         std::size_t species, const Particle& particle) {
  const Sites own = site_vectors(particle.orientation, system.site_distances[species]);
  const Grid::Vicinity vicinity = grid.around(particle.position);
  for (std::size_t k = 0; k < system.species(); ++k) {
    const Interaction& interaction = system.between(species, k);
    if (interaction.bond_energy == 0.0) continue;
    const double weight = std::expm1(interaction.bond_energy / system.T);
    const auto offer = [&](std::size_t index, const Vector& gap) {
      const Id id{k, index};
      const Particle& other = configuration[id];
      const Sites theirs = site_vectors(other.orientation, system.site_distances[k]);
      for (std::size_t b = 0; b < sites_per_particle; ++b) {
        if (other.links[b].bonded) continue;
        const Vector target = sum(scaled(gap, configuration.edge), theirs[b]);
        for (std::size_t a = 0; a < sites_per_particle; ++a) {
          const Vector bond = difference(target, own[a]);
          if (is_donor(a) != is_donor(b) && dot(bond, bond) <= square(interaction.bond_range)) {
            choices_.push_back({a, Link::to(id, b), weight});
          }
        }
      }
    };
    grid.each_within(vicinity, k, interaction.bond_reach / configuration.edge, offer);
  }
}

// NOLINTNEXTLINE(misc-no-recursion): four levels deep
double BondChoices::weight_from(std::size_t site, Links& links) const {
  if (site == sites_per_particle) return 1.0;
  double total = weight_from(site + 1, links);
  for (const Choice& choice : choices_) {
    if (choice.site != site || joins(links, choice.link.partner())) continue;
    links[site] = choice.link;
    total += choice.weight * weight_from(site + 1, links);
    links[site] = {};
  }
  return total;
}

double BondChoices::total_weight() const {
  Links links{};
  return weight_from(0, links);
}

Links BondChoices::draw(Random& random) const {
  Links links{};
  for (std::size_t site = 0; site < sites_per_particle; ++site) {
    double left = random.uniform() * weight_from(site, links);
    for (const Choice& choice : choices_) {
      if (choice.site != site || joins(links, choice.link.partner())) continue;
      links[site] = choice.link;
      left -= choice.weight * weight_from(site + 1, links);
      if (left < 0.0) break;
      links[site] = {};
    }
  }
  return links;
}

double bond_slack(const System& system, const Configuration& configuration, double edge, Id id,
                  std::size_t site) {
  const Particle& particle = configuration[id];
  const Link& link = particle.links[site];
  const Particle& other = configuration[link.partner()];
  const Vector r = scaled(separation(particle.position, other.position), edge);
  const Vector d =
      difference(site_vectors(other.orientation, system.site_distances[link.species])[link.site],
                 site_vectors(particle.orientation, system.site_distances[id.species])[site]);
  // The larger root s of |s r + d| = bond_range. Sites lie within the cores, so shrinking the box
  // brings two cores together before it reaches the smaller one.
  const double excess = dot(d, d) - square(system.between(id.species, link.species).bond_range);
  return std::log((std::sqrt(square(dot(r, d)) - dot(r, r) * excess) - dot(r, d)) / dot(r, r));
}

bool bonds_hold(const System& system, const Configuration& configuration, double edge) {
  return configuration.all([&](Id id, const Particle& particle) {
    for (std::size_t site = 0; is_donor(site); ++site) {
      if (particle.links[site].bonded &&
          !(bond_slack(system, configuration, edge, id, site) >= 0)) {
        return false;
      }
    }
    return true;
  });
}

}  // namespace orthobar::mc
