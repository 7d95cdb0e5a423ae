#pragma once

#include <mutex>

#include "runtime/engine/core/prepared_model.hpp"

namespace rxn::engine {

/// For a front that is asked about one model again and again, with other values. It keeps the last model that it read,
/// for as long as that one's text and files stay the same. Threads can share it.
class ModelCache {
 public:
  /// Gives what reading with these options gives, and throws what that throws.
  PreparedModel prepare(const std::shared_ptr<const Source>& source, const ReadOptions& options);

 private:
  struct Entry {
    std::shared_ptr<const Source> source;
    /// The other files that were read, with their bytes.
    std::vector<std::pair<std::filesystem::path, std::string>> used;
    PreparedModel as_written;
  };

  PreparedModel without_settings(const std::shared_ptr<const Source>& source, const FileLoader& loader);

  std::mutex mutex_;
  std::shared_ptr<const Entry> last_;
};

}  // namespace rxn::engine
