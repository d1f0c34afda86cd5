#include "bindings/bindings.hpp"
#include "files/json_node.hpp"
#include "files/model_file.hpp"
#include "models/registry.hpp"

namespace orthobar::bindings {
namespace {

using namespace py::literals;

py::tuple words(std::span<const std::string_view> items) {
  py::list list;
  for (const std::string_view item : items) list.append(item);
  return {list};
}

py::dict describe(std::span<const ParameterSpec> specs) {
  py::dict all;
  for (const ParameterSpec& spec : specs) {
    all[py::str(spec.name)] =
        py::dict("unit"_a = spec.unit, "low"_a = spec.allowed.low, "high"_a = spec.allowed.high,
                 "fallback"_a = spec.fallback, "whole"_a = spec.whole);
  }
  return all;
}

py::dict describe_schemas() {
  py::dict all;
  for (const Schema* schema : schemas()) {
    py::dict options;
    for (const OptionSpec& option : schema->options) {
      options[py::str(option.name)] = words(option.choices);
    }
    all[py::str(schema->name)] =
        py::dict("parameters"_a = describe(schema->parameters),
                 "pair_parameters"_a = describe(schema->pair_parameters), "options"_a = options,
                 "terms"_a = words(schema->terms), "pure_only"_a = schema->pure_only);
  }
  return all;
}

void bind(py::module_& module) {
  module.attr("MODEL_FORMAT") = model_format;
  module.attr("MODEL_FORMAT_VERSION") = model_format_version;
  module.attr("MOST_COMPONENTS") = most_components;
  module.attr("LARGEST_MODEL_BYTES") = largest_json_bytes;
  module.attr("DESCRIPTIVE_ENTRIES") = words(descriptive_entries);
  module.def("schemas", describe_schemas);
}

const Area area(bind);

}  // namespace
}  // namespace orthobar::bindings
