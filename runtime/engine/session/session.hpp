#pragma once

#include "runtime/engine/core/model_cache.hpp"
#include "runtime/engine/session/reply.hpp"

namespace rxn::engine {

/// Answers requests in JSON, as docs/engine.md describes them, and keeps the last model prepared. Threads can share it.
class Session {
 public:
  struct Setup {
    /// Every file is read through this.
    FileLoader loader = read_file;
    /// The model of a request that gives none. Without it, that is the last one that was given.
    std::string path{};
    /// A reply is held in memory whole.
    std::size_t most_reply_bytes = std::size_t{1} << 30U;
  };

  explicit Session(Setup setup) : setup_(std::move(setup)) {}

  /// Every fault is told in the reply. `progress` is called on this thread, and may throw Cancelled.
  Reply ask(std::string_view request, const Progress& progress = {});

 private:
  class Collector;

  /// If the request that replaces it is refused, later ones must not be answered about the old model.
  void forget_model();

  Setup setup_;
  ModelCache cache_;
  std::mutex mutex_;
  ModelFile last_file_;
};

}  // namespace rxn::engine
