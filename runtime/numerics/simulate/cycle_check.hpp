#pragma once

#include "runtime/numerics/simulate/period.hpp"

namespace rxn {

/// What must come back for a run to repeat: the driving species, and the parameters that events change and rates read.
/// A species with a positive entry in `turns` is an angle with a turn of that length, and gives its sine and cosine.
std::vector<Expr> repeating_columns(const Kernel& kernel, std::span<const double> turns = {});

/// The relative tolerance of a run that only looks for the kind of behaviour.
double scouting_tolerance(const Kernel& kernel);

struct CycleCheck {
  enum class Outcome : std::uint8_t {
    /// The period is the same at two tolerances, and what changes from turn to turn dies away or is the solver's error.
    confirmed,
    /// Each turn differs from the last by the same amount at both tolerances, as on a slow spiral.
    drifts,
    /// The period depends on the tolerance, as where only the solver's error closes a homoclinic loop.
    depends_on_tolerance,
    /// Another run did not repeat within its budget.
    not_seen_again,
  };

  Outcome outcome;
  /// From the most accurate run.
  double period = 0;
  double since = 0;
  /// That all the runs took.
  std::size_t steps = 0;
};

/// A recurrence, and the run that showed it.
struct Sighting {
  const Recurrence& recurrence;
  Tolerances tolerances;
  std::size_t steps;
  /// For each run of the check, which is also held to a multiple of `steps`.
  std::size_t most_steps = SIZE_MAX;
  /// The runs of the check obey it too.
  Stepping stepping{};
};

/// Tests what one run has seen by running again from the start, at tolerances a hundred times apart, and past the time
/// of the first where that is needed.
CycleCheck confirm_cycle(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                         const std::vector<Expr>& columns, const Sighting& sighting, const Progress& progress = {});

}  // namespace rxn
