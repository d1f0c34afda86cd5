#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "phases.hpp"

// The least tangent-plane distance, by a table of the Gibbs energy over all compositions and both
// roots, and by descent from each of the table's local minima and corners.

namespace judge {

/// Nodes on the simplex of volume fractions, so that a polymer's solutions are resolved. The
/// first n are the corners.
struct Grid {
  int size, degree;
  const double* nodes;    ///< size by n
  const int* neighbours;  ///< size by degree
};

struct Phase {
  Vector<double> x;
  Root root;
  double mixing;  ///< sum x ln x
};

struct Lowest {
  double distance = infinity;  ///< over RT, for a mole of the trial phase
  Vector<double> x{};
};

/// The height of the plane for a component that the feed lacks.
constexpr double absent = -1e30;

inline double mixing_of(int n, const Vector<double>& x) {
  double sum = 0;
  for (int i = 0; i < n; ++i) sum += x[i] > 0 ? x[i] * std::log(x[i]) : 0;
  return sum;
}

/// Descent on the distance from one plane of ln(f/p), which touches the `known` phases.
template <class Model>
class Descent {
 public:
  Descent(const Isobar<Model>& isobar, const Vector<double>& plane, std::span<const Phase> known)
      : isobar_(isobar), n_(isobar.n), plane_(plane), known_(known) {}

  const Lowest& lowest() const { return lowest_; }
  bool is_proven() const { return lowest_.distance < proof; }

  double distance(const Phase& phase) const {
    return phase.mixing + phase.root.g - dot(n_, phase.x.data(), plane_);
  }

  void consider(const Phase& phase) {
    if (distance(phase) < lowest_.distance) lowest_ = {distance(phase), phase.x};
  }

  /// Successive substitution while that is quick, then Newton's method; each with backtracking.
  void from(const Phase& start) {
    if (!start.root || is_proven()) return;
    Vector<double> ln_x{};
    for (int i = 0; i < n_; ++i) ln_x[i] = std::log(std::max(start.x[i], 1e-14));
    Trial now = trial(ln_x, start.root);
    bool is_slow = false;
    double last_gain = infinity;
    for (int iteration = 0; iteration < 60 && now.root && now.distance > proof; ++iteration) {
      const Vector<double> residual = residual_of(now);
      const double gain = gain_of(now, residual);
      if (gain < 1e-5 * std::abs(now.distance) + 1e-18 || nears_known(now, residual)) break;
      is_slow |= iteration > 2 && gain > 0.3 * last_gain;
      last_gain = gain;
      const Vector<double> step = is_slow ? newton_step(now, residual) : residual;
      Trial next;
      double length = longest(now, step);
      for (int cut = 0; cut < 7 && !(next.distance < now.distance); ++cut, length /= 4) {
        for (int i = 0; i < n_; ++i) ln_x[i] = now.ln_x[i] - length * step[i];
        next = trial(ln_x, now.root);
      }
      if (!(next.distance < now.distance)) break;
      now = next;
    }
    // The scan has the last word on the root, in case the descent strayed onto an artefact.
    if (now.distance < std::min(lowest_.distance, noise)) {
      now.root = isobar_.stable_root(now.x.data());
      consider(now);
    }
  }

 private:
  static constexpr double proof = -1e-4, noise = -1e-11;

  struct Trial : Phase {
    Vector<double> ln_x{};
    double distance = infinity;
  };

  const Isobar<Model>& isobar_;
  int n_;
  const Vector<double>& plane_;
  std::span<const Phase> known_;
  Lowest lowest_;

  void normalise(Vector<double>& ln_x, Vector<double>& x) const {
    for (int i = 0; i < n_; ++i) ln_x[i] = plane_[i] == absent ? absent : ln_x[i];
    const double largest = *std::max_element(ln_x.begin(), ln_x.begin() + n_);
    double sum = 0;
    for (int i = 0; i < n_; ++i) {
      ln_x[i] -= largest;
      sum += x[i] = ln_x[i] > -200 ? std::exp(ln_x[i]) : 0;  // no slow subnormal products
    }
    const double ln_sum = std::log(sum);
    for (int i = 0; i < n_; ++i) {
      ln_x[i] -= ln_sum;
      x[i] /= sum;
    }
  }

  Trial trial(const Vector<double>& ln_x, const Root& near) const {
    Trial t;
    normalise(t.ln_x = ln_x, t.x);
    t.root = isobar_.follow(t.x.data(), near);
    t.mixing = dot(n_, t.x.data(), t.ln_x);
    t.distance = distance(t);
    return t;
  }

  /// The share of a step that changes no chain's volume fraction by more than a tenth. Per mole, a
  /// polymer's solvent lies so much lower than its melt that a step would leap any well between.
  double longest(const Trial& t, const Vector<double>& step) const {
    const Vector<double>& b = isobar_.model.b;
    const double chain = 12 * *std::min_element(b.begin(), b.begin() + n_);
    const auto in_chains = [&](const Vector<double>& x) {
      double volume = 0;
      for (int i = 0; i < n_; ++i) volume += b[i] > chain ? x[i] * b[i] : 0;
      return volume / dot(n_, x.data(), b);
    };
    const auto is_short = [&](double length) {
      Vector<double> ln_x{}, x;
      for (int i = 0; i < n_; ++i) ln_x[i] = t.ln_x[i] - length * step[i];
      normalise(ln_x, x);
      return std::abs(in_chains(x) - in_chains(t.x)) < 0.1;
    };
    if (is_short(1)) return 1;
    double low = 0, high = 1;
    for (int halving = 0; halving < 20; ++halving) {
      const double middle = (low + high) / 2;
      (is_short(middle) ? low : high) = middle;
    }
    return low;
  }

