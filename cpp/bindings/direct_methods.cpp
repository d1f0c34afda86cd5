// A Python frame and pybind11's search of overloads each cost more than a pressure or a saturation
// state. So CPython calls these two methods of Model directly, and they pass on to the methods
// written in Python whatever is not a plain call.

#include <string>

#include "bindings/broadcast.hpp"
#include "calls/helmholtz_calls.hpp"
#include "calls/shortcuts.hpp"

namespace orthobar::bindings {
namespace {

using Arguments = std::span<PyObject* const>;

/// An entry of `__slots__`, reached through its descriptor.
class Slot {
 public:
  Slot() = default;
  Slot(py::handle type, const char* name) : descriptor_(py::getattr(type, name).release().ptr()) {}

  py::object get(py::handle owner) const {
    PyObject* value = Py_TYPE(descriptor_)->tp_descr_get(descriptor_, owner.ptr(), nullptr);
    if (value == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::object>(value);
  }

  void set(py::handle owner, py::handle value) const {
    if (Py_TYPE(descriptor_)->tp_descr_set(descriptor_, owner.ptr(), value.ptr()) != 0) {
      throw py::error_already_set();
    }
  }

 private:
  PyObject* descriptor_ = nullptr;
};

/// Set once, and kept for the life of the process.
struct {
  Slot fluid, values, model, errors, cache;
  PyTypeObject* fluid_type = nullptr;
  PyTypeObject* saturation_type = nullptr;
  PyObject* raise = nullptr;
  PyObject* T = nullptr;
} python;

const Fluid& fluid_of(py::handle model) {
  const py::object fluid = python.fluid.get(model);  // which the model keeps alive
  if (Py_TYPE(fluid.ptr()) != python.fluid_type) throw py::type_error("the model is damaged");
  return *static_cast<const Fluid*>(
      reinterpret_cast<py::detail::instance*>(fluid.ptr())->simple_value_holder[0]);
}

/// Null if the call is not a plain one.
py::object pressure(py::handle model, Arguments given, PyObject* keywords) {
  if (keywords != nullptr || given.size() < 2 || given.size() > 3) return {};
  const Fluid& fluid = fluid_of(model);
  double p = 0.0;
  if (given.size() == 2 && PyFloat_Check(given[0]) && PyFloat_Check(given[1]) &&
      shortcuts::pressure(fluid, PyFloat_AS_DOUBLE(given[0]), PyFloat_AS_DOUBLE(given[1]), p)) {
    return py::float_(p);
  }
  return evaluate(calls::pressure(fluid), {given[0], given[1]},
                  given.size() == 3 ? given[2] : Py_None, python.raise);
}

py::object saturation(py::handle model, Arguments given, PyObject* keywords) {
  SaturationPoint state;
  if (given.size() != 1 || (keywords != nullptr && PyTuple_GET_ITEM(keywords, 0) != python.T) ||
      !PyFloat_Check(given[0]) ||
      !shortcuts::saturation(fluid_of(model), PyFloat_AS_DOUBLE(given[0]), state)) {
    return {};
  }
  auto result = py::reinterpret_steal<py::object>(PyType_GenericAlloc(python.saturation_type, 0));
  if (!result) throw py::error_already_set();
  python.values.set(result, py::make_tuple(state.T, state.p, state.rho_liquid, state.rho_vapor, 0));
  python.model.set(result, model);
  python.errors.set(result, python.raise);
  python.cache.set(result, Py_None);
  return result;
}

/// Puts `attempt` in front of the method `name` of a Python class. `signature` is for `help`.
template <auto attempt>
void put_in_front(py::handle type, const char* name, const char* signature) {
  static const py::handle general = py::getattr(type, name).release();
  const auto call = [](PyObject* self, PyObject* const* arguments, Py_ssize_t count,
                       PyObject* keywords) -> PyObject* {
    try {
      const Py_ssize_t named = keywords != nullptr ? PyTuple_GET_SIZE(keywords) : 0;
      py::object result =
          attempt(self, Arguments(arguments, count + named), named > 0 ? keywords : nullptr);
      if (result) return result.release().ptr();
      const auto bound = py::reinterpret_steal<py::object>(PyMethod_New(general.ptr(), self));
      return bound ? PyObject_Vectorcall(bound.ptr(), arguments, count, keywords) : nullptr;
    } catch (py::error_already_set& error) {
      error.restore();
    } catch (const std::exception&) {
      py::detail::try_translate_exceptions();
    }
    return nullptr;
  };
  static const std::string help = std::string(name) + signature + "\n--\n\n" +
                                  py::str(general.attr("__doc__")).cast<std::string>();
  static PyMethodDef definition{name,
                                reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(+call)),
                                METH_FASTCALL | METH_KEYWORDS, help.c_str()};
  type.attr(name) = py::reinterpret_steal<py::object>(
      PyDescr_NewMethod(reinterpret_cast<PyTypeObject*>(type.ptr()), &definition));
}

void add_direct_methods(const py::type& model, const py::type& result) {
  const auto kept = [](py::type type) {
    return reinterpret_cast<PyTypeObject*>(type.release().ptr());
  };
  python = {.fluid = {model, "_fluid"},
            .values = {result, "_values"},
            .model = {result, "_model"},
            .errors = {result, "_errors"},
            .cache = {result, "_cache"},
            .fluid_type = kept(py::type::of<Fluid>()),
            .saturation_type = kept(result),
            .raise = PyUnicode_InternFromString("raise"),
            .T = PyUnicode_InternFromString("T")};
  put_in_front<pressure>(model, "pressure", "($self, /, T, rho, x=None, *, errors='raise')");
  put_in_front<saturation>(model, "saturation", "($self, /, T=None, p=None, *, errors='raise')");
}

void bind(py::module_& module) { module.def("add_direct_methods", add_direct_methods); }

const Area area(bind);

}  // namespace
}  // namespace orthobar::bindings
