#pragma once

#include "runtime/engine/core/client.hpp"
#include "runtime/engine/core/right_hand_side.hpp"

namespace rxn::engine {

/// The whole answer to a request, for a front that takes it at once.
struct Reply {
  /// All but the bytes and the columns' numbers, as JSON. docs/engine.md describes it.
  [[nodiscard]] std::string summary() const;
  /// The same with the result in it. The format is not a binary one.
  [[nodiscard]] std::string summary_and_result() const;

  Status status = Status::done;
  /// Nothing if there is no result.
  std::optional<Format> format{};
  std::vector<Diagnostic> messages{};
  /// The model's own text, in which the messages' edits count.
  std::shared_ptr<const Source> source{};
  Wording wording{};
  std::string bytes{};
  std::vector<std::string> names{};
  std::vector<std::vector<double>> columns{};
  /// JSON that goes with a picture.
  std::string caption{};
  /// Null unless the request offers them.
  std::shared_ptr<RightHandSide> equations{};
};

}  // namespace rxn::engine
