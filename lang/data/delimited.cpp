#include "lang/data/delimited.hpp"

#include <algorithm>

#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

std::string without_blank_ends(std::string_view text) {
  std::size_t begin = text.size();
  std::size_t end = 0;
  for (std::size_t at = 0; at < text.size();) {
    const Character next = first_character(text.substr(at));
    if (!is_blank(next.code) && next.code != U'\n') {
      begin = std::min(begin, at);
      end = at + next.bytes;
    }
    at += next.bytes;
  }
  return end == 0 ? "" : std::string(text.substr(begin, end - begin));
}

class RowSplitter {
 public:
  RowSplitter(const Source& source, char delimiter) : source_(source), text_(source.text()), delimiter_(delimiter) {}

  [[nodiscard]] bool is_done() const { return at_ >= text_.size(); }

  Row next_row() {
    Row row;
    do row.push_back(next_cell());
    while (!is_done() && text_[at_++] != '\n');
    return row;
  }

 private:
  [[nodiscard]] bool ends_cell(std::size_t at) const {
    return at >= text_.size() || text_[at] == '\n' || text_[at] == delimiter_ ||
           (delimiter_ == ' ' && text_[at] == '\t');
  }

  /// The place of the quote that closes the one here, if the cell ends with it; otherwise 0.
  [[nodiscard]] std::size_t closing_quote() const {
    // A stray quote must not cost a search of the whole file for each cell.
    constexpr std::size_t longest_quoted = 10'000;
    const std::string_view reach = text_.substr(0, at_ + longest_quoted);
    std::size_t quote = reach.find('"', at_ + 1);
    while (quote != std::string_view::npos && reach.substr(quote + 1).starts_with('"'))
      quote = reach.find('"', quote + 2);
    if (quote == std::string_view::npos) return 0;
    std::size_t after = quote + 1;
    while (!ends_cell(after) && text_[after] == ' ') ++after;
    return ends_cell(after) ? quote : 0;
  }

  Cell next_cell() {
    while (!is_done() && (text_[at_] == ' ' || (delimiter_ == ' ' && text_[at_] == '\t'))) ++at_;
    const std::size_t begin = at_;
    const std::size_t quote = !is_done() && text_[at_] == '"' ? closing_quote() : 0;
    at_ = std::max(at_, quote);
    while (!ends_cell(at_)) ++at_;
    const std::string_view whole = text_.substr(begin, at_ - begin);
    std::string content(quote > 0 ? "" : whole);
    for (std::size_t i = begin + 1; i < quote; i += text_[i] == '"' ? 2 : 1) content += text_[i];
    return {without_blank_ends(content), Span::of(source_, whole)};
  }

  const Source& source_;
  std::string_view text_;
  char delimiter_;
  std::size_t at_ = 0;
};

}  // namespace

std::vector<Row> split_rows(const Source& source, char delimiter, std::size_t most_rows) {
  std::vector<Row> rows;
  for (RowSplitter splitter(source, delimiter); !splitter.is_done() && rows.size() < most_rows;) {
    Row row = splitter.next_row();
    while (!row.empty() && row.back().text.empty()) row.pop_back();
    if (!row.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

std::string quoted_cell(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::size_t end = std::min(text.size(), longest);
  while (end < text.size() && is_continuation_byte(text[end])) ++end;
  return "'" + std::string(text.substr(0, end)) + (end < text.size() ? "...'" : "'");
}

}  // namespace rxn
