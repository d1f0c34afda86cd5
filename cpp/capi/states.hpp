#pragma once

#include <cstdint>

#include "calls/call.hpp"
#include "capi/guard.hpp"
#include "equilibrium/density/density.hpp"

// From the arguments of a C function to a run of a Call.

namespace orthobar::capi {

/// Where each state has a number, or the first of several.
struct Column {
  const double* data = nullptr;
  std::ptrdiff_t stride = 0;

  const double* at(std::size_t state) const {
    return data + static_cast<std::ptrdiff_t>(state) * stride;
  }
  double operator[](std::size_t state) const { return *at(state); }
  Column shifted(std::size_t by) const { return {data != nullptr ? data + by : nullptr, stride}; }
};

/// How many states a C function was given, and how it may work on them.
struct Extent {
  std::size_t count = 1;
  int threads = 1;
  bool is_array = false;

  /// Refuses a count or a number of threads that makes no sense.
  void check() const;
};

inline Extent array_of(std::size_t count, int threads) { return {count, threads, true}; }

/// The arguments of a C function that describe its states, not yet checked.
struct Arguments {
  Extent extent{};
  std::array<const double*, most_inputs> inputs{};
  const double* x = nullptr;
  std::size_t x_length = 0;
};

struct States {
  Extent extent;
  std::array<Column, most_inputs> inputs{};
  Column x{};  ///< null for a pure fluid that was given none
  std::array<Column, most_outputs> earlier{};
};

/// Refuses null pointers and wrong lengths.
States checked(const Call& call, const Arguments& arguments);

/// Where the outputs of a call go; null ones are skipped.
using Targets = std::array<double*, most_outputs>;

/// Runs every state. `statuses` may be null. The outcome is the first failure of a state that
/// `matters`, or else the first warning.
Outcome run(const Call& call, const States& states, const Targets& targets, std::uint8_t* statuses,
            FunctionRef<bool(std::size_t)> matters);
Outcome run(const Call& call, const States& states, const Targets& targets, std::uint8_t* statuses);

/// The branch that a `phase` of orthobar.h names.
Phase branch_of(int phase);

}  // namespace orthobar::capi
