#pragma once

#include "runtime/cli/options.hpp"
#include "runtime/simulate/run.hpp"

namespace rxn::cli {

/// `which_run` opens the sentence, if there were several.
void warn_of_relaxed_tolerance(const RelaxedTolerance& relaxed, const std::string& which_run = "");

/// Shows what accuracy the run gave up, and what went wrong, if either is so.
ExitStatus status_of_run(const RunResult& result);

}  // namespace rxn::cli
