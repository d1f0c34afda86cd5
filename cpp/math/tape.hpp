#pragma once

#include <cstddef>
#include <memory>

#include "math/polynomial.hpp"

// Differentiation in reverse mode (Griewank and Walther 2008): one sweep back over a record of the
// operations gives the derivatives of one result in every input.

namespace orthobar::inline ORTHOBAR_ISA {

/// An input, or a function of two earlier nodes by its derivatives in them.
template <Number V>
struct TapeNode {
  V adjoint;
  V by_first;
  V by_second;
  TapeNode* first;
  TapeNode* second;
};

/// The record. It keeps its memory from one use to the next. An operation never waits for more: if
/// the tape fills, the whole calculation is run again.
template <Number V>
class Tape {
 public:
  using Node = TapeNode<V>;

  Tape() { allocate(); }

  void clear() { next_ = nodes_.get() + 1; }

  /// Whether what was recorded is lost, and must be recorded again on what is now a longer tape.
  bool grow_if_full() {
    if (next_ != last_) return false;
    allocate();
    return true;
  }

  Node* add_input() {
    Node* const node = take();
    node->first = node->second = nullptr;
    return node;
  }

  /// A null node stands for a constant.
  Node* add(Node* first, const V& by_first, Node* second, const V& by_second) {
    Node* const unused = nodes_.get();
    Node* const node = take();
    node->by_first = by_first;
    node->by_second = by_second;
    node->first = first != nullptr ? first : unused;
    node->second = second != nullptr ? second : unused;
    return node;
  }

  /// Sets the adjoint of each node to the derivative in it of `scale` times the node `result`.
  [[gnu::flatten]] void sweep(Node* result, const V& scale) {
    if (result == nullptr) return;
    Node* const unused = nodes_.get();
    unused->adjoint = V(0.0);
    result->adjoint = scale;
    for (const Node* node = result; node != unused; --node) {
      Node* const first = node->first;
      Node* const second = node->second;
      if (first == nullptr) continue;
      const V adjoint = node->adjoint;
      first->adjoint += adjoint * node->by_first;
      second->adjoint += adjoint * node->by_second;
    }
  }

 private:
  Node* take() {
    Node* const node = next_;
    next_ = node != last_ ? node + 1 : node;
    node->adjoint = V(0.0);
    return node;
  }

  [[gnu::noinline, gnu::cold]] void allocate() {
    const std::size_t size = nodes_ ? 2 * (last_ - nodes_.get() + 1) : 32;
    nodes_ = std::make_unique_for_overwrite<Node[]>(size);  // NOLINT(*-avoid-c-arrays)
    last_ = &nodes_[size - 1];
    clear();
  }

  std::unique_ptr<Node[]> nodes_;  // NOLINT(*-avoid-c-arrays): a vector would clear them
  Node* next_ = nullptr;
  Node* last_ = nullptr;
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
  TapeNode<V>* node;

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
  explicit Taped(const C& constant) : local(constant), tape(nullptr), node(nullptr) {}

  /// A new input.
  Taped(Tape<V>& on, const V& value) : local(value, V(1.0)), tape(&on), node(on.add_input()) {}

  Taped(const V& value, const V& slope, Tape<V>* on, TapeNode<V>* node)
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
N untaped(const N& x) {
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
