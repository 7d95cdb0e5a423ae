#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/output/report/prose.hpp"

namespace rxn::phrases {

/// A value of the parameter, as markup, with the digits that it is known to.
std::string cut_markup(double value, const Prose& prose);

/// "At B = 2 the equilibrium gives way to oscillations, …"
std::string special_point(const Model& model, const Bifurcation& diagram, const SpecialPoint& point,
                          const Prose& prose);

}  // namespace rxn::phrases
