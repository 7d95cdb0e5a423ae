#include "lang/data/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "lang/model/read.hpp"
#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

std::string folded(std::string_view text) { return lower_case(canonical_name(text)); }

/// The letters of what stands beside a column's name, or under it: "mgl" for "X (mg/L) 2".
std::string qualifier(std::string_view text) {
  std::string letters = folded(text);
  std::erase_if(letters, [](char byte) { return is_ascii({&byte, 1}) && (byte < 'a' || byte > 'z'); });
  return letters;
}

/// Such a column holds something other than the quantity that it is named after.
bool is_derived(const std::string& qualifier) {
  static constexpr auto words =
      std::to_array<std::string_view>({"sd", "se", "sem", "std", "stdev", "err", "error", "var", "cv", "ci", "n", "min",
                                       "max", "lower", "upper", "ln"});
  return std::ranges::count(words, qualifier) > 0 || qualifier.starts_with("log");
}

struct Meaning {
  std::string name;
  Expr value;
  /// Nothing if the user said what it means.
  std::optional<std::string> qualifier{};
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
      if (found == nullptr) continue;
      const std::string beside = qualifier(std::string_view(header.text).substr(text.size()));
      if (is_concentration) return Meaning{"[" + found->name() + "]", found->concentration(), beside};
      return Meaning{found->name(), found->symbol, beside};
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

void add_points(DataSet& data, DataSet::Series& series, const DataTable& table, std::size_t column,
                const std::vector<double>& values, const std::vector<double>& times) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (std::isnan(values[row])) continue;
    const Span place = table.place(row, column);
    if (std::isnan(times[row])) {
      throw InputError(Diagnostic{place, fmt::format("row {} has a value, but no time", place.line()),
                                  "give every row its time, also where it repeats the one above"});
    }
    const double time = times[row];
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

/// Of each column. One that is named after a quantity but holds, say, its standard deviation has none.
std::vector<std::optional<Meaning>> meanings_of(const ColumnMatcher& matcher, std::span<const Row> headings) {
  const Row& headers = headings.front();
  std::vector<std::optional<Meaning>> meanings;
  std::map<std::string, std::string> first_qualifiers;
  for (std::size_t column = 0; column < headers.size(); ++column) {
    std::optional<Meaning>& meaning = meanings.emplace_back(matcher.meaning_of(headers[column]));
    if (!meaning || !meaning->qualifier) continue;
    std::string beside = *meaning->qualifier;
    for (const Row& under : headings.subspan(1)) beside += column < under.size() ? qualifier(under[column].text) : "";
    if (is_derived(beside)) {
      meaning.reset();
    } else if (first_qualifiers.try_emplace(meaning->name, beside).first->second != beside) {
      throw InputError(
          matcher.about_unmatched(headers[column],
                                  fmt::format("the column {} could repeat an earlier one, or hold something else",
                                              quoted_cell(headers[column].text)),
                                  Severity::error));
    }
  }
  return meanings;
}

/// Whether two rows of one time differ in the column, as they do if it names a group.
bool parts_repeats(const DataTable& table, std::size_t column, const std::vector<double>& times) {
  std::map<double, std::string_view> seen;
  return !table.all_rows([&](std::size_t row) {
    const std::string_view text = table.text_at(row, column);
    return text.empty() || std::isnan(times[row]) || seen.try_emplace(times[row], text).first->second == text;
  });
}

}  // namespace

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
  const auto meanings = meanings_of(matcher, {heading.base() - 1, headings.end()});
  std::vector<ColumnUse> uses;
  for (const auto& each : meanings)
    uses.push_back(!each ? ColumnUse::none : (each->value.is(Role::time) ? ColumnUse::time : ColumnUse::quantity));
  const TimeColumn clock(table, headers, uses, options.from, options.wording);
  DataSet data{source, clock.axis, {}, clock.warnings};
  const auto warn = [&](Diagnostic warning) {
    if (data.warnings.size() < limits::reported_warnings) data.warnings.push_back(std::move(warning));
  };
  const Cell* first_unmatched = nullptr;
  std::size_t count = 0;
  for (std::size_t column = 0; column < headers.size(); ++column) {
    const Cell& header = headers[column];
    const std::optional<Meaning>& meaning = meanings[column];
    if (std::ranges::count(clock.columns, column) > 0) continue;
    if (!meaning && table.has_numbers(column)) {
      if (first_unmatched == nullptr) first_unmatched = &header;
      warn(matcher.about_unmatched(
          header, fmt::format("the column {} is left out, as the model has no such quantity", quoted_cell(header.text)),
          Severity::warning));
    } else if (!meaning && parts_repeats(table, column, clock.times)) {
      warn({header.span,
            fmt::format("the column {} is left out, so all rows are taken to be of one run", quoted_cell(header.text)),
            "if it names groups that differ, fit each by itself", Severity::warning});
    }
    if (!meaning) continue;
    auto series = std::ranges::find(data.series, meaning->name, &DataSet::Series::name);
    if (series == data.series.end())
      series = data.series.insert(series, {meaning->name, model.written_out(meaning->value)});
    count -= series->points.size();
    add_points(data, *series, table, column, table.numbers(column, header.text), clock.times);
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
