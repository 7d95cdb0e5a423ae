#pragma once

#include "lang/data/fit_problem.hpp"
#include "lang/model/read.hpp"

namespace rxn {

/// From the file's ending, or else from its first key.
bool is_petab(const Source& source);

/// A problem in version 1 of PEtab (Schmiester and others 2021), from its YAML file. The other files come through the
/// options' loader, and the settings change nominal values. Throws InputError, or UsageError for a bad setting.
FitProblem read_petab(const Source& yaml, const ReadOptions& options);

}  // namespace rxn
