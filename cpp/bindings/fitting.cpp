#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "bindings/broadcast.hpp"
#include "fitting/gradient_calls.hpp"
#include "fitting/linearised.hpp"
#include "fitting/residuals.hpp"
#include "fitting/trials.hpp"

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

TrialMaker trial_maker(const Fluid& origin, const py::list& parameters,
                       std::optional<std::size_t> component) {
  std::vector<ParameterId> all;
  for (const Value each : parameters) {
    const auto [name, i, j] = each.cast<std::tuple<std::string_view, std::size_t, std::size_t>>();
    all.push_back({.name = name, .i = i, .j = j});
  }
  return {origin, all, component};
}

py::object saturation(const Trial& self, const py::tuple& properties, Value T, Value liquid,
                      Value vapor) {
  std::vector<calls::Saturated> wanted;
  for (const Value each : properties) {
    const auto [measured, side] = each.cast<std::pair<Value, Value>>();
    wanted.push_back({measured_of(measured),
                      static_cast<calls::Side>(choose(side, "side", {"liquid", "vapor", "gap"}))});
  }
  // Building the curve's pieces costs as much as solving several hundred states.
  const bool few = py::len(T) < 1000;
  return run(calls::saturation_gradient(self.variation, wanted, few), {T, liquid, vapor});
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

/// In doubles, once the array is known to have `count` contiguous rows of at least that width.
std::ptrdiff_t stride_of(const Array& rows, py::ssize_t count, std::size_t width) {
  constexpr py::ssize_t item = sizeof(double);
  if (rows.ndim() != 2 || rows.shape(0) != count || std::cmp_less(rows.shape(1), width) ||
      (width > 1 && count > 0 && rows.strides(1) != item)) {
    refuse("expected a contiguous row for each measurement");
  }
  return rows.strides(0) / item;
}

/// The trials of `maker` gave the `model`'s rows.
void write_residuals(const Residuals& self, const Array& model, const TrialMaker& maker,
                     Array out) {
  const auto places = maker.places();
  const std::size_t width = places.empty() ? 1 : places.back() + 2;
  self.evaluate({model.data(), stride_of(model, std::ssize(self), places.size() + 1)}, places,
                {out.mutable_data(), stride_of(out, std::ssize(self), width)});
}

py::tuple linearised(const Array& rows, const std::vector<double>& scales) {
  const py::ssize_t count = rows.shape(0);
  const Linearised found =
      linearise({rows.data(), stride_of(rows, count, scales.size() + 1)}, count, scales);
  const Array correlations({scales.size(), scales.size()}, found.correlations.data());
  return py::make_tuple(found.deviations, correlations, found.rank, found.squares, found.removable);
}

void bind(py::module_& core) {
  py::module_ module = core.def_submodule("fitting");
  py::class_<Trial> trial(module, "Trial");
  trial.def_readonly("fluid", &Trial::fluid);
  trial.def("saturation", saturation);
  trial.def("phase", [](const Trial& self, Value measured, Value T, Value rho, Value x) {
    return run(calls::phase_gradient(self.variation, measured_of(measured)), {T, rho}, x);
  });
  trial.def("virial", [](const Trial& self, int order, Value T, Value x) {
    return run(calls::virial_gradient(self.variation, order), {T}, x);
  });
  trial.def("critical",
            [](const Trial& self) { return run(calls::critical_gradient(self.variation), {}); });
  trial.def("boundary", [](const Trial& self, Value T, Value rho, Value rho_incipient, Value both) {
    return run(calls::boundary_gradient(self.variation), {T, rho, rho_incipient}, both);
  });

  py::class_<TrialMaker>(module, "TrialMaker")
      .def(py::init(&trial_maker), py::keep_alive<1, 2>())
      .def("make", [](const TrialMaker& self, const std::vector<double>& values) {
        return self.make(values);
      });
  py::class_<Residuals>(module, "Residuals")
      .def(py::init(&measurements))
      .def("write", write_residuals);
  module.def("linearise", linearised);
}

const Area area(bind);

}  // namespace
}  // namespace orthobar::bindings
