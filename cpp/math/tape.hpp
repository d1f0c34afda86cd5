#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

#include "math/polynomial.hpp"

// Differentiation in reverse mode (Griewank and Walther 2008): one sweep back over a record of the
// operations gives the derivatives of one result in every input.

namespace orthobar::inline ORTHOBAR_ISA {

/// The record. It keeps its memory from one use to the next.
template <Number V>
class Tape {
 public:
  using Index = std::uint32_t;
  /// The node of whatever depends on no input.
  static constexpr Index constant = 0;

  Tape() { grow(); }

  void clear() { size_ = 1; }

  Index add_input() {
    Node& node = next();
    node.first = node.second = constant;
    return size_++;
  }

  /// A function of two nodes, by its derivatives in them.
  Index add(Index first, const V& by_first, Index second, const V& by_second) {
    Node& node = next();
    node.by_first = by_first;
    node.by_second = by_second;
    node.first = first;
    node.second = second;
    return size_++;
  }

  /// Finds the derivatives of `scale` times the node `result`.
  [[gnu::flatten]] void sweep(Index result, const V& scale) {
    Node* const nodes = nodes_.get();
    nodes[constant].adjoint = V(0.0);
    nodes[result].adjoint = scale;
    for (Index k = result; k > constant; --k) {
      const Node& node = nodes[k];
      if (node.first == node.second) continue;
      const V adjoint = node.adjoint;
      nodes[node.first].adjoint += adjoint * node.by_first;
      nodes[node.second].adjoint += adjoint * node.by_second;
    }
  }

  const V& derivative(Index input) const { return nodes_[input].adjoint; }

 private:
  struct Node {
    V adjoint;
    V by_first;
    V by_second;
    Index first;
    Index second;
  };

  Node& next() {
    if (size_ == capacity_) [[unlikely]]
      grow();
    nodes_[size_].adjoint = V(0.0);
    return nodes_[size_];
  }

  [[gnu::noinline, gnu::cold]] void grow() {
    const Index capacity = capacity_ == 0 ? 32 : 2 * capacity_;
    auto more = std::make_unique_for_overwrite<Node[]>(capacity);  // NOLINT(*-avoid-c-arrays)
    std::copy_n(nodes_.get(), capacity_, more.get());
    nodes_ = std::move(more);
    capacity_ = capacity;
  }

  std::unique_ptr<Node[]> nodes_;  // NOLINT(*-avoid-c-arrays): a vector would clear them
  Index size_ = 1;
  Index capacity_ = 0;
};

template <Number V>
struct Taped;

template <Number V>
struct NumberTraits<Taped<V>> : NumberTraits<Taylor<V, 1>> {};

/// A number whose operations go on a tape. It carries its derivative in one node, so that a
/// function of one variable, however long, adds nothing to the tape.
template <Number V>
struct Taped {
  Taylor<V, 1> local;
  Tape<V>* tape;
  Tape<V>::Index node;

  Taped() = default;
  ~Taped() = default;

  // Member by member: a copy as one block would wait for the narrower stores that made it.
  // NOLINTBEGIN(modernize-use-equals-default, bugprone-unhandled-self-assignment)
  Taped(const Taped& other)
      : local(other.value(), other.slope()), tape(other.tape), node(other.node) {}
  Taped& operator=(const Taped& other) {
    local.c[0] = other.value();
    local.c[1] = other.slope();
    tape = other.tape;
    node = other.node;
    return *this;
  }
  // NOLINTEND(modernize-use-equals-default, bugprone-unhandled-self-assignment)

  template <ConstantOf<V> C>
  explicit Taped(const C& constant) : local(constant), tape(nullptr), node(Tape<V>::constant) {}

  /// A new input.
  Taped(Tape<V>& on, const V& value) : local(value, V(1.0)), tape(&on), node(on.add_input()) {}

  Taped(const V& value, const V& slope, Tape<V>* on, Tape<V>::Index node)
      : local(value, slope), tape(on), node(node) {}

