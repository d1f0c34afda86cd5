#include "fitting/residuals.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace orthobar {

Residuals::Residuals(std::vector<Point> points, bool positive)
    : points_(std::move(points)), positive_(positive) {}

void Residuals::evaluate(const ValueRows& model, double* out) const {
  const double* row = model.data;
  for (const Point& point : points_) {
    double slope = 1.0 / point.scale;
    double residual = (row[0] - point.measured) * slope;
    if (positive_ && (residual < -0.5 || residual > 1.0)) {
      const double ratio = row[0] * slope;
      const double joint = std::clamp(ratio, 0.5, 2.0);
      residual = joint * (1.0 + std::log(ratio / joint)) - 1.0;
      slope *= joint / ratio;
    }
    double sum = out[0] = point.weight * residual;
    for (std::size_t k = 1; k < model.width; ++k) sum += out[k] = point.weight * slope * row[k];
    if (!std::isfinite(sum)) {
      std::fill_n(out, model.width, 0.0);
      out[0] = point.weight * unsolved;
    }
    row += model.stride;
    out += model.width;
  }
}

}  // namespace orthobar
