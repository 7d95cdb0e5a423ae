#include "runtime/fronts/cli/model_files.hpp"

#include <fmt/format.h>

namespace rxn::cli {
namespace {

[[noreturn]] void refuse_overwriting(std::string_view what) {
  throw UsageError(fmt::format("-o would overwrite {}", what), "choose another name for the output");
}

}  // namespace

engine::ModelFile ModelFiles::open() {
  const bool is_piped = model_ == "-";
  if (is_output(is_piped ? "/dev/stdin" : model_))
    refuse_overwriting(is_piped ? "the model on standard input" : fmt::format("the model '{}'", model_));
  // The readers turn a loader's exception into an error in the model, so the refusal comes after them.
  const auto loader = [this](const std::filesystem::path& path) {
    if (is_output(path)) endangered_ = path.string();
    return read_file(path);
  };
  return {std::make_shared<const Source>(is_piped ? "<stdin>" : model_,
                                         is_piped ? read_standard_input() : read_file(model_)),
          loader};
}

void ModelFiles::protect_used_files() const {
  if (endangered_) refuse_overwriting(fmt::format("'{}', which the model uses", *endangered_));
}

bool ModelFiles::is_output(const std::filesystem::path& path) const {
  // Output resolves its path in this way, which also sees through a folder that is not there, as in none/../model.rxn.
  std::error_code ignored;
  return !output_.empty() &&
         (std::filesystem::equivalent(path, output_, ignored) ||
          std::filesystem::equivalent(path, std::filesystem::weakly_canonical(output_, ignored), ignored));
}

}  // namespace rxn::cli
