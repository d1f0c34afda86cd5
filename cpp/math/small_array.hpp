#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <type_traits>

#include "math/isa.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// An array whose size is set once, at run time. Up to `Inline` elements need no heap, which keeps
/// allocation out of calls on pure fluids and small mixtures.
template <class T, std::size_t Inline = 4>
class SmallArray {
  static_assert(std::is_trivially_destructible_v<T>);

 public:
  /// The elements are left uninitialised.
  explicit SmallArray(std::size_t size)
      : size_(size), data_(size <= Inline ? inline_.data() : new T[size]) {}

  SmallArray(std::size_t size, const T& value) : SmallArray(size) {
    for (T& element : *this) element = value;
  }

  /// Element i is `make(i)`.
  template <class Function>
    requires std::is_invocable_v<Function, std::size_t>
  SmallArray(std::size_t size, Function make) : SmallArray(size) {
    for (std::size_t i = 0; i < size; ++i) data_[i] = make(i);
  }

  SmallArray(const SmallArray& other) : SmallArray(other.size_) { *this = other; }

  /// Both arrays have the same size.
  SmallArray& operator=(const SmallArray& other) {
    if (this == &other) return *this;
    for (std::size_t i = 0; i < size_; ++i) data_[i] = other.data_[i];
    return *this;
  }

  ~SmallArray() {
    if (size_ > Inline) delete[] data_;
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  T& operator[](std::size_t i) { return data_[i]; }
  const T& operator[](std::size_t i) const { return data_[i]; }

 private:
  std::array<T, Inline> inline_;
  std::size_t size_;
  T* data_;
};

}  // namespace orthobar::inline ORTHOBAR_ISA
