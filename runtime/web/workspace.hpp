#pragma once

#include <mutex>

#include "lang/model/read.hpp"
#include "runtime/analysis/study.hpp"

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

  /// From the command line. The page starts from these.
  struct Presets {
    /// Each as `name=expression`.
    std::vector<std::string> settings;
    StudySettings study;
  };

  /// Without a path there is no file, and nothing may be read. `write` replaces a file whole.
  Workspace(const std::string& path, FileWriter write, Presets presets);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] const Presets& presets() const { return presets_; }
  [[nodiscard]] Snapshot read() const;
  /// Gives the new version, or nothing if the file is no longer the one with `version`.
  std::optional<std::string> save(const std::string& text, const std::string& version);
  /// Reads the text as the model would be read, except that it can use only files in the model's folder.
  [[nodiscard]] Reading read_text(const std::string& text) const;

 private:
  std::filesystem::path path_;
  FileWriter write_;
  Presets presets_;
  std::mutex saving_;
};

}  // namespace rxn::web
