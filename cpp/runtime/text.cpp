#include "runtime/text.hpp"

#include <array>
#include <charconv>
#include <cmath>

namespace orthobar {

std::string digits(double value, int significant) {
  if (std::isnan(value)) return "nan";
  std::array<char, 32> buffer{};
  const auto written = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value,
                                     std::chars_format::general, significant);
  return {buffer.data(), written.ptr};
}

std::string limit_beside(double limit, double value) {
  int significant = 5;
  while (significant < 17 && digits(limit, significant) == digits(value, significant)) {
    ++significant;
  }
  return digits(limit, significant);
}

}  // namespace orthobar