  /// Zero at a stationary point.
  Vector<double> residual_of(const Trial& t) const {
    Vector<double> r = isobar_.ln_phi(t.x.data(), t.root);
    for (int i = 0; i < n_; ++i) {
      r[i] = plane_[i] == absent ? 0 : t.ln_x[i] + r[i] - plane_[i] - t.distance;
    }
    return r;
  }

  /// Twice what a substitution would gain in an ideal solution.
  double gain_of(const Trial& t, const Vector<double>& residual) const {
    Vector<double> ln_x{}, x;
    for (int i = 0; i < n_; ++i) ln_x[i] = t.ln_x[i] - residual[i];
    normalise(ln_x, x);
    double gain = 0;
    for (int i = 0; i < n_; ++i) gain += (t.x[i] - x[i]) * residual[i];
    return gain;
  }

  /// Michelsen (1982): within the parabola about a known phase, descent ends at that phase.
  bool nears_known(const Trial& t, const Vector<double>& residual) const {
    return std::ranges::any_of(known_, [&](const Phase& phase) {
      double rise = 0;
      for (int i = 0; i < n_; ++i) rise += (t.x[i] - phase.x[i]) * residual[i];
      const double apart = std::abs(t.root.eta / phase.root.eta - 1);
      if (apart < 1e-7 && std::abs(rise) < 1e-13) return true;
      return apart < 0.05 && t.distance < 3e-3 && std::abs(2 * t.distance - rise) < 0.1 * rise;
    });
  }

  Vector<double> newton_step(const Trial& t, const Vector<double>& residual) const {
    constexpr double nudge = 1e-5;
    Matrix jacobian;
    const Vector<double> here = isobar_.ln_phi(t.x.data(), t.root);
    for (int j = 0; j < n_; ++j) {
      Vector<double> there = here;
      if (t.x[j] > 1e-12) {
        Vector<double> ln_x = t.ln_x;
        ln_x[j] += nudge;
        const Trial moved = trial(ln_x, t.root);
        there = isobar_.ln_phi(moved.x.data(), moved.root);
      }
      for (int i = 0; i < n_; ++i) jacobian[i][j] = (i == j) + (there[i] - here[i]) / nudge;
    }
    Vector<double> step = residual;
    solve(n_, jacobian, step);
    double slope = 0;
    for (int i = 0; i < n_; ++i) slope += t.x[i] * residual[i] * step[i];
    if (std::isnan(slope)) return residual;
    for (int i = 0; slope < 0 && i < n_; ++i) step[i] = -step[i];  // away from a saddle
    return step;
  }
};

/// The Gibbs energy at one T and p, which serves every plane there.
template <class Model>
class Table {
 public:
  Table(const Isobar<Model>& isobar, const Grid& grid)
      : isobar_(isobar), grid_(grid), nodes_(grid.size), heights_(grid.size) {
    const int n = isobar.n;
    for (int k = 0; k < grid.size; ++k) {
      Vector<double> x;
      double moles = 0;
      for (int i = 0; i < n; ++i) moles += x[i] = grid.nodes[k * n + i] / isobar.model.b[i];
      for (int i = 0; i < n; ++i) x[i] /= moles;
      const auto [thin, dense] = isobar.roots(x.data(), 1e-5);
      const double mixing = mixing_of(n, x);
      nodes_[k] = {{{x, thin, mixing}, {x, dense, mixing}}};
    }
  }

  /// `others` are further phases to try: those that other feeds have at this T and p.
  Lowest search(const Vector<double>& plane, std::span<const Phase> known,
                std::span<const Phase> others) {
    Descent descent(isobar_, plane, known);
    for (const Phase& phase : others) descent.consider(phase);
    for (const Phase& phase : known) {
      for (const Root& root : isobar_.roots(phase.x.data(), 1e-5)) {
        if (std::abs(root.eta / phase.root.eta - 1) > 1e-3) descent.from({phase.x, root, 0});
      }
    }
    for (int k = 0; k < grid_.size; ++k) {
      for (int sheet : {0, 1}) {
        const Phase& node = nodes_[k][sheet];
        descent.consider(node);
        heights_[k][sheet] = descent.distance(node) * node.root.rho / node.root.eta;
      }
    }
    for (int k = 0; k < grid_.size; ++k) {
      const auto& [thin, dense] = nodes_[k];
      const bool from_dense = (k < isobar_.n && plane[k] != absent) || is_local_minimum(k, 1);
      if (from_dense) descent.from(dense);
      if (thin.root.eta == dense.root.eta && from_dense) continue;
      if (is_local_minimum(k, 0)) descent.from(thin);
    }
    return descent.lowest();
  }

 private:
  const Isobar<Model>& isobar_;
  Grid grid_;
  std::vector<std::array<Phase, 2>> nodes_;
  std::vector<std::array<double, 2>> heights_;  ///< for a unit of packed volume

  bool is_local_minimum(int k, int sheet) const {
    const std::span around(grid_.neighbours + k * grid_.degree, grid_.degree);
    return std::ranges::all_of(around, [&](int other) {
      // Where a sheet passes to another root, the nodes are no neighbours.
      const double jump = nodes_[other][sheet].root.eta - nodes_[k][sheet].root.eta;
      return heights_[k][sheet] <= heights_[other][sheet] || std::abs(jump) > 0.4 * Model::liquid;
    });
  }
};

}  // namespace judge
