#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/prose.hpp"

/// What the text and the page both say about the run.
namespace rxn::phrases {

/// "t = 0 to 20"
std::string run_span(const RunSummary& run, const Prose& prose);
/// Sentences on how the run ended, its period, its fate, and why its end time was chosen.
std::vector<std::string> run_notes(const Study& study, const Prose& prose);

}  // namespace rxn::phrases
