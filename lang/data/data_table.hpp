#pragma once

#include <memory>

#include "lang/data/delimited.hpp"

namespace rxn {

/// A table of measurements as someone saved it, before its columns have a meaning.
class DataTable {
 public:
  /// Finds the delimiter, and where the numbers begin and end. Throws InputError.
  explicit DataTable(std::shared_ptr<const Source> source);

  /// The last few rows above the numbers, any of which may be the header. The nearest is last.
  [[nodiscard]] const std::vector<Row>& headings() const { return headings_; }

  /// Throws InputError if the rows do not fit under that one of the `headings`.
  void check_under(std::size_t heading) const;
  /// Whether some row has a number in the column.
  [[nodiscard]] bool has_numbers(std::size_t column) const;
  /// Whether the column holds dates, and not plain numbers.
  [[nodiscard]] bool has_dates(std::size_t column) const;
  /// These give a value for each row, which is NaN where it is missing. `name` is the column's. They throw InputError.
  [[nodiscard]] std::vector<double> numbers(std::size_t column, const std::string& name) const;
  /// In days.
  [[nodiscard]] std::vector<double> dates(std::size_t column, const std::string& name) const;
  [[nodiscard]] std::string_view text_at(std::size_t row, std::size_t column) const;
  /// Whether `test(row)` holds for each.
  template <class Test>
  [[nodiscard]] bool all_rows(Test test) const {
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (!test(row)) return false;
    }
    return true;
  }
  /// Where a row has that column, or else its end.
  [[nodiscard]] Span place(std::size_t row, std::size_t column) const;

 private:
  /// With its dashes, if the whole column has dates that look like numbers.
  [[nodiscard]] std::vector<std::string> date_texts(std::size_t column) const;
  [[nodiscard]] std::optional<char> decimal_mark(std::size_t column) const;
  [[noreturn]] void refuse(std::size_t row, std::size_t column, const std::string& name, std::string_view fault,
                           std::string help) const;

  std::shared_ptr<const Source> source_;
  char delimiter_;
  std::vector<Row> headings_, rows_;
  /// The mark that the cells leave no doubt of, if all agree.
  std::optional<char> common_mark_;
};

}  // namespace rxn
