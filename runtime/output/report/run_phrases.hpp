#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/prose.hpp"

/// What the text and the page both say about the run.
namespace rxn::phrases {

/// "t = 0 to 20"
std::string run_span(const RunSummary& run, const Prose& prose);
/// Sentences on how the run ended, its period, its fate, and why its end time was chosen.
/// The one sentence on a run that surely comes to rest, with which the report opens. It is empty for any other run.
std::string fate_in_brief(const Study& study, const Prose& prose);
/// They leave out the above.
std::vector<std::string> run_notes(const Study& study, const Prose& prose);

}  // namespace rxn::phrases
