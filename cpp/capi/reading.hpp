#pragma once

#include "capi/result.hpp"

namespace orthobar::capi {

/// One request for numbers from a result.
class Reading {
 public:
  /// Refuses a result that holds nothing, or a single state that failed.
  Reading(const orthobar_result& result, double* values, std::size_t length);

  const orthobar_result& result() const { return result_; }
  const Problem& problem() const { return result_.problem; }
  const Solution& solution() const { return result_.solution; }
  const Fluid& fluid() const { return *result_.problem.fluid; }
  std::size_t count() const { return solution().table.count(); }

  /// The caller's array, if it has just the room for `width` numbers per state.
  double* values(std::size_t width) const;

  /// Fills the array with `number(state, i)` for each i below `width`; NaN where a state failed.
  template <class Function>
  void fill(std::size_t width, Function number) const {
    double* place = values(width);
    for (std::size_t state = 0; state < count(); ++state) {
      const bool found = solution().table.status(state) == ORTHOBAR_OK;
      for (std::size_t i = 0; i < width; ++i) *place++ = found ? number(state, i) : not_a_number;
    }
  }

 private:
  const orthobar_result& result_;
  double* values_;
  std::size_t length_;
};

/// The body of a C function that reads a result. If `read` throws, the values are NaN.
int read_result(const orthobar_result* result, double* values, std::size_t length,
                FunctionRef<Outcome(const Reading&)> read);

/// "a bubble point", and so on.
std::string describe(Kind kind);

}  // namespace orthobar::capi
