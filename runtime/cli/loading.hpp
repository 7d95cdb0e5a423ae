#pragma once

#include "runtime/analysis/study.hpp"
#include "runtime/cli/options.hpp"
#include "runtime/cli/terminal.hpp"
#include "runtime/report/csv.hpp"

namespace rxn::cli {

/// The model as it was written, with the --set options applied. Shows the reader's warnings.
Model load_as_written(const Options& options, bool needs_values);

/// The same, with --to as its `simulate to`, for the commands that do not run it.
Model load_with_end_time(const Options& options, bool needs_values);

/// The value of --to, in a model whose formulas are written out. Throws UsageError.
double given_end(const Model& model, const Values& values, const std::string& text);

/// Nothing if a parameter has no value.
std::optional<Values> values_if_given(const Model& model);

/// A model that is ready to run. Shows all warnings.
struct Loaded {
  explicit Loaded(const Options& options);

  Model model;
  Values values;
  Kernel kernel;
  /// Without a progress callback.
  StudySettings settings;

  /// Gives `work(settings)`, with a progress line for as long as that takes.
  template <class Work>
  auto with_progress(Work work, bool shares_terminal = false) const {
    ProgressLine line("running", shares_terminal);
    StudySettings watched = settings;
    watched.progress = line.callback();
    return work(watched);
  }
  /// The end time. If the program had to choose it, it says so on standard error.
  [[nodiscard]] double announced_end() const;
};

/// At each separator outside brackets.
std::vector<std::string> split_list(std::string_view list, char separator = ',');

/// What --select names, or else the species and then the formulas.
Columns selected_columns(const Model& model, const Options& options);

/// Shows what went wrong, if anything did.
ExitStatus status_of(const std::string& problem);

/// In lower case, with its dot.
std::string ending_of(const std::string& path);

}  // namespace rxn::cli
