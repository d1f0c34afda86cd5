#pragma once

#include <string>
#include <vector>

#include "equilibrium/mixture.hpp"

namespace orthobar {

struct DiagramPoint {
  PhaseSet set;      ///< its first two phases are shown
  unsigned marks;    ///< of the enum Mark
  std::size_t part;  ///< the points of one unbroken curve share this number
};

struct Diagram {
  std::vector<DiagramPoint> points{};
  std::vector<std::string> warnings{};  ///< each names a part that could not be traced
  bool closed = false;                  ///< an envelope came back to its starting pressure
};

}  // namespace orthobar
