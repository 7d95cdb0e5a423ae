#pragma once

#include <map>

#include "runtime/analysis/structure/laws.hpp"
#include "runtime/numerics/kernel/rates.hpp"
#include "runtime/numerics/simulate/linear_solver.hpp"

namespace rxn {

/// Infinite if one is not a number.
double largest_in(std::span<const double> values);
void add_scaled(std::vector<double>& target, double factor, std::span<const double> source);

/// The changes of a state that keep the conserved totals and leave some species alone.
struct AllowedChanges {
  /// Leaves the sinks alone. The largest species of each law in `state` is its pivot, so it takes up the rounding.
  AllowedChanges(const Kernel& kernel, const std::vector<Law>& conserved, std::span<const double> state);

  [[nodiscard]] bool is_free(std::size_t species) const { return !is_held[species] && !laws.contains(species); }
  void project(std::vector<double>& change) const;

  std::vector<bool> is_held;
  /// The species and coefficients of each law, by its pivot. A pivot has the coefficient 1, and is in no other law.
  std::map<std::size_t, std::vector<std::pair<std::size_t, double>>> laws;
};

/// (I − h·J)⁻¹ on the allowed changes. It is both an implicit Euler step, which is Newton's for a long h, and the
/// operator whose largest eigenvalues are those of J nearest to zero.
class Resolvent {
 public:
  Resolvent(const SparsePattern& pattern, const AllowedChanges& changes)
      : pattern_(pattern), changes_(changes), solver_(make_linear_solver(pattern)) {}

  /// The step is cut to what leaves the identity some digits beside the fastest process.
  bool factor(std::vector<double> jacobian, double step);
  [[nodiscard]] double step() const { return step_; }
  [[nodiscard]] std::optional<std::vector<double>> apply(std::span<const double> right_side) const;

 private:
  const SparsePattern& pattern_;
  const AllowedChanges& changes_;
  std::unique_ptr<LinearSolver> solver_;
  std::vector<double> entries_;
  double step_ = 0;
};

}  // namespace rxn
