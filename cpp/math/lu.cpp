#include "math/lu.hpp"

#include <cmath>
#include <utility>

namespace orthobar {

bool LU::factor() {
  const std::size_t n = pivots_.size();
  for (std::size_t k = 0; k < n; ++k) {
    const std::span<double> multipliers = column(k);
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < n; ++i) {
      if (std::abs(multipliers[i]) > std::abs(multipliers[pivot])) pivot = i;
    }
    pivots_[k] = pivot;
    std::swap(multipliers[k], multipliers[pivot]);
    const double inverse = multipliers[k] = 1.0 / multipliers[k];
    if (!std::isnormal(inverse)) return false;
    for (std::size_t i = k + 1; i < n; ++i) multipliers[i] *= inverse;
    for (std::size_t j = k + 1; j < n; ++j) {
      const std::span<double> later = column(j);
      std::swap(later[k], later[pivot]);
      const double top = later[k];
      for (std::size_t i = k + 1; i < n; ++i) later[i] -= multipliers[i] * top;
    }
  }
  return true;
}

void LU::solve(std::span<double> b) const {
  const std::size_t n = pivots_.size();
  for (std::size_t k = 0; k < n; ++k) {
    std::swap(b[k], b[pivots_[k]]);
    const double top = b[k];
    for (std::size_t i = k + 1; i < n; ++i) b[i] -= columns_(k, i) * top;
  }
  for (std::size_t k = n; k-- > 0;) {
    const double last = b[k] *= columns_(k, k);
    for (std::size_t i = 0; i < k; ++i) b[i] -= columns_(k, i) * last;
  }
}

double LU::determinant() const {
  double product = 1.0;
  for (std::size_t k = 0; k < pivots_.size(); ++k) {
    product /= pivots_[k] == k ? columns_(k, k) : -columns_(k, k);
  }
  return product;
}

}  // namespace orthobar
