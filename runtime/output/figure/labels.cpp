#include "runtime/output/figure/labels.hpp"

#include <fmt/format.h>

#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

double character_width(char32_t code) {
  if (std::u32string_view(U" .,:;'!|ijlIft()[]/·-r").find(code) != std::u32string_view::npos) return 0.36;
  if (std::u32string_view(U"mwMW=+−±×<>→%&").find(code) != std::u32string_view::npos) return 0.88;
  if (code >= 'A' && code <= 'Z') return 0.72;
  return code < 0x300 ? 0.62 : std::min(1.05, 0.66 * static_cast<double>(display_width(to_utf8(code))));
}

}  // namespace

NameParts split_name(const Expr& symbol) {
  const std::u32string codes = code_points(symbol.name());
  std::size_t stem_end = codes.find(U'_', 1);
  std::size_t subscript_begin = stem_end + 1;
  if (stem_end == std::u32string::npos || subscript_begin == codes.size()) {
    stem_end = subscript_begin = codes.find_last_not_of(U"0123456789₀₁₂₃₄₅₆₇₈₉") + 1;
  }
  NameParts parts;
  for (const char32_t code : codes.substr(0, stem_end)) parts.stem += to_utf8(code);
  for (const char32_t code : codes.substr(subscript_begin))
    parts.subscript += to_utf8(code >= U'₀' && code <= U'₉' ? code - U'₀' + '0' : code);
  for (char32_t letter = U'Α'; letter <= U'ω'; ++letter) {
    // Capitals such as Pi, Mu and Nu are more often chemistry than Greek.
    const bool is_distinct =
        letter >= U'α' || std::u32string_view(U"ΓΔΘΛΣΦΨΩ").find(letter) != std::u32string_view::npos;
    if (is_distinct && !parts.stem.empty() && greek_name(letter) == parts.stem) parts.stem = to_utf8(letter);
  }
  return parts;
}

std::string LabelNotation::name(const Expr& symbol) const {
  const auto [stem, subscript] = split_name(symbol);
  return markup::italic + stem + markup::subscript + subscript + markup::upright;
}

std::string LabelNotation::number(const std::string& decimal) const {
  const auto mark = decimal.find('e');
  if (mark == std::string::npos) return decimal;
  const int exponent = std::atoi(decimal.c_str() + mark + 1);  // NOLINT(cert-err34-c): we wrote these digits
  const std::string mantissa = decimal.substr(0, mark);
  return fmt::format("{}10{}{}{}{}", mantissa == "1" ? "" : mantissa + "×", markup::superscript,
                     exponent < 0 ? "−" : "", std::abs(exponent), markup::upright);
}

std::string LabelNotation::power(const std::string& base, const std::string& exponent) const {
  const std::string text = plain_text(exponent);
  // Labels have one level of raised text, and digits are raised by Unicode itself.
  if (text.size() != 1 || (text[0] >= '0' && text[0] <= '9')) return UnicodeNotation::power(base, exponent);
  return base + markup::superscript + text + markup::upright;
}

std::string label_of(const Expr& expr) { return print(expr, LabelNotation()); }

std::string label_of(double value, int digits) {
  if (!std::isfinite(value)) return std::isnan(value) ? "undefined" : "∞";
  const Rational rounded = Rational::from_decimal(fmt::format("{:.{}e}", std::abs(value), digits - 1));
  return (value < 0 ? "−" : "") + LabelNotation().number(rounded.to_decimal().value_or(""));
}

std::string plain_text(const std::string& label) {
  std::string text;
  for (const markup::Run& run : markup::runs(label)) text += (run.style == markup::superscript ? "^" : "") + run.text;
  return text;
}

double label_width(const std::string& label, double size) {
  double width = 0;
  for (const markup::Run& run : markup::runs(label)) {
    for (const char32_t code : code_points(run.text)) width += character_width(code) * markup::scale(run.style);
  }
  return width * size;
}

std::string shortened_label(const std::string& label, double size, double width) {
  if (label_width(label, size) <= width) return label;
  std::string kept;
  for (const char32_t code : code_points(label)) {
    if (label_width(kept, size) + 2 * size > width) break;
    kept += to_utf8(code);
  }
  return kept + markup::upright + "…";
}

std::vector<std::string> wrapped_label(const std::string& label, double size, double width) {
  std::vector<std::string> lines;
  for (std::size_t begin = 0; begin < label.size();) {
    const std::size_t end = std::min(label.find(' ', begin), label.size());
    const std::string word = shortened_label(label.substr(begin, end - begin), size, width);
    if (!lines.empty() && label_width(lines.back() + " " + word, size) <= width) {
      lines.back() += " " + word;
    } else {
      lines.push_back(word);
    }
    begin = end + 1;
  }
  return lines;
}

}  // namespace rxn
