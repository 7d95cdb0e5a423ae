#pragma once

#include <span>
#include <string>

#include "lang/model/model.hpp"

namespace rxn {

constexpr std::size_t usual_rows = 201;

struct Columns {
  std::vector<std::string> names;
  std::vector<Expr> values;
};

/// The species, and then the formulas other than the names of reactions.
Columns usual_columns(const Model& model);

/// One line. A name that a spreadsheet would take for a formula gets a space before it.
std::string csv_header(std::span<const std::string> names);
/// Appends one line, each number as the shortest text that reads back the same.
void append_row(std::string& text, double first, std::span<const double> rest);

}  // namespace rxn
