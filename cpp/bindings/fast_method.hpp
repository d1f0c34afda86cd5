#pragma once

#include <utility>

#include "bindings/bindings.hpp"

namespace orthobar::bindings {

/// Adds `function(self, arguments...)` as a method of exactly `Count` positional arguments that
/// CPython calls directly. pybind11's search of overloads would double the cost of a cheap call.
template <auto function, std::size_t Count, class Self>
void def_fast(py::class_<Self>& type, const char* name) {
  const auto call = [](PyObject* self, PyObject* const* arguments, Py_ssize_t count) -> PyObject* {
    try {
      // The descriptor has checked the type of self.
      const auto held = reinterpret_cast<py::detail::instance*>(self)->get_value_and_holder();
      if (count != Count || !held.holder_constructed()) throw py::type_error("bad private call");
      return [&]<std::size_t... K>(std::index_sequence<K...>) {
        return function(*held.value_ptr<Self>(), arguments[K]...).release().ptr();
      }(std::make_index_sequence<Count>());
    } catch (py::error_already_set& error) {
      error.restore();
    } catch (const std::exception&) {
      py::detail::try_translate_exceptions();
    }
    return nullptr;
  };
  static PyMethodDef definition{name,
                                reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(+call)),
                                METH_FASTCALL, nullptr};
  type.attr(name) = py::reinterpret_steal<py::object>(
      PyDescr_NewMethod(reinterpret_cast<PyTypeObject*>(type.ptr()), &definition));
}

}  // namespace orthobar::bindings
