#include "lang/syntax/scanning.hpp"

#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

std::string_view last_character(std::string_view text) {
  std::size_t begin = text.size() - 1;
  while (begin > 0 && is_continuation_byte(text[begin])) --begin;
  return text.substr(begin);
}

int depth_change(char byte) {
  return static_cast<int>(holds("([{", {&byte, 1})) - static_cast<int>(holds(")]}", {&byte, 1}));
}

}  // namespace

char32_t first_code(std::string_view text) { return text.empty() ? 0 : first_character(text).code; }

char32_t last_code(std::string_view text) { return text.empty() ? 0 : first_code(last_character(text)); }

bool is_one_of(char32_t code, std::u32string_view codes) { return codes.find(code) != nowhere; }

bool is_times(char32_t code) { return is_one_of(code, U"*·×⋅∗∙•"); }

std::string_view after_blanks(std::string_view text) {
  while (is_blank(first_code(text))) text.remove_prefix(first_character(text).bytes);
  return text;
}

std::string_view before_blanks(std::string_view text) {
  while (is_blank(last_code(text))) text.remove_suffix(last_character(text).size());
  return text;
}

std::string_view leading_word(std::string_view text) {
  std::string_view rest = text;
  while (continues_name(first_code(rest))) rest.remove_prefix(first_character(rest).bytes);
  return text.substr(0, text.size() - rest.size());
}

std::string_view trailing_word(std::string_view text) {
  std::string_view rest = text;
  while (continues_name(last_code(rest))) rest.remove_suffix(last_character(rest).size());
  return text.substr(rest.size());
}

std::vector<std::string_view> names_in(std::string_view text) {
  std::vector<std::string_view> names;
  for (bool follows_digit = false; !text.empty();) {
    const bool is_exponent =
        follows_digit && text[0] == 'e' && text.size() > 1 && (is_digit(text[1]) || text[1] == '-' || text[1] == '+');
    follows_digit = is_digit(text[0]);
    if (starts_name(first_code(text)) && !is_exponent) {
      text.remove_prefix(names.emplace_back(leading_word(text)).size());
    } else {
      text.remove_prefix(first_character(text).bytes);
    }
  }
  return names;
}

bool is_greek_word(std::string_view word) {
  for (char32_t code = U'Α'; code <= U'ω'; ++code) {
    if (!word.empty() && greek_name(code) == word) return true;
  }
  return false;
}

std::size_t find_outside_brackets(std::string_view text, std::string_view bytes) {
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (depth == 0 && holds(bytes, text.substr(i, 1))) return i;
    depth += depth_change(text[i]);
  }
  return nowhere;
}

std::vector<std::string_view> split_outside_brackets(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (true) {
    const std::size_t end = find_outside_brackets(text, {&separator, 1});
    parts.push_back(before_blanks(after_blanks(text.substr(0, end))));
    if (end == nowhere) return parts;
    text.remove_prefix(end + 1);
  }
}

std::size_t closing_bracket(std::string_view text) {
  if (text.empty() || depth_change(text[0]) != 1) return nowhere;
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((depth += depth_change(text[i])) == 0) return i;
  }
  return nowhere;
}

std::string bracketed(std::string_view expression) {
  const bool is_number = expression.find_first_not_of("0123456789.") == nowhere;
  const bool has_brackets = expression.starts_with('(') && closing_bracket(expression) == expression.size() - 1;
  return is_number || has_brackets || is_name(expression) ? std::string(expression)
                                                          : "(" + std::string(expression) + ")";
}

bool holds_arrow(std::string_view text) {
  return holds(text, "->") || holds(text, "=>") || holds(text, "<-") || holds(text, "<=(") ||
         (!is_ascii(text) &&
          (holds(text, "−>") || holds(text, "–>") || code_points(text).find_first_of(U"→⟶⇒⟹←⟵↔⟷⇌⇋⇄⇆") != nowhere));
}

std::string without_comments(std::string_view text) {
  std::string code(text);
  for (std::size_t i = 0; (i = text.find_first_of("#\"", i)) != nowhere;) {
    const bool is_string = text[i] == '"';
    const std::size_t begin = is_string ? i + 1 : i;
    const std::size_t end = std::min(text.find_first_of(is_string ? "\"\n" : "\n", begin), text.size());
    code.replace(begin, end - begin, end - begin, ' ');
    i = end + 1;
  }
  return code;
}

}  // namespace rxn
