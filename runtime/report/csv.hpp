#pragma once

#include <span>
#include <string>

namespace rxn {

/// One line. A name that a spreadsheet would take for a formula gets a space before it.
std::string csv_header(std::span<const std::string> names);
/// Appends the shortest text that reads back as the same number.
void append_number(std::string& text, double value);
/// Appends the numbers with a comma before each.
void append_cells(std::string& text, std::span<const double> values);

}  // namespace rxn
