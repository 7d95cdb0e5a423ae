#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn {

/// The equations, Jacobian, conserved quantities, nullclines and solution. With a `study`, this is the start of the
/// report, and what would be a wall of text is left out.
void write_derivation(TextPage& page, const Model& model, const Derivation& derivation, const Study* study);
void write_network(TextPage& page, const Derivation& derivation, bool in_full);
/// `study` may be null.
void write_working(TextPage& page, const Derivation& derivation, const Study* study);

/// All that `equations` says. `values` may be null.
std::string derivation_text(const Model& model, const Derivation& derivation, const Values* values, TerminalStyle style,
                            bool with_working = false);

}  // namespace rxn
