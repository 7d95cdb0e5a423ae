#include "runtime/analysis/fate/trial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "lang/model/boundary.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/numerics/kernel/rates.hpp"
#include "runtime/numerics/simulate/end_time.hpp"
#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {
namespace {

constexpr std::size_t most_species_in_a_cycle = 200;
/// Without a look at the rates, only a run more than ten times as long counts as having stopped.
constexpr std::size_t doublings_to_trust = 4;
constexpr std::size_t jumps_compared = 5;
constexpr std::size_t doublings_of_a_long_standstill = 9;

/// A step of a run whose clock started late.
class DelayedStep final : public Step {
 public:
  DelayedStep(const Step& step, double delay) : step_(step), delay_(delay) {}

  [[nodiscard]] double begin() const override { return step_.begin() + delay_; }
  [[nodiscard]] double end() const override { return step_.end() + delay_; }
  void interpolate(double time, std::span<double> state) const override {
    step_.interpolate(time == end() ? step_.end() : time - delay_, state);
  }

 private:
  const Step& step_;
  double delay_;
};

/// The solver chooses the error floor of a species that is zero from how fast the others move, or failing that from the
/// length of the run, which for a trial is vast. So where nothing else moves, such a species gets an unfelt head start.
std::vector<double> trial_start(const TrialSubject& subject, const Trial::Plan& plan) {
  std::vector<double> start(subject.start.begin(), subject.start.end());
  Rates rates(subject.kernel);
  rates.set_parameters(subject.parameters);
  rates.update_modes(0, start);
  const std::vector<double> modes(rates.modes().begin(), rates.modes().end());
  std::vector<double> slopes(start.size());
  rates.evaluate(0, start, slopes);
  bool something_moves = false;
  for (std::size_t i = 0; i < start.size(); ++i) {
    constexpr double many_time_scales = 1e4;
    something_moves = something_moves ||
                      (start[i] != 0 && std::abs(start[i]) < std::abs(slopes[i]) * many_time_scales * plan.time_scale);
  }
  if (subject.forcing.exists) rates.evaluate(plan.time_scale / 10, start, slopes);
  for (std::size_t i = 0; i < start.size(); ++i) {
    const double head_start = unfelt_share * plan.time_scale * slopes[i];
    const bool is_allowed = std::isfinite(head_start) && (head_start > 0 || !subject.kernel.non_negative[i]);
    if (start[i] == 0 && !something_moves && is_allowed) start[i] = head_start;
    // Irregular, so that no symmetry survives it.
    start[i] *= 1 + plan.disturbance * std::sin(static_cast<double>(i + 1) * 2.4);
  }
  rates.update_modes(0, start);
  if (!std::ranges::equal(modes, rates.modes())) start.assign(subject.start.begin(), subject.start.end());
  return start;
}

/// Whether anything reads the parameter. A tally that an event only adds to does not count.
bool has_bearing(const Kernel& kernel, std::size_t parameter) {
  const auto reads = [&](const Tape& tape) {
    return std::ranges::count(tape.parameters, parameter, &Tape::Input::index) > 0;
  };
  const Expr& symbol = kernel.model().parameters[parameter].symbol;
  const auto passes_on = [&](const Event& event) {
    return std::ranges::any_of(event.assignments, [&](const Assignment& assignment) {
      return assignment.target != symbol && contains(assignment.value, symbol);
    });
  };
  return reads(kernel.constants) || reads(kernel.fluxes) || reads(kernel.watched) ||
         std::ranges::any_of(kernel.model().events, passes_on);
}

}  // namespace

TrialSubject::TrialSubject(const Kernel& source, std::span<const double> parameter_values,
                           std::span<const double> start_values, std::vector<double> turn_lengths,
                           const Progress& outer_progress, const Stepping& chosen_stepping)
    : kernel(source),
      parameters(parameter_values),
      start(start_values),
      turns(std::move(turn_lengths)),
      progress(outer_progress ? Progress([outer_progress](double) { outer_progress(0); }) : Progress()),
      stepping(chosen_stepping),
      forcing(kernel, parameters, start),
      driving(driving_species(kernel)) {
  if (kernel.size() <= most_species_in_a_cycle) columns = repeating_columns(kernel, turns);
}

bool TrialSubject::keeps_repeating(std::span<const double> parameters_now, std::span<const double> state, double time,
                                   double period, std::vector<double> swings) const {
  constexpr double unnoticed_share = 1e-5;
  for (std::size_t i = 0; i < swings.size(); ++i)
    swings[i] = drives(i) ? unnoticed_share * swings[i] / period : Interval::infinity;
  return forcing.repeats(kernel, parameters_now, state, time, period, swings);
}

