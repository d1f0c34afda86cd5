#pragma once

#include <atomic>
#include <memory>

namespace orthobar {

/// A value made on first use. Threads that race each make one, and the first to finish wins: there
/// is no lock that a fork could leave held.
template <class T>
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(std::memory_order_acquire); }

  template <class Function>
  const T& get(Function make) const {
    const T* existing = value_.load(std::memory_order_acquire);
    if (existing != nullptr) [[likely]] {
      return *existing;
    }
    std::unique_ptr<const T> made(new T(make()));
    if (value_.compare_exchange_strong(existing, made.get(), std::memory_order_acq_rel)) {
      return *made.release();
    }
    return *existing;
  }

 private:
  mutable std::atomic<const T*> value_{nullptr};
};

}  // namespace orthobar
