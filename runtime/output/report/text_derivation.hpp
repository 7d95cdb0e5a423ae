#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn {

/// The title, equations, Jacobian, conserved quantities and nullclines. With a `study`, this is the start of the
/// report, and what would be a wall of text is left out.
void write_derivation(TextPage& page, const Model& model, const Derivation& derivation, const Study* study);
void write_network(TextPage& page, const Derivation& derivation);

/// All that `equations` says. `values` may be null.
std::string derivation_text(const Model& model, const Derivation& derivation, const Values* values,
                            TerminalStyle style);

}  // namespace rxn