Trial::Trial(const TrialSubject& subject, const Plan& plan)
    : envelope(plan.after != nullptr ? plan.after->state : subject.start,
               plan.after != nullptr ? plan.after->time : plan.time_scale / 16),
      subject_(subject),
      plan_(plan),
      recorder_(subject.kernel, subject.columns, Interval::infinity, {.relative = plan.tolerance}),
      offset_(plan.after != nullptr ? plan.after->time : 0) {
  RunSettings settings{std::min(plan.horizon, step_rules::latest_end(subject.stepping)),
                       {.relative = plan.tolerance},
                       subject.progress,
                       subject.stepping};
  if (plan.after != nullptr) {
    for (std::size_t i = 0; i < plan.course_before->columns.size(); ++i)
      envelope.widen(i, plan.course_before->range(i));
    for (const std::size_t i : subject.driving) largest_ = std::max(largest_, envelope.whole(i).magnitude());
    settings.tolerances.negligible = 1e-9 * largest_;
  }
  const std::vector<double> start = plan.after != nullptr ? plan.after->state : trial_start(subject, plan);
  result = run(subject.kernel, subject.parameters, start, settings, *this);
  result.time += offset_;
  if (result.status == RunStatus::ok && events_pile_up()) {
    result.status = RunStatus::failed;
    result.problem = fmt::format("its events come ever faster, and pile up at about t = {:.3g}", result.time);
  }
  // The steps also shrink to nothing at a sharp turn so late that the clock cannot resolve it.
  if (result.status == RunStatus::blow_up && !has_soared()) {
    result.status = RunStatus::failed;
    result.problem.clear();
  }
  // It gives a time by the wrong clock.
  if (offset_ > 0) result.problem.clear();
  if (!is_decided && result.status == RunStatus::ok) is_decided = is_on_cycle(true);
}

/// Steps that the user has kept short count for only a part of a step, so that the trial still gets somewhere.
std::size_t Trial::steps_allowed() const {
  constexpr std::size_t capped_steps_in_a_step = 10;
  return plan_.most_steps + capped_steps_ - capped_steps_ / capped_steps_in_a_step;
}

double Trial::stillness(std::size_t species) const {
  // Rounding in the largest species spills into the others, and the more so the looser the run.
  const double spill = std::pow(scouting_tolerance(subject_.kernel), 2) * largest_;
  const double size = envelope.whole(species).width() + 0.1 * std::abs(envelope.state()[species]);
  return 100 * std::max(plan_.tolerance, scouting_tolerance(subject_.kernel)) * size + spill;
}

bool Trial::picks_up_speed(std::size_t species) const {
  constexpr std::size_t doublings = 3;
  if (envelope.doublings() < doublings) return false;
  constexpr double rounding = 1e-12;
  if (std::abs(envelope.move(species, 0)) <= rounding * std::abs(envelope.state()[species])) return false;
  for (std::size_t k = 1; k < doublings; ++k) {
    // A steady drift gives 2.
    if (!(envelope.move(species, k - 1) / envelope.move(species, k) > 1.8)) return false;
  }
  return true;
}

bool Trial::is_still(std::size_t species, std::size_t doublings) const {
  if (envelope.doublings() < doublings) return false;
  Interval range = envelope.range(species, 0);
  for (std::size_t k = 1; k < doublings; ++k) range = hull(range, envelope.range(species, k));
  return range.width() <= stillness(species) && !picks_up_speed(species);
}

bool Trial::is_driving_still(std::size_t doublings) const {
  return std::ranges::all_of(subject_.driving, [&](std::size_t i) { return is_still(i, doublings); });
}

std::optional<SteadyState> Trial::steady_state_near(std::span<const double> state, std::vector<double> reach) {
  const std::vector<Interval> values(parameters_.begin(), parameters_.end());
  // A species that has only fallen below the least number there is does not count as absent.
  const std::vector<bool> absent =
      absent_species(subject_.kernel.model(), values, plan_.after != nullptr ? subject_.start : state_at_jump_);
  std::size_t solutions = 0;
  auto found = find_steady_state(subject_.kernel, subject_.forcing,
                                 {parameters_, state, time_, subject_.driving, absent, std::move(reach)}, solutions);
  steps += solutions * (1 + subject_.driving.size() / 10);
  return found;
}

void Trial::note_parameters(double time, std::span<const double> parameters) {
  if (parameter_ranges_.empty()) parameter_ranges_.assign(parameters.begin(), parameters.end());
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const Interval before = std::exchange(parameter_ranges_[i], hull(parameter_ranges_[i], parameters[i]));
    const bool is_new = parameter_ranges_[i].width() > before.width() + unfelt_share * before.magnitude();
    if (is_new && has_bearing(subject_.kernel, i)) last_new_parameter = time;
  }
}

void Trial::on_jump(double time, std::span<const double> state, std::span<const double> parameters) {
  note_parameters(time, parameters);
  parameters_.assign(parameters.begin(), parameters.end());
  state_at_jump_.assign(state.begin(), state.end());
  envelope.add(state);
  rest.reset();
  if (jump_times_.size() == jumps_compared) jump_times_.erase(jump_times_.begin());
  jump_times_.push_back(time);
  if (!subject_.columns.empty()) recorder_.on_jump(time + offset_, state, parameters);
}

