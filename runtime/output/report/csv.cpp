#include "runtime/output/report/csv.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

void append_number(std::string& text, double value) {
  constexpr std::size_t longest_double = 32;
  std::array<char, longest_double> digits{};
  // Neither a NaN nor a zero has a sign that means anything here.
  const double plain = std::isnan(value) ? std::abs(value) : value + 0.0;
  const bool is_ordinary = std::abs(plain) >= 1e-4 && std::abs(plain) < 1e15;
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), plain,
                                           is_ordinary ? std::chars_format::fixed : std::chars_format::general)
                                 .ptr);
}

}  // namespace

Columns usual_columns(const Model& model) {
  Columns columns;
  for (const auto* list : {&model.species, &model.formulas}) {
    for (const Quantity& quantity : *list) {
      if (quantity.names_reaction) continue;
      columns.names.push_back(quantity.name());
      columns.values.push_back(list == &model.species ? quantity.symbol : quantity.value.value_or(0));
    }
  }
  return columns;
}

std::string csv_header(std::span<const std::string> names) {
  std::string line;
  for (const std::string& name : names) {
    if (!line.empty()) line += ',';
    const bool is_quoted = name.find_first_of(",\"") != std::string::npos;
    if (is_quoted) line += '"';
    if (name.find_first_of("=+-@") == 0) line += ' ';
    for (const char byte : printable(name)) line.append(byte == '"' ? 2 : 1, byte);
    if (is_quoted) line += '"';
  }
  return line + '\n';
}

void append_row(std::string& text, double first, std::span<const double> rest) {
  append_number(text, first);
  for (const double value : rest) {
    text += ',';
    append_number(text, value);
  }
  text += '\n';
}

}  // namespace rxn
