#pragma once

#include "lang/model/read.hpp"

namespace rxn {

/// All that can be said of a model without running it.
struct Findings {
  std::vector<Diagnostic> diagnostics;
  /// There is no error.
  bool reads = false;
};

/// Throws only UsageError, for a bad setting.
Findings check_model(const std::shared_ptr<const Source>& source, const ReadOptions& options = {});

struct Mending {
  /// Under the same name, with its comments and layout.
  std::shared_ptr<const Source> source;
  /// The faults that were mended. Their places and edits are those of the text as it then stood.
  std::vector<Diagnostic> mended;
  /// Of the mended text.
  Findings findings;
};

/// Applies each fix that is sure, and reads again, until none is left. Only the model's own file is changed, and only
/// if it is `.rxn` text. Throws only UsageError.
Mending mend_model(std::shared_ptr<const Source> source, const ReadOptions& options = {});

}  // namespace rxn
