#include "models/schema.hpp"

#include "math/scalar.hpp"

namespace orthobar {

ComponentTraits reduced_traits(const ParameterSet& set, std::size_t i, double T_star_min,
                               double T_star_max, std::string_view diameter) {
  const double epsilon = set.value("epsilon_k", i);
  return {.T_scale = epsilon,
          .rho_scale = 1.0 / (molecules_per_angstrom3 * cube(set.value(diameter, i))),
          .T_min = T_star_min * epsilon,
          .T_max = T_star_max * epsilon};
}

ComponentTraits square_well_traits(const ParameterSet& set, std::size_t i) {
  return reduced_traits(set, i, 0.4, infinity);
}

const char* site_fault(const ParameterSet& set, std::size_t i, std::string_view volume) {
  const bool has_energy = set.value("epsilon_k_ab", i) > 0.0;
  const bool has_volume = set.value(volume, i) > 0.0;
  if ((has_energy || has_volume) && set.value("donors", i) + set.value("acceptors", i) == 0.0) {
    return "it has bond parameters but no sites: give 'donors' and 'acceptors'";
  }
  if (has_energy && !has_volume) return "it has a bond energy but no bonding volume";
  return nullptr;
}

const char* bonding_volume_fault(const ParameterSet& set, std::size_t i) {
  return site_fault(set, i, "volume_ab");
}

}  // namespace orthobar
