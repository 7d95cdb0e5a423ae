#pragma once

#include "lang/data/time_column.hpp"
#include "lang/model/shared_model.hpp"

namespace rxn {

/// A table's columns as values of a model's quantities.
struct DataSet {
  struct Point {
    /// From the model's start.
    double time, value;
    Span place;
  };
  struct Series {
    std::string name;
    /// With its formulas written out.
    Expr value;
    /// By rising time. Columns that measure one thing are one series.
    std::vector<Point> points{};
  };

  [[nodiscard]] double last_time() const;

  std::shared_ptr<const Source> source;
  TimeAxis axis{};
  std::vector<Series> series{};
  std::vector<Diagnostic> warnings{};
};

struct ColumnOptions {
  /// Each as `column=expression`, or `column=t` for the times.
  std::vector<std::string> map{};
  /// The data's time at which the model starts.
  std::string from{};
  Wording wording{};
};

/// Throws InputError, or UsageError for an option.
DataSet read_data_set(const std::shared_ptr<const Source>& source, const SharedModel& model,
                      const ColumnOptions& options);

}  // namespace rxn
