#pragma once

#include <array>
#include <vector>

#include "montecarlo/box.hpp"

namespace orthobar::mc {

/// One reaction, with a species named once for each particle. The first reactants turn into the
/// first products where they stand; the rest vanish, or appear at random.
struct Reaction {
  std::vector<std::size_t> reactants;
  std::vector<std::size_t> products;
  double ln_K;  ///< for number densities in 1/Å³
};

/// Which moves are made. The counts are the mean numbers of trials in a cycle.
struct Ensemble {
  double pressure;  ///< zero at constant volume, which two boxes then share
  std::size_t displacements;
  std::size_t volume_moves;
  std::size_t transfers;
  std::size_t reaction_moves;
  std::vector<Reaction> reactions;
};

/// The step size of one kind of move, if it has one, and how it has fared.
struct Tally {
  double step = 0.0;
  double tried = 0.0;
  double accepted = 0.0;

  bool count(bool success) {
    tried += 1.0;
    accepted += success ? 1.0 : 0.0;
    return success;
  }
};

struct Tallies {
  std::vector<Tally> displacement;  ///< by box and species; Å
  std::vector<Tally> rotation;      ///< by box and species; about radians
  std::vector<Tally> volume;        ///< by box; of ln V, or of ln(V1/V2) under the first
  std::vector<Tally> transfer;      ///< by species
  std::vector<Tally> reaction;      ///< by reaction
  std::vector<Tally> size_limit;    ///< one: "accepted" if a trial box was large enough
};

/// The Markov chain of one box, or of two in the Gibbs ensemble.
class Chain {
 public:
  Chain(const System& system, const Ensemble& ensemble, std::vector<Box> boxes, Tallies tallies,
        const Random& random);

  /// Makes one cycle of trial moves, each of a kind chosen at random.
  void cycle(Poll poll);
  /// Steers each step size that has had enough trials towards its target acceptance.
  void tune();

  std::vector<Box>& boxes() { return boxes_; }
  Tallies& tallies() { return tallies_; }
  Random& random() { return random_; }

 private:
  void move_particle();
  void change_volume(Poll poll);
  void exchange_volume(Poll poll);
  void transfer();
  void react();
  bool try_reaction(const std::vector<std::size_t>& leaving,
                    const std::vector<std::size_t>& arriving, double ln_K);
  std::optional<Box::Resized> try_volume(const Box& box, double volume, Poll poll);

  const System* system_;
  const Ensemble* ensemble_;
  std::vector<Box> boxes_;
  Tallies tallies_;
  Random random_;
  std::vector<std::size_t> transferable_;  ///< the species that have particles
};

}  // namespace orthobar::mc
