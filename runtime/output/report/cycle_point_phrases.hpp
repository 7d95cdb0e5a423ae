#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/output/report/prose.hpp"

/// What is said of the cycles in a bifurcation diagram.
namespace rxn::phrases {

/// A sentence for each point that matters most, by its value. A run of doublings shares one.
std::multimap<double, std::string> cycle_points(const Model& model, const Bifurcation& diagram, const Prose& prose);
/// Sentences on where stable cycles were found, on how thorough the search was, and on what it left.
std::vector<std::string> cycle_summary(const Bifurcation& diagram, const Prose& prose);

}  // namespace rxn::phrases
