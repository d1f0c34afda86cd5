#include "terms/site_balance.hpp"

// After Michelsen and Hendriks (2001) and Michelsen (2006). The fractions X of unbonded sites solve
// X_k (1 + s_k) = 1, where s_k is the sum over l of n Delta_kl w_l X_l and w counts the sites.

namespace orthobar::inline ORTHOBAR_ISA {
namespace {

constexpr std::size_t usual_kinds = 8;
template <class T>
using PerKind = SmallArray<T, usual_kinds>;

/// The balance in plain numbers, and the factors of its Jacobian.
class PlainBalance {
 public:
  template <class Coupling>
  PlainBalance(std::size_t size, Coupling coupling)
      : size_(size), coupling_(size * size), factors_(size * size), X_(size), s_(size) {
    for (std::size_t k = 0; k < size; ++k) {
      for (std::size_t l = 0; l < size; ++l) coupling_[k * size + l] = coupling(k, l);
    }
  }

  const Pack& unbonded(std::size_t k) const { return X_[k]; }

  /// Lanes stop as they converge, so none depends on its neighbours.
  void solve() {
    constexpr int most_steps = 60;
    for (Pack& X : X_) X = Pack(1.0);
    update_sums();
    for (std::size_t k = 0; k < size_; ++k) X_[k] = 2.0 / (1.0 + sqrt(1.0 + 4.0 * s_[k]));

    PerKind<Pack> step(size_);
    for (int count = 0;; ++count) {
      update_sums();
      PackMask unsettled(false);
      for (std::size_t k = 0; k < size_; ++k) {
        step[k] = 1.0 - X_[k] * (1.0 + s_[k]);
        unsettled = unsettled | (abs(step[k]) > Pack(1e-14));
      }
      if (none(unsettled)) return;
      factorise();
      divide(step);
      for (std::size_t k = 0; k < size_; ++k) {
        const Pack next = count < most_steps ? max(X_[k] + step[k], 0.2 * X_[k]) : not_a_number;
        X_[k] = select(unsettled, next, X_[k]);
      }
    }
  }

  /// LU factors of d[X (1 + s)]/dX. Scaled by X it is diagonally dominant, so needs no pivoting.
  void factorise() {
    for (std::size_t k = 0; k < size_; ++k) {
      for (std::size_t l = 0; l < size_; ++l) factor(k, l) = X_[k] * coupling_[k * size_ + l];
      factor(k, k) += 1.0 + s_[k];
    }
    for (std::size_t k = 0; k < size_; ++k) {
      factor(k, k) = 1.0 / factor(k, k);
      for (std::size_t row = k + 1; row < size_; ++row) {
        factor(row, k) *= factor(k, k);
        for (std::size_t l = k + 1; l < size_; ++l) factor(row, l) -= factor(row, k) * factor(k, l);
      }
    }
  }

  /// Replaces b by the inverse Jacobian times b.
  template <Number R>
  void divide(PerKind<R>& b) {
    for (std::size_t k = 1; k < size_; ++k) {
      for (std::size_t l = 0; l < k; ++l) b[k] -= factor(k, l) * b[l];
    }
    for (std::size_t k = size_; k-- > 0;) {
      for (std::size_t l = k + 1; l < size_; ++l) b[k] -= factor(k, l) * b[l];
      b[k] *= factor(k, k);
    }
  }

 private:
  Pack& factor(std::size_t k, std::size_t l) { return factors_[k * size_ + l]; }

  void update_sums() {
    for (std::size_t k = 0; k < size_; ++k) {
      s_[k] = sum_over(size_, [&](std::size_t l) { return coupling_[k * size_ + l] * X_[l]; });
    }
  }

  std::size_t size_;
  SmallArray<Pack, usual_kinds * usual_kinds> coupling_;
  SmallArray<Pack, usual_kinds * usual_kinds> factors_;
  PerKind<Pack> X_;
  PerKind<Pack> s_;
};

}  // namespace

template <Number R>
R balance_sites(std::span<const SiteKind> kinds, std::span<const R> x, const PairTable<R>& strength,
                std::span<Pack> unbonded) {
  const std::size_t size = kinds.size();
  const PerKind<R> w(size, [&](std::size_t k) { return kinds[k].count * x[kinds[k].member]; });
  PlainBalance balance(size, [&](std::size_t k, std::size_t l) {
    if (!kinds[k].bonds_with(kinds[l])) return Pack(0.0);
    return plain(strength(kinds[k].member, kinds[l].member)) * plain(w[l]);
  });
  balance.solve();
  for (std::size_t k = 0; k < unbonded.size(); ++k) unbonded[k] = balance.unbonded(k);

  PerKind<R> X(size, [&](std::size_t k) { return R(balance.unbonded(k)); });
  PerKind<R> s(size);
  const auto update_sums = [&] {
    for (R& sum : s) sum = R(0.0);
    for (std::size_t l = 0; l < size; ++l) {
      const R free_sites = w[l] * X[l];
      for (std::size_t k = 0; k < size; ++k) {
        if (!kinds[k].bonds_with(kinds[l])) continue;
        s[k] += strength(kinds[k].member, kinds[l].member) * free_sites;
      }
    }
  };

  // Each Newton step with the converged Jacobian makes X right to one more order. Michelsen's
  // function is stationary in X, so X to order j gives it to order 2 j + 1.
  constexpr int steps = NumberTraits<R>::order / 2;
  if (steps > 0) balance.factorise();
  for (int count = 0; count < steps; ++count) {
    update_sums();
    PerKind<R> step(size, [&](std::size_t k) { return 1.0 - X[k] * (1.0 + s[k]); });
    balance.divide(step);
    for (std::size_t k = 0; k < size; ++k) X[k] += step[k];
  }
  update_sums();
  const R sum = sum_over(
      size, [&](std::size_t k) { return w[k] * (log(X[k]) + (1.0 - X[k]) - 0.5 * X[k] * s[k]); });
  return kinds[0].role == SiteKind::either ? 2.0 * sum : sum;
}

#define ORTHOBAR_INSTANTIATE(R)                                                                \
  template R balance_sites(std::span<const SiteKind>, std::span<const R>, const PairTable<R>&, \
                           std::span<Pack>);
ORTHOBAR_FOR_EACH_NUMBER(ORTHOBAR_INSTANTIATE)

}  // namespace orthobar::inline ORTHOBAR_ISA
