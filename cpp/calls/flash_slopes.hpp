#pragma once

#include "calls/flash_phases.hpp"

namespace orthobar::calls {

struct SolvedFlash {
  const Fluid& fluid;
  const Response& response;  ///< to the molar form of what was given
  const PhaseSet& set;
  const Vector& feed;
  Specification given;
  bool has_vapor;
  bool moles_change;
  bool on_zero_of_feed;  ///< whether the response is on the default zero
};

/// The derivatives of the quantities of a flash, by its inputs as they were given.
class FlashSlopes {
 public:
  explicit FlashSlopes(const SolvedFlash& flash);

  /// Of number k of a quantity.
  Vector of(Quantity quantity, std::size_t k) const;

 private:
  /// By the causes of the response.
  Vector by_causes(Quantity quantity, std::size_t k) const;
  /// Of the share of phase k in the sum over the phases of amount times `weights` . x.
  Vector share(std::size_t k, const Vector& weights) const;
  Vector amount_of_species(std::size_t i) const;
  Vector overall(Quantity quantity) const;
  /// The change of the mean of `values` over the feed.
  Vector of_feed_mean(const Vector& values) const;
  Vector molar_masses() const;

  SolvedFlash flash_;
  Vector none_;
  double moles_ = 0.0;
  Vector moles_slopes_;
  /// Of the two inputs, if they are not themselves the first two causes.
  std::vector<Vector> inputs_;
};

}  // namespace orthobar::calls
