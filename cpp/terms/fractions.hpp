#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <tuple>
#include <vector>

#include "math/pack.hpp"
#include "math/pair_table.hpp"
#include "math/tape.hpp"

// Composition enters a model through a few sums. The model is differentiated in those sums, and the
// chain rule then gives every component's derivative (Michelsen and Mollerup 2007, chapter 3).

namespace orthobar::inline ORTHOBAR_ISA {

/// The mole fractions of one state, as a view.
template <Number N>
class Fractions {
 public:
  explicit Fractions(std::span<const N> x) : x_(x) {}

  std::size_t size() const { return x_.size(); }

  /// One fraction, for a term that belongs to a few components. Each call counts as a sum.
  const N& operator[](std::size_t i) const { return x_[i]; }

  /// The sum of x_i f(i).
  template <class Function>
  auto sum(Function f) const {
    return sum_over(size(), [&](std::size_t i) { return x_[i] * f(i); });
  }

  /// The same for each entry of the array f(i).
  template <class Function>
  auto sums(Function f) const {
    auto totals = scaled(x_[0], f(0));
    for (std::size_t i = 1; i < size(); ++i) add(totals, x_[i], f(i));
    return totals;
  }

  /// The double sum of x_i x_j table(i, j), for a table that depends on T at most.
  template <class Table>
  N pair_sum(const Table& table) const {
    return table.weighted_sum(x_);
  }

  /// The same with x_i weights[i] for x_i.
  template <class Table, class Weights>
  N pair_sum(const Table& table, const Weights& weights) const {
    return table.weighted_sum(
        SmallArray<N>(size(), [&](std::size_t i) { return x_[i] * weights[i]; }));
  }

  /// The double sum of x_i x_j times each entry of the array f(i, j), which may depend on anything.
  /// It is called once for each pair, with j <= i.
  template <class Function>
  auto pair_sums(Function f) const {
    auto totals = scaled(square(x_[0]), f(0, 0));
    for (std::size_t i = 1; i < size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        add(totals, (i == j ? 1.0 : 2.0) * x_[i] * x_[j], f(i, j));
      }
    }
    return totals;
  }

 private:
  template <class Terms>
  static auto scaled(const N& weight, const Terms& terms) {
    return std::apply([&](const auto&... term) { return std::array{weight * term...}; }, terms);
  }

  template <class Totals, class Terms>
  static void add(Totals& totals, const N& weight, const Terms& terms) {
    ORTHOBAR_UNROLL for (std::size_t k = 0; k < std::tuple_size_v<Totals>; ++k)
      totals[k] += weight * terms[k];
  }

  std::span<const N> x_;
};

/// The sums that one run of a model took, each an input of the tape, with their own derivatives in
/// the mole fractions. It keeps its memory from one run to the next.
template <Number V>
class SumRecord {
 public:
  /// A type of this namespace, so that its vector is not shared between instruction sets.
  struct Entry {
    double value;
  };

  explicit SumRecord(std::size_t components) : x(components), scratch(components) {}

  Tape<V> tape;
  SmallArray<V> x;
  SmallArray<V> scratch;

  /// With V a dual number: the lanes of a pack move the sums from this one on, one each.
  std::ptrdiff_t first_moved = 0;
  bool moves_sums = false;
  /// Whether to keep the second derivatives of the double sums, as the first lane has them.
  bool keeps_pairs = false;

  void clear() {
    tape.clear();
    count_ = 0;
  }

  std::size_t size() const { return count_; }
  /// The derivative of sum k in each x_i, with the other sums held.
  V* row(std::size_t k) { return &rows_[k * x.size()]; }
  const V* rows() const { return rows_.data(); }
  /// Its second derivatives as a lower triangle by rows; empty for a single sum.
  std::span<const Entry> pairs(std::size_t k) const { return sums_[k].pairs; }
  /// After a sweep of the tape.
  const V& derivative(std::size_t k) const { return sums_[k].node->adjoint; }

  /// Makes room for the rows of some more sums, and gives the number of the first.
  std::size_t open(std::size_t count) {
    count_ += count;
    if (count_ > sums_.size()) [[unlikely]]
      grow();
    return count_ - count;
  }

  /// Sum k as an input of the tape.
  Taped<V> close(std::size_t k, V value) {
    if constexpr (NumberTraits<V>::depth > 0) {
      if (moves_sums) value.c[1] += unit_lane(static_cast<std::ptrdiff_t>(k) - first_moved);
    }
    const Taped<V> input(tape, value);
    sums_[k].node = input.node;
    return input;
  }

  /// Sets a second derivative of sum k; the first to be set is (0, 0).
  void keep_pair(std::size_t k, std::size_t i, std::size_t j, const Pack& value) {
    if (i == 0) reserve_pairs(k);
    sums_[k].pairs[i * (i + 1) / 2 + j].value = value.first();
  }

  [[gnu::noinline]] void reserve_pairs(std::size_t k) {
    sums_[k].pairs.resize(x.size() * (x.size() + 1) / 2);
  }

  [[gnu::noinline]] Taped<V> fraction(std::size_t i) {
    const std::size_t k = open(1);
    for (std::size_t j = 0; j < x.size(); ++j) row(k)[j] = V(j == i ? 1.0 : 0.0);
    return close(k, x[i]);
  }

 private:
  struct Sum {
    const TapeNode<V>* node;
    std::vector<Entry> pairs;
  };

  [[gnu::noinline, gnu::cold]] void grow() {
    sums_.resize(count_);
    rows_.resize(count_ * x.size());
  }

