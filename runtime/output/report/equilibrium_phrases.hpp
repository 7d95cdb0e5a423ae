#pragma once

#include "runtime/output/report/formula_phrases.hpp"

/// What the text and the page both say about equilibria, so that they cannot disagree.
namespace rxn::phrases {

/// "proved: there are no others"
std::string completeness(const Study& study);
/// Sentences on a variable that is listed within one turn, and on equations that may have been meant for amounts.
std::string angle_note(const Model& model, const Angle& angle, const Prose& prose);
std::string amounts_note(const Model& model, const std::vector<std::size_t>& species, const Prose& prose);
Advice effort_advice(const std::string& limit);
/// Sentences on what the list holds for, what it leaves out, or why it is empty.
std::vector<std::string> equilibrium_notes(const Study& study, const Prose& prose);

/// "R = d/c = 6.667", one for each species. A formula longer than `longest` parts is left out.
std::vector<std::string> state(const Study& study, const Equilibrium& point, const Prose& prose, std::size_t longest);
/// Why the verdict holds. Where the eigenvalues show that at a glance, only the working says it.
std::string reason(const Verdict& verdict);
inline bool is_plain_to_see(const Verdict& verdict) { return verdict.reason <= Reason::some_grow; }
/// "λ = ±2.236i; small cycles take 2.810"
std::string eigenvalues(const Verdict& verdict, const Prose& prose);
std::string reason(const PolishedRest& rest);
/// "D grows at the rate 5"
std::string drift(const Model& model, const Equilibrium& point, const Prose& prose);

/// "A line of equilibria: every state with I = 0"
std::string family(const std::vector<Expr>& conditions, std::size_t dimension, const Prose& prose,
                   const std::vector<Expr>& region = {});
/// "attracts where S < gamma/beta = 333.3"
std::string attraction(const Study& study, const Family& family, const Prose& prose);
/// "λ = −1 along (1, 0.5)"
std::string eigenmode(const Eigenmode& mode, const Prose& prose);

}  // namespace rxn::phrases
