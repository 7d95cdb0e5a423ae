#pragma once

#include "runtime/analysis/formulas/formulas.hpp"

/// Shorter ways to write a formula for the reader, in terms of something that is written beside it.
namespace rxn {

/// Where the disease-free state has one reproduction number, writes the endemic states and the conditions with R₀.
void abbreviate_by_reproduction_number(Formulas& formulas, const Simplifier& simplify);

/// Where several amounts have long formulas, keeps one and writes the others by the totals: L = L_total − C.
void abbreviate_by_totals(EquilibriumFormula& formula, const Model& model, const std::vector<Law>& laws);

/// R₀
Expr reproduction_symbol();

}  // namespace rxn
