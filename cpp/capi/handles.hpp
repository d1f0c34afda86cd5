#pragma once

#include <cstdint>
#include <cstring>
#include <memory>

#include "calls/sensitivity_calls.hpp"
#include "capi/guard.hpp"

namespace orthobar::capi {

struct Reactions {
  Chemistry chemistry;
  calls::ThermochemistrySlopes slopes{};
};

}  // namespace orthobar::capi

// To Fortran and Numba all handles are the same type, so each starts with a tag of its own. They
// share what they refer to, and so may be freed in any order.

struct orthobar_model {
  static constexpr std::uint64_t own_tag = 0x6F62'6D6F'6465'6C31;
  static constexpr std::string_view noun = "the model";

  std::uint64_t tag = own_tag;
  std::shared_ptr<const orthobar::Fluid> fluid;
};

struct orthobar_chemistry {
  static constexpr std::uint64_t own_tag = 0x6F62'6368'656D'6931;
  static constexpr std::string_view noun = "the chemistry";

  std::uint64_t tag = own_tag;
  std::shared_ptr<const orthobar::Fluid> fluid;
  std::shared_ptr<const orthobar::capi::Reactions> reactions;
};

namespace orthobar::capi {

template <class Handle>
bool is_handle(const Handle* handle) {
  if (handle == nullptr) return false;
  std::uint64_t tag = 0;
  std::memcpy(&tag, static_cast<const void*>(handle), sizeof tag);
  return tag == Handle::own_tag;
}

template <class Handle>
Handle& opened(Handle* handle, std::string_view noun = Handle::noun) {
  if (handle == nullptr) refuse_null(noun);
  if (!is_handle(handle)) refuse(text(noun, " is a handle of another kind"));
  return *handle;
}

/// Where a new handle goes. It is null until there is one.
template <class Handle>
Handle*& cleared(Handle** place) {
  return required(place, "the place for the new handle") = nullptr;
}

template <class Handle>
void free_handle(Handle* handle) {
  if (is_handle(handle)) delete handle;
}

inline void check_component(const Fluid& fluid, std::size_t component) {
  if (component < fluid.size()) return;
  refuse(text("the components are numbered 0 to ", fluid.size() - 1, ", not ", component));
}

}  // namespace orthobar::capi
