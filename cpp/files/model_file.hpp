#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "models/schema.hpp"
#include "thermo/substance.hpp"

namespace orthobar {

inline constexpr std::string_view model_format = "orthobar-model";
inline constexpr int model_format_version = 1;
inline constexpr std::size_t most_components = 200;

/// What a component may hold besides the parameters of its model.
inline constexpr std::array<std::string_view, 10> descriptive_entries{
    "name",         "molar_mass",        "ideal_gas",     "formula", "cas",
    "triple_point", "temperature_range", "parameter_set", "source",  "standing"};

/// The checked contents of a model file; docs/model-files.md has the format.
struct ModelFile {
  const Schema* schema;
  ParameterSet parameters;
  ModelTraits traits;
  std::vector<Substance> substances;
  std::vector<std::string> warnings;  ///< parameters outside the range the theory is trusted in
};

ModelFile read_model(std::string_view json);

}  // namespace orthobar
