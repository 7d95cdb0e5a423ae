#pragma once

#include "lang/model/read.hpp"
#include "runtime/cli/options.hpp"

namespace rxn::cli {

/// Reads a model's files, and keeps -o away from every one of them, under any name or link. Throws UsageError for that.
class ModelFiles {
 public:
  /// Reads the model's own file, or standard input.
  explicit ModelFiles(const Options& options);

  [[nodiscard]] const std::shared_ptr<const Source>& source() const { return source_; }
  /// With --set, and a loader that notes each further file. They must not outlive this.
  ReadOptions read_options(bool needs_values);
  /// To be called once the model is read.
  void protect_used_files() const;

 private:
  [[nodiscard]] bool is_output(const std::filesystem::path& path) const;

  const Options& options_;
  std::shared_ptr<const Source> source_;
  std::optional<std::string> endangered_;
};

}  // namespace rxn::cli