  std::size_t count_ = 0;
  std::vector<Sum> sums_;
  std::vector<V> rows_;
};

/// The same calls on a tape. A sum is a new input, plus whatever its terms owe to earlier ones.
template <Number V>
class Fractions<Taped<V>> {
 public:
  explicit Fractions(SumRecord<V>& record) : record_(&record) {}

  std::size_t size() const { return record_->x.size(); }
  Taped<V> operator[](std::size_t i) const { return record_->fraction(i); }

  template <class Function>
  Taped<V> sum(Function f) const {
    return sums([&](std::size_t i) { return std::array{f(i)}; })[0];
  }

  template <class Function>
  auto sums(Function f) const {
    Totals<decltype(f(0))> totals(*record_);
    const std::span<const V> x = record_->x;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const auto terms = f(i);
      totals.add(x[i], terms);
      ORTHOBAR_UNROLL for (std::size_t k = 0; k < totals.count; ++k)
        totals.row(k)[i] = V(untaped(terms[k]));
    }
    return totals.close();
  }

  template <class Table>
  Taped<V> pair_sum(const Table& table) const {
    return weighted_pair_sum(table, [](std::size_t /*i*/) { return 1.0; });
  }

  template <class Table, class Weights>
  Taped<V> pair_sum(const Table& table, const Weights& weights) const {
    return weighted_pair_sum(table, [first = weights.data()](std::size_t i) { return first[i]; });
  }

  template <class Function>
  auto pair_sums(Function f) const {
    Totals<decltype(f(0, 0))> totals(*record_);
    const std::span<const V> x = record_->x;
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        const auto terms = f(i, j);
        totals.add((i == j ? 1.0 : 2.0) * x[i] * x[j], terms);
        ORTHOBAR_UNROLL for (std::size_t k = 0; k < totals.count; ++k) {
          V* const row = totals.row(k);
          const V twice(2.0 * untaped(terms[k]));
          row[i] = j == 0 ? twice * x[j] : row[i] + twice * x[j];
          if (j < i) row[j] += twice * x[i];
          if (keeps_pairs()) record_->keep_pair(totals.first + k, i, j, plain(twice));
        }
      }
    }
    return totals.close();
  }

 private:
  /// Running sums of the entries of arrays of type Terms.
  template <class Terms>
  struct Totals {
    static constexpr std::size_t count = std::tuple_size_v<Terms>;
    static constexpr bool on_tape = is_taped<typename Terms::value_type>;

    SumRecord<V>& record;
    std::size_t first;
    std::size_t size;
    V* rows;
    std::array<std::conditional_t<on_tape, Taped<V>, V>, count> values;
    bool empty = true;

    explicit Totals(SumRecord<V>& on)
        : record(on), first(on.open(count)), size(on.x.size()), rows(on.row(first)) {
      values.fill(typename decltype(values)::value_type(0.0));
    }

    V* row(std::size_t k) const { return rows + k * size; }

    void add(const V& weight, const Terms& terms) {
      ORTHOBAR_UNROLL for (std::size_t k = 0; k < count; ++k) {
        values[k] = on_tape && empty ? weight * terms[k] : values[k] + weight * terms[k];
      }
      empty = false;
    }

    std::array<Taped<V>, count> close() const {
      std::array<Taped<V>, count> sums;
      ORTHOBAR_UNROLL for (std::size_t k = 0; k < count; ++k) {
        if constexpr (on_tape) {
          sums[k] = values[k] + record.close(first + k, V(0.0));
        } else {
          sums[k] = record.close(first + k, values[k]);
        }
      }
      return sums;
    }
  };

  bool keeps_pairs() const { return NumberTraits<V>::depth > 0 && record_->keeps_pairs; }

  template <class Table, class Weight>
  Taped<V> weighted_pair_sum(const Table& table, Weight weight) const {
    const std::size_t k = record_->open(1);
    V* const row = record_->row(k);
    const std::size_t n = size();
    const V* const x = record_->x.data();
    V* const w = record_->scratch.data();
    for (std::size_t i = 0; i < n; ++i) w[i] = x[i] * weight(i);
    table.multiply(w, n, row);
    V total(0.0);
    for (std::size_t i = 0; i < n; ++i) {
      total += w[i] * row[i];
      row[i] *= 2.0 * weight(i);
    }
    for (std::size_t i = 0; keeps_pairs() && i < size(); ++i) {
      const Pack twice(2.0 * plain(weight(i)));
      for (std::size_t j = 0; j <= i; ++j) {
        record_->keep_pair(k, i, j, twice * (plain(weight(j)) * plain(table(i, j))));
      }
    }
    return record_->close(k, total);
  }

  SumRecord<V>* record_;
};

/// The double sum of w_i w_j table(i, j).
template <class Table, Number N>
N quadratic_form(const Table& table, const SmallArray<N>& w) {
  return table.weighted_sum(w);
}

/// On a tape, its tangent takes one node for each weight instead of one for each pair.
template <class Table, Number V>
Taped<V> quadratic_form(const Table& table, const SmallArray<Taped<V>>& w) {
  const SmallArray<V> values(w.size(), [&](std::size_t i) { return w[i].value(); });
  SmallArray<V> rows(w.size());
  table.multiply(values.data(), w.size(), rows.data());
  return sum_over(w.size(), [&](std::size_t i) { return (2.0 * w[i] - values[i]) * rows[i]; });
}

}  // namespace orthobar::inline ORTHOBAR_ISA
