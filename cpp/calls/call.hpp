#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "thermo/constants.hpp"
#include "thermo/lane_status.hpp"
#include "thermo/model.hpp"
#include "thermo/quantities.hpp"

namespace orthobar {

/// A number that a call takes for each state.
struct Input {
  std::string_view name;
  std::string_view unit;
  double low;
  double high;
  std::string_view requirement;
};

namespace input {

inline constexpr double least = std::numeric_limits<double>::min();
inline constexpr double most = std::numeric_limits<double>::max();

constexpr Input positive(std::string_view name, std::string_view unit) {
  return {name, unit, least, most, "positive and finite"};
}
constexpr Input non_negative(std::string_view name, std::string_view unit) {
  return {name, unit, 0.0, most, "finite and not negative"};
}
constexpr Input finite(std::string_view name, std::string_view unit) {
  return {name, unit, -most, most, "finite"};
}

inline constexpr Input T = positive("T", "K");
inline constexpr Input rho = non_negative("rho", "mol/m³");
inline constexpr Input p = positive("p", "Pa");
inline constexpr Input any_p = finite("p", "Pa");  ///< of a state that may be under tension

}  // namespace input

/// One result of a call, with its trailing axes: none for one number per state.
struct Output {
  unsigned rows = 0;
  unsigned columns = 0;
  Quantity quantity = Quantity::none;
  /// Nobody asked for it, but it came cheaply. A NaN in it fails no state.
  bool is_spare = false;

  std::size_t size() const { return std::size_t{std::max(rows, 1U)} * std::max(columns, 1U); }
};

/// How many numbers one state has before an output; for one that is not there, in all.
inline std::size_t offset_of(std::span<const Output> outputs, Quantity quantity) {
  std::size_t offset = 0;
  for (const Output& output : outputs) {
    if (output.quantity == quantity && quantity != Quantity::none) break;
    offset += output.size();
  }
  return offset;
}

inline std::size_t width_of(std::span<const Output> outputs) {
  return offset_of(outputs, Quantity::none);
}

/// Null if it is not there.
inline const Output* find_output(std::span<const Output> outputs, Quantity quantity) {
  const auto found = std::ranges::find(outputs, quantity, &Output::quantity);
  return found != outputs.end() ? &*found : nullptr;
}

/// The outputs of a block of states, by name.
struct Columns {
  std::span<const Output> outputs;
  std::span<Lanes> lanes;

  bool has(Quantity quantity) const { return find_output(outputs, quantity) != nullptr; }
  /// Number k of an output that is there.
  Lanes& operator()(Quantity quantity, std::size_t k = 0) const {
    return lanes[offset_of(outputs, quantity) + k];
  }
  std::span<Lanes> all(Quantity quantity) const {
    return lanes.subspan(offset_of(outputs, quantity), find_output(outputs, quantity)->size());
  }
};

/// A short list that lives in its owner, so that describing a call allocates nothing.
template <class T, std::size_t Capacity>
class ShortList {
 public:
  ShortList(std::initializer_list<T> items) : size_(items.size()) {
    std::ranges::copy(items, items_.begin());
  }
  void push_back(const T& item) { items_.at(size_++) = item; }

  std::size_t size() const { return size_; }
  const T* begin() const { return items_.data(); }
  const T* end() const { return items_.data() + size_; }
  const T& operator[](std::size_t i) const { return items_[i]; }

 private:
  std::array<T, Capacity> items_;
  std::size_t size_;
};

inline constexpr std::size_t most_inputs = 3;
inline constexpr std::size_t most_outputs = 12;
using Outputs = ShortList<Output, most_outputs>;

inline Outputs scalar_outputs(std::size_t count) {
  Outputs outputs{};
  for (std::size_t k = 0; k < count; ++k) outputs.push_back({});
  return outputs;
}

/// Up to `block_size` states whose inputs have been checked, and x scaled to sum to one.
struct Block {
  const std::array<Lanes, most_inputs>& in;
  Compositions x;
  std::span<Lanes> out;  ///< every number of every output, in order
  LaneStatus& statuses;
  std::span<const Output> outputs;
  Columns earlier;

  LaneSet lanes() const { return statuses.good(); }
  Columns named() const { return {outputs, out}; }
};

/// A call of this grain or more takes about a microsecond per state, at most.
inline constexpr std::size_t quick_grain = 512;

/// One vectorised calculation. Python and C run the same calls through `run_batch`.
struct Call {
  ShortList<const Input*, most_inputs> inputs;
  std::size_t components = 0;  ///< the length of x, or zero if the call takes none
  Outputs outputs = scalar_outputs(1);
  std::size_t grain = 1024;      ///< states worth handing to a thread
  bool may_be_infinite = false;  ///< as the entropy is at zero density
  /// Captures of up to two pointers' size are not allocated.
  std::function<void(const Block&)> compute;
  /// The outputs of an earlier call, if it reads those in place of inputs. The first is T.
  Outputs earlier{};
  /// What the rows of its last output are, if that is a Jacobian.
  std::vector<Output> differentiated{};
};

}  // namespace orthobar
