#pragma once

#include "runtime/analysis/equilibria/equilibria.hpp"

namespace rxn {

/// The states in which these amounts are zero.
using Face = std::vector<std::size_t>;

struct ExactEquilibria {
  /// Each starts with the species. None lies on a family.
  std::vector<ExactPoint> points;
  std::vector<Family> families;
  /// False if some curve or surface of complex solutions could not be resolved.
  bool is_resolved = true;
  /// Whether an irrational constant had a part in it.
  bool is_rounded = false;
};

/// Of the rounded rates, one smooth piece at a time. Nothing if they are not algebraic. Throws OverBudget. The budget
/// is renewed at the end, for the work that is still to be done on the points. With `faces`, only the equilibria on
/// those.
std::optional<ExactEquilibria> solve_equilibria(const Dynamics& dynamics, const std::vector<Face>& faces,
                                                const std::shared_ptr<Budget>& budget, const Effort& effort);

/// The species of a point, in floating point. Throws OverBudget.
std::vector<double> approximate(const Model& model, const ExactPoint& point);

}  // namespace rxn