  const V& value() const { return local.c[0]; }
  const V& slope() const { return local.c[1]; }

  /// A function of this number alone.
  Taped with(const Taylor<V, 1>& result) const { return {result.c[0], result.c[1], tape, node}; }

  /// A function of a and b, by its derivatives in their nodes.
  static Taped join(const V& value, const Taped& a, const V& by_a, const Taped& b, const V& by_b) {
    if (a.node == b.node) return a.with({value, by_a + by_b});
    Tape<V>* const tape = a.tape != nullptr ? a.tape : b.tape;
    return {value, V(1.0), tape, tape->add(a.node, by_a, b.node, by_b)};
  }

  friend Taped operator-(const Taped& a) { return a.with(-a.local); }
  friend Taped operator+(const Taped& a, const Taped& b) {
    return join(a.value() + b.value(), a, a.slope(), b, b.slope());
  }
  friend Taped operator-(const Taped& a, const Taped& b) {
    return join(a.value() - b.value(), a, a.slope(), b, -b.slope());
  }
  friend Taped operator*(const Taped& a, const Taped& b) {
    return join(a.value() * b.value(), a, a.slope() * b.value(), b, a.value() * b.slope());
  }
  friend Taped operator/(const Taped& a, const Taped& b) {
    const V inverse = 1.0 / b.value();
    const V quotient = a.value() * inverse;
    return join(quotient, a, a.slope() * inverse, b, -(quotient * inverse) * b.slope());
  }

// The operations with a constant are those of the Taylor series.
#define ORTHOBAR_WITH_CONSTANT(op)                       \
  template <ConstantOf<V> C>                             \
  friend Taped operator op(const Taped& a, const C& b) { \
    return a.with(a.local op b);                         \
  }                                                      \
  template <ConstantOf<V> C>                             \
  friend Taped operator op(const C& a, const Taped& b) { \
    return b.with(a op b.local);                         \
  }                                                      \
  template <Number B>                                    \
  Taped& operator op## = (const B& b) {                  \
    return *this = *this op b;                           \
  }
  ORTHOBAR_WITH_CONSTANT(+)
  ORTHOBAR_WITH_CONSTANT(-)
  ORTHOBAR_WITH_CONSTANT(*)
  ORTHOBAR_WITH_CONSTANT(/)
#undef ORTHOBAR_WITH_CONSTANT

  friend Taped exp(const Taped& x) { return x.with(exp(x.local)); }
  friend Taped expm1(const Taped& x) { return x.with(expm1(x.local)); }
  friend Taped log(const Taped& x) { return x.with(log(x.local)); }
  friend Taped log1p(const Taped& x) { return x.with(log1p(x.local)); }
  friend Taped sqrt(const Taped& x) { return x.with(sqrt(x.local)); }
  friend Taped cbrt(const Taped& x) { return x.with(cbrt(x.local)); }
  friend NumberTraits<V>::Plain plain(const Taped& x) { return plain(x.value()); }

  template <ConstantOf<V> C, std::size_t Size>
  friend Taped polynomial(const std::array<C, Size>& c, const Taped& x) {
    return x.with(polynomial(c, x.local));
  }

  template <class Condition>
  friend Taped select(const Condition& condition, const Taped& a, const Taped& b) {
    return join(select(condition, a.value(), b.value()), a, select(condition, a.slope(), V(0.0)), b,
                select(condition, V(0.0), b.slope()));
  }
};

/// A number without its place on the tape, if it has one.
template <Number N>
const N& untaped(const N& x) {
  return x;
}
template <Number V>
const V& untaped(const Taped<V>& x) {
  return x.value();
}

template <Number N>
using Untaped = std::remove_cvref_t<decltype(untaped(std::declval<N>()))>;

template <Number N>
inline constexpr bool is_taped = !std::is_same_v<N, Untaped<N>>;

}  // namespace orthobar::inline ORTHOBAR_ISA
