#include "math/anderson.hpp"

#include "math/rows.hpp"

namespace orthobar {

bool AndersonMixing::improve(std::span<const double> residual, std::span<double> image) {
  // An older secant with less than this share of its square in a new direction has only its own
  // nonlinearity to add.
  constexpr double least_novelty = 1e-4;
  const std::size_t width = 2 * size_;
  ++count_;
  double* const latest = step(0);
  for (std::size_t i = 0; i < size_; ++i) {
    latest[i] = residual[i];
    latest[size_ + i] = image[i];
  }

  // Least squares by Gram and Schmidt, from the newest secant.
  SmallArray<double, 256> secants(depth * width);
  std::array<double, depth> per_square{};
  std::size_t kept = 0;
  for (std::size_t age = 1; age < count_ && age <= depth && kept < size_; ++age) {
    double* const secant = &secants[kept * width];
    std::copy_n(step(age - 1), width, secant);
    subtract_multiple(1.0, step(age), secant, width);
    const double whole = quick_dot(secant, secant, size_);
    for (std::size_t k = 0; k < kept; ++k) {
      const double* const newer = &secants[k * width];
      subtract_multiple(quick_dot(newer, secant, size_) * per_square[k], newer, secant, width);
    }
    const double square = kept == 0 ? whole : quick_dot(secant, secant, size_);
    if (!(square > least_novelty * whole)) continue;
    per_square[kept] = 1.0 / square;
    const double weight = quick_dot(secant, latest, size_) * per_square[kept++];
    subtract_multiple(weight, secant + size_, image.data(), size_);
  }
  return kept > 0;
}

}  // namespace orthobar
