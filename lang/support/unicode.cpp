#include "lang/support/unicode.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <memory>

namespace rxn {
namespace {

constexpr char32_t last_ascii = 0x7F;

utf8proc_category_t category(char32_t code) { return utf8proc_category(static_cast<utf8proc_int32_t>(code)); }

/// With nothing to escape or measure.
bool is_plain(std::string_view text) {
  return std::ranges::all_of(text, [](char byte) { return byte >= ' ' && byte <= '~'; });
}

bool is_control(char32_t code) {
  const bool reorders_text = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return category(code) == UTF8PROC_CATEGORY_CC || reorders_text || code == 0x2028 || code == 0x2029 ||
         code == 0xFFFE || code == 0xFFFF;
}

template <class Visitor>
void for_each_character(std::string_view text, Visitor visitor) {
  while (!text.empty()) {
    const Character character = first_character(text);
    visitor(character, text.substr(0, character.bytes));
    text.remove_prefix(character.bytes);
  }
}

std::string map_text(std::string_view text, int options) {
  utf8proc_uint8_t* mapped = nullptr;
  const auto length = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &mapped,
                                   static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(mapped, &std::free);
  return length < 0 ? std::string(text) : std::string(reinterpret_cast<const char*>(mapped), length);
}

}  // namespace

std::size_t ascii_length(std::string_view text) {
  constexpr std::uint64_t high_bits = 0x8080808080808080;
  std::size_t length = 0;
  for (std::uint64_t word = 0; length + sizeof word <= text.size(); length += sizeof word) {
    std::memcpy(&word, text.data() + length, sizeof word);
    if ((word & high_bits) != 0) break;
  }
  while (length < text.size() && static_cast<unsigned char>(text[length]) <= last_ascii) ++length;
  return length;
}

Character first_character(std::string_view text) {
  if (static_cast<unsigned char>(text[0]) <= last_ascii) return {static_cast<char32_t>(text[0]), 1};
  utf8proc_int32_t code = 0;
  const auto bytes = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &code);
  if (bytes <= 0) return {replacement_character, 1};
  return {static_cast<char32_t>(code), static_cast<std::size_t>(bytes)};
}

std::u32string code_points(std::string_view text) {
  std::u32string codes;
  for_each_character(text, [&](Character character, auto) { codes += character.code; });
  return codes;
}

std::string to_utf8(char32_t code) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), bytes.data());
  return {bytes.begin(), bytes.begin() + length};
}

bool starts_name(char32_t code) {
  if (code <= last_ascii) return code == '_' || ((code | 0x20U) >= 'a' && (code | 0x20U) <= 'z');
  return category(code) >= UTF8PROC_CATEGORY_LU && category(code) <= UTF8PROC_CATEGORY_LO;
}

bool continues_name(char32_t code) {
  if (code <= last_ascii) return starts_name(code) || (code >= '0' && code <= '9');
  return (category(code) >= UTF8PROC_CATEGORY_LU && category(code) <= UTF8PROC_CATEGORY_ND) ||
         (code >= U'₀' && code <= U'₉');
}

bool is_name(std::string_view text) {
  const std::u32string codes = code_points(text);
  return !codes.empty() && starts_name(codes[0]) && std::ranges::all_of(codes, continues_name);
}

bool is_blank(char32_t code) {
  if (code <= last_ascii) return code == ' ' || code == '\t' || code == '\f' || code == '\v';
  return category(code) == UTF8PROC_CATEGORY_ZS || (code >= 0x200B && code <= 0x200F) || code == 0x2060 ||
         code == 0xFEFF || code == 0xAD;
}

bool is_minus(char32_t code) { return code == '-' || code == U'−' || (code >= U'‐' && code <= U'―') || code == U'－'; }

std::string composed(std::string_view text) {
  return map_text(text, UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_NLF2LF);
}

std::string decomposed(std::string_view text) { return map_text(text, UTF8PROC_STABLE | UTF8PROC_DECOMPOSE); }

