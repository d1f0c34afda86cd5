#pragma once

#include "files/json_node.hpp"
#include "thermo/model.hpp"

namespace orthobar {

/// The `equation` of a component, as the traits of a model of that fluid alone.
ModelTraits read_equation(const JsonNode& entry);

}  // namespace orthobar
