#pragma once

#include <optional>

#include "files/json_node.hpp"
#include "thermo/ideal_gas.hpp"

namespace orthobar {

/// The "ideal_gas" entry of a component; docs/model-files.md has the three forms.
IdealGas read_ideal_gas(const JsonNode& entry, std::optional<double> molar_mass, double R);

}  // namespace orthobar
