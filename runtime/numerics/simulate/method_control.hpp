#pragma once

#include "runtime/numerics/simulate/stagnation.hpp"

namespace rxn {

/// Owns the stepper, and answers stiffness, stagnation and failed steps by changing the method or raising tolerance
/// floors. A method that the user chose is never changed.
class MethodControl {
 public:
  explicit MethodControl(RunState& run);

  /// Any of the calls below may replace it.
  [[nodiscard]] Stepper& stepper() const { return *stepper_; }
  [[nodiscard]] bool uses_bdf() const { return uses_bdf_; }

  /// Before the first step, once the events at the start have fired.
  void choose_at_start();
  /// After a step that leads to no stop. Throws RunFailure.
  void adapt();
  /// After a step that could not be taken. Returns whether there was something left to try.
  bool recover();

 private:
  void make_stepper();
  void change_method();

  RunState& run_;
  /// A model without species has nothing for BDF to solve.
  bool may_change_, uses_bdf_;
  /// A failed step gets the other method only once in a run, or two methods that both fail would take turns.
  bool has_fallen_back_ = false;
  std::unique_ptr<Stepper> stepper_;
  StiffnessTest stiffness_;
  StagnationTest stagnation_;
};

}  // namespace rxn
