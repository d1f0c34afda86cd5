#include "calls/fluid.hpp"

#include "bindings/arguments.hpp"
#include "calls/composition_calls.hpp"
#include "calls/helmholtz_calls.hpp"
#include "calls/saturation_calls.hpp"
#include "calls/state_calls.hpp"

namespace orthobar::bindings {
namespace {

using Value = py::handle;
using Class = py::class_<Fluid>;

void bind_description(Class& fluid) {
  fluid.def(py::init<std::string_view>());
  fluid.def("model_name", [](const Fluid& self) { return self.file().schema->name; });
  fluid.def("warnings", [](const Fluid& self) {
    py::list all;
    for (const std::string& warning : self.file().warnings) all.append(warning);
    return all;
  });
  fluid.def("traits", [](const Fluid& self, std::size_t i) {
    const ComponentTraits& traits = self.file().traits.components.at(i);
    return py::make_tuple(traits.T_scale, traits.rho_scale, traits.T_min, traits.T_max);
  });
  fluid.def("curve_ends", [](const Fluid& self) {
    const SaturationCurve& curve = self.curve_for("saturation");
    return py::make_tuple(curve.coldest().T, curve.critical().T);
  });
}

template <auto make>
void bind_at_density(Class& fluid, const char* name) {
  fluid.def(name, [](const Fluid& self, Value T, Value rho, Value x, Value errors) {
    return evaluate(make(self), {T, rho}, x, errors);
  });
}

template <auto make>
void bind_at_pressure(Class& fluid, const char* name) {
  fluid.def(name, [](const Fluid& self, Value T, Value p, Value x, Value phase, Value errors) {
    return evaluate(make(self, branch_of(phase)), {T, p}, x, errors);
  });
}

template <auto make>
void bind_property(Class& fluid, const char* name) {
  fluid.def(name, [](const Fluid& self, Value T, Value rho, Value p, Value x, Value errors) {
    return evaluate(make(self), {T, rho, p}, x, errors);
  });
}

template <auto make>
void bind_on_curve(Class& fluid, const char* name) {
  fluid.def(name, [](const Fluid& self, Value given, Value errors) {
    return evaluate(make(self), {given}, Py_None, errors);
  });
}

void bind(py::module_& module) {
  Class fluid(module, "Fluid");
  bind_description(fluid);

  bind_at_density<calls::contributions>(fluid, "contributions");
  bind_at_density<calls::residual_helmholtz>(fluid, "residual_helmholtz");
  bind_at_density<calls::pressure>(fluid, "pressure");
  bind_at_density<calls::state_at_density>(fluid, "state_at_density");
  bind_at_pressure<calls::density>(fluid, "density");
  bind_at_pressure<calls::state_at_pressure>(fluid, "state_at_pressure");
  fluid.def("derivative", [](const Fluid& self, Value T, Value rho, Value x, Value dT, Value drho,
                             Value errors) {
    return evaluate(calls::derivative(self, whole_number(dT, "dT"), whole_number(drho, "drho")),
                    {T, rho}, x, errors);
  });
  fluid.def("virial", [](const Fluid& self, Value T, Value x, Value order, Value errors) {
    return evaluate(calls::virial(self, whole_number(order, "order")), {T}, x, errors);
  });

  bind_property<calls::mechanical_properties>(fluid, "mechanical_properties");
  bind_property<calls::caloric_properties>(fluid, "caloric_properties");
  bind_property<calls::speed_of_sound>(fluid, "speed_of_sound");
  bind_property<calls::mass_density>(fluid, "mass_density");
  bind_property<calls::ln_fugacity_coefficients>(fluid, "ln_fugacity_coefficients");
  bind_property<calls::fugacity_derivatives>(fluid, "fugacity_derivatives");
  bind_property<calls::partial_caloric_properties>(fluid, "partial_caloric_properties");
  bind_property<calls::unbonded_sites>(fluid, "unbonded_sites");

  bind_on_curve<calls::saturation_at_temperature>(fluid, "saturation_at_temperature");
  bind_on_curve<calls::saturation_at_pressure>(fluid, "saturation_at_pressure");
  bind_on_curve<calls::spinodal>(fluid, "spinodal");
  fluid.def("critical_point", [](const Fluid& self, Value x, Value errors) {
    return evaluate(calls::critical_point(self), {}, x, errors);
  });
}

const Area area(bind);

}  // namespace
}  // namespace orthobar::bindings
