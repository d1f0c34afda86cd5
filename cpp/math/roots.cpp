#include "math/roots.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace orthobar {

std::optional<double> bracketed_root(FunctionRef<double(double)> f, Sample a, Sample b,
                                     double relative, double absolute) {
  if (a.f == 0.0) return a.x;
  if (b.f == 0.0) return b.x;
  if (std::isnan(a.f) || std::isnan(b.f) || (a.f < 0.0) == (b.f < 0.0)) return std::nullopt;

  // Enough halvings to cross the whole exponent range of a double.
  constexpr int most_steps = 2200;
  const double chord = a.f / (a.f - b.f);
  double t = std::isfinite(chord) ? std::clamp(chord, 0.05, 0.95) : 0.5;
  for (int step = 0; step < most_steps; ++step) {
    const double x = a.x + t * (b.x - a.x);
    const Sample newest{.x = x, .f = f(x)};
    if (std::isnan(newest.f)) return std::nullopt;
    Sample dropped = a;
    if ((newest.f < 0.0) != (a.f < 0.0)) {
      dropped = b;
      b = a;
    }
    a = newest;

    const Sample& best = std::abs(a.f) < std::abs(b.f) ? a : b;
    const double tolerance =
        relative * std::abs(best.x) + absolute + std::numeric_limits<double>::min();
    const double least = tolerance / std::abs(b.x - a.x);
    if (best.f == 0.0 || least > 0.5) return best.x;

    // Interpolate only where the inverse parabola through the three points is monotonic.
    const double xi = (a.x - b.x) / (dropped.x - b.x);
    const double phi = (a.f - b.f) / (dropped.f - b.f);
    t = 0.5;
    if (phi * phi < xi && (1.0 - phi) * (1.0 - phi) < 1.0 - xi) {
      t = a.f / (b.f - a.f) * dropped.f / (b.f - dropped.f) +
          (dropped.x - a.x) / (b.x - a.x) * a.f / (dropped.f - a.f) * b.f / (dropped.f - b.f);
    }
    t = std::clamp(t, least, 1.0 - least);
  }
  return std::nullopt;
}

}  // namespace orthobar
