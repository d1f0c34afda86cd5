#pragma once

#include <orthobar.h>

#include <cfenv>
#include <string>
#include <string_view>

#include "runtime/errors.hpp"

// What stands between a C caller and the core: nothing is thrown past it.

namespace orthobar::capi {

/// A status of orthobar.h, and its cause.
struct Outcome {
  int status = ORTHOBAR_OK;
  std::string message{};
};

/// Keeps the message for `orthobar_message`, and returns the status.
int report(int status, std::string_view message) noexcept;
/// The same for the exception being handled.
int report_exception() noexcept;

/// Solvers compute with NaN and infinity in spare lanes, and need plain rounding. A host that traps
/// on those, or flushes small numbers to zero, has its mode set aside for the length of a call.
class DefaultArithmetic {
 public:
  DefaultArithmetic() : changed_(!in_force()) {
    if (!changed_) return;
    std::fegetenv(&hosts_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~DefaultArithmetic() {
    if (changed_) std::fesetenv(&hosts_);
  }
  DefaultArithmetic(const DefaultArithmetic&) = delete;
  DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;

  /// False where it cannot be told cheaply.
  static bool in_force() {
#ifdef __x86_64__
    constexpr unsigned flags = 0x3F;
    constexpr unsigned all_masked_and_nearest = 0x1F80;
    return (__builtin_ia32_stmxcsr() & ~flags) == all_masked_and_nearest;
#else
    return false;
#endif
  }

 private:
  bool changed_;
  std::fenv_t hosts_;
};

/// The body of a C function. `work` gives an Outcome, or throws.
template <class Work>
int guarded(Work work) noexcept {
  const DefaultArithmetic arithmetic;
  try {
    const Outcome outcome = work();
    return outcome.status == ORTHOBAR_OK ? ORTHOBAR_OK : report(outcome.status, outcome.message);
  } catch (...) {
    return report_exception();
  }
}

[[noreturn]] void refuse_null(std::string_view name);

template <class T>
T& required(T* pointer, std::string_view name) {
  if (pointer == nullptr) refuse_null(name);
  return *pointer;
}

/// More than memory holds, and far from overflowing. A negative length arrives as a greater one.
inline constexpr std::size_t longest_array = std::size_t{1} << (4 * sizeof(std::size_t) + 8);

/// An array may be null only if it is empty.
void require_array(const void* data, std::size_t length, std::string_view name);

}  // namespace orthobar::capi
