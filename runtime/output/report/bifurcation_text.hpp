#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn {

/// A sentence for each special point, and then for what is stable in between and for how far that is certain.
std::vector<std::string> bifurcation_sentences(const Model& model, const Bifurcation& diagram, const Prose& prose);

std::string bifurcation_text(const Model& model, const Bifurcation& diagram, TerminalStyle style);

}  // namespace rxn
