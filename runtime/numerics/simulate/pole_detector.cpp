#include "runtime/numerics/simulate/pole_detector.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {

Tape divisors_of(const Tape& tape, bool leaves_out_quotients) {
  Tape divisors = tape;
  divisors.outputs.clear();
  divisors.body_quotients.clear();
  for (const Instruction& instruction : tape.body) {
    const auto may_be_removable = [&](const Quotient& each) {
      return each.out == instruction.out && !each.below.empty();
    };
    if (instruction.operation != Operation::divide) continue;
    if (!leaves_out_quotients || std::ranges::none_of(tape.body_quotients, may_be_removable))
      divisors.outputs.push_back(instruction.b);
  }
  // The rest of the code is of no use here.
  std::vector<bool> is_needed(tape.registers.size());
  for (const std::uint32_t output : divisors.outputs) is_needed[output] = true;
  for (auto each = tape.body.rbegin(); each != tape.body.rend(); ++each) {
    if (is_needed[each->out]) is_needed[each->a] = is_needed[each->b] = is_needed[each->c] = true;
  }
  std::erase_if(divisors.body, [&](const Instruction& instruction) { return !is_needed[instruction.out]; });
  return divisors;
}

PoleDetector::PoleDetector(const Kernel& kernel, const Tolerances& tolerances)
    : tape_(step_rules::may_cross_poles(tolerances) ? divisors_of(kernel.fluxes) : Tape()),
      divisors_(tape_),
      before_(divisors_.size()),
      after_(divisors_.size()),
      state_(kernel.size()) {}

void PoleDetector::restart(RunState& run) {
  divisors_.set_parameters(run.rates.parameters());
  divisors_.set_locals(run.rates.modes());
  divisors_.set_history(run.rates.history());
  divisors_.evaluate(run.time, run.state);
  for (std::size_t i = 0; i < before_.size(); ++i) before_[i] = divisors_[i];
}

double PoleDetector::divisor_at(const Step& step, double time, std::size_t index) {
  step.interpolate(time, state_);
  divisors_.evaluate(time, state_);
  return divisors_[index];
}

/// Beside a pole a rate grows a thousandfold with each thousandfold approach. Beside a jump or a 0/0 it does not.
bool PoleDetector::is_unbounded_at(const Step& step, double time, Rates& rates) {
  constexpr double approach = 1e-3;
  constexpr double telling_growth = 100;
  const double reach = time - step.begin() > step.end() - time ? step.begin() - time : step.end() - time;
  std::array<std::vector<double>, 3> slopes;
  double distance = reach;
  for (std::vector<double>& each : slopes) {
    distance *= approach;
    each.resize(state_.size());
    step.interpolate(time + distance, state_);
    rates.evaluate(time + distance, state_, each);
  }
  for (std::size_t i = 0; i < state_.size(); ++i) {
    const double far_change = std::abs(slopes[1][i] - slopes[0][i]);
    const double near_change = std::abs(slopes[2][i] - slopes[1][i]);
    if (far_change > 0 && near_change > telling_growth * far_change && near_change > std::abs(slopes[0][i]))
      return true;
  }
  return false;
}

StepVerdict PoleDetector::inspect(RunState& run, const TrialStep& step) {
  divisor_at(step, step.end(), 0);
  for (std::size_t i = 0; i < after_.size(); ++i) after_[i] = divisors_[i];
  for (std::size_t i = 0; i < after_.size(); ++i) {
    if (!(std::min(before_[i], after_[i]) < 0 && std::max(before_[i], after_[i]) > 0)) continue;
    Interval times{step.begin(), step.end()};
    while (times.middle() > times.low && times.middle() < times.high)
      ((divisor_at(step, times.middle(), i) > 0) == (before_[i] > 0) ? times.low : times.high) = times.middle();
    if (!is_unbounded_at(step, times.low, run.rates)) continue;
    throw RunFailure(fmt::format("the run cannot get past t = {:.6g}: near there a rate divides by zero", times.low));
  }
  std::swap(before_, after_);
  return StepVerdict::accept();
}

}  // namespace rxn
