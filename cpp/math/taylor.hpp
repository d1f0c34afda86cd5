#pragma once

#include <array>

#include "math/scalar.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

template <Number S, int K>
struct Taylor;

template <Number S, int K>
struct NumberTraits<Taylor<S, K>> {
  static constexpr int depth = NumberTraits<S>::depth + 1;
  static constexpr int order = NumberTraits<S>::order + K;
  using Plain = NumberTraits<S>::Plain;
};

/// A number that does not depend on the variable of a series with coefficients S.
template <class C, class S>
concept ConstantOf = Number<C> && NumberTraits<C>::depth <= NumberTraits<S>::depth;

/// A power series in one variable, cut after order K: c[k] is the k-th derivative over k!.
/// Nesting gives mixed derivatives.
template <Number S, int K>
struct Taylor {
  std::array<S, K + 1> c;

  Taylor() = default;

  template <ConstantOf<S> C>
  explicit Taylor(const C& constant) : Taylor(S(constant), S(0.0)) {}

  /// The straight line `value + slope * t`.
  Taylor(const S& value, const S& slope) {
    c[0] = value;
    c[1] = slope;
    ORTHOBAR_UNROLL for (int k = 2; k <= K; ++k)
      c[k] = S(0.0);
  }

  template <class Function>
  static Taylor generate(Function coefficient) {
    Taylor result;
    ORTHOBAR_UNROLL for (int k = 0; k <= K; ++k)
      result.c[k] = coefficient(k);
    return result;
  }

  friend Taylor operator-(const Taylor& a) {
    return generate([&](int k) { return -a.c[k]; });
  }
  friend Taylor operator+(const Taylor& a, const Taylor& b) {
    return generate([&](int k) { return a.c[k] + b.c[k]; });
  }
  friend Taylor operator-(const Taylor& a, const Taylor& b) {
    return generate([&](int k) { return a.c[k] - b.c[k]; });
  }
  friend Taylor operator*(const Taylor& a, const Taylor& b) {
    Taylor product;
    ORTHOBAR_UNROLL for (int k = 0; k <= K; ++k) {
      S sum = a.c[0] * b.c[k];
      ORTHOBAR_UNROLL for (int j = 1; j <= k; ++j)
        sum += a.c[j] * b.c[k - j];
      product.c[k] = sum;
    }
    return product;
  }
  friend Taylor operator/(const Taylor& a, const Taylor& b) {
    const S inverse = 1.0 / b.c[0];
    Taylor quotient;
    ORTHOBAR_UNROLL for (int k = 0; k <= K; ++k) {
      S rest = a.c[k];
      ORTHOBAR_UNROLL for (int j = 0; j < k; ++j)
        rest -= quotient.c[j] * b.c[k - j];
      quotient.c[k] = rest * inverse;
    }
    return quotient;
  }

  template <Number B>
  Taylor& operator+=(const B& b) {
    return *this = *this + b;
  }
  template <Number B>
  Taylor& operator-=(const B& b) {
    return *this = *this - b;
  }
  template <Number B>
  Taylor& operator*=(const B& b) {
    return *this = *this * b;
  }
};

template <Number S, int K, ConstantOf<S> C>
Taylor<S, K> operator+(Taylor<S, K> a, const C& b) {
  a.c[0] += b;
  return a;
}
template <Number S, int K, ConstantOf<S> C>
Taylor<S, K> operator+(const C& a, const Taylor<S, K>& b) {
  return b + a;
}
template <Number S, int K, ConstantOf<S> C>
Taylor<S, K> operator-(Taylor<S, K> a, const C& b) {
  a.c[0] -= b;
  return a;
}
template <Number S, int K, ConstantOf<S> C>
Taylor<S, K> operator-(const C& a, const Taylor<S, K>& b) {
  return -b + a;
}
template <Number S, int K, ConstantOf<S> C>
Taylor<S, K> operator*(const Taylor<S, K>& a, const C& b) {
  return Taylor<S, K>::generate([&](int k) { return a.c[k] * b; });
}
template <Number S, int K, ConstantOf<S> C>
Taylor<S, K> operator*(const C& a, const Taylor<S, K>& b) {
  return b * a;
}
template <Number S, int K, ConstantOf<S> C>
Taylor<S, K> operator/(const Taylor<S, K>& a, const C& b) {
  return a * (1.0 / b);
}
template <Number S, int K, ConstantOf<S> C>
Taylor<S, K> operator/(const C& a, const Taylor<S, K>& b) {
  return Taylor<S, K>(a) / b;
}

