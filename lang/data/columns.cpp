#include "lang/data/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lang/data/cell_values.hpp"
#include "lang/model/read.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/interval.hpp"

namespace rxn {
namespace {

/// "Hare" from "Hare (thousands)", "Hare [1000]" or "Hare / mM".
std::string without_unit(std::string_view header) {
  const std::size_t unit = std::min(header.find_first_of("([", 1), header.find(" / "));
  return std::string(trim(header.substr(0, unit)));
}

std::string folded(std::string_view text) { return lower_case(canonical_name(text)); }

bool sounds_like_time(const std::string& header) {
  static constexpr auto words = std::to_array<std::string_view>(
      {"t", "time", "date", "year", "month", "week", "day", "hour", "minute", "second", "datetime", "timestamp"});
  std::string word = folded(without_unit(header));
  if (word.size() > 2 && word.ends_with('s')) word.pop_back();
  return std::ranges::count(words, word) > 0;
}

struct Meaning {
  std::string name;
  Expr value;
};

class ColumnMatcher {
 public:
  ColumnMatcher(const Model& model, const ColumnOptions& options)
      : model_(model), option_(options.wording.option("map")) {
    for (const std::string& entry : options.map) {
      const std::size_t equals = entry.rfind('=');
      if (equals == std::string::npos) {
        throw UsageError(fmt::format("{}: '{}' needs a column and what it measures", option_, entry),
                         "write " + options.wording.option("map", "Hares=H"));
      }
      mapped_.emplace_back(composed(trim(entry.substr(0, equals))), trim(entry.substr(equals + 1)));
    }
  }

