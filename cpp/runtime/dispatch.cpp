#include "runtime/dispatch.hpp"

#include <cstdlib>

#include "runtime/errors.hpp"
#include "runtime/text.hpp"

namespace orthobar {
namespace {

bool processor_has_avx2() {
#ifdef ORTHOBAR_HAS_AVX2
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return false;
#endif
}

bool choose_avx2() {
  const char* setting = std::getenv("ORTHOBAR_SIMD");
  const std::string_view wanted = setting != nullptr ? setting : "";
  if (wanted.empty() || wanted == "auto") return processor_has_avx2();
  if (wanted == "baseline") return false;
  if (wanted != "avx2") {
    refuse(text("ORTHOBAR_SIMD must be auto, baseline or avx2, not '", wanted, "'"));
  }
  if (!processor_has_avx2()) refuse("ORTHOBAR_SIMD is avx2, but this processor has no AVX2");
  return true;
}

}  // namespace

bool using_avx2() {
  static const bool chosen = choose_avx2();
  return chosen;
}

std::string_view simd_name() { return using_avx2() ? "avx2" : "baseline"; }

std::string_view simd_instructions() {
#ifdef __aarch64__
  return "NEON";
#else
  return using_avx2() ? "AVX2 + FMA" : "SSE2";
#endif
}

}  // namespace orthobar
