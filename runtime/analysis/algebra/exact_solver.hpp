#pragma once

#include "runtime/analysis/algebra/algebraic.hpp"
#include "runtime/analysis/algebra/branch.hpp"

namespace rxn {

struct ExactFamily {
  std::size_t dimension;
  /// What is zero on it, besides the laws.
  std::vector<Polynomial> conditions;
  ExactPoint example;
};

struct ExactSolutions {
  /// None of them lies on a family.
  std::vector<ExactPoint> points;
  std::vector<ExactFamily> families;
  /// False if some curve or surface of complex solutions could not be resolved.
  bool complete = true;
};

/// Every real solution with the signs that the branch asks for. It has no parameters, and `spare` is a variable of
/// its ring that it does not use. Throws OverBudget.
ExactSolutions solve_exactly(const Branch& branch, std::size_t spare);

}  // namespace rxn
