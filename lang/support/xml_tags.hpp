#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

/// Enough of XML to walk over its tags, without loading a parser. It checks nothing.
namespace rxn::xml {

struct Tag {
  enum class Type : std::uint8_t { opening, closing, empty, other };
  Type type;
  std::string_view name;
  std::size_t length;
};

/// A '>' between quotes does not end a tag.
inline std::size_t closing_bracket(std::string_view text) {
  char quote = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '>' && quote == 0) return i;
    if (text[i] == quote) {
      quote = 0;
    } else if (quote == 0 && (text[i] == '"' || text[i] == '\'')) {
      quote = text[i];
    }
  }
  return std::string_view::npos;
}

/// Of text that starts with '<'. Nothing if it has no end, which is for the parser to report.
inline std::optional<Tag> first_tag(std::string_view text) {
  using Pair = std::pair<std::string_view, std::string_view>;
  for (const auto& [opening, closing] : {Pair("<!--", "-->"), Pair("<![CDATA[", "]]>"), Pair("<?", "?>")}) {
    if (!text.starts_with(opening)) continue;
    const auto end = text.find(closing, opening.size());
    if (end == std::string_view::npos) return std::nullopt;
    return Tag{Tag::Type::other, "", end + closing.size()};
  }
  const auto end = closing_bracket(text);
  if (end == std::string_view::npos) return std::nullopt;
  if (text[end - 1] == '/') return Tag{Tag::Type::empty, text.substr(1, text.find_first_of(" \t\r\n/") - 1), end + 1};
  const bool closes = text[1] == '/';
  const std::string_view inside = text.substr(0, end).substr(closes ? 2 : 1);
  return Tag{closes ? Tag::Type::closing : Tag::Type::opening, inside.substr(0, inside.find_first_of(" \t\r\n")),
             end + 1};
}

/// Without the prefix of its namespace.
inline std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

/// As it is written, with any entities. Empty if the tag has none of that name.
inline std::string_view attribute(std::string_view tag, std::string_view name) {
  for (auto open = tag.find_first_of("\"'"); open != std::string_view::npos; open = tag.find_first_of("\"'")) {
    const auto close = tag.find(tag[open], open + 1);
    if (close == std::string_view::npos) break;
    std::string_view key = tag.substr(0, open);
    key = key.substr(0, key.find_last_not_of("= \t\r\n") + 1);
    if (local_name(key.substr(key.find_last_of(" \t\r\n") + 1)) == name) return tag.substr(open + 1, close - open - 1);
    tag.remove_prefix(close + 1);
  }
  return "";
}

}  // namespace rxn::xml
