#include <pybind11/numpy.h>

#include "bindings/broadcast.hpp"
#include "fitting/gradient_calls.hpp"
#include "fitting/residuals.hpp"

namespace orthobar::bindings {
namespace {

using Value = py::handle;
using Array = py::array_t<double>;

Measured measured_of(Value name) {
  return static_cast<Measured>(
      choose(name, "property", {"p", "rho", "h", "cv", "cp", "speed_of_sound"}));
}

/// A state without a solution is NaN: a fit goes on past it.
py::object run(const Call& call, std::initializer_list<Value> inputs, Value x = Py_None) {
  return evaluate(call, inputs, x, py::str("nan"));
}

std::unique_ptr<Variation> vary(const Fluid& fluid, const py::tuple& parameters) {
  std::vector<ParameterId> varied;
  for (const Value each : parameters) {
    const auto [name, i, j] = each.cast<std::tuple<std::string_view, std::size_t, std::size_t>>();
    varied.push_back({.name = name, .i = i, .j = j});
  }
  return std::make_unique<Variation>(fluid, varied);
}

py::object saturation(const Variation& self, const py::tuple& properties, Value T, Value rho_liquid,
                      Value rho_vapor) {
  std::vector<calls::Saturated> wanted;
  for (const Value each : properties) {
    const auto [measured, side] = each.cast<std::pair<Value, Value>>();
    wanted.push_back({measured_of(measured),
                      static_cast<calls::Side>(choose(side, "side", {"liquid", "vapor", "gap"}))});
  }
  // Building the curve's pieces costs as much as solving several hundred states.
  const bool few = py::len(T) < 1000;
  return run(calls::saturation_gradient(self, wanted, few), {T, rho_liquid, rho_vapor});
}

Residuals measurements(const Array& measured, const Array& scales, const Array& weights,
                       bool positive) {
  const auto value = measured.unchecked<1>();
  const auto scale = scales.unchecked<1>();
  const auto weight = weights.unchecked<1>();
  if (scale.size() != value.size() || weight.size() != value.size()) refuse("the lengths differ");
  std::vector<Residuals::Point> points(value.size());
  for (py::ssize_t k = 0; k < value.size(); ++k) points[k] = {value(k), scale(k), weight(k)};
  return {std::move(points), positive};
}

Array residuals_of(const Residuals& self, const Array& rows) {
  constexpr py::ssize_t item = sizeof(double);
  if (rows.ndim() != 2 || rows.shape(0) != std::ssize(self) || rows.shape(1) < 1 ||
      (rows.shape(1) > 1 && rows.strides(1) != item)) {
    refuse("expected a contiguous row for each measurement");
  }
  Array out({rows.shape(0), rows.shape(1)});
  self.evaluate({rows.data(), static_cast<std::size_t>(rows.shape(1)), rows.strides(0) / item},
                out.mutable_data());
  return out;
}

void bind(py::module_& core) {
  py::module_ module = core.def_submodule("fitting");
  py::class_<Residuals>(module, "Residuals")
      .def(py::init(&measurements))
      .def("__call__", residuals_of);

  py::class_<Variation> variation(module, "Variation");
  variation.def(py::init(&vary), py::keep_alive<1, 2>());
  variation.def("saturation", saturation);
  variation.def("phase", [](const Variation& self, Value measured, Value T, Value rho, Value x) {
    return run(calls::phase_gradient(self, measured_of(measured)), {T, rho}, x);
  });
  variation.def("virial", [](const Variation& self, int order, Value T, Value x) {
    return run(calls::virial_gradient(self, order), {T}, x);
  });
  variation.def("critical",
                [](const Variation& self) { return run(calls::critical_gradient(self), {}); });
  variation.def("boundary",
                [](const Variation& self, Value T, Value rho, Value rho_incipient, Value both) {
                  return run(calls::boundary_gradient(self), {T, rho, rho_incipient}, both);
                });
}

const Area area(bind);

}  // namespace
}  // namespace orthobar::bindings
