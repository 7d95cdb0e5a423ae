#pragma once

#include "runtime/numerics/simulate/run_state.hpp"

namespace rxn {

/// Stiffness detection: tells when an explicit method's steps are held down by stability rather than by accuracy.
/// See step_rules::StiffnessRule.
class StiffnessTest {
 public:
  /// Call it after each step; it does its work only now and then.
  bool is_stiff(RunState& run, const Stepper& stepper) {
    return ++steps_ % steps_between_tests == 0 && test(run, stepper);
  }
  /// For a large model, where even the steps that would show it are dear.
  bool is_stiff_from_start(RunState& run);
  /// Of the Jacobian, by power iteration on finite differences. The direction carries over between calls.
  double spectral_radius(RunState& run) { return spectral_radius(run, run.state); }

 private:
  /// A test costs about as much as a step, so this keeps it to a few per cent.
  static constexpr std::size_t steps_between_tests = 25;

  bool test(RunState& run, const Stepper& stepper);
  double spectral_radius(RunState& run, std::span<const double> state);

  std::vector<double> direction_;
  std::size_t steps_ = 0;
  double last_time_ = 0;
  int stiff_tests_in_a_row_ = 0;
};

}  // namespace rxn
