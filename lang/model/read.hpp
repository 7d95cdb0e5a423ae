#pragma once

#include <string>
#include <vector>

#include "lang/model/program.hpp"
#include "lang/support/limits.hpp"

namespace rxn {

struct ReadOptions {
  /// Each as `name=expression`: a new value for a parameter or a starting amount.
  std::vector<std::string> settings{};
  /// Whether a parameter without a value is an error.
  bool needs_values = true;
  FileLoader loader = read_file;
  std::size_t most_errors = limits::reported_errors;
  std::size_t most_warnings = limits::reported_warnings;
  /// For a message about a setting.
  Wording wording{};
};

struct Reading {
  Model model;
  std::vector<Diagnostic> warnings{};
  /// Of an SBML model, the names of its species. Which of them are amounts depends on the values.
  std::vector<std::string> sbml_species{};
  /// Those of them whose identifiers stand for concentrations in SBML's formulas.
  std::vector<std::string> sbml_concentrations{};
};

/// Reads `.rxn` text. Throws InputError with every error that it finds, or UsageError for a bad setting.
Reading read_rxn(const std::shared_ptr<const Source>& source, const ReadOptions& options = {});

/// An expression from a request, over the model's names. Throws UsageError that names `option`.
Expr read_argument(const Model& model, const std::string& text, std::string_view option);
/// The parameter or species of that name, for an option that changes it. Throws UsageError.
const Quantity& settable_quantity(const Model& model, std::string_view name, std::string_view option);
/// Reads `name=expression`. Throws UsageError.
ValueChange read_setting(const Model& model, const std::string& setting, const Wording& wording);
void apply_settings(Model& model, const ReadOptions& options);

}  // namespace rxn
