#include "models/registry.hpp"

#include <array>

#include "math/isa.hpp"
#include "runtime/dispatch.hpp"

namespace orthobar {

#define ORTHOBAR_MODEL(name)  \
  inline namespace baseline { \
  extern const Schema name;   \
  }                           \
  namespace avx2 {            \
  extern const Schema name;   \
  }
#include "models/list.def"
#undef ORTHOBAR_MODEL

std::span<const Schema* const> schemas() {
  static const std::array all{
#define ORTHOBAR_MODEL(name) &ORTHOBAR_DISPATCH(name),
#include "models/list.def"
#undef ORTHOBAR_MODEL
  };
  return all;
}

}  // namespace orthobar
