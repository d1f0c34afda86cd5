#pragma once

#include <string_view>

namespace orthobar {

/// Whether the AVX2 kernels are in use: the processor has AVX2 and FMA, and the environment does
/// not say ORTHOBAR_SIMD=baseline. Decided once.
bool using_avx2();

/// "avx2" or "baseline".
std::string_view simd_name();

/// The instructions behind that name on this machine, such as "AVX2 + FMA" or "NEON".
std::string_view simd_instructions();

}  // namespace orthobar

/// The copy of `name` that was compiled for the instructions in use.
#ifdef ORTHOBAR_HAS_AVX2
#define ORTHOBAR_DISPATCH(name) \
  (::orthobar::using_avx2() ? ::orthobar::avx2::name : ::orthobar::baseline::name)
#else
#define ORTHOBAR_DISPATCH(name) (::orthobar::baseline::name)
#endif
