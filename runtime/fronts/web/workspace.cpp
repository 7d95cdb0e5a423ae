#include "runtime/fronts/web/workspace.hpp"

#include <fmt/format.h>

#include "lang/support/decoding.hpp"
#include "lang/support/diagnostic.hpp"

namespace rxn::web {
namespace {

std::string version_of(const std::string& bytes) {
  return fmt::format("{:x}-{}", std::hash<std::string>()(bytes), bytes.size());
}

}  // namespace

Workspace::Workspace(const std::string& path, FileWriter write) : write_(std::move(write)) {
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

std::string Workspace::read_in_folder(const std::filesystem::path& wanted) const {
  // After links are followed, so that one cannot lead out.
  std::error_code ignored;
  const std::filesystem::path real = std::filesystem::weakly_canonical(wanted, ignored);
  const std::filesystem::path inside = real.lexically_relative(path_.parent_path());
  const auto refusal = [&](std::string_view allowed) {
    return InputError(
        fmt::format("cannot read '{}': the live page reads only {}", wanted.filename().string(), allowed));
  };
  if (path_.empty() || inside.empty() || *inside.begin() == "..") throw refusal("files in the model's own folder");
  if (std::filesystem::is_other(real, ignored)) throw refusal("ordinary files");
  return read_file(real);
}

}  // namespace rxn::web
