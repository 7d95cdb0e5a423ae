#pragma once

#include "lang/data/data_table.hpp"

namespace rxn {

/// Where the model's time 0 lies among the data's times.
struct TimeAxis {
  /// As the data have it: a number or a date.
  [[nodiscard]] std::string text_of(double model_time) const;

  std::string name = "time";
  double origin = 0;
  /// The times were dates, and are in days.
  bool has_dates = false;
};

/// What a column's header is known to mean.
enum class ColumnUse : std::uint8_t { none, quantity, time };

/// The times of a table's rows.
struct TimeColumn {
  /// `from` is the data's time at which the model starts, or empty. Throws InputError, or UsageError for `from`.
  TimeColumn(const DataTable& table, const Row& headers, const std::vector<ColumnUse>& uses, const std::string& from,
             const Wording& wording);

  /// The one with the times, and any that only counts the rows or gives the time of day.
  std::vector<std::size_t> columns;
  TimeAxis axis;
  /// From the origin; NaN where a row has none.
  std::vector<double> times;
  std::vector<Diagnostic> warnings;
};

/// "Hare" from "Hare (thousands)", "Hare [1000]" or "Hare / mM".
std::string without_unit(std::string_view header);

}  // namespace rxn
