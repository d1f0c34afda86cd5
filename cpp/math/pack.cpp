#include "math/pack.hpp"

namespace orthobar::inline ORTHOBAR_ISA {

Pack expm1(Pack x) { return xsimd::expm1(x); }
Pack log(Pack x) { return xsimd::log(x); }
Pack log1p(Pack x) { return xsimd::log1p(x); }
Pack cbrt(Pack x) { return xsimd::cbrt(x); }

}  // namespace orthobar::inline ORTHOBAR_ISA
