#pragma once

#include "terms/parameters.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// The range of an unlike well: the outer diameters add as the cores do.
template <Number P>
P unlike_well_range(const Parameters<P>& p, std::size_t i, std::size_t j) {
  return (p("well_range", i) * p("sigma", i) + p("well_range", j) * p("sigma", j)) /
         (p("sigma", i) + p("sigma", j));
}

}  // namespace orthobar::inline ORTHOBAR_ISA
