#pragma once

#include <filesystem>
#include <functional>
#include <mutex>
#include <optional>
#include <string>

namespace rxn::web {

/// The one file that the server may write, and the folder that it may read. Threads can share it.
class Workspace {
 public:
  using FileWriter = std::function<void(const std::string& path, std::string_view bytes)>;
  struct Snapshot {
    std::string text;
    /// Changes whenever the bytes do; empty if the file cannot be read.
    std::string version;
  };

  /// Without a path there is no file, and nothing may be read. `write` replaces a file whole.
  Workspace(const std::string& path, FileWriter write);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] Snapshot read() const;
  /// Gives the new version, or nothing if the file is no longer the one with `version`.
  std::optional<std::string> save(const std::string& text, const std::string& version);
  /// Throws InputError unless the file is an ordinary one in the model's folder.
  [[nodiscard]] std::string read_in_folder(const std::filesystem::path& wanted) const;

 private:
  std::filesystem::path path_;
  FileWriter write_;
  std::mutex saving_;
};

}  // namespace rxn::web
