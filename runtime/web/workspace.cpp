#include "runtime/web/workspace.hpp"

#include <fmt/format.h>

#include "lang/exchange/read_model.hpp"
#include "lang/syntax/decoding.hpp"

namespace rxn::web {
namespace {

std::string version_of(const std::string& bytes) {
  return fmt::format("{:x}-{}", std::hash<std::string>()(bytes), bytes.size());
}

}  // namespace

Workspace::Workspace(const std::string& path, FileWriter write, Presets presets)
    : write_(std::move(write)), presets_(std::move(presets)) {
  if (!path.empty())
    path_ = std::filesystem::canonical(std::filesystem::absolute(path).parent_path()) /
            std::filesystem::path(path).filename();
}

Workspace::Snapshot Workspace::read() const {
  try {
    const std::string bytes = read_file(path_);
    return {decode_text(bytes), version_of(bytes)};
  } catch (const InputError&) {
    return {};
  }
}

std::optional<std::string> Workspace::save(const std::string& text, const std::string& version) {
  const std::scoped_lock lock(saving_);
  if (path_.empty() || (std::filesystem::exists(path_) && (version.empty() || read().version != version)))
    return std::nullopt;
  write_(path_, text);
  return version_of(text);
}

Reading Workspace::read_text(const std::string& text) const {
  const auto load = [&](const std::filesystem::path& wanted) {
    // After links are followed, so that one cannot lead out.
    std::error_code ignored;
    const std::filesystem::path real = std::filesystem::weakly_canonical(wanted, ignored);
    const std::filesystem::path inside = real.lexically_relative(path_.parent_path());
    if (path_.empty() || inside.empty() || *inside.begin() == "..")
      throw InputError("the live page reads only files in the model's own folder");
    if (std::filesystem::is_other(real, ignored)) throw InputError("the live page reads only ordinary files");
    return read_file(real);
  };
  const auto source = std::make_shared<const Source>(path_.empty() ? "model.rxn" : path_.string(), text);
  try {
    return read_model(source, {presets_.settings, true, load});
  } catch (const UsageError& error) {
    // A setting may outlive its name while the text is edited.
    Reading reading = read_model(source, {{}, true, load});
    reading.warnings.push_back({{}, error.what(), "so the page leaves out every --set", Severity::warning});
    return reading;
  }
}

}  // namespace rxn::web
