#include "equilibrium/reaction/ideal_equilibrium.hpp"

#include <algorithm>
#include <cmath>

#include "thermo/constants.hpp"

namespace orthobar {
namespace {

/// The unknowns are ln x of the basis species, which fix all others, and ln of the total amount.
/// Each balance is written as the logarithm of a ratio of positive sums. That is nearly linear in
/// the unknowns, and as exact for traces as for the main species.
class IdealSolver {
 public:
  IdealSolver(Stoichiometry& stoichiometry, const Vector& pure, const Vector* start)
      : balances_(stoichiometry), pure_(pure), ln_x_(pure.size()), x_(pure.size()) {
    for (std::size_t i = 0; i < size(); ++i) {
      ln_x_[i] = start != nullptr ? std::log((*start)[i]) : -1.0;
    }
  }

  std::optional<Vector> solve() {
    for (int count = 0; count < 400; ++count) {
      spread();
      balances_.rebase(ln_x_);
      if (exclude_impossible()) continue;
      // Newton's method may circle, so in time it takes turns with a method that cannot.
      const bool careful = count >= 16 && count % 16 < 10;
      const double move = careful ? infinity : newton_step();
      if (!std::isfinite(move)) relax_each_balance();
      if (move > 1e-8) continue;
      spread();
      for (double& each : x_) each *= std::exp(ln_amount_);
      return x_;
    }
    return std::nullopt;
  }

 private:
  struct Sides {
    double held;  ///< by species that contain the basis species
    double owed;  ///< the feed's share, and that of species whose forming sets it free
  };

  std::size_t size() const { return pure_.size(); }
  bool possible(std::size_t i) const { return ln_x_[i] > -infinity; }

  /// Sets every species from the basis.
  void spread() {
    for (std::size_t i = 0; i < size(); ++i) {
      if (possible(i)) {
        double sum = -pure_[i];
        for (std::size_t k = 0; k < balances_.rank(); ++k) {
          const std::size_t j = balances_.basis(k);
          if (balances_.content(i, k) != 0.0)
            sum += balances_.content(i, k) * (ln_x_[j] + pure_[j]);
        }
        x_[i] = sum;
      } else {
        x_[i] = -infinity;
      }
    }
    ln_x_ = x_;
    for (double& each : x_)
      each = each > -infinity ? std::exp(std::clamp(each, -690.0, 600.0)) : 0.0;
  }

  /// A balance that the feed adds nothing to, and no species can owe to, holds only if all its
  /// species are absent.
  bool exclude_impossible() {
    bool any = false;
    for (std::size_t k = 0; k < balances_.rank(); ++k) {
      if (!possible(balances_.basis(k)) || sides(k).owed > 0.0) continue;
      for (std::size_t i = 0; i < size(); ++i) {
        if (balances_.content(i, k) != 0.0) ln_x_[i] = -infinity;
      }
      any = true;
    }
    return any;
  }

  double feed_share(std::size_t k) const { return balances_.total(k) * inverse_amount_; }

  Sides sides(std::size_t k) const {
    const double feed = feed_share(k);
    Sides sums{.held = std::max(-feed, 0.0), .owed = std::max(feed, 0.0)};
    for (std::size_t i = 0; i < size(); ++i) {
      const double content = balances_.content(i, k);
      (content > 0.0 ? sums.held : sums.owed) += std::abs(content) * x_[i];
    }
    return sums;
  }

  /// The derivative of ln(held/owed) of balance k in ln x of basis species l.
  double slope(std::size_t k, const Sides& sums, std::size_t l) const {
    double held = 0.0;
    double owed = 0.0;
    for (std::size_t i = 0; i < size(); ++i) {
      const double content = balances_.content(i, k);
      (content > 0.0 ? held : owed) += content * balances_.content(i, l) * x_[i];
    }
    return held / sums.held + owed / sums.owed;
  }

  void shift_amount(double change) {
    ln_amount_ += std::clamp(change, -1.0, 1.0);
    inverse_amount_ = std::exp(-ln_amount_);
  }

  /// Returns the length of the step.
  double newton_step() {
    const std::size_t rank = balances_.rank();
    Matrix jacobian(rank + 1);
    Vector move(rank + 1, 0.0);
    double total = 0.0;
    for (const double each : x_) total += each;
    move[rank] = std::log(total);
    for (std::size_t k = 0; k < rank; ++k) {
      jacobian(k, k) = 1.0;
      if (!possible(balances_.basis(k))) continue;
      const Sides sums = sides(k);
      move[k] = std::log(sums.held) - std::log(sums.owed);
      for (std::size_t l = 0; l < rank; ++l) jacobian(k, l) = slope(k, sums, l);
      jacobian(k, rank) = feed_share(k) / (feed_share(k) > 0.0 ? sums.owed : sums.held);
      for (std::size_t i = 0; i < size(); ++i)
        jacobian(rank, k) += balances_.content(i, k) * x_[i] / total;
    }
    if (!solve_linear(jacobian, move)) return infinity;
    for (std::size_t k = 0; k < rank; ++k)
      ln_x_[balances_.basis(k)] -= std::clamp(move[k], -700.0, 700.0);
    shift_amount(-move[rank]);
    return largest_magnitude(move);
  }

  /// Each balance in turn, which goes down the convex dual of the Gibbs energy.
  void relax_each_balance() {
    for (std::size_t k = 0; k < balances_.rank(); ++k) {
      for (int count = 0; count < 3 && possible(balances_.basis(k)); ++count) {
        const Sides sums = sides(k);
        if (!(sums.owed > 0.0)) break;
        const double miss = std::log(sums.held) - std::log(sums.owed);
        ln_x_[balances_.basis(k)] -= miss / std::max(1.0, slope(k, sums, k));
        spread();
      }
    }
    double total = 0.0;
    for (const double each : x_) total += each;
    shift_amount(std::clamp(std::log(total), -0.5, 0.5));
  }

  Stoichiometry& balances_;
  const Vector& pure_;
  Vector ln_x_;
  Vector x_;
  double ln_amount_ = 0.0;
  double inverse_amount_ = 1.0;
};

}  // namespace

std::optional<Vector> ideal_equilibrium(Stoichiometry& stoichiometry, const Vector& pure,
                                        const Vector* start) {
  return IdealSolver(stoichiometry, pure, start).solve();
}

}  // namespace orthobar
