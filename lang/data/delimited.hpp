#pragma once

#include "lang/support/diagnostic.hpp"

namespace rxn {

struct Cell {
  /// Without its quotes, and without blanks at its ends.
  std::string text;
  Span span;
};
using Row = std::vector<Cell>;

/// The rows of delimited text (RFC 4180), without those that are empty. A space as the delimiter stands for any run of
/// blanks. A quote that does not wrap a whole cell is ordinary text. Stops after `most_rows`.
std::vector<Row> split_rows(const Source& source, char delimiter, std::size_t most_rows = SIZE_MAX);

/// Shortened, and in quotes, for a message.
std::string quoted_cell(std::string_view text);

}  // namespace rxn
