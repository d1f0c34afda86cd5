#pragma once

#include <cstddef>

#include "math/small_array.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

/// A symmetric matrix: one value for each unordered pair of n things.
template <class T, std::size_t Inline = 10>
class PairTable {
 public:
  /// Entry (i, j) is `make(i, j)`, which is called with j <= i.
  template <class Function>
  PairTable(std::size_t n, Function make) : values_(n * (n + 1) / 2) {
    T* value = values_.data();
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j <= i; ++j) *value++ = make(i, j);
    }
  }

  const T& operator()(std::size_t i, std::size_t j) const {
    return i < j ? values_[j * (j + 1) / 2 + i] : values_[i * (i + 1) / 2 + j];
  }

  /// The double sum of w[i] w[j] times entry (i, j).
  template <class Weights>
  auto weighted_sum(const Weights& w) const {
    const T* value = values_.data();
    auto sum = w[0] * (w[0] * *value++);
    for (std::size_t i = 1; i < w.size(); ++i) {
      auto row = w[0] * *value++;
      for (std::size_t j = 1; j < i; ++j) row += w[j] * *value++;
      sum += w[i] * (2.0 * row + w[i] * *value++);
    }
    return sum;
  }

 private:
  SmallArray<T, Inline> values_;
};

/// The sum of `term(i)` over i < n, for n >= 1.
template <class Function>
auto sum_over(std::size_t n, Function term) {
  auto sum = term(std::size_t{0});
  for (std::size_t i = 1; i < n; ++i) sum += term(i);
  return sum;
}

}  // namespace orthobar::inline ORTHOBAR_ISA
