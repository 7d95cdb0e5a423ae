#pragma once

#include <string>
#include <vector>

#include "lang/model/program.hpp"
#include "lang/syntax/limits.hpp"

namespace rxn {

struct ReadOptions {
  /// Each as `name=expression`: a new value for a parameter or a starting amount.
  std::vector<std::string> settings{};
  /// Whether a parameter without a value is an error.
  bool needs_values = true;
  FileLoader loader = read_file;
  std::size_t most_errors = limits::reported_errors;
  std::size_t most_warnings = limits::reported_warnings;
};

struct Reading {
  Model model;
  std::vector<Diagnostic> warnings{};
};

/// Reads `.rxn` text. Throws InputError with every error that it finds, or UsageError for a bad setting.
Reading read_rxn(const std::shared_ptr<const Source>& source, const ReadOptions& options = {});

/// An expression from the command line, over the model's names. Throws UsageError that names `option`.
Expr read_argument(const Model& model, const std::string& text, std::string_view option);
/// The parameter or species of that name, for an option that changes it. Throws UsageError.
const Quantity& settable_quantity(const Model& model, std::string_view name, std::string_view option);
void apply_settings(Model& model, const std::vector<std::string>& settings);

}  // namespace rxn
