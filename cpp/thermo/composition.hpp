#pragma once

#include "math/linear.hpp"
#include "thermo/model.hpp"

namespace orthobar {

/// The mole fractions of one lane of a block.
inline Vector composition_of(Compositions x, std::size_t lane) {
  return {x.size(), [&](std::size_t i) { return x[i][lane]; }};
}

}  // namespace orthobar
