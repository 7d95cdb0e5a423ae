#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

/// Looking at text that the grammar could not read.
#include "lang/support/unicode.hpp"

namespace rxn {

constexpr std::size_t nowhere = std::string_view::npos;

inline bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
inline bool is_capital(char byte) { return byte >= 'A' && byte <= 'Z'; }
inline bool is_small_letter(char byte) { return byte >= 'a' && byte <= 'z'; }
inline bool is_whole_number(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }
inline bool holds(std::string_view text, std::string_view part) { return text.find(part) != nowhere; }
inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// Zero for empty text.
char32_t first_code(std::string_view text);
char32_t last_code(std::string_view text);
bool is_one_of(char32_t code, std::u32string_view codes);
bool is_times(char32_t code);

/// Without the blanks at that end. A line end is no blank.
std::string_view after_blanks(std::string_view text);
std::string_view before_blanks(std::string_view text);
/// The letters and digits at that end.
std::string_view leading_word(std::string_view text);
std::string_view trailing_word(std::string_view text);
/// Every name, as a part of the text. That in `2A` is `A`, and `1e5` has none.
std::vector<std::string_view> names_in(std::string_view text);
/// Whether it is "beta", "Omega" or the like.
bool is_greek_word(std::string_view word);

/// The first of the bytes that stands outside all brackets.
std::size_t find_outside_brackets(std::string_view text, std::string_view bytes);
/// At each such separator. The parts are trimmed.
std::vector<std::string_view> split_outside_brackets(std::string_view text, char separator);
/// Where the bracket that the text starts with is closed.
std::size_t closing_bracket(std::string_view text);
/// In brackets, unless it is one name or number, or has them.
std::string bracketed(std::string_view expression);
/// Whether there is an arrow's head, of this language or another.
bool holds_arrow(std::string_view text);

/// With spaces in place of each comment, and of what stands between double quotes, so that offsets are kept.
std::string without_comments(std::string_view text);

}  // namespace rxn
