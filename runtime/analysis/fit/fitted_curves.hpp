#pragma once

#include "runtime/analysis/fit/likelihood.hpp"

namespace rxn {

/// One observable in one experiment, at the fitted values.
struct FittedCurve {
  std::size_t observable, experiment;
  std::vector<double> times{}, values{};
  /// At each time, the 95% interval of the curve itself by the delta method. Empty without slopes.
  std::vector<Interval> band{};
};

/// `unknowns` are the values that the score is of.
std::vector<FittedCurve> trace_curves(const Likelihood& likelihood, const Score& score,
                                      std::span<const double> unknowns, const Stage& stage);

}  // namespace rxn
