#include "lang/data/data_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "lang/data/cell_values.hpp"
#include "lang/support/limits.hpp"
#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

bool is_number_cell(const Cell& cell) { return number_in(cell.text, '.') || number_in(cell.text, ','); }

bool is_date_text(std::string_view text) {
  return date_in(text, DateOrder::day_first) || date_in(text, DateOrder::month_first);
}

bool is_value_cell(const Cell& cell) { return is_number_cell(cell) || is_date_text(cell.text); }

bool is_comment_row(const Row& row) {
  const std::string& first = row.front().text;
  // Spreadsheets write #### for a cell that is too narrow, and #REF! for a fault.
  const bool is_spreadsheets = row.size() > 1 && first.size() > 2 && first.find(' ') == std::string::npos &&
                               std::string_view("#!?").find(first.back()) != std::string_view::npos &&
                               std::ranges::any_of(row, is_number_cell);
  return (first.starts_with('#') && !is_missing(first) && !is_spreadsheets) || first.starts_with('%') ||
         first.starts_with("//");
}

/// It has a value, and begins with one or with a gap. A column of text may come first if there is no less of values.
bool is_data_row(const Row& row) {
  const auto values = std::ranges::count_if(row, is_value_cell);
  const auto gaps = std::ranges::count_if(row, [](const Cell& cell) { return is_missing(cell.text); });
  const auto texts = std::ssize(row) - values - gaps;
  return !is_comment_row(row) && values > 0 && (is_value_cell(row.front()) || values >= texts);
}

/// The one under which most cells are values. Of equals the first wins, so that 1,5;2,5 is two numbers.
char likely_delimiter(const Source& source) {
  constexpr std::size_t rows_tried = 500;
  char best = ',';
  std::size_t most = 0;
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    std::size_t count = 0;
    for (const Row& row : split_rows(source, delimiter, rows_tried)) {
      const auto is_clean = [](const Cell& cell) { return is_missing(cell.text) || is_value_cell(cell); };
      if (row.size() > 1 && is_data_row(row)) count += std::ranges::all_of(row, is_clean) ? 3 : 2;
    }
    // Spaces also split what has another delimiter, so they must do far better.
    if (count <= (delimiter == ' ' ? 2 : 1) * most) continue;
    best = delimiter;
    most = count;
  }
  return best;
}

bool has_words(const Row& row) { return row.size() > 1 && !is_data_row(row); }

/// A title such as "Years,1900" may look like data, but no header comes before it, or the real one comes soon after.
std::vector<Row>::iterator first_data_row(std::vector<Row>& all) {
  constexpr std::ptrdiff_t title_reach = 10;
  const auto is_header = [](const Row& row) {
    return has_words(row) && !is_comment_row(row) && std::ranges::none_of(row, is_value_cell);
  };
  for (auto row = std::ranges::find_if(all, has_words); row != all.end(); ++row) {
    if (!is_data_row(*row)) continue;
    const auto reach = row + std::min(title_reach, all.end() - row);
    const auto header = std::find_if(row, reach, is_header);
    const bool is_title = header != reach && std::any_of(header, all.end(), is_data_row) &&
                          (!is_value_cell(row->front()) || row->size() == 1);
    if (!is_title) return row;
  }
  return all.end();
}

/// A row such as "24h,<0.1" is data with slips, and no note or row of units.
bool starts_with_digit(const Row& row) { return row.size() > 1 && row.front().text.find_first_of("0123456789") == 0; }

/// 20200130 and 11.2020 as dates, or else empty.
std::string with_dashes(std::string_view text) {
  const std::size_t point = text.find('.');
  std::string date;
  if (text.size() == 8 && point == std::string_view::npos)
    date = fmt::format("{}-{}-{}", text.substr(0, 4), text.substr(4, 2), text.substr(6));
  if (text.size() == 7 && point == 2) date = fmt::format("{}-{}", text.substr(3), text.substr(0, 2));
  return (date.starts_with("19") || date.starts_with("20")) && is_date_text(date) ? date : "";
}

/// As 2008-09 is.
bool could_be_season(std::string_view text) {
  if (text.size() != 7 || (text[4] != '-' && text[4] != '/')) return false;
  return std::fmod(number_in(text.substr(0, 4), '.').value_or(NAN) + 1, 100) ==
         number_in(text.substr(5), '.').value_or(NAN);
}

/// As in "Source: Hewitt, 1921".
bool is_footnote(const Row& row) {
  const std::string& first = row.front().text;
  if (starts_with_digit(row)) return false;
  return is_comment_row(row) || std::ranges::none_of(row, is_value_cell) || first.ends_with(':') ||
         first.find(": ") != std::string::npos;
}

