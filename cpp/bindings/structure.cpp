#include <pybind11/complex.h>
#include <pybind11/numpy.h>

#include <algorithm>

#include "bindings/bindings.hpp"
#include "structure/correlations.hpp"

// The Python layer checks the arguments.

namespace orthobar::bindings {
namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

/// Fills an array like `in` by `f(in, out)`, in pieces between which Ctrl-C is answered.
template <class T, class Function>
Array<T> in_pieces(const Array<T>& in, Function f) {
  constexpr std::size_t piece = 1 << 14;
  Array<T> out(py::array::ShapeContainer(in.shape(), in.shape() + in.ndim()));
  const auto size = static_cast<std::size_t>(in.size());
  const std::span<const T> from(in.data(), size);
  const std::span<T> to(out.mutable_data(), size);
  for (std::size_t start = 0; start < size; start += piece) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    const py::gil_scoped_release released;
    const std::size_t count = std::min(piece, size - start);
    f(from.subspan(start, count), to.subspan(start, count));
  }
  return out;
}

template <class T, class Function>
Array<T> at_each(const Array<T>& in, Function f) {
  return in_pieces(in, [&](auto from, auto to) { std::ranges::transform(from, to.begin(), f); });
}

template <class T>
Array<T> scaled_transform(const HardSphereStructure& fluid, const Array<T>& s) {
  return at_each(s, [&](const T& each) { return fluid.scaled_transform(each); });
}

FmsaStructure yukawa(double eta, double b, const Array<double>& weights, const Array<double>& z) {
  std::vector<Exponential> tails;
  tails.reserve(static_cast<std::size_t>(z.size()));
  for (py::ssize_t i = 0; i < z.size(); ++i) {
    tails.push_back({.amplitude = weights.at(i), .z = z.at(i)});
  }
  return FmsaStructure::yukawa(eta, b, std::move(tails));
}

void bind(py::module_& parent) {
  py::module_ module = parent.def_submodule("structure");
  using Unlocked = py::call_guard<py::gil_scoped_release>;

  py::class_<RadialDistribution>(module, "RadialDistribution")
      .def("__call__", [](const RadialDistribution& g, const Array<double>& r) {
        return at_each(r, [&](double each) { return g(each); });
      });

  py::class_<HardSphereStructure>(module, "HardSpheres")
      .def(py::init<double, bool>())
      .def("contact_value", &HardSphereStructure::contact_value)
      .def("radial_distribution", &HardSphereStructure::radial_distribution, Unlocked())
      .def("real_transform", scaled_transform<double>)
      .def("complex_transform", scaled_transform<std::complex<double>>)
      .def("structure_factor", [](const HardSphereStructure& fluid, const Array<double>& k) {
        return in_pieces(k, [&](auto from, auto to) { fluid.structure_factor(from, to); });
      });

  py::class_<FmsaStructure>(module, "Fmsa")
      .def_static("square_well", &FmsaStructure::square_well)
      .def_static("yukawa", yukawa)
      .def("contact_value", &FmsaStructure::contact_value)
      .def("radial_distribution", &FmsaStructure::radial_distribution, Unlocked())
      .def("direct_correlation",
           [](const FmsaStructure& fluid, const Array<double>& r) {
             return at_each(r, [&](double each) { return fluid.direct_correlation(each); });
           })
      .def("structure_factor",
           [](const FmsaStructure& fluid, const Array<double>& k, bool resummed) {
             return in_pieces(
                 k, [&](auto from, auto to) { fluid.structure_factor(from, resummed, to); });
           });
}

const Area area(bind);

}  // namespace
}  // namespace orthobar::bindings
