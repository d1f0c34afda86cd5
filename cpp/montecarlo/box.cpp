#include "montecarlo/box.hpp"

#include <utility>

#include "montecarlo/bonds.hpp"
#include "thermo/constants.hpp"

namespace orthobar::mc {

Box::Box(const System& system, Configuration configuration, Survey&& sums)
    : system_(&system),
      configuration_(std::move(configuration)),
      field_(std::move(sums.field)),
      energy_(sums.energy) {}

void Box::lift(Id id) {
  const Particle& particle = configuration_[id];
  field_.grid().remove(id, particle.position);
  if (!system_->has_sites(id.species)) return;
  for (const Link& link : particle.links) {
    if (link.bonded) configuration_[link.partner()].links[link.site] = {};
  }
}

void Box::put_back(Id id) {
  const Particle& particle = configuration_[id];
  field_.grid().add(id, particle.position);
  if (!system_->has_sites(id.species)) return;
  for (std::size_t site = 0; site < sites_per_particle; ++site) {
    const Link& link = particle.links[site];
    if (link.bonded) configuration_[link.partner()].links[link.site] = Link::to(id, site);
  }
}

void Box::place(Id id, const Particle& particle, Random& random) {
  configuration_[id] = particle;
  if (system_->has_sites(id.species)) {
    const BondChoices choices(*system_, configuration_, field_.grid(), id.species, particle);
    configuration_[id].links = choices.draw(random);
  }
  put_back(id);
}

Id Box::append(std::size_t species, const Particle& particle, Random& random) {
  const Id id{species, count(species)};
  configuration_.particles[species].emplace_back();
  place(id, particle, random);
  return id;
}

void Box::erase(Id id) {
  const Id last{id.species, count(id.species) - 1};
  if (id != last) {
    lift(last);
    configuration_[id] = configuration_[last];
    put_back(id);
  }
  configuration_.particles[id.species].pop_back();
}

Insertion Box::probe(std::size_t species, const Particle& particle) {
  const double energy = field_.energy_of(species, particle.position);
  double ln_weight = -energy / system_->T;
  if (system_->has_sites(species) && energy < infinity) {
    const BondChoices choices(*system_, configuration_, field_.grid(), species, particle);
    ln_weight += std::log(choices.total_weight());
  }
  return {energy, ln_weight};
}

Particle Box::random_particle(std::size_t species, Random& random) const {
  Particle particle{.position = random_point(random)};
  if (system_->has_sites(species)) particle.orientation = random_orientation(random);
  return particle;
}

std::optional<Box::Resized> Box::resized(double edge, Poll poll) const {
  if (!bonds_hold(*system_, configuration_, edge)) return std::nullopt;
  // Adding the particles one by one counts each pair once, and the tail with them.
  Resized trial{Field(*system_, edge, configuration_.size()), 0.0};
  const bool fits = configuration_.all([&](Id id, const Particle& particle) {
    poll_sometimes(poll, id.index);
    trial.energy += trial.field.energy_of(id.species, particle.position);
    trial.field.grid().add(id, particle.position);
    return trial.energy < infinity;
  });
  if (!fits) return std::nullopt;
  return trial;
}

void Box::adopt(Resized&& resized) {
  field_ = std::move(resized.field);
  energy_ = resized.energy;
  configuration_.edge = field_.edge();
}

}  // namespace orthobar::mc
