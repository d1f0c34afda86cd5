#pragma once

#include <cstddef>
#include <cstring>

// Operations on short rows, two numbers at a time, which every processor can do.

namespace orthobar {

using Two = double __attribute__((vector_size(2 * sizeof(double))));

inline Two two_at(const double* values) {
  Two two;
  std::memcpy(&two, values, sizeof two);
  return two;
}

/// Subtracts `factor` times `row` from `target`.
inline void subtract_multiple(double factor, const double* row, double* target, std::size_t count) {
  std::size_t j = 0;
  for (; j + 2 <= count; j += 2) {
    const Two rest = two_at(target + j) - factor * two_at(row + j);
    std::memcpy(target + j, &rest, sizeof rest);
  }
  if (j < count) target[j] -= factor * row[j];
}

/// A dot product, in four sums that do not wait for each other.
inline double quick_dot(const double* a, const double* b, std::size_t count) {
  double sum = 0.0;
  std::size_t j = 0;
  if (count >= 4) {
    Two first{};
    Two second{};
    for (; j + 4 <= count; j += 4) {
      first += two_at(a + j) * two_at(b + j);
      second += two_at(a + j + 2) * two_at(b + j + 2);
    }
    first += second;
    sum = first[0] + first[1];
  }
  for (; j < count; ++j) sum += a[j] * b[j];
  return sum;
}

}  // namespace orthobar
