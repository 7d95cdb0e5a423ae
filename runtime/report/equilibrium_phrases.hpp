#pragma once

#include "runtime/analysis/study.hpp"
#include "runtime/report/prose.hpp"

/// What the text and the page both say about equilibria, so that they cannot disagree.
namespace rxn::phrases {

/// "proved: there are no others"
std::string completeness(const Equilibria& equilibria);
/// Sentences on what the list holds for, what it leaves out, or why it is empty.
std::string effort_advice(const std::string& limit);
std::vector<std::string> equilibrium_notes(const Study& study, const Prose& prose);

/// "R = d/c = 6.667", one for each species. A formula longer than `longest` parts is left out.
std::vector<std::string> state(const Study& study, const Equilibrium& point, const Prose& prose, std::size_t longest);
/// Why the verdict holds.
std::string reason(const Verdict& verdict);
/// "λ = ±2.236i; small cycles take 2.810"
std::string eigenvalues(const Verdict& verdict, const Prose& prose);
/// "D grows at the rate 5"
std::string drift(const Model& model, const Equilibrium& point, const Prose& prose);

/// "R = d/c", one for each species that is not free.
std::vector<std::string> state(const Model& model, const EquilibriumFormula& formula, const Prose& prose);
/// "λ = ±i·√(a·d)", "exists when …", "stable when …": those that say something and are at most `longest` parts long.
std::vector<std::string> behaviour(const EquilibriumFormula& formula, const Prose& prose, std::size_t longest);
/// What the conditions take the parameters to be.
std::string assumptions(const Formulas& formulas, const Values* values, const Prose& prose);
/// The equilibria that exist only at other values of the parameters.
std::vector<const EquilibriumFormula*> absent_formulas(const Study& study);

/// "A line of equilibria: every state with I = 0"
std::string family(const std::vector<Expr>& conditions, std::size_t dimension, const Prose& prose);
/// "attracts where S < gamma/beta = 333.3"
std::string attraction(const Study& study, const Family& family, const Prose& prose);

}  // namespace rxn::phrases
