#pragma once

#include "math/linear.hpp"

namespace orthobar {

/// What is conserved, told by how each species is made from a set of basis species.
///
/// With the most abundant species as the basis, each balance involves nothing larger than its own
/// basis species. That is what resolves traces far below the rounding of the main amounts.
class Stoichiometry {
 public:
  /// Without reactions: every species is its own basis.
  explicit Stoichiometry(const Vector& feed);
  /// Each row of `conserved` weighs the species in one conserved sum, such as atoms of nitrogen.
  Stoichiometry(Matrix conserved, const Vector& feed);

  std::size_t species() const { return feed_.size(); }
  std::size_t rank() const { return basis_.size(); }
  bool has_reactions() const { return rank() < species(); }
  std::size_t basis(std::size_t k) const { return basis_[k]; }
  /// Moles of basis species k in one mole of species i.
  double content(std::size_t i, std::size_t k) const { return content_(k, i); }
  /// Moles of basis species k in the feed.
  double total(std::size_t k) const { return totals_[k]; }
  bool reacts(std::size_t i) const;

  /// Exchanges basis species until none is part of a species that has a greater `abundance`.
  void rebase(std::span<const double> abundance);

  /// The same for the species that are present in `amounts`, on which it has been rebased.
  Stoichiometry among(std::span<const double> amounts) const;

 private:
  Stoichiometry(std::size_t rank, const Vector& feed);
  void count_feed();

  Vector feed_;
  SmallArray<std::size_t, 32> basis_;
  Matrix content_;
  Vector totals_;
};

}  // namespace orthobar
