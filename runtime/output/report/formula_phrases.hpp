#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/prose.hpp"

/// What the text and the page both say about equilibria in symbols.
namespace rxn::phrases {

/// "λ = 5, −1"
std::string list_markup(const std::string& subject, const std::vector<std::string>& markups, const Prose& prose);
std::string plus_minus(const std::string& centre, const std::string& spread, const Prose& prose);

/// "R = d/c", one for each species that is not free.
std::vector<std::string> state(const Model& model, const EquilibriumFormula& formula, const Prose& prose);
/// "λ = ±i·√(a·d)", "exists when …", "stable when …": those that say something and are at most `longest` parts long.
std::vector<std::string> behaviour(const EquilibriumFormula& formula, const Prose& prose, std::size_t longest);
/// What the conditions take the parameters to be.
std::string assumptions(const Formulas& formulas, const Values* values, const Prose& prose);
/// The equilibria that exist only at other values of the parameters.
std::vector<const EquilibriumFormula*> absent_formulas(const Study& study);

}  // namespace rxn::phrases
