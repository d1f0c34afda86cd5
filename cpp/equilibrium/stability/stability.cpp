#include "equilibrium/stability/stability.hpp"

#include <algorithm>
#include <cmath>

#include "equilibrium/stability/trial_phases.hpp"
#include "runtime/text.hpp"
#include "thermo/isotherm.hpp"

namespace orthobar {
namespace {

/// A phase with dP/drho below this may have a denser one close by.
constexpr double compressible = 0.6;

enum class Progress : unsigned char { going, harmless, unstable };

struct Trial {
  MixturePhase phase;
  Vector ln_x;
  double distance = infinity;  ///< above the tangent plane
  double gradient = infinity;  ///< the mean square of the residuals

  explicit Trial(const MixturePhase& start) : phase(start), ln_x(start.x.size(), 0.0) {}
};

class TangentPlane {
 public:
  TangentPlane(Mixture& mixture, const PhaseSet& set)
      : mixture_(mixture),
        set_(set),
        plane_(common_potentials(set.phases)),
        slope_(set.phases.size(), [&](std::size_t k) { return slope_of(set.phases[k]); }) {
    ln_known_.reserve(set.phases.size());
    for (const MixturePhase& known : set.phases) {
      ln_known_.emplace_back(size(), [&](std::size_t i) { return std::log(known.x[i]); });
    }
  }

  std::vector<Trial> starts() const {
    const double liquid = mixture_.model().packing().liquid;
    std::vector<Trial> trials;
    trials.reserve(size() + 2);
    step(trials.emplace_back(MixturePhase(plane_)));
    if (std::ranges::none_of(set_.phases,
                             [&](const auto& each) { return each.packing > 0.5 * liquid; })) {
      Trial& condensed = trials.emplace_back(MixturePhase(set_.phases[0].x));
      condensed.phase.packing = liquid;
      condensed.ln_x = ln_known_[0];
    }
    for (const MixturePhase& pure : pure_liquids(mixture_, set_.T, set_.p)) {
      Trial& trial = trials.emplace_back(pure);
      trial.distance = dot(pure.x, pure.psi) - dot(pure.x, plane_);
      step(trial);
    }
    return trials;
  }

  /// Successive substitution on up to a block of trials, and Newton's method on those it fails.
  const Trial* search(std::span<Trial> trials) {
    LaneSet open = LaneSet::first(trials.size());
    LaneSet slow;
    const Trial* best = nullptr;
    for (std::size_t round = 0; !open.empty() && best == nullptr; ++round) {
      open = update(trials, open);
      for (const std::size_t k : open) {
        Trial& trial = trials[k];
        const double before = trial.distance;
        const double steeper = trial.gradient;
        const Progress progress = judge(trial);
        if (progress == Progress::unstable) {
          if (best == nullptr || trial.distance < best->distance) best = &trial;
        } else if (progress == Progress::harmless || repeats(trials, open, k)) {
          open.erase(k);
        } else if (trial.distance > before || round > 11 + size() ||
                   (round > 1 + size() / 2 && trial.gradient > 0.3 * steeper)) {
          open.erase(k);
          slow.insert(k);
        } else {
          step(trial);
        }
      }
    }
    for (const std::size_t k : slow) {
      met_soft_well_ = true;
      if (best == nullptr && descend(trials[k]) == Progress::unstable) best = &trials[k];
    }
    return best;
  }

  /// Substitution can carry every trial to one side of a soft well, past a second that lies just
  /// beyond it on the other. So Newton's method also starts from both sides of such a well.
  std::optional<MixturePhase> search_beside_soft_wells() {
    for (std::size_t k = 0; k < set_.phases.size() && size() > 1; ++k) {
      std::optional<MixturePhase> found;
      const MixturePhase& known = set_.phases[k];
      if (slope_[k] < compressible) {
        found = descend(wells_in_density(mixture_, set_, known, slope_[k], plane_));
      }
      if (!found && met_soft_well_) found = descend(soft_neighbours(mixture_, set_.T, known));
      if (found) return found;
    }
    return std::nullopt;
  }

 private:
  std::size_t size() const { return plane_.size(); }
  double residual(const Trial& trial, std::size_t i) const {
    return trial.ln_x[i] + trial.phase.psi[i] - plane_[i];
  }

