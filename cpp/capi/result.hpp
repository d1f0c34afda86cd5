#pragma once

#include <optional>
#include <vector>

#include "calls/layouts.hpp"
#include "calls/sensitivity_calls.hpp"
#include "capi/handles.hpp"
#include "capi/states.hpp"

namespace orthobar::capi {

/// The outputs of a call. Filling it again with no more states allocates nothing.
class Table {
 public:
  void resize(const Outputs& outputs, std::size_t count);
  /// Moves every number on by `steps` times its change since `older`, a table of the same shape.
  void extrapolate(const Table& older, double steps);

  std::size_t count() const { return statuses_.size(); }
  Targets targets();
  std::uint8_t* statuses() { return statuses_.data(); }
  int status(std::size_t state) const { return statuses_[state]; }

  const Outputs& outputs() const { return outputs_; }
  /// Null for an output that the call lacks. The stride is its length.
  Column column(Quantity quantity) const;
  Column column_at(std::size_t output) const;

 private:
  std::vector<double> numbers_;
  std::vector<std::uint8_t> statuses_;
  Outputs outputs_{};
  std::array<std::size_t, most_outputs + 1> offsets_{};
};

using calls::Kind;

/// One phase of every state of a solution.
struct PhaseColumns {
  Column T;
  Column rho;
  Column p;
  Column x;           ///< null for a pure fluid, unless flashed
  Column fraction{};  ///< null unless flashed

  bool exists(std::size_t state) const {
    return T[state] > 0.0 && (fraction.data == nullptr || fraction[state] > 0.0);
  }
};

/// What a call found.
struct Solution {
  Kind kind = Kind::nothing;
  std::size_t components = 0;
  Table table;

  bool is_flash() const { return kind == Kind::flash || kind == Kind::equilibrium; }
  bool is_boundary() const { return kind != Kind::nothing && kind != Kind::state && !is_flash(); }

  /// Phases run from the lightest, so at a boundary the vapour is 0 and the liquid 1.
  std::size_t room_for_phases() const;
  /// Not for the flash of a pure fluid, which stores no phases.
  PhaseColumns phase(std::size_t k) const;
};

/// What a call was asked, kept so that its answer can be differentiated.
struct Problem {
  std::shared_ptr<const Fluid> fluid;
  std::shared_ptr<const Reactions> reactions;
  int given = 0;  ///< zero for a critical point
  int phase = ORTHOBAR_STABLE;
  States states;  ///< refers to `numbers`
  std::vector<double> numbers;

  void keep(const Call& call, const States& callers);
  /// The sum of the composition as it was given.
  double feed_total(std::size_t state) const;
};

struct Jacobian {
  std::vector<Output> rows{};
  Table table{};
  Outcome outcome{};
};

/// Made on first use: one for each choice of `JacobianParts`.
using Jacobians = std::array<Lazy<Jacobian>, 4>;

/// The quantity with a number of orthobar.h.
Quantity quantity_of(int number);
/// As orthobar.h spells it.
std::string c_name(Quantity quantity);
Specification specification_of(int given);
/// Whether `given` is T, rather than p.
bool gives_temperature(int given);
/// Of a bubble or dew point: whether T is given, and the branch.
std::pair<bool, BoundaryBranch> boundary_given(int given);

}  // namespace orthobar::capi

struct orthobar_result {
  static constexpr std::uint64_t own_tag = 0x6F62'7265'7375'6C31;
  static constexpr std::string_view noun = "the result";

  std::uint64_t tag = own_tag;
  orthobar::capi::Problem problem{};
  orthobar::capi::Solution solution{};
  orthobar::capi::Solution previous{};   ///< while the result is its own warm start
  orthobar::capi::Solution predicted{};  ///< from the last two, when it moves along a path
  orthobar::capi::Jacobians jacobians{};
};
