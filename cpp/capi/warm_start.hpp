#pragma once

#include <numeric>

#include "capi/result.hpp"

namespace orthobar::capi {

/// Lends the states of an earlier solution to a call. A solver sees only the inputs of its own
/// state, so the number of that state's start travels with them, as the last.
class WarmStart {
 public:
  /// `earlier` may be null, and is ignored unless its shape suits. A pure fluid needs none.
  WarmStart(const Solution* earlier, std::size_t components, std::size_t count) {
    if (earlier == nullptr || earlier->kind == Kind::nothing || components == 1) return;
    const std::size_t own = earlier->table.count();
    if (earlier->components == components && (own == 1 || own == count)) earlier_ = earlier;
  }
  WarmStart(const WarmStart&) = delete;
  WarmStart& operator=(const WarmStart&) = delete;
  ~WarmStart() = default;

  /// For making the call.
  const calls::Starts* starts() const { return earlier_ != nullptr ? &starts_ : nullptr; }

  /// Adds the input to the call so made, and to its states.
  void attach(Call& call, States& states) {
    static constexpr Input number = input::non_negative("the start", "");
    static constexpr double first = 0.0;
    if (earlier_ == nullptr) return;
    input_ = call.inputs.size();
    call.inputs.push_back(&number);
    states.inputs.at(input_) = {&first, 0};
    if (earlier_->table.count() == 1) return;
    numbers_.resize(earlier_->table.count());
    std::iota(numbers_.begin(), numbers_.end(), 0.0);
    states.inputs.at(input_) = {numbers_.data(), 1};
  }

  /// The phases of a state's start, the densest first.
  std::optional<PhaseSet> operator()(const calls::LaneState& state, const Mixture& mixture) const {
    const auto index = static_cast<std::size_t>(state.input(input_));
    const PhaseColumns lightest = earlier_->phase(0);
    if (!lightest.exists(index)) return std::nullopt;
    PhaseSet set{.T = lightest.T[index], .p = lightest.p[index], .phases = {}};
    set.phases.reserve(2);
    for (std::size_t k = earlier_->room_for_phases(); k-- > 0;) {
      const PhaseColumns phase = earlier_->phase(k);
      if (!phase.exists(index)) continue;
      const double* x = phase.x.at(index);
      MixturePhase& added = set.phases.emplace_back(mixture.narrow({x, earlier_->components}));
      added.rho = phase.rho[index];
      added.amount = amount(phase, index);
    }
    return set;
  }

 private:
  double amount(const PhaseColumns& phase, std::size_t index) const {
    if (!earlier_->is_flash()) return 1.0 / static_cast<double>(earlier_->room_for_phases());
    return phase.fraction[index] * earlier_->table.column(Quantity::moles)[index];
  }

  const Solution* earlier_ = nullptr;
  calls::Starts starts_{*this};
  std::size_t input_ = 0;
  std::vector<double> numbers_;
};

}  // namespace orthobar::capi
