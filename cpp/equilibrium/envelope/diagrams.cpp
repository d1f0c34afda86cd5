#include "equilibrium/envelope/diagrams.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/envelope/boundary_point.hpp"
#include "equilibrium/flash/flash.hpp"
#include "runtime/text.hpp"

namespace orthobar {
namespace {

constexpr double plotting_stride = 0.025;

/// Marks the point that stands for each of these nodes.
void mark(BoundaryCurve& curve, std::span<const BoundaryNode> special, DiagramPoint::Mark kind,
          std::vector<DiagramPoint>& points) {
  for (const BoundaryNode& node : special) {
    const auto distance = [&](const BoundaryNode& other) {
      return largest_magnitude(
          Vector(node.X.size(), [&](std::size_t v) { return node.X[v] - other.X[v]; }));
    };
    points[std::ranges::min_element(curve.nodes(), {}, distance) - curve.nodes().begin()].marks |=
        kind;
  }
}

std::vector<DiagramPoint> points_of(BoundaryCurve& curve) {
  std::vector<DiagramPoint> points;
  for (const BoundaryNode& node : curve.nodes()) {
    points.push_back({.set = curve.system().phases(node.X), .marks = DiagramPoint::plain});
  }
  return points;
}

/// The tie lines of a binary, by the fraction t of one component in the liquid. Starting where that
/// component is a trace keeps all the digits of its fraction.
class BinaryTracer {
 public:
  BinaryTracer(const Model& model, std::span<const Volatility> volatilities, bool at_temperature,
               double given, std::size_t counted)
      : mixture_(model),
        counted_(counted),
        volatilities_(volatilities),
        at_temperature_(at_temperature),
        given_(given),
        system_(mixture_, composition(0.0),
                Vector(2, [&](std::size_t i) { return i == counted ? 1.0 : -1.0; }), 0.0),
        held_(at_temperature ? system_.ln_T() : system_.ln_p()) {}

  /// The tie line through the bubble or dew point of composition z.
  std::optional<BoundaryNode> seed(double z, double vapor_share) {
    const Vector feed = composition(z);
    const auto set = untested_boundary_point({.mixture = mixture_,
                                              .volatilities = volatilities_,
                                              .z = feed,
                                              .vapor_share = vapor_share,
                                              .at_temperature = at_temperature_,
                                              .given = given_});
    if (!set) return std::nullopt;
    Vector X = system_.variables(*set);
    X[system_.t()] = set->phases[0].x[counted_];
    auto node = system_.solve(X, held_, system_.t());
    return node && is_stable_at(*node) ? node : std::nullopt;
  }

  /// From a node towards higher t, or lower, to a pure fluid, a critical point or a third phase.
  std::vector<DiagramPoint> follow(BoundaryNode start, bool upward) {
    for (double& each : start.tangent) each *= upward ? 1.0 : -1.0;
    Vector previous = start.X;
    bool unstable = false;
    BoundaryCurve curve(system_, held_, start, plotting_stride, [&](const BoundaryNode& node) {
      const std::size_t gap = system_.widest_gap(previous);
      if (previous[gap] * node.X[gap] < 0.0) return false;
      previous = node.X;
      unstable = !is_stable_at(node);
      const bool in_range =
          node.X[system_.ln_p()] < std::log(boundary_highest_pressure) &&
          system_.phases(node.X).phases[0].packing < mixture_.model().packing().trusted;
      complete_ = complete_ && in_range;
      return !unstable && in_range;
    });
    if (unstable) curve.trim_end([&](const BoundaryNode& node) { return is_stable_at(node); });
    const auto critical = curve.insert_critical_points();
    if (!critical.empty()) curve.nodes().pop_back();
    // K of the first component over that of the second, scaled so as not to vanish with the gap.
    const auto azeotropes = curve.insert_zeros([&](const BoundaryNode& node) {
      const Vector& X = system_.separation(node.X) > 0.0 ? node.X : curve.nodes().end()[-2].X;
      return std::abs(X[0] - X[1]) < 1e-12 ? 0.0 : (X[0] - X[1]) / system_.separation(X);
    });
    complete_ = complete_ && !curve.stalled();

    auto points = points_of(curve);
    mark(curve, critical, DiagramPoint::critical, points);
    mark(curve, azeotropes, DiagramPoint::azeotrope, points);
    if (unstable) points.back().marks |= DiagramPoint::third_phase;
    for (DiagramPoint& point : points) (at_temperature_ ? point.set.T : point.set.p) = given_;
    if (upward != (counted_ == 0)) std::ranges::reverse(points);
    return points;
  }

  bool complete() const { return complete_; }

 private:
  Vector composition(double t) const {
    return {2, [&](std::size_t i) { return i == counted_ ? t : 1.0 - t; }};
  }

