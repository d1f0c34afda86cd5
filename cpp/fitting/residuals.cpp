#include "fitting/residuals.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace orthobar {

Residuals::Residuals(std::vector<Point> points, bool positive)
    : points_(std::move(points)), positive_(positive) {}

void Residuals::evaluate(ValueRows<const double> model, std::span<const std::size_t> places,
                         ValueRows<double> out) const {
  for (const Point& point : points_) {
    const double* row = model.data;
    double slope = 1.0 / point.scale;
    double residual = (row[0] - point.measured) * slope;
    if (positive_ && (residual < -0.5 || residual > 1.0)) {
      const double ratio = row[0] * slope;
      const double joint = std::clamp(ratio, 0.5, 2.0);
      residual = joint * (1.0 + std::log(ratio / joint)) - 1.0;
      slope *= joint / ratio;
    }
    double sum = residual;
    for (std::size_t k = 0; k < places.size(); ++k) sum += slope * row[k + 1];
    const bool solved = std::isfinite(sum);
    out.data[0] = point.weight * (solved ? residual : unsolved);
    for (std::size_t k = 0; k < places.size(); ++k) {
      out.data[places[k] + 1] = solved ? point.weight * slope * row[k + 1] : 0.0;
    }
    model.data += model.stride;
    out.data += out.stride;
  }
}

}  // namespace orthobar
