#pragma once

#include "lang/symbolic/print.hpp"

namespace rxn {

/// A term of an equation with its sign apart, so that a brace can go under the rest.
inline std::pair<std::string, std::string> signed_term(const Expr& term, bool is_first, const Notation& notation) {
  if (term.value().sign() < 0) return {notation.sign(is_first ? "-" : " - "), print_factor(-term, notation)};
  return {is_first ? "" : notation.sign(" + "), print_factor(term, notation)};
}

}  // namespace rxn
