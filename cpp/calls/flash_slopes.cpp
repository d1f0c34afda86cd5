#include "calls/flash_slopes.hpp"

namespace orthobar::calls {
namespace {

using enum Quantity;

constexpr std::size_t first_feed_cause = 2;

/// sum += factor * term
void add(Vector& sum, double factor, const Vector& term) {
  for (std::size_t k = 0; k < sum.size() && factor != 0.0; ++k) sum[k] += factor * term[k];
}

}  // namespace

FlashSlopes::FlashSlopes(const SolvedFlash& flash)
    : flash_(flash), none_(flash.response.T().size(), 0.0), moles_slopes_(none_) {
  for (std::size_t k = 0; k < flash.set.phases.size(); ++k) {
    moles_ += flash.set.phases[k].amount;
    if (flash.moles_change) add(moles_slopes_, 1.0, flash.response.amount(k));
  }
  const bool is_shifted = flash.on_zero_of_feed && &flash.fluid.on_default_zero() != &flash.fluid;
  if (is_shifted || molar(flash.given) != flash.given) {
    inputs_ = {by_causes(flash.given.first, 0), by_causes(flash.given.second, 0)};
  }
}

Vector FlashSlopes::of(Quantity quantity, std::size_t k) const {
  Vector slopes = by_causes(quantity, k);
  if (!inputs_.empty()) {  // The chain rule, from the causes to the inputs.
    const Vector& a = inputs_[0];
    const Vector& b = inputs_[1];
    const double determinant = a[0] * b[1] - a[1] * b[0];
    const double by_a = (slopes[0] * b[1] - slopes[1] * b[0]) / determinant;
    const double by_b = (slopes[1] * a[0] - slopes[0] * a[1]) / determinant;
    add(slopes, -by_a, a);
    add(slopes, -by_b, b);
    slopes[0] = by_a;
    slopes[1] = by_b;
  }
  for (std::size_t cause = first_feed_cause; cause < slopes.size() && quantity == amounts;
       ++cause) {
    for (const MixturePhase& phase : flash_.set.phases) slopes[cause] += phase.amount * phase.x[k];
  }
  return slopes;
}

Vector FlashSlopes::by_causes(Quantity quantity, std::size_t k) const {
  const Response& response = flash_.response;
  const auto& phases = flash_.set.phases;
  const std::size_t n = flash_.feed.size();
  // An incipient phase is not among those of the result.
  const auto listed = [&](std::size_t m) { return m < phases.size() && phases[m].amount > 0.0; };
  switch (quantity) {
    case T:
      return response.T();
    case p:
      return response.p();
    case vapor_fraction:
      return flash_.has_vapor ? share(response.loosest(), Vector(n, 1.0)) : none_;
    case quality:
      return flash_.has_vapor ? share(response.loosest(), molar_masses()) : none_;
    case fractions:
      return listed(k) ? share(k, Vector(n, 1.0)) : none_;
    case densities:
      return listed(k) ? response.density(k) : none_;
    case compositions:
      return listed(k / n) ? response.mole_fraction(k / n, k % n) : none_;
    case amounts:
      return amount_of_species(k);
    case x: {
      Vector slopes = none_;
      add(slopes, 1.0 / moles_, amount_of_species(k));
      add(slopes, -overall_amounts(flash_.set)[k] / (moles_ * moles_), moles_slopes_);
      return slopes;
    }
    default:
      return overall(quantity);
  }
}

Vector FlashSlopes::share(std::size_t k, const Vector& weights) const {
  const auto& phases = flash_.set.phases;
  if (phases.size() == 1) return none_;
  const bool is_even = std::ranges::count(weights, weights[0]) == std::ssize(weights);
  const auto part = [&](std::size_t m) { return phases[m].amount * dot(weights, phases[m].x); };
  const auto part_slopes = [&](std::size_t m) {
    Vector slopes = none_;
    add(slopes, dot(weights, phases[m].x), flash_.response.amount(m));
    for (std::size_t i = 0; i < weights.size() && !is_even; ++i) {
      add(slopes, phases[m].amount * weights[i], flash_.response.mole_fraction(m, i));
    }
    return slopes;
  };
  double whole = 0.0;
  for (std::size_t m = 0; m < phases.size(); ++m) whole += part(m);
  Vector slopes = none_;
  add(slopes, 1.0 / whole, part_slopes(k));
  for (std::size_t m = 0; m < phases.size() && (flash_.moles_change || !is_even); ++m) {
    add(slopes, -part(k) / (whole * whole), part_slopes(m));
  }
  return slopes;
}

Vector FlashSlopes::amount_of_species(std::size_t i) const {
  Vector slopes = none_;
  for (std::size_t k = 0; k < flash_.set.phases.size(); ++k) {
    const MixturePhase& phase = flash_.set.phases[k];
    add(slopes, phase.x[i], flash_.response.amount(k));
    add(slopes, phase.amount, flash_.response.mole_fraction(k, i));
  }
  return slopes;
}

Vector FlashSlopes::overall(Quantity quantity) const {
  const Quantity base = molar(quantity);
  const Vector offsets(flash_.feed.size(), [&](std::size_t i) {
    return flash_.on_zero_of_feed ? flash_.fluid.offset(base, i) : 0.0;
  });
  Vector slopes = flash_.response.overall(base);
  add(slopes, 1.0, of_feed_mean(offsets));
  if (!is_by_mass(quantity)) return slopes;

  const double value = flash_.response.total(base) + dot(offsets, flash_.feed);
  const double mass = dot(molar_masses(), flash_.feed);
  const double factor = base == rho ? mass : 1.0 / mass;
  add(slopes, (base == rho ? value : -value) / mass, of_feed_mean(molar_masses()));
  for (double& slope : slopes) slope *= factor;
  return slopes;
}

Vector FlashSlopes::of_feed_mean(const Vector& values) const {
  const double mean = dot(values, flash_.feed);
  return {none_.size(), [&](std::size_t cause) {
            return cause < first_feed_cause ? 0.0 : values[cause - first_feed_cause] - mean;
          }};
}

Vector FlashSlopes::molar_masses() const {
  return {flash_.feed.size(),
          [&](std::size_t i) { return flash_.fluid.substances()[i].required_molar_mass(); }};
}

}  // namespace orthobar::calls
