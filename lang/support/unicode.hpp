#pragma once

#include <string>
#include <string_view>

namespace rxn {

constexpr char32_t replacement_character = 0xFFFD;

struct Character {
  char32_t code;
  std::size_t bytes;

  /// A byte that is not UTF-8.
  [[nodiscard]] bool is_stray() const { return code == replacement_character && bytes == 1; }
};

/// How many bytes of ASCII the text starts with.
std::size_t ascii_length(std::string_view text);
inline bool is_ascii(std::string_view text) { return ascii_length(text) == text.size(); }

/// The first character of non-empty UTF-8. A stray byte gives the replacement character.
Character first_character(std::string_view text);
std::u32string code_points(std::string_view text);
std::string to_utf8(char32_t code);

bool starts_name(char32_t code);
bool continues_name(char32_t code);
bool is_name(std::string_view text);
/// Any space other than a line end, the invisible ones too.
bool is_blank(char32_t code);
bool is_minus(char32_t code);

/// In the normal form NFC.
std::string composed(std::string_view text);
/// In the normal form NFD, where each accent follows its letter.
std::string decomposed(std::string_view text);
/// One spelling for the names that look alike, such as those with either mu sign.
std::string canonical_name(std::string_view name);
std::string lower_case(std::string_view text);

inline bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

/// Columns on a terminal.
std::size_t display_width(std::string_view text);
/// With control characters and stray bytes spelt out, as in `\x1b`, so that they cannot act on a terminal.
std::string printable(std::string_view text);
/// Printable, and without accents or with `\u03b2` for what has no ASCII form. Greek letters get their names.
std::string to_ascii(std::string_view text);
/// "beta" for β, "Omega" for Ω; empty for any other character.
std::string_view greek_name(char32_t code);

/// For XML and HTML, in text or in an attribute.
std::string xml_escaped(std::string_view text);

std::string_view trim(std::string_view text);

}  // namespace rxn
