#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "montecarlo/chain.hpp"

namespace orthobar::mc {

/// Named arrays: the form in which a state leaves the engine. Checkpoints store these names and
/// meanings, so they may be added to but never changed. docs/monte-carlo.md lists them.
using Arrays = std::map<std::string, std::vector<double>>;

/// All that the future of a chain depends on. Cells and energies are rebuilt from it.
struct State {
  std::size_t cycles = 0;
  Random random;
  std::vector<Configuration> boxes;
  Tallies tallies;
  double energy_error = 0.0;  ///< the largest |running - fresh| so far, in kT per particle
};

void write_configuration(const System& system, const Configuration& configuration,
                         const std::string& prefix, Arrays& arrays);
void write_state(const System& system, const State& state, Arrays& arrays);

/// Each reader checks what it takes, so that no content can lead the engine astray.
Random read_random(const Arrays& arrays);
Configuration read_configuration(const System& system, const Arrays& arrays,
                                 const std::string& prefix);
/// Without "cycles" it is a new run, which needs only "random" and the boxes.
State read_state(const System& system, const Ensemble& ensemble, const Arrays& arrays);

/// Adds a sample to rows of sums over consecutive samples, of which there were `earlier`. When
/// `most_rows` are full they merge in pairs, so a run of any length needs the same memory.
void accumulate(std::vector<double>& rows, std::size_t earlier, std::span<const double> sample,
                std::size_t most_rows);

}  // namespace orthobar::mc
