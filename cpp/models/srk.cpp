// The equation of Redlich and Kwong, as modified by Soave (1972).

#include "models/cubic.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

struct SoaveForm {
  static constexpr CubicForm form{.delta_1 = 1.0,
                                  .delta_2 = 0.0,
                                  .omega_a = 0.4274802335403414,
                                  .omega_b = 0.086640349964957722,
                                  .kappa = {0.480, 1.574, -0.176}};
};

template <class P>
using SoaveRedlichKwong = Cubic<P, SoaveForm>;

extern constexpr Schema srk = cubic::schema<SoaveRedlichKwong>("srk");

}  // namespace orthobar::inline ORTHOBAR_ISA
