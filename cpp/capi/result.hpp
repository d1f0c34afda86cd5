#pragma once

#include <optional>
#include <vector>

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

  /// Null for an output that the call lacks. The stride is its length.
  Column column(std::size_t output) const;
  /// How many numbers of one state come before an output.
  std::size_t offset(std::size_t output) const { return offsets_[output]; }

 private:
  std::vector<double> numbers_;
  std::vector<std::uint8_t> statuses_;
  std::array<std::size_t, most_outputs + 1> offsets_{};
};

enum class Kind : unsigned char {
  nothing,
  state,
  saturation,
  bubble_point,
  dew_point,
  flash,
  equilibrium
};

/// The positions of the outputs of each kind of call.
namespace output {
namespace state {
inline constexpr std::size_t T = 0, rho = 1, p = 2, x = 3;
}
namespace boundary {
inline constexpr std::size_t T = 0, p = 1, rho_liquid = 2, rho_vapor = 3, x = 4, y = 5;
}
namespace flash {
inline constexpr std::size_t T = 0, p = 1, vapor_fraction = 2, n_phases = 3, moles = 4,
                             fractions = 5, densities = 6, compositions = 7;
}
}  // namespace output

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
  PhaseColumns phase(std::size_t k) const;

  /// Where an output of the call lies, if `quantity` is one.
  std::optional<std::size_t> output_of(int quantity) const;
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
  std::size_t columns;
  Table table{};
  Outcome outcome{};
};

/// Made on first use: one for each choice of `JacobianParts`.
using Jacobians = std::array<Lazy<Jacobian>, 4>;

Specification specification_of(int given);
/// Whether `given` is T, rather than p.
bool gives_temperature(int given);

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
