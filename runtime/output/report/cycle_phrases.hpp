#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/prose.hpp"

/// What the text and the page both say about the cycles at one set of values.
namespace rxn::phrases {

/// "Cycles" or "Periodic responses". Empty where there is nothing to say, as for a single species.
std::string cycles_heading(const Cycles& cycles);
/// "found by a search; there may be others"
std::string cycles_standing(const Study& study);
/// "period 7.157"
std::string cycle_period(const Cycles& cycles, const Cycle& cycle, const Prose& prose);
/// "multiplier 0.0002"
std::string multipliers(const Multipliers& multipliers, const Prose& prose);
/// "X from 0.37 to 3.75, Y from 0.85 to 4.72"
std::string cycle_ranges(const Model& model, const std::vector<std::size_t>& species, const Cycle& cycle,
                         const Prose& prose);
/// Empty unless its existence is proved.
std::string cycle_proof(const Cycle& cycle, const Prose& prose);
/// Sentences on why there are none, or on how thorough the search was.
std::vector<std::string> cycle_notes(const Study& study, const Prose& prose);

}  // namespace rxn::phrases
