#include <algorithm>

#include "runtime/numerics/scan/lane_solver.hpp"
#include "runtime/numerics/simulate/error_scale.hpp"
#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {

/// One thread's registers, and what is done to a lane whenever it has stopped.
class LaneSolver::Crew {
 public:
  explicit Crew(const LaneSolver& solver)
      : solver_(solver),
        registers_(solver.program_.make_registers()),
        rate_values_(solver.rates_),
        rates_(solver.kernel_),
        state_(solver.kernel_.size()) {
    for (const Tape* tape : {&solver.slopes_, &solver.bends_, &solver.guards_}) others_.emplace_back(tape, *tape);
    if (solver.series_) others_.emplace_back(&solver.series_->constants(), solver.series_->constants());
  }

  void solve(std::span<Job> jobs, lanes::Execute machine, const Progress& checkpoint) {
    const auto wanted = solver_.method_ == Method::explicit_steps ? Job::Outcome::pending : Job::Outcome::stiff;
    constexpr std::size_t steps_between_checkpoints = 10'000;
    for (auto next = jobs.begin();;) {
      if (checkpoint) checkpoint(0);
      for (std::size_t lane = 0; lane < lanes::width; ++lane) {
        Job*& job = runs_[lane].job;
        if (job != nullptr && (at(solver_.has_stopped_, lane) == 0 || carries_on(lane))) continue;
        for (job = nullptr; job == nullptr && next != jobs.end(); ++next) {
          if (next->outcome == wanted) start(*next, lane);
        }
        at(solver_.is_live_, lane) = job != nullptr ? 1 : 0;
      }
      if (std::ranges::count(runs_, nullptr, &Run::job) == lanes::width) return;
      solver_.program_.run(registers_, solver_.has_stopped_, steps_between_checkpoints, machine);
    }
  }

 private:
  struct Run {
    Job* job = nullptr;
    /// The job's, and then the modes.
    std::vector<double> parameters;
    double last_switch = 0;
    int crowded_switches = 0;
  };

  double& at(lanes::Value variable, std::size_t lane) { return solver_.program_.at(registers_, variable, lane); }

  void start(Job& job, std::size_t lane) {
    Run& run = runs_[lane] = {&job, job.parameters};
    state_ = job.state;
    rates_.set_parameters(job.parameters);
    rates_.update_modes(0, state_);
    std::ranges::copy(rates_.modes(), std::back_inserter(run.parameters));
    double time = 0;
    if (is_on_switch() && !pass_switch(run, time)) {
      std::exchange(run.job, nullptr)->outcome = Job::Outcome::deferred;
      return;
    }
    for (const lanes::Value peak : solver_.peaks_) at(peak, lane) = 0;
    at(solver_.steps_, lane) = at(solver_.stiff_steps_, lane) = at(solver_.projected_, lane) = 0;
    at(solver_.end_, lane) = job.end;
    set_off(lane, time);
  }

  /// From `state_`, in the modes of `rates_`.
  void set_off(std::size_t lane, double time) {
    const Run& run = runs_[lane];
    rate_values_.set_parameters(run.parameters);
    for (const Tape* tape : {&solver_.rates_, &solver_.cancellations_, &solver_.divisors_})
      solver_.program_.load_parameters(registers_, lane, *tape, rate_values_);
    for (auto& [tape, values] : others_) {
      values.set_parameters(run.parameters);
      solver_.program_.load_parameters(registers_, lane, *tape, values);
    }
    ErrorScale scale(solver_.kernel_, solver_.tolerances_, solver_.plan_);
    scale.restart(rates_, time, state_, run.job->end - time);
    rate_values_.evaluate(time, state_);
    // Where nothing moves yet, the rates give no scale for the first step.
    constexpr double fewest_steps = 100;
    double step = run.job->end / fewest_steps;
    for (std::size_t i = 0; i < state_.size(); ++i) {
      at(solver_.state_[i], lane) = state_[i];
      at(solver_.initial_scales_[i], lane) = scale.initial_scale(i);
      const double size = scale.allowed(i, std::abs(state_[i])) / solver_.relative_;
      if (rate_values_[i] != 0) step = std::min(step, step_rules::first_step_change * size / std::abs(rate_values_[i]));
    }
    at(solver_.time_, lane) = time;
    at(solver_.step_, lane) = std::max(step, crowded_share * time);
  }

