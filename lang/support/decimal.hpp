#pragma once

#include <fmt/format.h>

#include <charconv>
#include <cstdlib>
#include <string>

namespace rxn {

/// The number that the text begins with, or 0. Unlike strtod, it takes a point even if a host such as Python has
/// chosen a locale with a decimal comma.
inline double read_decimal(const std::string& text) {
#ifdef __cpp_lib_to_chars
  double value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc::result_out_of_range) return value;
#endif
  return std::strtod(text.c_str(), nullptr);
}

/// To so many significant digits.
inline double rounded_to_digits(double value, int digits) {
  return read_decimal(fmt::format("{:.{}e}", value, digits - 1));
}

}  // namespace rxn
