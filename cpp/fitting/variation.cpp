#include "fitting/variation.hpp"

#include <algorithm>

#include "runtime/errors.hpp"
#include "runtime/text.hpp"

namespace orthobar {

Variation::Variation(const Fluid& fluid, std::span<const ParameterId> varied) : fluid_(fluid) {
  const Schema& schema = *fluid.file().schema;
  const ParameterSet& set = fluid.file().parameters;
  for (const auto& [name, i, j] : varied) {
    const auto specs = i == j ? schema.parameters : schema.pair_parameters;
    const auto spec = std::ranges::find(specs, name, &ParameterSpec::name);
    if (spec == specs.end() || spec->whole || std::max(i, j) >= set.size() ||
        !(i == j ? set.given(name, i) : set.given(name, i, j))) {
      refuse(text("this ", schema.name, " model has no continuous parameter '", name, "'"));
    }
    sensitivities_.emplace_back(
        schema.factories.sensitivity(set, {.name = spec->name, .i = i, .j = j}));
  }
}

std::span<const Milestone> Variation::milestones() const {
  return milestones_.get([&] {
    const auto critical = mechanical_critical_point(model(), pure_fluid);
    return critical ? march_down(model(), *critical) : std::vector<Milestone>();
  });
}

}  // namespace orthobar
