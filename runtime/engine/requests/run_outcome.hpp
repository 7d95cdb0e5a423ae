#pragma once

#include "runtime/engine/core/request.hpp"

namespace rxn::engine {

/// `which_run` opens the sentence, if there were several.
void warn_of_relaxed_tolerance(Client& client, const RelaxedTolerance& relaxed, const std::string& which_run = "");

/// Tells what accuracy the run gave up, and what went wrong, if either is so.
Outcome outcome_of_run(Client& client, const RunResult& result);

}  // namespace rxn::engine
