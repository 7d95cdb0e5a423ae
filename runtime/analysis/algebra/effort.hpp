#pragma once

#include <memory>

#include "runtime/analysis/algebra/budget.hpp"

namespace rxn {

/// How much work the analysis may do. Every figure grows with `factor`, which the user sets.
struct Effort {
  double factor = 1;
  /// Without it, formulas and first integrals are left out unless a verdict needs them. That is most of the work on a
  /// small model.
  bool derives_all = true;
  /// Keeps the steps that lead to each formula, for a report that shows its working.
  bool keeps_working = false;

  /// For finding every equilibrium exactly, and again for judging them.
  [[nodiscard]] double proof_units() const { return 3e7 * factor; }
  /// For each extra: formulas, conditions, laws in symbols, first integrals, nullclines.
  [[nodiscard]] std::shared_ptr<Budget> extra_budget() const { return std::make_shared<Budget>(1.5e6 * factor); }
  /// For the search for cycles at one set of values. Here a unit is about ten nanoseconds of floating point.
  [[nodiscard]] double cycle_units() const { return 2e7 * factor; }
  /// For ruling out other equilibria by intervals. A small model that needs much will seldom succeed.
  [[nodiscard]] double exhaustion_units(std::size_t species) const {
    return std::min(2e6 + 2e5 * static_cast<double>(species * species), 7e7) * factor;
  }
  /// Every equilibrium is sought in models with up to this many species that rates depend on.
  [[nodiscard]] double most_species_at_rest() const { return 120 * factor; }
  /// The same for cycles, diagrams and exact algebra.
  [[nodiscard]] double most_species() const { return 40 * factor; }
  [[nodiscard]] double most_species_in_symbols() const { return 12 * factor; }
  /// Of all the equations together. Past it, they are only run.
  [[nodiscard]] double most_parts() const { return 20'000 * factor; }
};

}  // namespace rxn
