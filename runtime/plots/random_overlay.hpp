#pragma once

#include "runtime/figure/figure.hpp"
#include "runtime/plots/plots.hpp"
#include "runtime/stochastic/ensemble.hpp"

namespace rxn {

/// A few random runs and the ensemble's moments, for some columns.
struct RandomOverlay {
  /// Throws InputError if the model cannot be run at random.
  RandomOverlay(const Kernel& kernel, const Values& values, const RandomRuns& wanted, const std::vector<Expr>& columns,
                double end, const Progress& progress);

  /// The mean plus so many standard deviations, against time. It is never below zero.
  [[nodiscard]] Polyline band_edge(std::size_t column, double deviations) const;
  /// "The thin lines are 4 random runs …"
  [[nodiscard]] std::string note(std::string_view band) const;

  RandomRuns settings;
  TimeGrid grid;
  std::vector<Trajectory> runs;
  Ensemble ensemble;
};

}  // namespace rxn
