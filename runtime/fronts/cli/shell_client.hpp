#pragma once

#include "runtime/fronts/cli/command_line.hpp"
#include "runtime/fronts/cli/model_files.hpp"
#include "runtime/fronts/cli/terminal.hpp"

namespace rxn::cli {

/// Takes a request's model from a file, and sends its result to standard output or a file, and the rest to standard
/// error.
class ShellClient final : public engine::Client {
 public:
  /// Throws UsageError if the output does not suit the command.
  explicit ShellClient(const CommandLine& line);

  /// Has the request answered, and only then puts the file in its place.
  engine::Status run();

  engine::ModelFile model_file() override;
  engine::PreparedModel prepare(const std::shared_ptr<const Source>& source, const ReadOptions& options) override;
  void tell(const Diagnostic& message) override;
  Progress begin(std::string_view activity) override;
  void write(std::string_view bytes) override;
  void write_caption(std::string_view text) override { caption_text_ = text; }
  [[nodiscard]] std::vector<std::string> first_steps() const override;

 private:
  const CommandLine& line_;
  ModelFiles files_;
  std::optional<Output> output_;
  ProgressLine progress_;
  std::string caption_text_;
};

}  // namespace rxn::cli
