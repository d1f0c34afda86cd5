#include "fitting/variation.hpp"

#include <algorithm>

#include "runtime/errors.hpp"
#include "runtime/text.hpp"

namespace orthobar {

const ParameterSpec& continuous_spec(const Schema& schema, ParameterId parameter) {
  const auto specs = parameter.i == parameter.j ? schema.parameters : schema.pair_parameters;
  const auto spec = std::ranges::find(specs, parameter.name, &ParameterSpec::name);
  if (spec == specs.end() || spec->whole) {
    refuse(text(schema.name, " has no continuous parameter '", parameter.name, "'"));
  }
  return *spec;
}

Variation::Variation(const Fluid& fluid, std::span<const ParameterId> varied) : fluid_(fluid) {
  const Schema& schema = *fluid.file().schema;
  const ParameterSet& set = fluid.file().parameters;
  for (ParameterId parameter : varied) {
    parameter.name = continuous_spec(schema, parameter).name;
    const auto [name, i, j] = parameter;
    if (std::max(i, j) >= set.size() || !(i == j ? set.given(name, i) : set.given(name, i, j))) {
      refuse(text("this ", schema.name, " model has no value of '", name, "'"));
    }
    sensitivities_.emplace_back(schema.factories.sensitivity(set, parameter));
  }
}

std::span<const SaturationPoint> Variation::milestones() const {
  return milestones_.get([&] {
    const auto critical = mechanical_critical_point(model(), pure_fluid);
    return critical ? march_down(model(), *critical) : std::vector<SaturationPoint>();
  });
}

}  // namespace orthobar
