#include "runtime/numerics/simulate/method_control.hpp"

#include "runtime/numerics/kernel/singular_points.hpp"

namespace rxn {

MethodControl::MethodControl(RunState& run)
    : run_(run),
      may_change_(run.kernel.size() > 0 && run.settings.stepping.method == Stepping::Method::automatic),
      uses_bdf_(run.kernel.size() > 0 && run.settings.stepping.method == Stepping::Method::bdf) {
  make_stepper();
}

void MethodControl::choose_at_start() {
  if (may_change_ && stiffness_.is_stiff_from_start(run_)) change_method();
}

void MethodControl::adapt() {
  if (may_change_ && !uses_bdf_ && stiffness_.is_stiff(run_, *stepper_)) change_method();
  if (!stagnation_.is_stagnant(run_, *stepper_, stiffness_)) return;
  // Steps that go to and fro across the edge of a root hide that they are stiff.
  if (may_change_ && !uses_bdf_ && !has_fallen_back_ && has_roots(run_.kernel.fluxes)) return change_method();
  if (!run_.scale.relax(stepper_->limiting_species(), run_.time, run_.state))
    stagnation_.fail_if_hopeless(run_, *stepper_);
}

bool MethodControl::recover() {
  if (run_.scale.relax(stepper_->limiting_species(), run_.time, run_.state) ||
      run_.scale.relax_everywhere(run_.time, run_.state)) {
    stepper_->restart(run_.time, run_.state);
    return true;
  }
  if (!may_change_ || std::exchange(has_fallen_back_, true)) return false;
  change_method();
  return true;
}

void MethodControl::make_stepper() {
  stepper_ = uses_bdf_ ? make_stiff_stepper(run_.problem(), make_linear_solver(run_.kernel.jacobian().pattern))
                       : make_explicit_stepper(run_.problem());
}

void MethodControl::change_method() {
  uses_bdf_ = !uses_bdf_;
  make_stepper();
  stepper_->restart(run_.time, run_.state);
  stagnation_.note_new_stepper();
}

}  // namespace rxn
