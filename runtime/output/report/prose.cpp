#include "runtime/output/report/prose.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "lang/support/decimal.hpp"

namespace rxn {

std::string short_decimal_text(double value, int digits) {
  value = std::abs(value);
  if (!std::isfinite(value)) return std::isnan(value) ? "undefined" : "infinite";
  if (value == 0) return "0";
  const std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
  const auto mark = scientific.find('e');
  const int exponent = std::stoi(scientific.substr(mark + 1));
  const bool is_plain = exponent >= -4 && exponent < 6;
  std::string text =
      is_plain ? fmt::format("{:.{}f}", value, std::max(digits - 1 - exponent, 0)) : scientific.substr(0, mark);
  const bool is_exact = std::abs(read_decimal(scientific) - value) <= 1e-13 * value;
  if (is_exact && text.find('.') != std::string::npos) {
    text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
  }
  return is_plain ? text : fmt::format("{}e{}", text, exponent);
}

std::string Prose::number_markup(double value, int digits) const {
  return (value < 0 ? notation.sign("-") : "") + notation.number(short_decimal_text(value, digits));
}

std::string Prose::equality(const std::vector<std::string>& markups) const {
  return inline_math(fmt::format("{}", fmt::join(markups, notation.sign(" = "))));
}

std::string join_words(const std::vector<std::string>& words, std::string_view conjunction) {
  if (words.size() < 2) return words.empty() ? "" : words[0];
  return fmt::format("{} {} {}", fmt::join(words.begin(), words.end() - 1, ", "), conjunction, words.back());
}

std::string counted(std::size_t count, std::string_view singular, std::string_view plural) {
  if (count != 1 && !plural.empty()) return fmt::format("{} {}", count, plural);
  return fmt::format("{} {}{}", count, singular, count == 1 ? "" : "s");
}

}  // namespace rxn
