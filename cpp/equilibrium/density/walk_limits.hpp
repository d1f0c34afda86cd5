#pragma once

namespace orthobar::walk_limits {

inline constexpr int most_steps = 24;
/// As a share of the typical liquid density.
inline constexpr double longest_step = 0.13;
/// dP/drho cannot fall from this to zero and return within one step.
inline constexpr double steep = 0.3;
/// A Newton step this small leaves an error of its square.
inline constexpr double last_step = 1e-8;
/// Halley's correction is as good as the stride before it was short: there, P'' changes by less
/// than 30 times the relative change of density. This bounds the product of the two.
inline constexpr double last_correction = 1e-16;

}  // namespace orthobar::walk_limits
