#pragma once

#include "runtime/numerics/simulate/linear_solver.hpp"
#include "runtime/numerics/simulate/stepper.hpp"

namespace rxn {

/// I − γ·J, the matrix of an implicit step.
///
/// It is solved in units of each species' allowed error, so that pivoting cannot spill the rounding of a large species
/// into a tiny one. Absent species are cut loose from the rest, and so stay exactly zero. The same matrix serves each
/// direction of the sensitivities (the simultaneous corrector of Maly and Petzold), which absent species have too.
class NewtonMatrix {
 public:
  NewtonMatrix(const Problem& problem, std::unique_ptr<LinearSolver> solver);

  void update_jacobian(double time, std::span<const double> state);
  bool factor(double gamma, std::span<const double> state);
  bool solve(std::span<double> right_side);

 private:
  Problem problem_;
  const SparsePattern& pattern_;
  std::unique_ptr<LinearSolver> solver_;
  std::vector<double> jacobian_, entries_, units_;
};

}  // namespace rxn
