#pragma once

#include <span>
#include <string>

namespace rxn {

/// One line. A name that a spreadsheet would take for a formula gets a space before it.
std::string csv_header(std::span<const std::string> names);
/// Appends one line, each number as the shortest text that reads back the same.
void append_row(std::string& text, double first, std::span<const double> rest);

}  // namespace rxn
