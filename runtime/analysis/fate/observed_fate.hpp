#pragma once

#include "runtime/analysis/fate/fate.hpp"

namespace rxn {

/// For a model whose state does not tell its future, or cannot be chosen freely: from runs that begin at its start,
/// with no linearisation.
Fate observe_fate(const Kernel& kernel, const Values& values, std::size_t most_steps, const Progress& progress,
                  const Stepping& stepping);

}  // namespace rxn
