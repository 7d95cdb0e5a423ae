#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/engine/core/request.hpp"

namespace rxn::engine {

/// A model with all its values, and how it is to be run.
struct Runnable {
  PreparedModel prepared;
  /// It has no Progress until the work begins.
  StudySettings settings;

  [[nodiscard]] const Model& model() const { return prepared.model(); }
  [[nodiscard]] const Values& values() const { return prepared.values(); }
  [[nodiscard]] const Kernel& kernel() const { return prepared.kernel(); }
  /// The end time. If the program had to choose it, it tells the client so.
  [[nodiscard]] double announced_end(Client& client) const;
};

/// Every request about a model takes these, so that a script can pass one set to all.
struct ModelOptions {
  void declare(OptionList& options);

  [[nodiscard]] ReadOptions read_options(FileLoader loader, const Wording& wording, bool needs_values) const;
  /// These three tell the client the model's warnings. This one has its formulas as they were written.
  [[nodiscard]] Model as_written(Client& client, const ModelFile& file, bool needs_values) const;
  /// Its parameters need no values.
  [[nodiscard]] PreparedModel in_symbols(Client& client) const { return in_symbols(client, client.model_file()); }
  [[nodiscard]] PreparedModel in_symbols(Client& client, const ModelFile& file) const;
  [[nodiscard]] Runnable runnable(Client& client) const { return runnable(client, client.model_file()); }
  [[nodiscard]] Runnable runnable(Client& client, const ModelFile& file) const;

  /// The end time that was given, for a request that writes it into a model and does not run it.
  [[nodiscard]] std::optional<Expr> end_to_write(const Model& model, const Wording& wording) const;
  /// Throws UsageError if the end time does not fit the model.
  [[nodiscard]] StudySettings settings_for(const PreparedModel& model, const Wording& wording) const;

  /// Those that were given of the tolerances, the stepping and the effort, each with its value as text.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> solver_options() const;

  /// Each as `name=expression`.
  std::vector<std::string> settings;
  std::optional<std::string> end;
  Tolerances tolerances;
  Stepping stepping;
  Effort effort;
  /// All cores if 0.
  unsigned threads = 0;
};

}  // namespace rxn::engine
