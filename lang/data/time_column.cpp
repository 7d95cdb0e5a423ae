#include "lang/data/time_column.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lang/data/cell_values.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/interval.hpp"

namespace rxn {
namespace {

bool is_word_among(const Cell& header, std::initializer_list<std::string_view> words) {
  std::string word = lower_case(without_unit(header.text));
  if (word.size() > 2 && (word.ends_with('s') || word.ends_with('.'))) word.pop_back();
  return std::ranges::count(words, word) > 0;
}

bool sounds_like_time(const Cell& header) {
  return is_word_among(header, {"t", "time", "date", "year", "month", "week", "day", "hour", "minute", "second",
                                "datetime", "timestamp", "zeit", "datum", "jahr", "tiempo", "fecha"});
}

/// As R and pandas write before the first column.
bool counts_rows(const DataTable& table, const Row& headers, std::size_t column) {
  if (!is_word_among(headers[column], {"", "#", "no", "nr", "id", "index", "row", "unnamed: 0"})) return false;
  const auto is_whole = [&](std::size_t row) {
    return table.text_at(row, column).find_first_not_of("0123456789") == std::string_view::npos;
  };
  return table.all_rows(is_whole);
}

bool can_be_times(const DataTable& table, const Row& headers, std::size_t column) {
  if (column >= headers.size() || !table.has_numbers(column)) return false;
  return table.has_dates(column) || std::ranges::is_sorted(table.numbers(column, headers[column].text));
}

/// The first with numbers, unless it only counts the rows, or a later one is named as a time and it is not.
std::vector<std::size_t> columns_of_time(const DataTable& table, const Row& headers,
                                         const std::vector<ColumnUse>& uses) {
  std::size_t first = 0;
  while (first < headers.size() && !table.has_numbers(first) && !sounds_like_time(headers[first])) ++first;
  if (first == headers.size()) throw InputError(Diagnostic{headers.front().span, "no column holds times"});
  std::size_t chosen = std::ranges::find(uses, ColumnUse::time) - uses.begin();
  for (std::size_t column = first; column < headers.size() && chosen == headers.size(); ++column) {
    if (sounds_like_time(headers[column]) && (column == first || uses[column] == ColumnUse::none)) chosen = column;
  }
  const bool is_index = chosen != first && counts_rows(table, headers, first);
  if (chosen == headers.size()) {
    const bool is_next = is_index && first + 1 < uses.size() && uses[first + 1] == ColumnUse::none &&
                         can_be_times(table, headers, first + 1);
    chosen = is_next ? first + 1 : first;
  }
  return is_index && chosen != first ? std::vector{chosen, first} : std::vector{chosen};
}

/// In days; nothing unless every row has one, such as 08:30.
std::optional<std::vector<double>> times_of_day(const DataTable& table, std::size_t column) {
  std::vector<double> shares;
  const auto is_one = [&](std::size_t row) {
    const std::string_view text = table.text_at(row, column);
    if (text.find(':') == std::string_view::npos) return false;
    return !std::isnan(
        shares.emplace_back(date_in(fmt::format("1970-01-01 {}", text), DateOrder::day_first).value_or(NAN)));
  };
  return table.all_rows(is_one) ? std::optional(shares) : std::nullopt;
}

double given_origin(const std::string& from, bool has_dates, const Wording& wording) {
  const auto day_first = date_in(from, DateOrder::day_first);
  const auto month_first = date_in(from, DateOrder::month_first);
  const bool is_in_doubt = day_first && month_first && *day_first != *month_first;
  const auto origin = has_dates ? (day_first ? day_first : month_first) : number_in(from, '.');
  if (origin && !is_in_doubt) return *origin;
  throw UsageError(fmt::format("{} needs {}, not '{}'", wording.option("from"),
                               has_dates ? "a date such as 1978-01-22, as the data have dates" : "a number", from));
}

}  // namespace

std::string without_unit(std::string_view header) {
  const std::size_t unit = std::min(header.find_first_of("([", 1), header.find(" / "));
  return std::string(trim(header.substr(0, unit)));
}

std::string TimeAxis::text_of(double model_time) const {
  return has_dates ? date_text(origin + model_time) : fmt::format("{:.12g}", origin + model_time);
}

TimeColumn::TimeColumn(const DataTable& table, const Row& headers, const std::vector<ColumnUse>& uses,
                       const std::string& from, const Wording& wording)
    : columns(columns_of_time(table, headers, uses)) {
  const std::size_t own = columns.front();
  const Cell& header = headers[own];
  axis = {header.text.empty() ? "time" : header.text, 0, table.has_dates(own)};
  times = axis.has_dates ? table.dates(own, axis.name) : table.numbers(own, axis.name);
  for (std::size_t column = 0; column < headers.size(); ++column) {
    if (column != own && !header.text.empty() && headers[column].text == header.text) {
      throw InputError(Diagnostic{headers[column].span, "this is a second column of times",
                                  "put the blocks under one another, with one column of times"});
    }
    const auto shares = axis.has_dates && column == own + 1 ? times_of_day(table, column) : std::nullopt;
    if (!shares) continue;
    std::ranges::transform(times, *shares, times.begin(), std::plus());
    columns.push_back(column);
  }
  if (uses[own] == ColumnUse::quantity && !sounds_like_time(header)) {
    warnings.push_back({header.span, "the first column is taken for the time, though the model has such a quantity",
                        "put the times first", Severity::warning});
  }
  Interval range{Interval::infinity, -Interval::infinity};
  for (const double time : times) range = std::isnan(time) ? range : hull(range, time);
  if (axis.has_dates || (range.width() > 0 && std::abs(range.low) > range.width())) axis.origin = range.low;
  if (!from.empty()) axis.origin = given_origin(from, axis.has_dates, wording);
  // Samples long after a dose look like calendar years in all but their size.
  constexpr double earliest_year = 1000;
  if (from.empty() && !axis.has_dates && axis.origin > 0 && axis.origin < earliest_year) {
    warnings.push_back(
        Diagnostic{header.span, fmt::format("the model is taken to start at the first time, {}", axis.text_of(0)), "",
                   Severity::warning}
            .with_advice({"if it starts at 0, as with a dose given then, use {}", {Control::option("from", "0")}}));
  }
  for (double& time : times) time -= axis.origin;
}

}  // namespace rxn
