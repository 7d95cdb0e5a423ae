#pragma once

#include "runtime/analysis/fit/predictor.hpp"
#include "runtime/numerics/scan/lane_solver.hpp"

namespace rxn {

/// Rough predictions without slopes, at many points at once. It is for choosing starts.
class LanePredictor {
 public:
  static bool suits(const Predictor& predictor);
  /// `typical` are values of the unknowns.
  LanePredictor(const Predictor& predictor, std::span<const double> typical);

  [[nodiscard]] std::vector<Prediction> predict(const std::vector<std::vector<double>>& points,
                                                const Stage& stage) const;

 private:
  const Predictor& predictor_;
  LaneSolver explicit_, implicit_;
  lanes::Execute machine_ = lanes::available_machines().back();
};

}  // namespace rxn
