#include "bindings/bindings.hpp"

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled core of orthobar. Private: use the orthobar package.";
  orthobar::bindings::Area::bind_all(module);
}
