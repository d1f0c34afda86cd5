#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

#include "math/pack.hpp"
#include "math/taylor.hpp"
#include "thermo/term_table.hpp"

// The sum of a TermTable, in two stages. Series are in T/T_0 - 1, to order J, and in delta, to
// order I. Powers of delta are made by multiplication, so zero density is an ordinary point.

namespace orthobar::inline ORTHOBAR_ISA::multiparameter {

template <class S, int K>
using Series = std::conditional_t<K == 0, S, Taylor<S, std::max(K, 1)>>;

template <class S, int K>
Series<S, K> series_of(const std::array<S, K + 1>& c) {
  if constexpr (K == 0) {
    return c[0];
  } else {
    return Taylor<S, K>::generate([&](int k) { return c[k]; });
  }
}

inline Pack part(const Pack& x, int /*k*/) { return x; }
template <int K>
Pack part(const Taylor<Pack, K>& x, int k) {
  return x.c[k];
}

/// a[j][i] is the derivative of order j in T and i in delta, times T^j and over i! j!. Those
/// beyond the total order of max(I, J) are zero.
template <int I, int J>
using Partials = std::array<std::array<Pack, I + 1>, J + 1>;

/// What depends on T alone.
template <int J>
struct Coefficients {
  Series<Pack, J> tau;
  std::array<std::array<Pack, J + 1>, TermTable::most_terms> of;
};

template <Number N>
N exponent_in_tau(const Exponent& exponent, const N& tau, const N& ln_tau) {
  if (exponent.offset != 0.0) {
    return 1.0 / (exponent.width * square(tau - exponent.centre) + exponent.offset);
  }
  if (exponent.power == 2.0) return -exponent.scale * square(tau - exponent.centre);
  return -exponent.scale * exp(exponent.power * ln_tau);
}

template <int J>
[[gnu::noinline, gnu::flatten]] void set_temperature(const TermTable& table, const Pack& T,
                                                     Coefficients<J>& out) {
  std::array<Pack, J + 1> tau{table.T_reducing / T};
  std::array<Pack, J + 1> ln_tau{log(tau[0])};
  ORTHOBAR_UNROLL for (int j = 1; j <= J; ++j) {
    tau[j] = -tau[j - 1];
    ln_tau[j] = Pack((j % 2 == 0 ? 1.0 : -1.0) / j);
  }
  out.tau = series_of<Pack, J>(tau);
  const auto logarithm = series_of<Pack, J>(ln_tau);

  std::array<Pack, TermTable::most_terms> powers;
  Pack* next = powers.data();
  for (const TermTable::Power& power : table.powers) {
    if (power.first != TermTable::none) {
      *next++ = powers[power.first] * powers[power.second];
    } else {
      *next++ = power.t == 1.0 ? tau[0] : exp(power.t * ln_tau[0]);
    }
  }

  const std::span summands = table.summands;
  const std::span damped = table.damped;
  std::size_t summand = 0;
  std::size_t term = 0;
  auto* coefficient = out.of.data();
  for (const TermTable::Coefficient& ends : table.coefficients) {
    std::array<Pack, J + 1> sum;
    ORTHOBAR_UNROLL for (int j = 0; j <= J; ++j)
      sum[j] = Pack(0.0);
    for (; summand < ends.summands_end; ++summand) {
      ORTHOBAR_UNROLL for (int j = 0; j <= J; ++j)
        sum[j] += summands[summand].weights[j] * powers[summands[summand].power];
    }
    for (; term < ends.damped_end; ++term) {
      const SeparableTerm& each = damped[term];
      const auto factor =
          exp(each.t * logarithm + exponent_in_tau(each.in_tau, out.tau, logarithm));
      ORTHOBAR_UNROLL for (int j = 0; j <= J; ++j)
        sum[j] += each.n * part(factor, j);
    }
    ORTHOBAR_UNROLL for (int j = 0; j <= J; ++j)
      (*coefficient)[j] = sum[j];
    ++coefficient;
  }
}

template <int I, std::size_t Size>
Taylor<Pack, I> factor_in_delta(const Exponent& exponent, const Pack& delta,
                                const std::array<Taylor<Pack, I>, Size>& powers) {
  using InDelta = Taylor<Pack, I>;
  if (exponent.scale == 0.0) return InDelta(1.0);
  return exp(-exponent.scale * (exponent.centre != 0.0
                                    ? square(InDelta(delta - exponent.centre, Pack(1.0)))
                                    : powers[static_cast<int>(exponent.power)]));
}

template <int I, int J>
void add_separable(const TermTable& table, const Coefficients<J>& coefficients, const Pack& delta,
                   Partials<I, J>& a) {
  using InDelta = Taylor<Pack, I>;
  constexpr int order = std::max(I, J);
  std::array<InDelta, TermTable::highest_d + 1> powers;
  powers[0] = InDelta(1.0);
  for (std::size_t d = 1; d <= table.degree; ++d) {
    const auto& lower = powers[d - 1].c;
    powers[d] = InDelta::generate(
        [&](int i) { return i == 0 ? lower[0] * delta : lower[i] * delta + lower[i - 1]; });
  }

  const std::span ends = table.coefficients;
  std::size_t k = 0;
  for (const TermTable::Group& group : table.groups) {
    std::array<InDelta, J + 1> sum;
    ORTHOBAR_UNROLL for (int j = 0; j <= J; ++j)
      sum[j] = InDelta(0.0);
    for (; k < group.coefficients_end; ++k) {
      ORTHOBAR_UNROLL for (int j = 0; j <= J; ++j)
        sum[j] += powers[ends[k].d] * coefficients.of[k][j];
    }
    const InDelta factor = factor_in_delta(group.exponent, delta, powers);
    ORTHOBAR_UNROLL for (int j = 0; j <= J; ++j) {
      const InDelta product = sum[j] * factor;
      ORTHOBAR_UNROLL for (int i = 0; i <= I; ++i)
        if (i + j <= order) a[j][i] += product.c[i];
    }
  }
}

template <int I, int J>
void add_non_analytic(const NonAnalyticTerm& term, const Series<Pack, J>& tau, const Pack& delta,
                      Partials<I, J>& a) {
  /// Below this exponent the term is lost in the rounding of the others, with all its derivatives.
  constexpr double negligible = -60.0;
  /// Floors on w and Delta, far below rounding, which keep derivatives finite at delta = tau = 1.
  constexpr double least_w = 1e-30;
  constexpr double least_distance = 1e-60;
  using InDelta = Taylor<Pack, I>;
  using InTau = Series<Pack, J>;
  using Both = Taylor<InTau, I>;

  const InDelta excess(delta - 1.0, Pack(1.0));
  const InDelta bell_delta = -term.C * square(excess);
  const InTau bell_tau = -term.D * square(tau - 1.0);
  const PackMask matters = ~(plain(bell_delta) + plain(bell_tau) < negligible);
  if (none(matters)) return;

  const Pack w = max(abs(excess.c[0]), Pack(least_w));
  const Pack ln_w = log(w);
  const Pack per_excess = select(excess.c[0] < 0.0, Pack(-1.0), Pack(1.0)) / w;
  const auto lifted = [](const InDelta& x) {
    return Both::generate([&](int i) { return InTau(x.c[i]); });
  };
  const auto power_of_w = [&](double factor, double q) {
    InDelta power;
    power.c[0] = factor * exp(q * ln_w);
    ORTHOBAR_UNROLL for (int i = 1; i <= I; ++i)
      power.c[i] = power.c[i - 1] * per_excess * ((q - (i - 1)) * (1.0 / i));
    return lifted(power);
  };
  const Both theta = power_of_w(term.A, 1.0 / term.beta) + (1.0 - tau);
  const Both distance = square(theta) + power_of_w(term.B, 2.0 * term.a) + least_distance;
  const Both factor = exp(term.b * log(distance) + lifted(bell_delta) + bell_tau);
  ORTHOBAR_UNROLL for (int i = 0; i <= I; ++i) {
    const InTau value = i == 0 ? factor.c[0] * delta : factor.c[i] * delta + factor.c[i - 1];
    ORTHOBAR_UNROLL for (int j = 0; j <= J; ++j)
      if (i + j <= std::max(I, J)) a[j][i] += select(matters, term.n * part(value, j), Pack(0.0));
  }
}

template <int I, int J>
[[gnu::noinline, gnu::flatten]] Partials<I, J> sum_terms(const TermTable& table,
                                                         const Coefficients<J>& coefficients,
                                                         const Pack& delta) {
  Partials<I, J> a;
  ORTHOBAR_UNROLL for (int j = 0; j <= J; ++j) {
    ORTHOBAR_UNROLL for (int i = 0; i <= I; ++i)
      a[j][i] = Pack(0.0);
  }
  add_separable<I, J>(table, coefficients, delta, a);
  for (const NonAnalyticTerm& term : table.non_analytic) {
    add_non_analytic<I, J>(term, coefficients.tau, delta, a);
  }
  return a;
}

}  // namespace orthobar::inline ORTHOBAR_ISA::multiparameter
