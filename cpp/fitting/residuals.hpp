#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace orthobar {

/// Rows of a value followed by its derivatives, as they lie in memory. The stride is in doubles.
template <class Number>
struct ValueRows {
  Number* data;
  std::ptrdiff_t stride;
};

/// A series of measurements, which turns a model's values of them into weighted residuals.
class Residuals {
 public:
  /// The residual of a point without a solution: that of a value 180 times too large.
  static constexpr double unsolved = 10.0;

  /// A residual is the difference from the measurement over its scale. Where `positive`, that is
  /// the measurement itself, and beyond a factor of two the residual goes on as a logarithm: a poor
  /// start then neither overshoots where it is too high nor stalls where it is too low.
  struct Point {
    double measured;
    double scale;
    double weight;
  };

  Residuals(std::vector<Point> points, bool positive);

  std::size_t size() const { return points_.size(); }

  /// Writes a row for each point: its residual, and the derivatives of that. Those of the model
  /// are in the parameters at `places`, and the others are left as they are.
  void evaluate(ValueRows<const double> model, std::span<const std::size_t> places,
                ValueRows<double> out) const;

 private:
  std::vector<Point> points_;
  bool positive_;
};

}  // namespace orthobar