  [[nodiscard]] bool is_on_switch() const {
    for (std::size_t k = 0; k < rates_.modes().size(); ++k) {
      const double mode = rates_.modes()[k];
      if (std::isnan(mode) || (mode == 0 && solver_.kernel_.switches[k].type != Switch::Type::floor)) return true;
    }
    return false;
  }

  /// Moves `state_` on by the least that takes it into other modes. False if it stays on the switch.
  bool pass_switch(Run& run, double& time) {
    rate_values_.set_parameters(run.parameters);
    rate_values_.evaluate(time, state_);
    const auto modes = std::span(run.parameters).subspan(run.job->parameters.size());
    const double scale = time > 0 ? time : crowded_share * run.job->end;
    constexpr int most_nudges = 20;
    for (int k = 0; k < most_nudges; ++k) {
      const double nudge = std::ldexp(step_rules::rounding_unit * scale, k);
      time += nudge;
      for (std::size_t i = 0; i < state_.size(); ++i) state_[i] += nudge * rate_values_[i];
      rates_.update_modes(time, state_);
      if (is_on_switch() || std::ranges::equal(modes, rates_.modes())) continue;
      std::ranges::copy(rates_.modes(), modes.begin());
      return true;
    }
    return false;
  }

  /// Takes a stopped lane past its switch, or else gives its job an outcome.
  bool carries_on(std::size_t lane) {
    Run& run = runs_[lane];
    Job& job = *run.job;
    for (std::size_t i = 0; i < state_.size(); ++i) state_[i] = at(solver_.state_[i], lane);
    double time = at(solver_.time_, lane);
    bool is_sound = at(solver_.defers_, lane) == 0;
    const bool is_stiff = at(solver_.stiff_steps_, lane) > step_rules::stiff_evidence;
    if (is_sound && !is_stiff && time < job.end && at(solver_.has_switched_, lane) != 0) {
      // A run that slides along a switch crosses it again and again at once.
      constexpr int most_crowded = 8;
      const bool is_crowded = time - std::exchange(run.last_switch, time) < 100 * crowded_share * time;
      run.crowded_switches = is_crowded ? run.crowded_switches + 1 : 0;
      rates_.set_parameters(job.parameters);
      is_sound = run.crowded_switches < most_crowded && pass_switch(run, time);
      if (is_sound && time < job.end) {
        set_off(lane, time);
        return true;
      }
    }
    if (is_sound && time >= job.end && !has_unreliable_end(lane)) {
      job.state = state_;
      job.outcome = Job::Outcome::done;
    } else {
      job.outcome = is_stiff ? Job::Outcome::stiff : Job::Outcome::deferred;
    }
    return false;
  }

  /// So near a blow-up, the error in its time decides whether the run has an end at all. And what cannot cross zero
  /// may have leapt over it.
  bool has_unreliable_end(std::size_t lane) {
    const Job& job = *runs_[lane].job;
    // Under a loose tolerance, the error in the time changes a slower growth by this share already.
    constexpr double felt_share = 0.1;
    const double growth_times = std::min(step_rules::blow_up_growth_times, felt_share / solver_.relative_);
    rate_values_.set_parameters(runs_[lane].parameters);
    rate_values_.evaluate(job.end, state_);
    for (std::size_t i = 0; i < state_.size(); ++i) {
      if (state_[i] < 0 && job.state[i] >= 0 && !solver_.tolerances_.absolute && solver_.plan_.has_relative_control[i])
        return true;
      if (std::abs(state_[i]) > at(solver_.peaks_[i], lane) &&
          step_rules::grows_like_blow_up(rate_values_[i] / state_[i], job.end, growth_times))
        return true;
    }
    return false;
  }

  /// Of the time: far above its rounding, and far below any step.
  static constexpr double crowded_share = 1e-9;

  const LaneSolver& solver_;
  lanes::Program::Registers registers_;
  Evaluator<double> rate_values_;
  std::vector<std::pair<const Tape*, Evaluator<double>>> others_;
  Rates rates_;
  std::vector<double> state_;
  std::array<Run, lanes::width> runs_;
};

void LaneSolver::solve(std::span<Job> jobs, lanes::Execute machine, const Progress& checkpoint) const {
  Crew(*this).solve(jobs, machine, checkpoint);
}

}  // namespace rxn