  bool is_stable_at(const BoundaryNode& node) {
    const double t = node.X[system_.t()];
    return t <= 0.0 || t >= 1.0 || is_stable(mixture_, system_.phases(node.X));
  }

  Mixture mixture_;
  std::size_t counted_;
  std::span<const Volatility> volatilities_;
  bool at_temperature_;
  double given_;
  BoundarySystem system_;
  std::size_t held_;
  bool complete_ = true;
};

}  // namespace

Diagram phase_envelope(Mixture& mixture, std::span<const Volatility> volatilities, const Vector& z,
                       FunctionRef<void()> poll) {
  const BoundarySystem system(mixture, z, 1.0);
  const PhaseSet dew = boundary_point({.mixture = mixture,
                                       .volatilities = volatilities,
                                       .z = z,
                                       .vapor_share = 1.0,
                                       .at_temperature = false,
                                       .given = boundary_start_pressure});
  const auto start = system.solve(system.variables(dew), system.t(), system.ln_p());
  if (!start) {
    throw Error(Status::not_converged, "the dew point that starts the envelope did not converge");
  }
  BoundaryCurve curve = trace_feed(system, *start, plotting_stride, poll);
  const auto critical = curve.insert_critical_points();
  const auto maxima = [&](std::size_t variable) {
    auto turns =
        curve.insert_zeros([&](const BoundaryNode& node) { return node.tangent[variable]; });
    // The curve starts upward in both T and p, so every other turn is a maximum.
    for (std::size_t k = 1; k < turns.size(); ++k)
      turns.erase(turns.begin() + static_cast<std::ptrdiff_t>(k));
    return turns;
  };
  const auto hottest = maxima(system.ln_T());
  const auto highest = maxima(system.ln_p());

  Diagram diagram{.points = points_of(curve),
                  .complete = curve.nodes().back().X[system.ln_p()] < start->X[system.ln_p()]};
  mark(curve, critical, DiagramPoint::critical, diagram.points);
  mark(curve, hottest, DiagramPoint::highest_T, diagram.points);
  mark(curve, highest, DiagramPoint::highest_p, diagram.points);
  for (DiagramPoint& point : diagram.points) {
    poll();
    if (auto& phases = point.set.phases; phases[0].packing < phases[1].packing) {
      std::swap(phases[0], phases[1]);
      point.marks |= DiagramPoint::bubble;
    }
    try {
      if (!is_stable(mixture, point.set)) point.marks |= DiagramPoint::unstable;
    } catch (const Error&) {
      point.marks |= DiagramPoint::unstable;  // It lies on a false branch of the model.
    }
  }

  // The cold end of a bubble line often runs into a second liquid, or out of the model's range.
  double T_min = 0.0;
  for (std::size_t i = 0; i < z.size(); ++i)
    T_min += z[i] * mixture.model().component(mixture.component(i)).T_min;
  const auto is_sound = [&](const DiagramPoint& point) {
    return (point.marks & DiagramPoint::unstable) == 0 && point.set.T >= T_min;
  };
  if (std::ranges::any_of(diagram.points, is_sound)) {
    for (; !is_sound(diagram.points.back()); diagram.complete = false) diagram.points.pop_back();
  }
  return diagram;
}

Diagram binary_diagram(const Model& model, std::span<const Volatility> volatilities,
                       bool at_temperature, double given) {
  BinaryTracer tracer(model, volatilities, at_temperature, given, 0);
  BinaryTracer mirror(model, volatilities, at_temperature, given, 1);
  std::vector<DiagramPoint> points;
  const auto append = [&](const std::vector<DiagramPoint>& more, std::ptrdiff_t skipped = 0) {
    points.insert(points.end(), more.begin() + skipped, more.end());
  };
  if (const auto second_pure = tracer.seed(0.0, 0.0)) append(tracer.follow(*second_pure, true));
  if (points.empty() || points.back().set.phases[0].x[0] < 1.0) {
    if (const auto first_pure = mirror.seed(0.0, 0.0)) {
      const auto rest = mirror.follow(*first_pure, true);
      if (rest.front().set.phases[0].x[0] == 0.0) points.clear();  // It went all the way.
      append(rest);
    }
  }
  // With both components supercritical, the two-phase region touches neither side.
  constexpr int seeds = 32;
  for (int k = 1; k < 2 * seeds && points.empty(); ++k) {
    const int step = (k + 1) / 2;
    if (step == seeds) break;
    if (const auto inside = tracer.seed(1.0 * step / seeds, k % 2)) {
      append(tracer.follow(*inside, false));
      append(tracer.follow(*inside, true), 1);
    }
  }
  if (points.empty()) {
    throw Error(Status::no_solution, text("no vapour-liquid equilibrium of this binary at ", given,
                                          at_temperature ? " K" : " Pa"));
  }
  return {.points = points, .complete = tracer.complete() && mirror.complete()};
}

}  // namespace orthobar