  /// dP/drho of a known phase, or infinity for a thin gas or a dense liquid, which are never soft.
  double slope_of(const MixturePhase& known) const {
    double slope = infinity;
    const double denseness = known.packing / mixture_.model().packing().liquid;
    if (denseness < 0.1 || denseness > 0.7) return slope;
    mixture_.model().with_isotherm(set_.T, mixture_.widen(known.x), [&](const Isotherms& isotherm) {
      slope = point_at(isotherm, known.rho).slope;
    });
    return slope;
  }

  /// Gives the trials that have a density.
  LaneSet update(std::span<Trial> trials, LaneSet open) {
    std::array<MixturePhase*, block_size> phases{};
    std::size_t count = 0;
    for (const std::size_t k : open) phases[count++] = &trials[k].phase;
    const LaneSet found =
        mixture_.update(set_.T, set_.P(), std::span(phases).first(count), rough_density);
    count = 0;
    for (const std::size_t k : open) {
      if (!found.contains(count++)) open.erase(k);
    }
    return open;
  }

  /// Sets x from its unscaled logarithms.
  void rescale(Trial& trial) const {
    const double top = *std::ranges::max_element(trial.ln_x);
    for (std::size_t i = 0; i < size(); ++i) {
      trial.ln_x[i] = std::max(trial.ln_x[i] - top, -640.0);
      trial.phase.x[i] = std::exp(trial.ln_x[i]);
    }
    const double ln_sum = std::log(normalise(trial.phase.x));
    for (double& each : trial.ln_x) each -= ln_sum;
  }

  void step(Trial& trial) const {
    for (std::size_t i = 0; i < size(); ++i) trial.ln_x[i] = plane_[i] - trial.phase.psi[i];
    rescale(trial);
  }

  Progress judge(Trial& trial, double tolerance = stability_tolerance) {
    const Vector& x = trial.phase.x;
    const Vector g(size(), [&](std::size_t i) { return residual(trial, i); });
    trial.distance = dot(x, g);
    if (trial.distance < -tolerance) return Progress::unstable;

    trial.gradient = 0.0;
    double growth = 0.0;  // of the component that would grow most, were it not a trace
    for (std::size_t i = 0; i < size(); ++i) {
      const double excess = g[i] - trial.distance;
      trial.gradient += x[i] * excess * excess;
      if (excess < -growth && trial.ln_x[i] - excess > -14.0) growth = -excess;
    }
    // What is left to gain is the gradient over twice the curvature. That is rarely below 0.01, but
    // near a critical point it vanishes with the distance.
    const double curvature = std::clamp(10.0 * trial.distance, 1e-9, 1e-3);
    if (growth < 0.1 && trial.gradient < curvature * (trial.distance + tolerance) + 1e-21) {
      return Progress::harmless;
    }
    for (std::size_t k = 0; k < set_.phases.size(); ++k) {
      if (growth < 1.0 && slides_into(trial, g, k)) return Progress::harmless;
    }
    return Progress::going;
  }

  /// Whether the trial is in the parabolic well around a known phase, where the distance is half
  /// the gradient times the way to go (Michelsen 1982).
  bool slides_into(const Trial& trial, const Vector& g, std::size_t k) {
    const MixturePhase& known = set_.phases[k];
    // How far in density the well can be trusted to hold nothing else. A nearly pure fluid close to
    // its critical point splits into phases of almost one composition.
    const double reach = std::clamp(2.0 * slope_[k], 1e-5, 0.2);
    if (trial.distance > 0.02 || std::abs(trial.phase.packing / known.packing - 1.0) > reach)
      return false;
    double slope = 0.0;
    double apart = 0.0;
    for (std::size_t i = 0; i < size(); ++i) {
      slope += (trial.phase.x[i] - known.x[i]) * g[i];
      apart += (trial.phase.x[i] - known.x[i]) * (trial.ln_x[i] - ln_known_[k][i]);
    }
    if (apart >= 0.02) return false;
    if (apart < 1e-10 && alike(trial.phase, known, 1e-5)) return true;
    // Far from a spinodal the well is nearly that of an ideal mixture, and holds nothing else.
    if (slope > 0.5 * apart && trial.distance > 0.3 * slope) return true;
    met_soft_well_ = true;
    return std::abs(2.0 * trial.distance - slope) < 0.1 * slope;
  }

