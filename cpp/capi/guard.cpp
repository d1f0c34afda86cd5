#include "capi/guard.hpp"

#include <algorithm>
#include <array>
#include <new>

#include "runtime/text.hpp"

namespace orthobar::capi {
namespace {

static_assert(static_cast<int>(Status::bad_input) == ORTHOBAR_BAD_INPUT &&
              static_cast<int>(Status::no_solution) == ORTHOBAR_NO_SOLUTION &&
              static_cast<int>(Status::not_converged) == ORTHOBAR_NOT_CONVERGED);

// Of fixed size, so that even a lack of memory can be reported.
thread_local std::array<char, 1024> latest_message{};

/// `position`, moved back to the start of a UTF-8 character.
std::size_t character_start(std::string_view message, std::size_t position) {
  const auto continues = [&] { return (message[position] & 0xC0) == 0x80; };
  for (int step = 0; step < 3 && continues(); ++step) --position;
  return position;
}

}  // namespace

int report(int status, std::string_view message) noexcept {
  char* end = latest_message.data();
  const auto put = [&](std::string_view piece) {
    end = std::ranges::replace_copy(piece, end, '\0', '?').out;
  };
  if (message.size() >= latest_message.size()) {  // It quotes a long name; the cause is at an end.
    constexpr std::size_t kept = 500;
    put({message.begin(), message.begin() + character_start(message, kept)});
    put(" ... ");
    message.remove_prefix(character_start(message, message.size() - kept));
  }
  put(message);
  *end = '\0';
  return status;
}

int report_exception() noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return report(static_cast<int>(error.status()), error.what());
  } catch (const std::bad_alloc&) {
    return report(ORTHOBAR_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return report(ORTHOBAR_INTERNAL_ERROR, error.what());
  } catch (...) {
    return report(ORTHOBAR_INTERNAL_ERROR, "an unknown exception");
  }
}

void refuse_null(std::string_view name) { refuse(text(name, " is a null pointer")); }

void require_array(const void* data, std::size_t length, std::string_view name) {
  if (length > longest_array) refuse(text(name, " cannot have a length of ", length));
  if (data == nullptr && length > 0) refuse_null(name);
}

}  // namespace orthobar::capi

int orthobar_abi_version() { return ORTHOBAR_ABI_VERSION; }

const char* orthobar_version() { return ORTHOBAR_VERSION; }

const char* orthobar_message() { return orthobar::capi::latest_message.data(); }
