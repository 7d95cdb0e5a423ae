#include "runtime/output/report/text_page.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

constexpr std::size_t column_gap = 3;

class AsciiNotation final : public Notation {
 public:
  [[nodiscard]] std::string name(const Expr& symbol) const override { return to_ascii(symbol.name()); }
};

const Notation& notation_for(TextStyle style) {
  static const UnicodeNotation unicode;
  static const AsciiNotation ascii;
  return style.unicode ? static_cast<const Notation&>(unicode) : ascii;
}

/// With the space before it. A sign stays with the term after it.
std::size_t word_length(std::string_view text) {
  const std::size_t length = std::min(text.find(' ', 1), text.size());
  const std::string_view word = trim(text.substr(0, length));
  return word == "+" || word == "-" || word == "−" || word == "=" ? text.find(' ', length + 1) : length;
}

std::size_t item_length(std::string_view text) {
  const std::size_t end = std::min(text.find(", "), text.find("; "));
  return end == std::string_view::npos ? end : end + 1;
}

}  // namespace

TextPage::TextPage(TerminalStyle style) : Prose(notation_for(style), style.wording), style_(style) {}

std::string TextPage::text(std::string_view plain) const { return style_.unicode ? printable(plain) : to_ascii(plain); }

std::string TextPage::painted(Ink ink, std::string_view content) const {
  if (!style_.colour || content.empty()) return std::string(content);
  return fmt::format("\x1b[{}m{}\x1b[0m", static_cast<int>(ink), content);
}

std::size_t TextPage::width_of(std::string_view content) {
  std::size_t width = 0;
  for (auto code = content.find('\x1b'); code != std::string_view::npos; code = content.find('\x1b')) {
    width += display_width(content.substr(0, code));
    content.remove_prefix(content.find('m', code) + 1);
  }
  return width + display_width(content);
}

void TextPage::heading(std::string_view title, std::string_view remark) {
  if (!content_.empty()) content_ += '\n';
  line(painted(Ink::bold, title) + (remark.empty() ? "" : fmt::format(" ({})", remark)), 0);
}

void TextPage::line(std::string_view content, std::size_t indent, std::size_t hang) {
  wrap(content, indent, hang, content.find(" = ") != std::string_view::npos && !content.ends_with('.'));
}

void TextPage::wrap(std::string_view content, std::size_t indent, std::size_t hang, bool is_list) {
  content_.append(indent, ' ');
  if (indent + content.size() <= style_.width) {
    content_.append(content) += '\n';
    return;
  }
  std::size_t column = indent;
  for (bool is_first = true, starts_item = false; !content.empty(); is_first = false) {
    std::string_view piece = content.substr(0, word_length(content));
    // An item of a list is kept whole if a line can hold it.
    if (is_list && starts_item) {
      const std::string_view ahead = content.substr(0, 4 * style_.width);
      const std::string_view item = ahead.substr(0, item_length(ahead));
      if (item.size() < 4 * style_.width && indent + hang + width_of(item) <= style_.width) piece = item;
    }
    content.remove_prefix(piece.size());
    starts_item = piece.ends_with(',') || piece.ends_with(';');
    if (!is_first && column + width_of(piece) > style_.width) {
      column = indent + hang;
      content_ += '\n' + std::string(column, ' ');
      piece = trim(piece);
    }
    content_ += piece;
    column += width_of(piece);
  }
  content_ += '\n';
}

std::optional<std::vector<std::string>> TextPage::align(const Rows& rows) const {
  std::vector<std::size_t> widths;
  std::vector<std::size_t> cell_widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], cell_widths.emplace_back(width_of(row[i])));
  }
  std::vector<std::string> lines;
  auto cell_width = cell_widths.begin();
  for (const auto& row : rows) {
    std::string joined = "  ";
    std::size_t width = joined.size();
    for (std::size_t i = 0; i < row.size(); ++i) {
      joined.append(row[i]).append(widths[i] - *cell_width++ + column_gap, ' ');
      width += widths[i] + column_gap;
    }
    const std::size_t length = joined.find_last_not_of(' ') + 1;
    if (width - (joined.size() - length) > style_.width) return std::nullopt;
    joined.resize(length);
    lines.push_back(std::move(joined += '\n'));
  }
  return lines;
}

void TextPage::table(const Rows& rows) {
  if (const auto lines = align(rows)) {
    for (const std::string& each : *lines) verbatim(each);
    return;
  }
  for (const auto& row : rows) line(trim(fmt::format("{}", fmt::join(row, "   "))), 2, 4);
}

}  // namespace rxn