/// The value without its derivatives.
template <Number S, int K>
NumberTraits<S>::Plain plain(const Taylor<S, K>& x) {
  return plain(x.c[0]);
}

/// `a` where the condition holds, else `b`, lane by lane.
template <class Condition, Number S, int K>
Taylor<S, K> select(const Condition& condition, const Taylor<S, K>& a, const Taylor<S, K>& b) {
  return Taylor<S, K>::generate([&](int k) { return select(condition, a.c[k], b.c[k]); });
}

/// f(x), given the series of f about the value of x.
template <Number S, int K>
Taylor<S, K> compose(const Taylor<S, K>& f, const Taylor<S, K>& x) {
  Taylor<S, K> result;
  result.c[0] = f.c[0];
  std::array<S, K + 1> power = x.c;  // of x less its value: the n-th power starts at order n
  ORTHOBAR_UNROLL for (int k = 1; k <= K; ++k)
    result.c[k] = f.c[1] * power[k];
  ORTHOBAR_UNROLL for (int n = 2; n <= K; ++n) {
    ORTHOBAR_UNROLL for (int k = K; k >= n; --k) {
      S sum = power[k - 1] * x.c[1];
      ORTHOBAR_UNROLL for (int j = n - 1; j < k - 1; ++j)
        sum += power[j] * x.c[k - j];
      power[k] = sum;
      result.c[k] += f.c[n] * sum;
    }
  }
  return result;
}

namespace taylor_detail {

/// The series y with y' = x' y, from its value.
template <Number S, int K>
Taylor<S, K> exponential(const Taylor<S, K>& x, const S& value) {
  Taylor<S, K> y;
  y.c[0] = value;
  ORTHOBAR_UNROLL for (int k = 1; k <= K; ++k) {
    S sum = x.c[k] * value;
    ORTHOBAR_UNROLL for (int j = 1; j < k; ++j)
      sum += (1.0 * j / k) * x.c[j] * y.c[k - j];
    y.c[k] = sum;
  }
  return y;
}

/// The series y with y' = x'/x, from its value and the reciprocal of the value of x.
template <Number S, int K>
Taylor<S, K> logarithm(const Taylor<S, K>& x, const S& value, const S& inverse) {
  Taylor<S, K> y;
  y.c[0] = value;
  ORTHOBAR_UNROLL for (int k = 1; k <= K; ++k) {
    S rest = x.c[k];
    ORTHOBAR_UNROLL for (int j = 1; j < k; ++j)
      rest -= (1.0 * j / k) * y.c[j] * x.c[k - j];
    y.c[k] = rest * inverse;
  }
  return y;
}

/// x to a constant power, from the value of that power.
template <Number S, int K>
Taylor<S, K> power(const Taylor<S, K>& x, double exponent, const S& value) {
  const S inverse = 1.0 / x.c[0];
  Taylor<S, K> y;
  y.c[0] = value;
  ORTHOBAR_UNROLL for (int k = 1; k <= K; ++k) {
    S sum = exponent * x.c[k] * value;
    ORTHOBAR_UNROLL for (int j = 1; j < k; ++j) {
      sum += ((exponent + 1.0) * j / k - 1.0) * x.c[j] * y.c[k - j];
    }
    y.c[k] = sum * inverse;
  }
  return y;
}

}  // namespace taylor_detail

template <Number S, int K>
Taylor<S, K> exp(const Taylor<S, K>& x) {
  return taylor_detail::exponential(x, exp(x.c[0]));
}

/// The derivatives are those of expm1(x) + 1, so x should not be far below zero.
template <Number S, int K>
Taylor<S, K> expm1(const Taylor<S, K>& x) {
  const S value = expm1(x.c[0]);
  Taylor<S, K> y = taylor_detail::exponential(x, value + 1.0);
  y.c[0] = value;
  return y;
}

template <Number S, int K>
Taylor<S, K> log(const Taylor<S, K>& x) {
  return taylor_detail::logarithm(x, log(x.c[0]), 1.0 / x.c[0]);
}

template <Number S, int K>
Taylor<S, K> log1p(const Taylor<S, K>& x) {
  return taylor_detail::logarithm(x, log1p(x.c[0]), 1.0 / (1.0 + x.c[0]));
}

template <Number S, int K>
Taylor<S, K> sqrt(const Taylor<S, K>& x) {
  return taylor_detail::power(x, 0.5, sqrt(x.c[0]));
}

template <Number S, int K>
Taylor<S, K> cbrt(const Taylor<S, K>& x) {
  return taylor_detail::power(x, 1.0 / 3.0, cbrt(x.c[0]));
}

}  // namespace orthobar::inline ORTHOBAR_ISA
