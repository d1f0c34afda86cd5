#include "bindings/bindings.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/errors.hpp"
#include "runtime/thread_pool.hpp"
#include "thermo/constants.hpp"

namespace orthobar::bindings {

void translate(std::exception_ptr exception) {  // NOLINT(performance-unnecessary-value-param)
  try {
    if (exception) std::rethrow_exception(exception);
  } catch (const Error& error) {
    const py::object type = py::module_::import("orthobar._errors")
                                .attr("error_type")(static_cast<int>(error.status()));
    const py::bytes message(error.what());
    py::set_error(type, message.attr("decode")("utf-8", "replace"));
  }
}

namespace {

void bind(py::module_& module) {
  py::register_local_exception_translator(translate);
  module.attr("VERSION") = ORTHOBAR_VERSION;
  module.attr("COMPILER") = ORTHOBAR_COMPILER;
  module.attr("GAS_CONSTANT") = gas_constant;
  module.attr("MOST_THREADS") = most_threads;
  module.def("simd_name", simd_name);
  module.def("simd_instructions", simd_instructions);
  module.def("thread_count", thread_count);
  module.def("set_thread_count", set_thread_count);
}

const Area area(bind);

}  // namespace
}  // namespace orthobar::bindings
