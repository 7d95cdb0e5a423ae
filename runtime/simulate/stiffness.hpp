#pragma once

#include "runtime/simulate/stepper.hpp"

namespace rxn {

/// Tells when an explicit method's steps are held down by stability rather than by accuracy.
class StiffnessTest {
 public:
  /// Call it after each step; it does its work only now and then.
  bool is_stiff(const Problem& problem, const Stepper& stepper, double end);
  /// For a large model, where even the steps that would show it are dear.
  bool is_stiff_from_start(const Problem& problem, std::span<const double> start, double end);
  double fastest_rate(const Problem& problem, double time, std::span<const double> state);

 private:
  std::vector<double> direction_;
  std::size_t steps_ = 0;
  double last_time_ = 0;
  int signs_ = 0;
};

}  // namespace rxn
