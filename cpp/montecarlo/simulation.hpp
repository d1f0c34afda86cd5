#pragma once

#include "montecarlo/state.hpp"

namespace orthobar::mc {

/// What is measured after each cycle, and from when on.
struct Sampling {
  std::size_t equilibration;  ///< cycles
  std::size_t insertions;     ///< per species and box
  std::size_t rdf_bins;
  double rdf_range;
};

/// A run, cycle by cycle. Each cycle starts from cells and energies rebuilt from the state alone,
/// so it cannot tell whether the run was stored and restored before it.
class Simulation {
 public:
  Simulation(System system, Ensemble ensemble, const Sampling& sampling, const Arrays& arrays,
             Poll poll);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  /// If `poll` throws, the cycle is lost and only `cycles` and `arrays` may be called again.
  void run_cycle(Poll poll);

  std::size_t cycles() const { return state_.cycles; }
  /// The state and the samples as of the last complete cycle.
  Arrays arrays() const;

 private:
  void measure(Box& box, const std::string& prefix, Arrays& sample, Poll poll);
  void insert_test_particles(Box& box, const std::string& prefix, Arrays& sample, Poll poll);

  System system_;
  Ensemble ensemble_;
  Sampling sampling_;
  State state_;
  Arrays records_;
  Chain chain_;
  double energy_error_;
};

}  // namespace orthobar::mc
