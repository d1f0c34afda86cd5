#pragma once

#include <array>
#include <cstddef>

#include "math/small_array.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

// GCC cannot see that there is always at least one weight.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

/// A symmetric matrix: one value for each unordered pair of n things.
template <class T, std::size_t Inline = 10>
class PairTable {
 public:
  /// The entries are left uninitialised.
  explicit PairTable(std::size_t n) : values_(n * (n + 1) / 2) {}

  /// Entry (i, j) is `make(i, j)`, which is called with j <= i.
  template <class Function>
  PairTable(std::size_t n, Function make) : PairTable(n) {
    T* value = values_.data();
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j <= i; ++j) *value++ = make(i, j);
    }
  }

  const T& operator()(std::size_t i, std::size_t j) const { return values_[place(i, j)]; }
  T& operator()(std::size_t i, std::size_t j) { return values_[place(i, j)]; }

  /// The double sum of w[i] w[j] times entry (i, j), for at least one weight.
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

  /// Sets the n products of this matrix and a vector.
  template <class W>
  void multiply(const W* w, std::size_t n, W* products) const {
    std::size_t i = 0;
    for (; i + 4 <= n; i += 4) multiply_rows<4>(w, i, products);
    if (i + 2 <= n) multiply_rows<2>(w, i, products);
    if (n % 2 == 1) multiply_rows<1>(w, n - 1, products);
  }

 private:
  static std::size_t place(std::size_t i, std::size_t j) {
    return i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j;
  }

  /// Some rows of the triangle, and their mirror image. Several at once share their loads.
  template <std::size_t Count, class W>
  void multiply_rows(const W* w, std::size_t first, W* products) const {
    std::array<const T*, Count> row;
    std::array<W, Count> own;
    std::array<W, Count> sum;
    ORTHOBAR_UNROLL for (std::size_t k = 0; k < Count; ++k) {
      row[k] = &values_[(first + k) * (first + k + 1) / 2];
      own[k] = w[first + k];
      sum[k] = own[k] * row[k][first + k];
      ORTHOBAR_UNROLL for (std::size_t l = 0; l < k; ++l) {
        sum[k] += own[l] * row[k][first + l];
        sum[l] += own[k] * row[k][first + l];
      }
    }
    for (std::size_t j = 0; j < first; ++j) {
      W mirrored = products[j];
      ORTHOBAR_UNROLL for (std::size_t k = 0; k < Count; ++k) {
        sum[k] += w[j] * row[k][j];
        mirrored += own[k] * row[k][j];
      }
      products[j] = mirrored;
    }
    ORTHOBAR_UNROLL for (std::size_t k = 0; k < Count; ++k)
      products[first + k] = sum[k];
  }

  SmallArray<T, Inline> values_;
};

#pragma GCC diagnostic pop

/// The sum of `term(i)` over i < n, for n >= 1.
template <class Function>
auto sum_over(std::size_t n, Function term) {
  auto sum = term(std::size_t{0});
  for (std::size_t i = 1; i < n; ++i) sum += term(i);
  return sum;
}

}  // namespace orthobar::inline ORTHOBAR_ISA