  /// Whether an earlier open trial is already where this one is going.
  static bool repeats(std::span<const Trial> trials, LaneSet open, std::size_t k) {
    for (std::size_t other = 0; other < k; ++other) {
      if (open.contains(other) && alike(trials[other].phase, trials[k].phase, 1e-5)) return true;
    }
    return false;
  }

  /// Newton's method in the square roots of the amounts, taking only steps that go down.
  Progress descend(Trial& trial) {
    // These densities are exact, and so is the plane of a single phase: the shallow wells close to
    // a critical point can then be told from rounding.
    const double tolerance = set_.phases.size() == 1 ? 5e-13 : stability_tolerance;
    if (!mixture_.update(set_.T, set_.P(), trial.phase)) return Progress::harmless;
    for (int count = 0; count < 200; ++count) {
      const Curvature c = mixture_.curvature(set_.T, trial.phase);
      if (const Progress progress = judge(trial, tolerance); progress != Progress::going)
        return progress;
      const Vector root(size(), [&](std::size_t i) { return std::sqrt(trial.phase.x[i]); });
      Vector move(size(),
                  [&](std::size_t i) { return root[i] * (residual(trial, i) - trial.distance); });
      Matrix hessian(size());
      for (std::size_t i = 0; i < size(); ++i) {
        for (std::size_t j = 0; j <= i; ++j) hessian(i, j) = root[i] * root[j] * c.dlnphi_dn(i, j);
        hessian(i, i) += 1.0;
      }
      if (!solve_downhill(hessian, move)) break;
      const double length = std::min(1.0, 0.3 / largest_magnitude(move));
      for (std::size_t i = 0; i < size(); ++i) move[i] /= root[i];
      const Progress progress = search_line(trial, move, length, tolerance);
      if (progress != Progress::going) return progress;
    }
    throw Error(Status::not_converged,
                text("the stability test at ", set_.T, " K and ", set_.p, " Pa did not converge"));
  }

  std::optional<MixturePhase> descend(std::span<const MixturePhase> starts) {
    for (const MixturePhase& start : starts) {
      Trial trial(start);
      for (std::size_t i = 0; i < size(); ++i) trial.ln_x[i] = std::log(start.x[i]);
      if (descend(trial) == Progress::unstable) return trial.phase;
    }
    return std::nullopt;
  }

  /// Takes as much of a move in ln x as goes down.
  Progress search_line(Trial& trial, const Vector& move, double length, double tolerance) {
    const Trial start = trial;
    for (int halving = 0; halving < 30; ++halving) {
      trial = start;
      for (std::size_t i = 0; i < size(); ++i)
        trial.ln_x[i] += std::ldexp(length, -halving) * move[i];
      rescale(trial);
      if (!mixture_.update(set_.T, set_.P(), trial.phase)) continue;
      const Progress progress = judge(trial, tolerance);
      const bool level =
          trial.distance < start.distance + 1e-14 && trial.gradient < 0.5 * start.gradient;
      if (trial.distance < start.distance || level) return progress;
    }
    // No way down is left: this is a minimum, to rounding, or the edge of the model.
    return Progress::harmless;
  }

  Mixture& mixture_;
  const PhaseSet& set_;
  Vector plane_;
  Vector slope_;
  std::vector<Vector> ln_known_;
  bool met_soft_well_ = false;
};

}  // namespace

Vector common_potentials(std::span<const MixturePhase> phases) {
  return {phases[0].x.size(), [&](std::size_t i) {
            const auto fraction = [&](const MixturePhase& phase) { return phase.x[i]; };
            return std::ranges::max_element(phases, {}, fraction)->potential(i);
          }};
}

std::optional<MixturePhase> find_instability(Mixture& mixture, const PhaseSet& set) {
  TangentPlane plane(mixture, set);
  std::vector<Trial> trials = plane.starts();
  for (std::size_t first = 0; first < trials.size(); first += block_size) {
    const auto some = std::span(trials).subspan(first, std::min(block_size, trials.size() - first));
    if (const Trial* found = plane.search(some)) return found->phase;
  }
  return plane.search_beside_soft_wells();
}

}  // namespace orthobar
