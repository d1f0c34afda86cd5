#pragma once

#include <pybind11/pybind11.h>

namespace orthobar::bindings {

namespace py = pybind11;

/// Sets the Python error for an exception of the core. Throws any other again.
void translate(std::exception_ptr exception);

/// One area of the module. Each file of bindings defines one at namespace scope.
class Area {
 public:
  using Bind = void (*)(py::module_& module);

  explicit Area(Bind bind) noexcept : bind_(bind) { first_ = this; }

  static void bind_all(py::module_& module) {
    for (const Area* area = first_; area != nullptr; area = area->next_) area->bind_(module);
  }

 private:
  static inline const Area* first_ = nullptr;
  Bind bind_;
  const Area* next_ = first_;
};

}  // namespace orthobar::bindings
