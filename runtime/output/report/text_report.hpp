#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn {

/// A large model gets a summary.
std::string report_text(const Study& study, TerminalStyle style, bool with_plots = false);

}  // namespace rxn
