#pragma once

#include "runtime/analysis/study.hpp"
#include "runtime/report/prose.hpp"

/// What the text and the page both say about the run.
namespace rxn::phrases {

/// "t = 0 to 20"
std::string run_span(const RunSummary& run, const Prose& prose);
/// Sentences on why the end time was chosen, how the run ended, and its period.
std::vector<std::string> run_notes(const RunSummary& run, const Prose& prose);

}  // namespace rxn::phrases
