#pragma once

#include <vector>

#include "equilibrium/envelope/wilson.hpp"
#include "equilibrium/mixture.hpp"

namespace orthobar {

/// A point of a diagram: the liquid and the vapour, and what is special about it.
struct DiagramPoint {
  enum Mark : unsigned char {
    plain = 0,
    critical = 1,
    highest_T = 2,  ///< a local maximum
    highest_p = 4,
    azeotrope = 8,
    third_phase = 16,  ///< another phase appears here, and the curve ends
    unstable = 32,
    bubble = 64,  ///< the feed of an envelope is the liquid
  };

  PhaseSet set;
  unsigned marks;
};

struct Diagram {
  std::vector<DiagramPoint> points;
  bool complete;  ///< every curve reached a natural end
};

/// The boundary of one feed, from its dew point at a low pressure.
/// `poll` is called between points, and may throw to stop.
Diagram phase_envelope(Mixture& mixture, std::span<const Volatility> volatilities, const Vector& z,
                       FunctionRef<void()> poll);

/// The stable vapour-liquid tie lines of a binary at T or p.
Diagram binary_diagram(const Model& model, std::span<const Volatility> volatilities,
                       bool at_temperature, double given);

}  // namespace orthobar
