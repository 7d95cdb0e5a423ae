#pragma once

#include <string>
#include <vector>

#include "lang/symbolic/expr.hpp"

/// The mathematics of a BioNetGen network.
namespace rxn::net {

/// An expression as `.rxn` text.
std::string respell(std::string_view text);

/// Whether the word names one of the laws Sat, MM and Hill.
bool is_law(std::string_view word);
/// The whole flux under that law. Nothing if it has other counts of constants or reactants.
std::optional<Expr> flux_under(std::string_view law, const std::vector<Expr>& constants,
                               const std::vector<Expr>& reactants);

}  // namespace rxn::net