std::string canonical_name(std::string_view name) {
  if (is_ascii(name)) return std::string(name);
  std::string text;
  for_each_character(name, [&](Character c, auto bytes) { text += c.code == 0xB5 ? "\u03BC" : bytes; });
  return text;
}

std::string lower_case(std::string_view text) { return map_text(text, UTF8PROC_CASEFOLD); }

std::size_t display_width(std::string_view text) {
  if (is_plain(text)) return text.size();
  std::size_t width = 0;
  for_each_character(text, [&](Character c, auto bytes) {
    width += is_plain(bytes) ? 1 : utf8proc_charwidth(static_cast<int>(c.code));
  });
  return width;
}

std::string printable(std::string_view text) {
  if (is_plain(text)) return std::string(text);
  std::string shown;
  for_each_character(text, [&](Character character, std::string_view bytes) {
    if (character.code == '\t') {
      shown += ' ';
    } else if (!character.is_stray() && !is_control(character.code)) {
      shown += bytes;
    } else if (character.bytes == 1) {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(bytes[0]));
    } else {
      shown += fmt::format("\\u{:04x}", static_cast<unsigned>(character.code));
    }
  });
  return shown;
}

std::string_view greek_name(char32_t code) {
  static constexpr auto lower = std::to_array<std::string_view>(
      {"alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
       "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "varsigma",
       "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"});
  static constexpr auto upper = std::to_array<std::string_view>(
      {"Alpha", "Beta",   "Gamma",   "Delta", "Epsilon", "Zeta",    "Eta",  "Theta", "Iota",
       "Kappa", "Lambda", "Mu",      "Nu",    "Xi",      "Omicron", "Pi",   "Rho",   "",
       "Sigma", "Tau",    "Upsilon", "Phi",   "Chi",     "Psi",     "Omega"});
  if (code >= U'α' && code <= U'ω') return lower[code - U'α'];
  return code >= U'Α' && code <= U'Ω' ? upper[code - U'Α'] : "";
}

std::string to_ascii(std::string_view text) {
  static constexpr auto signs = std::to_array<std::pair<char32_t, std::string_view>>({{U'·', "*"},
                                                                                      {U'×', "*"},
                                                                                      {U'→', "->"},
                                                                                      {U'←', "<-"},
                                                                                      {U'±', "+/-"},
                                                                                      {U'≤', "<="},
                                                                                      {U'≥', ">="},
                                                                                      {U'≠', "!="},
                                                                                      {U'≈', "~"},
                                                                                      {U'∅', "0"},
                                                                                      {U'“', "\""},
                                                                                      {U'”', "\""},
                                                                                      {U'‘', "'"},
                                                                                      {U'’', "'"},
                                                                                      {U'⇌', "<=>"}});
  if (is_plain(text)) return std::string(text);
  std::string ascii;
  for_each_character(printable(text), [&](Character character, std::string_view bytes) {
    const auto* sign = std::ranges::find(signs, character.code, [](const auto& pair) { return pair.first; });
    if (character.bytes == 1) {
      ascii += bytes;
    } else if (is_minus(character.code)) {
      ascii += '-';
    } else if (sign != signs.end()) {
      ascii += sign->second;
    } else if (const auto greek = greek_name(character.code); !greek.empty()) {
      ascii += greek;
    } else if (auto bare = map_text(bytes, UTF8PROC_COMPAT | UTF8PROC_DECOMPOSE | UTF8PROC_STRIPMARK); is_ascii(bare)) {
      ascii += bare;
    } else {
      ascii += fmt::format("\\u{:04x}", static_cast<unsigned>(character.code));
    }
  });
  return ascii;
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char byte : printable(text)) {
    switch (byte) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      default: escaped += byte;
    }
  }
  return escaped;
}

std::string_view trim(std::string_view text) {
  const auto first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return text.substr(0, 0);
  return text.substr(first, text.find_last_not_of(" \t\n") - first + 1);
}

}  // namespace rxn
