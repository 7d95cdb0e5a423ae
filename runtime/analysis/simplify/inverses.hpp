#pragma once

#include "runtime/analysis/simplify/simplifier.hpp"

namespace rxn {

/// One solution of some equations, for parameters in general position.
struct SymbolicSolution {
  /// Of each unknown.
  ExprMap<Expr> values{};
  /// What must be positive for its roots and logarithms to be real.
  std::vector<Expr> needs{};

  [[nodiscard]] Expr put_into(const Expr& expr) const;
};

struct SymbolicSolutions {
  std::vector<SymbolicSolution> found{};
  /// Whether no case was left unsolved.
  bool solved_all = true;
};

/// Solves for one unknown after another, by division, the quadratic formula, and the inverses of exp, log and powers.
/// Each solution is checked by substitution. It keeps what it has if the budget ends.
SymbolicSolutions solve_by_inverses(const std::vector<Expr>& equations, const std::vector<Expr>& unknowns,
                                    const Simplifier& simplify);

}  // namespace rxn
