#pragma once

#include "runtime/analysis/parameter_map/parameter_map.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn {

/// A sentence on the curves, one for each point of codimension two and each region, and some on how far to trust them.
std::vector<std::string> map_sentences(const Model& model, const ParameterMap& map, const Prose& prose);

std::string map_text(const Model& model, const ParameterMap& map, TerminalStyle style);

}  // namespace rxn
