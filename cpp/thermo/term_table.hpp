#pragma once

#include <array>
#include <cstddef>
#include <vector>

// The residual part of a multiparameter equation (Span 2000), with tau = T_r/T and
// delta = rho/rho_r, arranged so that terms share their powers and exponentials.

namespace orthobar {

/// The exponent -scale (x - centre)^power + 1/(width (x - centre)² + offset) of a factor in
/// x = tau or delta. The fraction is absent if `offset` is zero.
struct Exponent {
  double scale = 0.0;
  double centre = 0.0;
  double power = 0.0;
  double width = 0.0;
  double offset = 0.0;

  bool operator==(const Exponent&) const = default;
};

/// n delta^d tau^t exp(in_delta + in_tau). The power of `in_delta` is whole, and 2 with a centre.
struct SeparableTerm {
  double n;
  std::size_t d;
  double t;
  Exponent in_delta{};
  Exponent in_tau{};
};

/// n delta Delta^b exp(-C (delta - 1)² - D (tau - 1)²), where Delta = theta² + B w^(2a),
/// theta = 1 - tau + A w^(1/beta) and w = |delta - 1| (Span and Wagner 1996).
struct NonAnalyticTerm {
  double n, a, b, beta, A, B, C, D;
};

struct TermTable {
  static constexpr std::size_t most_terms = 100;
  static constexpr std::size_t highest_d = 20;
  static constexpr std::size_t none = most_terms;

  /// tau^t, which is the product of two earlier powers if `first` is not `none`.
  struct Power {
    double t;
    std::size_t first = none;
    std::size_t second = none;
  };
  /// What a term without a factor in tau adds to a coefficient.
  struct Summand {
    std::size_t power;
    std::array<double, 4> weights;  ///< the series of n tau^t in T/T_0 - 1, over tau_0^t
  };
  /// The function of tau that multiplies delta^d in a group. Its terms end at these indices.
  struct Coefficient {
    std::size_t d;
    std::size_t summands_end;
    std::size_t damped_end;
  };
  /// A polynomial in delta times one exponential.
  struct Group {
    Exponent exponent;
    std::size_t coefficients_end;
  };

  TermTable(double T_r, double rho_r, std::vector<SeparableTerm> terms,
            std::vector<NonAnalyticTerm> critical);

  double T_reducing;
  double volume_reducing;  ///< m³/mol
  std::size_t degree = 1;  ///< the highest power of delta
  std::vector<Power> powers;
  std::vector<Summand> summands;
  std::vector<SeparableTerm> damped;  ///< the terms with a factor in tau
  std::vector<Coefficient> coefficients;
  std::vector<Group> groups;
  std::vector<NonAnalyticTerm> non_analytic;
};

}  // namespace orthobar
