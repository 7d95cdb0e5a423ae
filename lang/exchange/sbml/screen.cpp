#include "lang/exchange/sbml/screen.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "lang/exchange/sbml/translation.hpp"

namespace rxn::sbml {
namespace {

constexpr std::size_t deepest_element = 1000;

struct Tag {
  enum class Type : std::uint8_t { opening, closing, other };
  Type type;
  std::string_view name;
  std::size_t length;
};

/// A '>' between quotes does not end a tag.
std::size_t closing_bracket(std::string_view text) {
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
std::optional<Tag> first_tag(std::string_view text) {
  using Pair = std::pair<std::string_view, std::string_view>;
  for (const auto& [opening, closing] : {Pair("<!--", "-->"), Pair("<![CDATA[", "]]>"), Pair("<?", "?>")}) {
    if (!text.starts_with(opening)) continue;
    const auto end = text.find(closing, opening.size());
    if (end == std::string_view::npos) return std::nullopt;
    return Tag{Tag::Type::other, "", end + closing.size()};
  }
  const auto end = closing_bracket(text);
  if (end == std::string_view::npos) return std::nullopt;
  if (text[end - 1] == '/') return Tag{Tag::Type::other, "", end + 1};
  const bool closes = text[1] == '/';
  const std::string_view inside = text.substr(0, end).substr(closes ? 2 : 1);
  return Tag{closes ? Tag::Type::closing : Tag::Type::opening, inside.substr(0, inside.find_first_of(" \t\n")),
             end + 1};
}

class Screen {
 public:
  explicit Screen(std::string_view xml) : xml_(xml) {}

  std::string run() {
    for (at_ = xml_.find('<'); at_ != std::string_view::npos; at_ = xml_.find('<', at_)) {
      const std::string_view rest = xml_.substr(at_);
      if (rest.starts_with("<!DOCTYPE") || rest.starts_with("<!ENTITY"))
        refuse("a DOCTYPE or an entity is not supported: SBML has none, and none is ever fetched");
      const auto tag = first_tag(rest);
      if (!tag) break;
      if (tag->type == Tag::Type::opening) open(*tag);
      if (tag->type == Tag::Type::closing) close(*tag);
      at_ += tag->length;
    }
    return kept_ += xml_.substr(copied_);
  }

 private:
  struct Element {
    std::string_view name;
    std::size_t begin;
  };

  [[noreturn]] void refuse(std::string message) const {
    throw Refusal{1 + static_cast<std::size_t>(std::ranges::count(xml_.substr(0, at_), '\n')), std::move(message)};
  }

  void open(const Tag& tag) {
    if (open_.size() == deepest_element)
      refuse(fmt::format("elements are nested deeper than the limit of {} levels", deepest_element));
    if (!remark_depth_ && (tag.name == "notes" || tag.name == "annotation")) remark_depth_ = open_.size();
    open_.push_back({tag.name, at_});
  }

  void close(const Tag& tag) {
    if (open_.empty()) return;
    const Element element = open_.back();
    open_.pop_back();
    // Tags that do not match stay, for the parser to report.
    if (element.name != tag.name) remark_depth_.reset();
    if (remark_depth_ != open_.size()) return;
    remark_depth_.reset();
    const std::string_view remark = xml_.substr(element.begin, at_ + tag.length - element.begin);
    if (remark.find(own_namespace) != std::string_view::npos) return;
    kept_ += xml_.substr(copied_, element.begin - copied_);
    kept_.append(std::ranges::count(remark, '\n'), '\n');
    copied_ = element.begin + remark.size();
  }

  std::string_view xml_;
  std::string kept_;
  std::size_t at_ = 0;
  std::size_t copied_ = 0;
  std::vector<Element> open_;
  /// Of the outermost open notes or annotation.
  std::optional<std::size_t> remark_depth_;
};

}  // namespace

std::string screened(std::string_view xml) { return Screen(xml).run(); }

}  // namespace rxn::sbml
