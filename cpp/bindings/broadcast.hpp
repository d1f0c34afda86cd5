#pragma once

#include <initializer_list>

#include "bindings/bindings.hpp"
#include "calls/call.hpp"

namespace orthobar::bindings {

/// Runs a call on Python values, broadcast as in NumPy. Gives the one output that has no name, or
/// else a tuple of the outputs and the status. One state makes no array, except for an output that
/// is a vector. A spare output with a NaN is None, and a Jacobian is paired with its rows' names.
py::object evaluate(const Call& call, std::initializer_list<py::handle> inputs, py::handle x,
                    py::handle errors);

/// The same for a call that reads earlier outputs, which are the first items of `values`.
py::object evaluate_on(const Call& call, const py::tuple& values, py::handle errors);

/// The name of a quantity as a Python string, which lives as long as the process.
py::handle name_of(Quantity quantity);

/// Whether `errors` is "raise" rather than "nan".
bool raises(py::handle errors);

/// The place of a string among `choices`, or an error that names the argument.
std::size_t choose(py::handle value, const char* argument,
                   std::initializer_list<const char*> choices);

/// A Python integer of modest size, or an error that names the argument.
int whole_number(py::handle value, const char* argument);

}  // namespace orthobar::bindings
