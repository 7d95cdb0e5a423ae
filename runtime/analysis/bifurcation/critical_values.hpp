#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/analysis/bifurcation/one_parameter.hpp"

namespace rxn {

/// Values of the parameter, found exactly, among which are all those at which a count can change.
struct CriticalValues {
  /// Ascending, and strictly within the range. Nothing need change at one.
  std::vector<double> values{};
  /// Whether between them the number of isolated equilibria is proved constant, and whether also no eigenvalue of one
  /// reaches the imaginary axis.
  bool fixes_number = false, fixes_stability = false;
  /// Why not.
  Bifurcation::Obstacle obstacle = Bifurcation::Obstacle::none;
};

/// The equations are brought to triangular form with the parameter in general position. The critical values are the
/// roots of all that this took not to be zero, and of the resultants that say where a solution meets another, infinity,
/// an amount's zero, a pole, a corner or a Hurwitz boundary.
CriticalValues critical_values(const OneParameter& problem, Interval range, const Effort& effort);

}  // namespace rxn
