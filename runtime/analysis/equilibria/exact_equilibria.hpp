#pragma once

#include "runtime/analysis/equilibria/equilibria.hpp"

namespace rxn {

struct ExactEquilibria {
  /// Each starts with the species. None lies on a family.
  std::vector<ExactPoint> points;
  std::vector<Family> families;
  /// False if some curve or surface of complex solutions could not be resolved.
  bool is_resolved = true;
};

/// Of the rounded rates, one smooth piece at a time. Nothing if they are not algebraic. Throws OverBudget. The budget
/// is renewed at the end, for the work that is still to be done on the points.
std::optional<ExactEquilibria> solve_equilibria(const Dynamics& dynamics, const std::shared_ptr<Budget>& budget,
                                                const Effort& effort);

/// The species of a point, in floating point. Throws OverBudget.
std::vector<double> approximate(const Model& model, const ExactPoint& point);

}  // namespace rxn
