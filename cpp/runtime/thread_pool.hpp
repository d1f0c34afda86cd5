#pragma once

#include <cstddef>

#include "math/function_ref.hpp"

namespace orthobar {

inline constexpr std::size_t most_threads = 1024;

/// Threads for array calls: what was set, else ORTHOBAR_NUM_THREADS, else the usable processors.
std::size_t thread_count();
void set_thread_count(std::size_t count);

/// Runs `work(true)` on the calling thread and `work(false)` on up to `threads - 1` pooled ones,
/// and returns when all have finished. The work must share itself out, for the caller may get no
/// help, and must not throw. A forked child starts a pool of its own.
void run_on_threads(std::size_t threads, FunctionRef<void(bool)> work);

}  // namespace orthobar