/// A header may be written as a comment.
Row without_comment_mark(Row row) {
  if (!is_comment_row(row)) return row;
  std::string& first = row.front().text;
  first = trim(std::string_view(first).substr(std::min(first.size(), first.find_first_not_of("#%/"))));
  if (first.empty()) row.erase(row.begin());
  return row;
}

/// Which marks a cell could only have been written with.
struct MarkEvidence {
  void add(std::string_view text) {
    const bool with_point = number_in(text, '.').has_value();
    const bool with_comma = number_in(text, ',').has_value();
    point = point || (with_point && !with_comma);
    comma = comma || (with_comma && !with_point);
  }
  [[nodiscard]] std::optional<char> mark() const {
    return point == comma ? std::nullopt : std::optional(point ? '.' : ',');
  }

  bool point = false, comma = false;
};

void check_size_and_kind(const Source& source) {
  const std::string& text = source.text();
  if (text.find('\0') != std::string::npos)
    throw InputError(Diagnostic{{}, fmt::format("'{}' is not a text file", source.name()), "save the table as CSV"});
  const auto is_cut = [](char byte) { return std::string_view("\n,;\t|").find(byte) != std::string_view::npos; };
  if (text.size() > limits::data_bytes || std::cmp_greater(std::ranges::count_if(text, is_cut), limits::data_cells)) {
    throw InputError(fmt::format("'{}' is past the limits for data, which are {} MB and {} cells", source.name(),
                                 limits::data_bytes >> 20U, limits::data_cells));
  }
}

}  // namespace

DataTable::DataTable(std::shared_ptr<const Source> source) : source_(std::move(source)) {
  check_size_and_kind(*source_);
  delimiter_ = likely_delimiter(*source_);
  std::vector<Row> all = split_rows(*source_, delimiter_);
  const auto first = first_data_row(all);
  if (first == all.end()) {
    const auto numbers = std::ranges::find_if(all, [](const Row& row) { return row.size() > 1 && is_data_row(row); });
    throw InputError(
        numbers != all.end()
            ? Diagnostic{numbers->front().span, "the table has no header", "put a row of names above, as in time,R,F"}
            : Diagnostic{{},
                         fmt::format("'{}' has no rows with a time and a value", source_->name()),
                         "write a header such as time,R,F and then a row for each time"});
  }
  const auto last = std::find_if_not(all.rbegin(), all.rend(), is_footnote).base();
  constexpr std::ptrdiff_t most_headings = 5;
  for (auto row = first - std::min(most_headings, first - all.begin()); row != first; ++row) {
    Row heading = without_comment_mark(*row);
    if (heading.size() > 1 && (!is_comment_row(*row) || std::ranges::none_of(heading, is_value_cell)))
      headings_.push_back(std::move(heading));
  }
  if (headings_.empty())
    throw InputError(Diagnostic{first->front().span, "the table has no header", "put a row of names above it"});
  MarkEvidence evidence;
  for (auto row = first; row < last; ++row) {
    const auto is_gap = [](const Cell& cell) { return is_missing(cell.text); };
    if (is_comment_row(*row) || std::ranges::all_of(*row, is_gap)) continue;
    for (const Cell& cell : rows_.emplace_back(std::move(*row))) evidence.add(cell.text);
  }
  common_mark_ = evidence.mark();
}

void DataTable::check_under(std::size_t heading) const {
  for (const Row& between : std::span(headings_).subspan(heading + 1)) {
    // Units may stand under the names, but a row with a number in it is data with a slip.
    if (std::ranges::none_of(between, is_number_cell) && !starts_with_digit(between)) continue;
    throw InputError(Diagnostic{between.front().span, "this row is neither names nor numbers",
                                "mend it, or put # before it to leave it out"});
  }
  const std::size_t width = headings_[heading].size();
  for (const Row& row : rows_) {
    if (delimiter_ == ' ' && row.size() > 1 && row.size() < width) {
      throw InputError(Diagnostic{
          row.front().span,
          fmt::format("row {} has {} cells, but the header has {}", row.front().span.line(), row.size(), width),
          "with spaces between cells, write NA for a missing one, and names without spaces"});
    }
    if (row.size() <= width) continue;
    const auto extra = std::find_if(row.begin() + static_cast<std::ptrdiff_t>(width), row.end(), is_number_cell);
    if (extra == row.end()) continue;
    throw InputError(Diagnostic{
        extra->span, fmt::format("row {} has {} cells, but the header has {}", extra->span.line(), row.size(), width),
        delimiter_ == ',' ? "a comma ends a cell here, so write decimals with a point; or name the column"
                          : "give every column a name"});
  }
}

std::string_view DataTable::text_at(std::size_t row, std::size_t column) const {
  return column < rows_[row].size() ? std::string_view(rows_[row][column].text) : "";
}

Span DataTable::place(std::size_t row, std::size_t column) const {
  return rows_[row][std::min(column, rows_[row].size() - 1)].span;
}

