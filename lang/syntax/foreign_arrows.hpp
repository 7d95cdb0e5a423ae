#pragma once

#include "lang/syntax/rewriting.hpp"

/// Reactions as chemistry books and other programs write them. Each has its own meaning for a rate:
///
///   A -> B; k*A      Antimony: the whole flux, whatever the arrow. `$A` is held constant.
///   k, 2A --> B      Catalyst: mass action with 1/n! for n of one reactant; with `=>`, the whole flux.
///   2A -> B, k       Books: mass action as here, unless it is a rate law, which names the reactants.
namespace rxn::syntax {

/// The first arrow that holds no rate, from the one that `offset` touches on. Empty if there is none.
std::string_view find_bare_arrow(std::string_view text, std::size_t offset);

/// A reaction whose rate stands outside its arrow, or that has a `$`.
std::optional<Rewriting> translate_reaction(const Broken& broken);

/// Makes up a name for the rate that an arrow lacks, which is always a guess.
std::optional<Rewriting> supply_rate(const Broken& broken);

}  // namespace rxn::syntax
