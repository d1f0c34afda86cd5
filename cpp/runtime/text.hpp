#pragma once

#include <concepts>
#include <string>
#include <string_view>

namespace orthobar {

/// `value` to that many significant digits, whatever the locale.
std::string digits(double value, int significant);

/// A limit to five digits, or to as many more as tell it from the value that broke it.
std::string limit_beside(double limit, double value);

inline void append(std::string& out, std::string_view piece) { out += piece; }
inline void append(std::string& out, double piece) { out += digits(piece, 12); }
template <std::integral Integer>
void append(std::string& out, Integer piece) {
  out += std::to_string(piece);
}

/// The pieces of a message, words and numbers, run together.
template <class... Pieces>
std::string text(const Pieces&... pieces) {
  std::string out;
  (append(out, pieces), ...);
  return out;
}

/// "a, b, c" from `describe(item)` of each item.
template <class Items, class Function>
std::string listed(const Items& items, Function describe) {
  std::string out;
  for (const auto& item : items) {
    if (!out.empty()) out += ", ";
    append(out, describe(item));
  }
  return out;
}

template <class Items>
std::string listed(const Items& items) {
  return listed(items, [](const auto& item) { return item; });
}

}  // namespace orthobar
