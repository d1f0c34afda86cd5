#include "terms/ross_bound.hpp"

namespace orthobar::inline ORTHOBAR_ISA {
namespace {

/// The bound at the diameter d, over the packing, so that its minimum survives at zero density.
template <Number S, Number D>
D bound_at(const Exp6State<S>& state, const D& d) {
  // The integral of g(x)/x⁴ of Percus and Yevick, fitted to 1e-8 up to eta = 0.6.
  constexpr std::array J{0.333333331, 0.429907580,  0.184397552, 0.090191462, 0.019991767,
                         0.029652834, -0.048363820, 0.059639039, -0.042547670};
  const D d3 = cube(d);
  const D eta = state.packing * d3;
  const D u = 1.0 - eta;
  const D u2 = square(u);
  const D soft_spheres = (4.0 - 3.0 * eta) / u2 - (0.5 + eta * (1.0 + 0.5 * square(eta)));

  // The slope of Wertheim's transform s L/(12 eta L + cubic exp(s)).
  const D s = state.alpha * d;
  const D decay = exp(-s);
  const D l0 = 1.0 + 2.0 * eta;
  const D l1_s = (1.0 + 0.5 * eta) * s;
  const D L = l0 + l1_s;
  const D us = u * s;
  const D cubic = s * (us * (us + 6.0 * eta) + 18.0 * square(eta)) - 12.0 * eta * l0;
  const D cubic_slope = us * (3.0 * us + 12.0 * eta) + 18.0 * square(eta);
  const D far = 12.0 * eta * L * decay;
  const D G_slope =
      decay * ((L + l1_s) * cubic + L * (far - s * (cubic + cubic_slope))) / square(cubic + far);

  return d3 * (soft_spheres - (12.0 * state.repulsion) * G_slope) -
         (12.0 * state.attraction) * polynomial(J, eta) / d3;
}

[[gnu::noinline, gnu::flatten]] SecondOrder bound_near(const Exp6State<Pack>& state,
                                                       const Pack& d) {
  return bound_at(state, SecondOrder(d, 1.0));
}

/// Newton's method with short steps, for the bound falls without limit as d tends to zero. Lanes
/// stop as they converge, so none depends on its neighbours.
[[gnu::noinline]] Pack best_diameter(const Exp6State<Pack>& state, const Pack& start) {
  constexpr int most_steps = 30;
  const Pack longest_step(0.04);
  const Pack smallest(0.4);
  Pack largest(1.0);
  if (any(state.packing > 0.6)) {
    largest = select(state.packing > 0.6, cbrt(0.6 / state.packing), largest);
  }

  Pack d = clip(start, smallest, largest);
  PackMask found(false);
  PackMask moving(true);
  for (int count = 0; count < most_steps && any(moving); ++count) {
    const SecondOrder F = bound_near(state, d);
    const Pack step = select(F.c[2] > 0.0, -0.5 * F.c[1] / F.c[2], -F.c[1] * 1e300);
    const Pack next = clip(d + clip(step, -longest_step, longest_step), smallest, largest);
    found = found | (moving & (abs(step) < 1e-8) & (F.c[2] > 0.0));
    const PackMask goes_on = moving & (abs(next - d) > 0.0) & (abs(step) >= 1e-8);
    d = select(moving, next, d);
    moving = goes_on;
  }
  // The inner maximum s of the potential solves s = exp(-alpha (1 - s)/7); d must exceed 1.3 s.
  const Pack s = d / 1.3;
  return select(found & (s > exp(state.alpha * (s - 1.0) / 7.0)), d, Pack(not_a_number));
}

/// Only the kernels of the solvers' inner loops are worth the time that inlining takes to compile.
[[gnu::flatten, gnu::noinline]] Dual bound_at(const Exp6State<Dual>& state, const Dual& d) {
  return bound_at<Dual, Dual>(state, d);
}

}  // namespace

template <Number R>
R ross_bound(const Exp6State<R>& state, const Pack& diameter) {
  const Exp6State<Pack> values{.packing = plain(state.packing),
                               .alpha = plain(state.alpha),
                               .repulsion = plain(state.repulsion),
                               .attraction = plain(state.attraction)};
  // Each step with the converged curvature makes d right to one more order. The bound is
  // stationary in d, so d to order j gives it to order 2 j + 1.
  R d(best_diameter(values, diameter));
  if constexpr (NumberTraits<R>::order > 1) {
    const Pack curvature = 2.0 * bound_near(values, plain(d)).c[2];
    for (int count = 0; count < NumberTraits<R>::order / 2; ++count) {
      d -= bound_at(state, Taylor<R, 1>(d, R(1.0))).c[1] / curvature;
    }
  }
  return state.packing * bound_at(state, d);
}

#define ORTHOBAR_INSTANTIATE(R) template R ross_bound(const Exp6State<R>&, const Pack&);
ORTHOBAR_FOR_EACH_NUMBER(ORTHOBAR_INSTANTIATE)

}  // namespace orthobar::inline ORTHOBAR_ISA
