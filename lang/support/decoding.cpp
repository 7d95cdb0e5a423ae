#include "lang/support/decoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <cstdint>

#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

std::string convert(std::string bytes, const char* encoding, std::size_t unit) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return bytes;
  std::string text(3 * bytes.size() + 4, '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t from_left = bytes.size();
  std::size_t to_left = text.size();
  while (from_left > 0 && iconv(converter, &from, &from_left, &to, &to_left) == static_cast<std::size_t>(-1)) {
    const std::size_t skipped = std::min(unit, from_left);
    from += skipped;
    from_left -= skipped;
    to = std::ranges::copy(std::string_view("\uFFFD"), to).out;
    to_left -= 3;
  }
  iconv_close(converter);
  text.resize(text.size() - to_left);
  return text;
}

bool is_utf8(std::string_view text) {
  for (text.remove_prefix(ascii_length(text)); !text.empty(); text.remove_prefix(ascii_length(text))) {
    const Character character = first_character(text);
    if (character.is_stray()) return false;
    text.remove_prefix(character.bytes);
  }
  return true;
}

/// Only the words that are not ASCII go through the library, as most of a large file is.
std::string with_words_composed(std::string_view text) {
  std::string result;
  while (!is_ascii(text)) {
    // An accent joins the letter before it.
    const std::size_t first = ascii_length(text);
    const std::size_t begin = first == 0 ? 0 : first - 1;
    const std::size_t end = std::min(text.find(' ', first), text.size());
    result += text.substr(0, begin);
    result += composed(text.substr(begin, end - begin));
    text.remove_prefix(end);
  }
  return result += text;
}

std::string as_utf8(std::string bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return convert(std::move(bytes), "UTF-32LE", 4);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return convert(std::move(bytes), "UTF-32BE", 4);
  const auto zeros_from = [&](std::size_t first) {
    const std::size_t sample = std::min<std::size_t>(bytes.size(), 200);
    std::size_t zeros = 0;
    for (std::size_t i = first; i < sample; i += 2) zeros += bytes[i] == '\0' ? 1 : 0;
    return 4 * zeros > sample;
  };
  if (bytes.starts_with("\xFF\xFE") || zeros_from(1)) return convert(std::move(bytes), "UTF-16LE", 2);
  if (bytes.starts_with("\xFE\xFF") || zeros_from(0)) return convert(std::move(bytes), "UTF-16BE", 2);
  if (is_utf8(bytes)) return bytes;
  if (bytes.starts_with("\uFEFF")) bytes.erase(0, 3);
  return convert(std::move(bytes), "WINDOWS-1252", 1);
}

}  // namespace

std::string decode_text(std::string bytes) {
  std::string text = as_utf8(std::move(bytes));
  if (text.starts_with("\uFEFF")) text.erase(0, 3);
  constexpr char dos_end_of_file = '\x1A';
  while (text.ends_with(dos_end_of_file) || text.ends_with('\0')) text.pop_back();
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
  if (is_ascii(text)) return text;
  return with_words_composed(text);
}

}  // namespace rxn
