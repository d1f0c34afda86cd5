#include "calls/fluid.hpp"

#include "bindings/arguments.hpp"
#include "calls/helmholtz_calls.hpp"
#include "calls/readings.hpp"
#include "calls/saturation_calls.hpp"
#include "calls/state_calls.hpp"

namespace orthobar::bindings {
namespace {

using Value = py::handle;
using Class = py::class_<Fluid>;

void bind_description(Class& fluid) {
  fluid.def(py::init<std::string_view>());
  fluid.def("model_name", [](const Fluid& self) { return self.file().schema->name; });
  fluid.def("zero", [](const Fluid& self) { return self.file().zero->name; });
  fluid.def("gas_constant", [](const Fluid& self) { return self.model().R(); });
  fluid.def("address", [](const Fluid& self) { return py::capsule(&self); });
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
void bind_on_curve(Class& fluid, const char* name) {
  fluid.def(name, [](const Fluid& self, Value given, Value errors) {
    return evaluate(make(self), {given}, Py_None, errors);
  });
}

/// Puts a quantity of a result into `known`, with any that come cheaply. Returns its status.
/// `reactions` is None, or the members of the `Chemistry` of an equilibrium.
py::object read(const Fluid& fluid, unsigned char kind, const py::tuple& values, std::size_t index,
                Value errors, Value reactions, const py::dict& known) {
  calls::Wanted wanted{
      .kind = static_cast<calls::Kind>(kind), .quantity = quantity_of(index), .with_spares = true};
  const Outputs with_caloric = calls::layout_of(wanted.kind, fluid.size(), true);
  wanted.is_caloric = values.size() == with_caloric.size() + 1;
  const Outputs layout = calls::layout_of(wanted.kind, fluid.size(), wanted.is_caloric);
  const auto stored = [&](Quantity quantity) -> py::object {
    const Output* output = find_output(layout, quantity);
    if (output == nullptr) return py::none();
    return values[output - layout.begin()];
  };
  if (find_output(layout, wanted.quantity) != nullptr) {
    known[name_of(wanted.quantity)] = stored(wanted.quantity);
    return py::int_(0);
  }
  std::optional<Chemistry> chemistry;
  if (!reactions.is_none()) {
    const auto members = reactions.cast<py::tuple>();
    wanted.chemistry = &chemistry.emplace(chemistry_of(fluid, members[0], members[1], members[2]));
  }
  const Call call = calls::reading(fluid, wanted);
  const py::tuple found =
      wanted.kind == calls::Kind::state
          ? evaluate(call, {stored(Quantity::T), stored(Quantity::rho), stored(Quantity::p)},
                     stored(Quantity::x), errors)
          : evaluate_on(call, values, errors);
  for (std::size_t k = 0; k < call.outputs.size(); ++k) {
    PyObject* value = PyTuple_GET_ITEM(found.ptr(), k);
    if (value == Py_None) continue;
    if (PyDict_SetDefault(known.ptr(), name_of(call.outputs[k].quantity).ptr(), value) == nullptr) {
      throw py::error_already_set();
    }
  }
  return found[call.outputs.size()];
}

void bind(py::module_& module) {
  Class fluid(module, "Fluid");
  bind_description(fluid);

  bind_at_density<calls::contributions>(fluid, "contributions");
  bind_at_density<calls::residual_helmholtz>(fluid, "residual_helmholtz");
  bind_at_density<calls::pressure>(fluid, "pressure");
  bind_at_density<calls::state_at_density>(fluid, "state_at_density");
  bind_at_density<calls::state_at_mass_density>(fluid, "state_at_mass_density");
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

  fluid.def("read", read);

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
