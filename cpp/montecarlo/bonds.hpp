#pragma once

#include <vector>

#include "montecarlo/grid.hpp"
#include "montecarlo/system.hpp"

// Association as Wertheim's first-order theory assumes it: the bonds are part of the state, each
// has the weight exp(epsilon_ab/kT) - 1, and there is at most one per site and one per pair.

namespace orthobar::mc {

Quaternion random_orientation(Random& random);

/// Turned about a random axis by up to roughly `angle`; the reverse turn is as likely.
Quaternion turned(const Quaternion& orientation, double angle, Random& random);

/// The bonds open to a particle that is not in the grid, given the bonds among the others.
class BondChoices {
 public:
  BondChoices(const System& system, const Configuration& configuration, const Grid& grid,
              std::size_t species, const Particle& particle);

  /// The weights of all allowed sets of bonds, the empty one among them, summed.
  double total_weight() const;
  /// One set, with a probability proportional to its weight.
  Links draw(Random& random) const;

 private:
  struct Choice {
    std::size_t site;
    Link link;
    double weight;
  };

  /// The total weight of the ways to complete `links` from `site` onwards.
  double weight_from(std::size_t site, Links& links) const;

  std::vector<Choice> choices_;
};

/// The logarithm of the factor by which a box of this edge can grow before the bond on this site
/// breaks. It is negative, or NaN, if the bond is broken already.
double bond_slack(const System& system, const Configuration& configuration, double edge, Id id,
                  std::size_t site);

bool bonds_hold(const System& system, const Configuration& configuration, double edge);

}  // namespace orthobar::mc
