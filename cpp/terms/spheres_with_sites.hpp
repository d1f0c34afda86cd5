#pragma once

#include "terms/hard_spheres.hpp"
#include "terms/square_well_sites.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// The parameters that the theories of a pure fluid of square-well spheres share.
template <Number P>
struct SpheresWithSites {
  P volume;  ///< the packing fraction of 1 mol/m³
  P epsilon;
  Sites<P> sites;

  explicit SpheresWithSites(const Parameters<P>& p)
      : volume(unit_sphere_packing * cube(p("sigma", 0))),
        epsilon(p("epsilon_k", 0)),
        sites(square_well_sites(p)) {}
};

/// The contact value of a pure fluid, in the form that Association takes.
template <Number R>
auto only_contact(const R& g) {
  return [g](std::size_t /*i*/, std::size_t /*j*/) { return g; };
}

}  // namespace orthobar::inline ORTHOBAR_ISA