  /// Throws InputError if it could be two things.
  [[nodiscard]] std::optional<Meaning> meaning_of(const Cell& header) const {
    for (const auto& [column, target] : mapped_) {
      if (names(column, header)) return Meaning{target, read_argument(model_, target, option_)};
    }
    if (header.text.empty()) return std::nullopt;
    for (const std::string& text : {header.text, without_unit(header.text)}) {
      const bool is_concentration = text.starts_with('[') && text.ends_with(']');
      const Quantity* found = quantity_called(is_concentration ? text.substr(1, text.size() - 2) : text, header);
      if (found != nullptr && is_concentration) return Meaning{"[" + found->name() + "]", found->concentration()};
      if (found != nullptr) return Meaning{found->name(), found->symbol};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::size_t count_matches(const Row& headers) const {
    return std::ranges::count_if(headers, [&](const Cell& header) { return meaning_of(header).has_value(); });
  }

  void check_map(const Row& headers) const {
    std::vector<std::string> all;
    for (const Cell& header : headers) all.push_back(header.text);
    for (const auto& entry : mapped_) {
      if (std::ranges::any_of(headers, [&](const Cell& header) { return names(entry.first, header); })) continue;
      const bool is_reversed =
          std::ranges::any_of(headers, [&](const Cell& each) { return names(entry.second, each); });
      throw UsageError(fmt::format("{}: the data have no column '{}'", option_, entry.first),
                       is_reversed ? fmt::format("the column comes first: {}={}", entry.second, entry.first)
                                   : suggest_name(entry.first, all));
    }
  }

  /// With the likely way to use the column.
  [[nodiscard]] Diagnostic about_unmatched(const Cell& header, std::string message, Severity severity) const {
    std::vector<std::string> known;
    std::string target;
    for (const auto* list : {&model_.species, &model_.formulas}) {
      for (const Quantity& each : *list) {
        known.push_back(each.name());
        if (target.empty() &&
            (folded(header.text).starts_with(folded(each.name())) || !closest_name(header.text, {each.label}).empty()))
          target = each.name();
      }
    }
    if (target.empty()) target = closest_name(header.text, known);
    if (target.empty()) target = known.empty() ? "X" : known.front();
    return Diagnostic{header.span, std::move(message), "name it after a species or a formula", severity}.with_advice(
        {", or say what it measures, as in {}", {Control::option("map", header.text + "=" + target)}});
  }

 private:
  static bool names(const std::string& column, const Cell& header) {
    return !header.text.empty() && (column == header.text || folded(column) == folded(without_unit(header.text)));
  }

  /// By its name, by its label, and then by either in any letter case.
  [[nodiscard]] const Quantity* quantity_called(const std::string& text, const Cell& header) const {
    const std::string exact = canonical_name(text);
    const std::string loose = folded(text);
    const std::array<std::function<bool(const Quantity&)>, 3> tests{
        [&](const Quantity& each) { return each.name() == exact; },
        [&](const Quantity& each) { return each.label == text; },
        [&](const Quantity& each) { return lower_case(each.name()) == loose || folded(each.label) == loose; }};
    for (const auto& test : tests) {
      std::vector<const Quantity*> found;
      for (const auto* list : {&model_.species, &model_.formulas}) {
        for (const Quantity& each : *list) {
          if (!text.empty() && test(each)) found.push_back(&each);
        }
      }
      if (found.size() == 1) return found.front();
      if (found.empty()) continue;
      throw InputError(about_unmatched(header,
                                       fmt::format("the column {} could be '{}' or '{}'", quoted_cell(header.text),
                                                   found[0]->name(), found[1]->name()),
                                       Severity::error));
    }
    return nullptr;
  }

  const Model& model_;
  std::string option_;
  std::vector<std::pair<std::string, std::string>> mapped_;
};

/// The first with numbers, unless it only counts the rows, or has a meaning while a later one is named as a time.
std::size_t time_column(const DataTable& table, const Row& headers,
                        const std::vector<std::optional<Meaning>>& meanings) {
  std::size_t first = headers.size();
  std::optional<std::size_t> named;
  for (std::size_t column = headers.size(); column-- > 0;) {
    if (meanings[column] && meanings[column]->value.is(Role::time)) return column;
    if (table.has_numbers(column) || sounds_like_time(headers[column].text)) first = column;
    if (!meanings[column] && sounds_like_time(headers[column].text)) named = column;
  }
  if (first == headers.size()) throw InputError(Diagnostic{headers.front().span, "no column holds times"});
  if (!named || sounds_like_time(headers[first].text)) return first;
  return *named;
}

double chosen_origin(const std::vector<double>& times, bool has_dates, const ColumnOptions& options) {
  if (!options.from.empty()) {
    const auto day_first = date_in(options.from, DateOrder::day_first);
    const auto month_first = date_in(options.from, DateOrder::month_first);
    const bool is_in_doubt = day_first && month_first && *day_first != *month_first;
    const auto origin = has_dates ? (day_first ? day_first : month_first) : number_in(options.from, '.');
    if (origin && !is_in_doubt) return *origin;
    throw UsageError(fmt::format("{} needs {}, not '{}'", options.wording.option("from"),
                                 has_dates ? "a date such as 1978-01-22, as the data have dates" : "a number",
                                 options.from));
  }
  Interval range{Interval::infinity, -Interval::infinity};
  for (const double time : times) range = std::isnan(time) ? range : hull(range, time);
  return has_dates || (range.width() > 0 && std::abs(range.low) > range.width()) ? range.low : 0;
}

void add_points(DataSet& data, DataSet::Series& series, const DataTable& table, std::size_t column,
                const std::vector<double>& values, const std::vector<double>& times) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (std::isnan(values[row])) continue;
    const Span place = table.place(row, column);
    if (std::isnan(times[row])) {
      throw InputError(Diagnostic{place, fmt::format("row {} has a value, but no time", place.line()),
                                  "give every row its time, also where it repeats the one above"});
    }
    const double time = times[row] - data.axis.origin;
    if (time < 0) {
      const std::string own = data.axis.text_of(time);
      throw InputError(Diagnostic{place, fmt::format("the time {} in row {} is before the model's start at {}", own,
                                                     place.line(), data.axis.text_of(0))}
                           .with_advice({"start it earlier, as with {}", {Control::option("from", own)}}));
    }
    series.points.push_back({time, values[row], place});
  }
  std::ranges::stable_sort(series.points, {}, [](const DataSet::Point& at) { return std::pair(at.time, at.value); });
}

}  // namespace

std::string TimeAxis::text_of(double model_time) const {
  return has_dates ? date_text(origin + model_time) : fmt::format("{:.12g}", origin + model_time);
}

double DataSet::last_time() const {
  double last = 0;
  for (const Series& each : series) last = std::max(last, each.points.back().time);
  return last;
}

DataSet read_data_set(const std::shared_ptr<const Source>& source, const SharedModel& model,
                      const ColumnOptions& options) {
  const DataTable table(source);
  const ColumnMatcher matcher(*model, options);
  const std::vector<Row>& headings = table.headings();
  const auto widest = std::ranges::max(headings, {}, &Row::size).size();
  if (widest > limits::data_columns)
    throw InputError(fmt::format("'{}' has more than the limit of {} columns", source->name(), limits::data_columns));
  const auto heading = std::max_element(headings.rbegin(), headings.rend(), [&](const Row& a, const Row& b) {
    return matcher.count_matches(a) < matcher.count_matches(b);
  });
  const Row& headers = *heading;
  matcher.check_map(headers);
  table.check_under(headings.rend() - heading - 1);
  std::vector<std::optional<Meaning>> meanings;
  for (const Cell& header : headers) meanings.push_back(matcher.meaning_of(header));

  const std::size_t clock = time_column(table, headers, meanings);
  DataSet data{source, {headers[clock].text.empty() ? "time" : headers[clock].text, 0, table.has_dates(clock)}};
  const std::vector<double> times =
      data.axis.has_dates ? table.dates(clock, data.axis.name) : table.numbers(clock, data.axis.name);
  data.axis.origin = chosen_origin(times, data.axis.has_dates, options);
  if (meanings[clock] && !meanings[clock]->value.is(Role::time) && !sounds_like_time(data.axis.name)) {
    data.warnings.push_back({headers[clock].span,
                             fmt::format("the first column is taken for the time, though the model has {}",
                                         quoted_cell(meanings[clock]->name)),
                             "put the times first", Severity::warning});
  }
  const Cell* first_unmatched = nullptr;
  std::size_t count = 0;
  for (std::size_t column = 0; column < headers.size(); ++column) {
    const Cell& header = headers[column];
    const std::optional<Meaning>& meaning = meanings[column];
    if (column == clock || (!meaning && (!table.has_numbers(column) || (header.text.empty() && column < clock))))
      continue;
    if (!meaning) {
      if (first_unmatched == nullptr) first_unmatched = &header;
      if (data.warnings.size() >= limits::reported_warnings) continue;
      data.warnings.push_back(matcher.about_unmatched(
          header, fmt::format("the column {} is left out, as the model has no such quantity", quoted_cell(header.text)),
          Severity::warning));
      continue;
    }
    auto series = std::ranges::find(data.series, meaning->name, &DataSet::Series::name);
    if (series == data.series.end())
      series = data.series.insert(series, {meaning->name, model.written_out(meaning->value)});
    count -= series->points.size();
    add_points(data, *series, table, column, table.numbers(column, header.text), times);
    if ((count += series->points.size()) > limits::measurements)
      throw InputError(fmt::format("'{}' has more than the limit of {} values", source->name(), limits::measurements));
  }
  std::erase_if(data.series, [](const DataSet::Series& each) { return each.points.empty(); });
  if (!data.series.empty()) return data;
  if (first_unmatched == nullptr)
    throw InputError(Diagnostic{headers.back().span, "no column holds values to compare"});
  throw InputError(matcher.about_unmatched(
      *first_unmatched, "no column of the data is named after a species or a formula of the model", Severity::error));
}

}  // namespace rxn
