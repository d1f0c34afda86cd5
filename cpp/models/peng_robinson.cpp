// Peng and Robinson (1976).

#include "models/cubic.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

struct PengRobinsonForm {
  static constexpr CubicForm form{.delta_1 = 1.0 + std::numbers::sqrt2,
                                  .delta_2 = 1.0 - std::numbers::sqrt2,
                                  .omega_a = 0.45723552892138219,
                                  .omega_b = 0.077796073903888456,
                                  .kappa = {0.37464, 1.54226, -0.26992}};
};

template <class P>
using PengRobinson = Cubic<P, PengRobinsonForm>;

extern constexpr Schema peng_robinson = cubic::schema<PengRobinson>("peng-robinson");

}  // namespace orthobar::inline ORTHOBAR_ISA
