#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn {

/// A small time plot and, for two species, the phase plane: in Braille dots, or in ASCII.
void write_terminal_plots(TextPage& page, const Study& study);

}  // namespace rxn