/// As the bounces of a ball do. Soon they would be too small for the run to see, and it would carry on without them.
bool Trial::events_pile_up() const {
  if (jump_times_.size() < jumps_compared) return false;
  const auto gap = [&](std::size_t k) { return jump_times_[k + 1] - jump_times_[k]; };
  constexpr double crowded = 1e-4, shrinking = 0.99, steady = 0.01;
  const double ratio = gap(1) / gap(0);
  if (!(ratio < shrinking) || gap(jumps_compared - 2) > crowded * time_) return false;
  for (std::size_t k = 2; k + 1 < jumps_compared; ++k) {
    if (!(std::abs(gap(k) / gap(k - 1) / ratio - 1) < steady)) return false;
  }
  return true;
}

/// Whether some species ends much larger than it has been.
bool Trial::has_soared() const {
  if (envelope.stretches().empty()) return true;
  return std::ranges::any_of(std::views::iota(std::size_t{0}, envelope.state().size()), [&](std::size_t i) {
    return envelope.time_to_reach(i, std::abs(envelope.state()[i]) / 2) >= envelope.stretches().back().end;
  });
}

bool Trial::on_step(const Step& step) {
  if (events_pile_up()) return false;
  const DelayedStep delayed(step, offset_);
  time_ = delayed.end();
  const std::optional<double>& longest = subject_.stepping.longest_step;
  if (longest && step.end() - step.begin() > *longest / 2) ++capped_steps_;
  if (!subject_.columns.empty()) recorder_.on_step(delayed);
  is_decided = envelope.add(delayed) && has_come_to_rest();
  constexpr double precise_operations_in_a_step = 60;
  steps += static_cast<std::size_t>(precise_work_.take() / precise_operations_in_a_step);
  if (++steps >= next_look_ && !is_decided) {
    next_look_ = steps + steps / 2;
    is_decided = is_on_cycle(false);
    // No further turn can settle what the solver's own error decides.
    if (cycle && cycle->outcome == CycleCheck::Outcome::depends_on_tolerance) return false;
  }
  return !is_decided && !used_its_steps();
}

bool Trial::has_come_to_rest() {
  for (const std::size_t i : subject_.driving) largest_ = std::max(largest_, envelope.whole(i).magnitude());
  if (time_ <= subject_.forcing.time_scales.high || !is_driving_still(1)) {
    rest.reset();
    return false;
  }
  if (!(rest && rest->repels) && is_driving_still(doublings_of_a_long_standstill)) long_standstill = time_;
  if (subject_.driving.size() > most_species_linearised)
    return !subject_.forcing.exists && is_driving_still(doublings_to_trust);
  if (!rest) {
    std::vector<double> reach;
    for (std::size_t i = 0; i < subject_.kernel.size(); ++i) reach.push_back(10 * stillness(i));
    rest = steady_state_near(envelope.state(), std::move(reach));
  }
  if (!rest || rest->repels) return false;
  for (std::size_t i = 0; i < subject_.kernel.size(); ++i) {
    const bool runs_out = rest->drift[i] < 0 && subject_.kernel.non_negative[i];
    if (runs_out || (rest->drift[i] == 0 && !is_still(i, 1))) return false;
  }
  // Swings about a centre stay as they are, however small.
  constexpr double rounding = 1e-12;
  return !rest->is_ringed || std::ranges::all_of(subject_.driving, [&](std::size_t i) {
    return envelope.whole(i).width() <= rounding * envelope.whole(i).magnitude();
  });
}

/// Before the last look, a cycle that the forcing will later disturb is not worth confirming.
bool Trial::is_on_cycle(bool is_last_look) {
  if (!plan_.seeks_cycle || subject_.columns.empty() || envelope.doublings() == 0) return false;
  const auto seen = find_recurrence(trajectory(), Tolerances{.relative = plan_.tolerance});
  if (!seen) cycle.reset();
  if (!seen || seen->turns < 2) return false;
  std::vector<double> swings;
  for (std::size_t i = 0; i < subject_.kernel.size(); ++i)
    swings.push_back(subject_.is_angle(i) ? subject_.turns[i] : envelope.whole(i).width());
  const bool lasts = subject_.keeps_repeating(parameters_, envelope.state(), time_, seen->period, std::move(swings));
  if (is_last_look ? cycle.has_value() : !lasts || steps < next_check_) return false;
  cycle = confirm_cycle(subject_.kernel, subject_.parameters, subject_.start, subject_.columns,
                        {*seen, {.relative = plan_.tolerance}, steps, 4 * steps_allowed(), subject_.stepping},
                        subject_.progress);
  steps += cycle->steps / 4;
  next_check_ = 3 * steps;
  return lasts && cycle->outcome == CycleCheck::Outcome::confirmed;
}

}  // namespace rxn
