#pragma once

#include "runtime/engine/core/client.hpp"

namespace rxn::cli {

/// Reads a model's files, and keeps -o away from every one of them, under any name or link. Throws UsageError for that.
class ModelFiles {
 public:
  /// The model "-" is standard input.
  ModelFiles(std::string model, std::string output) : model_(std::move(model)), output_(std::move(output)) {}

  /// Its loader notes each further file, and must not outlive this.
  engine::ModelFile open();
  /// To be called once the model is read.
  void protect_used_files() const;

 private:
  [[nodiscard]] bool is_output(const std::filesystem::path& path) const;

  std::string model_, output_;
  std::optional<std::string> endangered_;
};

}  // namespace rxn::cli
