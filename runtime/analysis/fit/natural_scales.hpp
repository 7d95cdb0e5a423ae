#pragma once

#include "runtime/analysis/fit/predictor.hpp"

namespace rxn {

/// What the data's times and sizes suggest for the unknowns, whatever values were given.
struct NaturalScales {
  /// With these, each reaction turns its species over a few times in the data's span, the terms of each sum are alike,
  /// and each observable has the size of its data. A measured species starts at its first measurement.
  std::vector<double> values;
  /// The power of the speed that each goes with, if all is to happen quicker.
  std::vector<double> speed_powers;
  /// The size of each unknown, which is never zero.
  std::vector<double> sizes;
  /// The starts that the data give.
  std::vector<bool> is_measured;
  /// The data's span over their finest spacing.
  double time_ratio = 1;
};

NaturalScales natural_scales(const Predictor& predictor);

}  // namespace rxn
