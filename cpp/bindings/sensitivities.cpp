#include <pybind11/numpy.h>

#include <vector>

#include "bindings/arguments.hpp"
#include "calls/sensitivity_calls.hpp"
#include "thermo/phase_series.hpp"

namespace orthobar::bindings {
namespace {

using Value = py::handle;
using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

/// From a function of T and p that gives one row by ln T and one by ln p.
calls::ThermochemistrySlopes slopes_of(Value slopes) {
  if (slopes.is_none()) return {};
  return [slopes](double T, double p, std::span<double> by_ln_T, std::span<double> by_ln_p) {
    const py::gil_scoped_acquire locked;
    const auto rows = slopes(T, p).cast<Array>();
    for (std::size_t i = 0; i < by_ln_T.size(); ++i) {
      by_ln_T[i] = rows.at(0, i);
      by_ln_p[i] = rows.at(1, i);
    }
  };
}

Array series_of(const Fluid& fluid, double T, double rho, double p, const Array& fractions,
                bool at_pressure, bool caloric, int order) {
  const Vector x(fluid.size(), [&](std::size_t i) { return fractions.at(i); });
  const SeriesPoint point{.T = T,
                          .rho = rho,
                          .p = p,
                          .x = x,
                          .at_pressure = at_pressure,
                          .substances = fluid.substances().first(caloric ? fluid.size() : 0)};
  std::vector shape{point.quantities()};
  for (int k = 0; k < order; ++k) shape.push_back(point.variables());
  Array out(shape);
  phase_series(fluid.model(), point, order,
               {out.mutable_data(), static_cast<std::size_t>(out.size())});
  return out;
}

void bind(py::module_& core) {
  py::module_ module = core.def_submodule("sensitivities");
  module.def(
      "density", [](const Fluid& fluid, Value T, Value p, Value x, Value phase, Value errors) {
        return evaluate(calls::density_sensitivities(fluid, branch_of(phase)), {T, p}, x, errors);
      });
  module.def("saturation", [](const Fluid& fluid, bool at_T, Value given, Value errors) {
    return evaluate(calls::saturation_sensitivities(fluid, at_T), {given}, py::none(), errors);
  });
  module.def("boundary_point", [](const Fluid& fluid, bool dew, bool at_T, Value given, Value z,
                                  Value branch, Value errors) {
    return evaluate(calls::boundary_sensitivities(fluid, dew, at_T, boundary_branch_of(branch)),
                    {given}, z, errors);
  });
  module.def("flash", [](const Fluid& fluid, Value given, Value first, Value second, Value z,
                         bool by_feed, bool caloric, Value errors) {
    return evaluate(calls::flash_sensitivities(fluid, specification_of(given), {by_feed, caloric}),
                    {first, second}, z, errors);
  });
  module.def("equilibrate", [](const Fluid& fluid, Value conserved, Value inerts,
                               Value thermochemistry, Value slopes, Value given, Value first,
                               Value second, Value feed, bool by_feed, bool caloric, Value errors) {
    const Chemistry chemistry = chemistry_of(fluid, conserved, inerts, thermochemistry);
    return evaluate(calls::equilibrate_sensitivities(fluid, chemistry, specification_of(given),
                                                     {by_feed, caloric}, slopes_of(slopes)),
                    {first, second}, feed, errors);
  });
  module.def("phase_series", series_of);
}

const Area area(bind);

}  // namespace
}  // namespace orthobar::bindings
