#pragma once

#include "runtime/analysis/cycles/cycle.hpp"
#include "runtime/analysis/cycles/phase_space.hpp"

namespace rxn {

/// What a search for cycles at one set of values did and found. There may always be others.
struct CycleSearch {
  /// Each once, by ascending period.
  std::vector<FoundCycle> cycles{};
  std::size_t runs = 0;
  /// The equilibria that a ray was searched from, and the spirals that a homotopy was followed from.
  std::size_t rays = 0, spirals = 0;
  /// Places where a run all but closes, and no isolated cycle could be confirmed.
  std::size_t unconfirmed = 0;
  /// Whether some run kept swinging to its end, neither closing nor dying down.
  bool has_tangle = false;
  /// Whether some run on a ray was still under way at its last step.
  bool has_cut_runs = false;
  bool is_over_budget = false;
};

struct SearchPlan {
  /// Points to run from, before the model's start and the neighbourhoods of unstable equilibria.
  Matrix<double> starts{};
  /// How many more are scattered over the state space.
  std::size_t scattered = 0;
  /// Whether to try for unstable cycles: those round spirals, and those that a chaotic run or a separatrix passes
  /// closely.
  bool follows_spirals = true;
  bool tries_close_returns = false;
  std::size_t steps_per_run = 4000;
  /// For the run from the model's own start, where that is known to end on a cycle.
  std::size_t steps_from_start = 0;
  /// Spares Newton's method a stable cycle that the caller has already.
  std::function<bool(const Cycle&)> is_known{};
  /// Spares the homotopy from a spiral at a point whose nearest cycle the caller has already.
  std::function<bool(std::span<const double>)> is_encircled{};
};

/// It ends when the plan is done or the space's budget is spent.
CycleSearch search_for_cycles(const PhaseSpace& space, const SearchPlan& plan);
/// The cycle that one run settles into. May throw OverBudget.
std::optional<FoundCycle> cycle_reached_from(const PhaseSpace& space, std::span<const double> point, std::size_t steps);

}  // namespace rxn
