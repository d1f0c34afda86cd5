#include "equilibrium/reaction/stoichiometry.hpp"

#include <cmath>
#include <utility>

#include "equilibrium/mixture.hpp"

namespace orthobar {
namespace {

/// Stoichiometric numbers are small fractions; rounding must not blur them, least of all zero.
double tidy(double value) {
  constexpr double denominator = 5040.0;
  constexpr double shifter = 0x1.8p52;
  const double nearest = ((value * denominator + shifter) - shifter) / denominator;
  return std::abs(value - nearest) < 1e-11 ? nearest : value;
}

/// Makes `column` the unit vector of `row` by row operations.
void pivot(Matrix& matrix, std::size_t row, std::size_t column) {
  const double divisor = matrix(row, column);
  for (std::size_t j = 0; j < matrix.columns(); ++j)
    matrix(row, j) = tidy(matrix(row, j) / divisor);
  for (std::size_t other = 0; other < matrix.rows(); ++other) {
    const double factor = matrix(other, column);
    if (other == row || factor == 0.0) continue;
    for (std::size_t j = 0; j < matrix.columns(); ++j) {
      matrix(other, j) = tidy(matrix(other, j) - factor * matrix(row, j));
    }
  }
}

/// Brings the matrix to reduced echelon form, and returns its rank.
std::size_t eliminate(Matrix& matrix) {
  std::size_t rank = 0;
  for (std::size_t column = 0; column < matrix.columns() && rank < matrix.rows(); ++column) {
    std::size_t best = rank;
    for (std::size_t row = rank; row < matrix.rows(); ++row) {
      if (std::abs(matrix(row, column)) > std::abs(matrix(best, column))) best = row;
    }
    if (std::abs(matrix(best, column)) < 1e-9) continue;
    for (std::size_t j = 0; j < matrix.columns(); ++j) std::swap(matrix(rank, j), matrix(best, j));
    pivot(matrix, rank++, column);
  }
  return rank;
}

}  // namespace

Stoichiometry::Stoichiometry(std::size_t rank, const Vector& feed)
    : feed_(feed), basis_(rank), content_(rank, feed.size()), totals_(rank) {}

Stoichiometry::Stoichiometry(const Vector& feed) : Stoichiometry(feed.size(), feed) {
  for (std::size_t k = 0; k < rank(); ++k) {
    basis_[k] = k;
    content_(k, k) = 1.0;
  }
  totals_ = feed;
}

Stoichiometry::Stoichiometry(Matrix conserved, const Vector& feed)
    : Stoichiometry(eliminate(conserved), feed) {
  for (std::size_t k = 0; k < rank(); ++k) {
    basis_[k] = 0;
    while (std::abs(conserved(k, basis_[k])) < 1e-9) ++basis_[k];
    for (std::size_t i = basis_[k]; i < species(); ++i) content_(k, i) = conserved(k, i);
  }
  count_feed();
}

void Stoichiometry::count_feed() {
  for (std::size_t k = 0; k < rank(); ++k) {
    double sum = 0.0;
    double size = 0.0;
    for (std::size_t i = 0; i < species(); ++i) {
      sum += content(i, k) * feed_[i];
      size += std::abs(content(i, k) * feed_[i]);
    }
    // A feed in exact proportion stays so, whatever scaling it to one mole did to its last digits.
    totals_[k] = std::abs(sum) < 4e-16 * size ? 0.0 : sum;
  }
}

bool Stoichiometry::reacts(std::size_t i) const {
  for (std::size_t k = 0; k < rank(); ++k) {
    if (content(i, k) == 0.0) continue;
    for (std::size_t other = 0; other < species(); ++other) {
      if (other != i && content(other, k) != 0.0) return true;
    }
  }
  return false;
}

void Stoichiometry::rebase(std::span<const double> abundance) {
  bool changed = false;
  for (bool again = has_reactions(); again;) {
    again = false;
    for (std::size_t k = 0; k < rank(); ++k) {
      for (std::size_t i = 0; i < species(); ++i) {
        if (content(i, k) == 0.0 || !(abundance[i] > abundance[basis_[k]])) continue;
        pivot(content_, k, i);
        basis_[k] = i;
        again = changed = true;
      }
    }
  }
  if (changed) count_feed();
}

Stoichiometry Stoichiometry::among(std::span<const double> amounts) const {
  const auto kept = present_components(amounts);
  Matrix conserved(rank(), kept.size());
  for (std::size_t k = 0; k < rank(); ++k) {
    for (std::size_t i = 0; i < kept.size(); ++i) conserved(k, i) = content(kept[i], k);
  }
  // The basis amounts that hold the same totals serve as the feed, exactly.
  Vector all(species(), 0.0);
  for (std::size_t k = 0; k < rank(); ++k) all[basis_[k]] = totals_[k];
  return {conserved, Vector(kept.size(), [&](std::size_t i) { return all[kept[i]]; })};
}

}  // namespace orthobar
