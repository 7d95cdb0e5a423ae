#pragma once

#include "runtime/analysis/equilibria.hpp"
#include "runtime/simulate/run.hpp"

namespace rxn {

struct BranchPoint {
  double value;
  /// Zero for a sink.
  std::vector<double> state;
  Stability stability = Stability::undecided;
};

struct SpecialPoint {
  enum class Kind : std::uint8_t { fold, hopf, branch };
  /// Of a Hopf point: whether the cycles that are born there are stable or unstable.
  enum class Criticality : std::uint8_t { undecided, supercritical, subcritical };

  Kind kind;
  double value;
  std::vector<double> state;
  /// Whether the branch is stable just below and just above the value. At a fold both refer to the side that it is on.
  bool stable_below = false, stable_above = false;
  /// At a fold: +1 if its two equilibria exist above the value, −1 if below.
  int side = 0;
  Criticality criticality = Criticality::undecided;
  double period = 0;
};

/// A stable cycle that a run settled into.
struct Cycle {
  double value, period;
  std::vector<Interval> ranges;
};

struct Bifurcation {
  Expr parameter;
  Interval range;
  /// The species that some rate depends on.
  std::vector<std::size_t> species{};
  std::vector<std::vector<BranchPoint>> branches{};
  /// By ascending value.
  std::vector<SpecialPoint> points{};
  /// Each list follows one cycle through ascending values.
  std::vector<std::vector<Cycle>> cycles{};
  /// Whether the equilibria at each sampled value, and every value at which a branch can turn, were found exactly.
  bool is_exhaustive = false;
  bool has_families = false;
  /// Whether some branch could not be followed to its end.
  bool lost_a_branch = false;
};

/// Follows every branch from all the equilibria at a set of values: a grid, and one between each two values at which
/// the Jacobian is singular, so that detached loops are found too. `parameter` may be a species, for its starting
/// amount. Throws InputError for a model that is too large or depends on the time.
Bifurcation find_bifurcations(const Model& model, const Values& values, const Expr& parameter, Interval range,
                              const Effort& effort, const Progress& progress = {});

}  // namespace rxn
