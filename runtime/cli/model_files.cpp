#include "runtime/cli/model_files.hpp"

#include <fmt/format.h>

namespace rxn::cli {
namespace {

[[noreturn]] void refuse_overwriting(std::string_view what) {
  throw UsageError(fmt::format("-o would overwrite {}", what), "choose another name for the output");
}

}  // namespace

ModelFiles::ModelFiles(const Options& options) : options_(options) {
  const bool is_piped = options.model == "-";
  if (is_output(is_piped ? "/dev/stdin" : options.model))
    refuse_overwriting(is_piped ? "the model on standard input" : fmt::format("the model '{}'", options.model));
  source_ = std::make_shared<const Source>(is_piped ? "<stdin>" : options.model,
                                           is_piped ? read_standard_input() : read_file(options.model));
}

ReadOptions ModelFiles::read_options(bool needs_values) {
  // The readers turn a loader's exception into an error in the model, so the refusal comes after them.
  return {options_.settings, needs_values, [this](const std::filesystem::path& path) {
            if (is_output(path)) endangered_ = path.string();
            return read_file(path);
          }};
}

void ModelFiles::protect_used_files() const {
  if (endangered_) refuse_overwriting(fmt::format("'{}', which the model uses", *endangered_));
}

bool ModelFiles::is_output(const std::filesystem::path& path) const {
  // Output resolves its path in this way, which also sees through a folder that is not there, as in none/../model.rxn.
  std::error_code ignored;
  return !options_.output.empty() &&
         (std::filesystem::equivalent(path, options_.output, ignored) ||
          std::filesystem::equivalent(path, std::filesystem::weakly_canonical(options_.output, ignored), ignored));
}

}  // namespace rxn::cli