bool DataTable::has_numbers(std::size_t column) const {
  return std::ranges::any_of(rows_, [&](const Row& row) { return column < row.size() && is_value_cell(row[column]); });
}

std::vector<std::string> DataTable::date_texts(std::size_t column) const {
  const bool are_undashed = all_rows([&](std::size_t row) { return !with_dashes(text_at(row, column)).empty(); });
  std::vector<std::string> texts;
  for (std::size_t row = 0; row < rows_.size(); ++row)
    texts.emplace_back(are_undashed ? with_dashes(text_at(row, column)) : std::string(text_at(row, column)));
  return texts;
}

bool DataTable::has_dates(std::size_t column) const {
  return 2 * std::ranges::count_if(date_texts(column), is_date_text) > std::ssize(rows_);
}

void DataTable::refuse(std::size_t row, std::size_t column, const std::string& name, std::string_view fault,
                       std::string help) const {
  const Span span = place(row, column);
  throw InputError(Diagnostic{span,
                              fmt::format("in row {}, column {} ({}), {} {}", span.line(), column + 1,
                                          quoted_cell(name), quoted_cell(text_at(row, column)), fault),
                              std::move(help)});
}

std::optional<char> DataTable::decimal_mark(std::size_t column) const {
  MarkEvidence evidence;
  for (std::size_t row = 0; row < rows_.size(); ++row) evidence.add(text_at(row, column));
  return evidence.point || evidence.comma ? evidence.mark() : common_mark_;
}

std::vector<double> DataTable::numbers(std::size_t column, const std::string& name) const {
  const std::optional<char> mark = decimal_mark(column);
  // Between tabs a point is nearly always decimal, unless it is beside such a number as 980.
  const auto is_below_a_thousand = [&](std::size_t row) {
    return text_at(row, column).size() == 3 &&
           text_at(row, column).find_first_not_of("0123456789") == std::string_view::npos;
  };
  const bool may_part_by_points =
      delimiter_ == ';' || (delimiter_ != ',' && !all_rows(std::not_fn(is_below_a_thousand)));
  std::vector<double> values;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    const std::string_view text = text_at(row, column);
    const auto with_point = number_in(text, '.');
    const auto with_comma = number_in(text, ',');
    if (!with_point && !with_comma && !is_missing(text)) {
      refuse(row, column, name, "is not a number",
             text.starts_with('<') || text.starts_with('>')
                 ? "a limit of detection cannot be fitted; leave the cell empty"
                 : "write a plain number, or leave the cell empty");
    }
    if (!with_point || !with_comma || *with_point == *with_comma) {
      values.push_back(with_point.value_or(with_comma.value_or(NAN)));
      continue;
    }
    // Such as 1,234 or 1.234. Semicolons are there because the comma is the decimal mark.
    const bool has_point = text.find('.') != std::string_view::npos;
    if (!mark && has_point && may_part_by_points)
      refuse(row, column, name, "could have a decimal point or thousands",
             "write thousands without a mark, or add a decimal");
    if (!mark && !has_point && delimiter_ != ';')
      refuse(row, column, name, "could have a decimal comma or thousands", "write it with a decimal point, or none");
    values.push_back(mark.value_or(has_point ? '.' : ',') == '.' ? *with_point : *with_comma);
  }
  return values;
}

std::vector<double> DataTable::dates(std::size_t column, const std::string& name) const {
  std::array<std::vector<double>, 2> readings;
  std::array<std::optional<std::size_t>, 2> first_fault;
  std::optional<std::size_t> first_in_doubt;
  const std::vector<std::string> texts = date_texts(column);
  if (texts.front() != texts.back() && std::ranges::all_of(texts, could_be_season))
    refuse(0, column, name, "could be a month or a season", "write a season as its first year, and a month with a day");
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    const std::string& text = texts[row];
    if (!is_missing(text) && !is_date_text(text))
      refuse(row, column, name, "is not a date", "write it as in 1978-01-22");
    for (const DateOrder order : {DateOrder::day_first, DateOrder::month_first}) {
      const auto k = static_cast<std::size_t>(order);
      readings[k].push_back(date_in(text, order).value_or(NAN));
      if (!first_fault[k] && !is_missing(text) && std::isnan(readings[k].back())) first_fault[k] = row;
    }
    if (!first_in_doubt && std::abs(readings[0].back() - readings[1].back()) > 0) first_in_doubt = row;
  }
  if (first_fault[0] && first_fault[1]) {
    refuse(std::max(*first_fault[0], *first_fault[1]), column, name,
           "has its day and month in another order than an earlier row", "write dates as in 1978-01-22");
  }
  if (first_in_doubt && !first_fault[0] && !first_fault[1])
    refuse(*first_in_doubt, column, name, "could have its day first or its month", "write dates as in 1978-01-22");
  return readings[first_fault[0] ? 1 : 0];
}

}  // namespace rxn
