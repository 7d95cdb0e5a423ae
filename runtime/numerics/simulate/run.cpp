#include "runtime/numerics/simulate/run.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/numerics/simulate/chattering.hpp"
#include "runtime/numerics/simulate/corner_pulse_detector.hpp"
#include "runtime/numerics/simulate/delay_detector.hpp"
#include "runtime/numerics/simulate/depletion_detector.hpp"
#include "runtime/numerics/simulate/divergence_detector.hpp"
#include "runtime/numerics/simulate/drift_detector.hpp"
#include "runtime/numerics/simulate/extinction_detector.hpp"
#include "runtime/numerics/simulate/method_control.hpp"
#include "runtime/numerics/simulate/overshoot_detector.hpp"
#include "runtime/numerics/simulate/pace.hpp"
#include "runtime/numerics/simulate/pole_detector.hpp"
#include "runtime/numerics/simulate/positivity_projection.hpp"
#include "runtime/numerics/simulate/pulse_detector.hpp"
#include "runtime/numerics/simulate/requirement_detector.hpp"
#include "runtime/numerics/simulate/settling.hpp"
#include "runtime/numerics/simulate/step_rules.hpp"
#include "runtime/numerics/simulate/switch_detector.hpp"

namespace rxn {
namespace {

/// Progress is reported once the steps, times the species, come to this: often enough to cancel, at no felt cost.
constexpr std::size_t work_between_reports = 2000;

/// The main loop; see docs/numerics.md.
class Integration {
 public:
  Integration(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
              const RunSettings& settings, Observer& observer, Sensitivities* sensitivities)
      : run_(kernel, parameters, start, settings, sensitivities),
        observer_(observer),
        method_(run_),
        steps_between_reports_(1 + work_between_reports / (1 + kernel.size())),
        delays_(kernel),
        switches_(kernel),
        drift_(kernel),
        pulses_(kernel),
        poles_(kernel, settings.tolerances),
        requirements_(kernel),
        // Switches cut first, as the rates do not hold beyond them. Poles come after all that may reject a step.
        // Divergence sees the state before it is corrected.
        detectors_{&delays_,    &switches_, &drift_,      &pulses_,     &overshoot_,  &corner_pulses_,
                   &depletion_, &poles_,    &divergence_, &extinction_, &projection_, &requirements_} {
    std::erase_if(detectors_, [&](const Detector* detector) { return !detector->applies_to(run_); });
  }

  RunResult run() {
    try {
      if (run_.history) observer_.on_history(*run_.history);
      settle(run_.rates, 0, run_.state);
      run_.rates.update_modes(0, run_.state);
      Events events(run_.rates, run_.state, run_.settings.end, run_.sensitivities);
      restart(events, true);
      check_longest_step();
      method_.choose_at_start();
      while (run_.time < run_.settings.end && take_step(events)) {
      }
    } catch (const RunFailure& failure) {
      end_with({RunStatus::failed, failure.what(), failure.advice});
    }
    return finish();
  }

 private:
  /// Returns whether to go on.
  bool take_step(Events& events) {
    Stepper& stepper = method_.stepper();
    const double next_event = std::min(events.next_time(), observer_.next_correction());
    const double next_stop = run_.history ? std::min(next_event, delays_.prepare(run_)) : next_event;
    if (!stepper.advance(step_limit(next_stop))) return recover(events);

    TrialStep step(stepper, run_, run_.time < retake_end_);
    for (Detector* detector : detectors_) {
      const auto [action, time] = detector->inspect(run_, step);
      if (action == StepVerdict::Action::accept) continue;
      if (action == StepVerdict::Action::retake) return retake_to(time);
      step.cut_at(time);
    }

    const bool goes_on = observer_.on_step(step);
    accept(step);
    bool needs_stop = step.is_cut() || run_.time >= next_event;
    for (Detector* detector : detectors_) needs_stop |= detector->observe(run_, step);

    if (needs_stop) {
      stop(events);
    } else {
      method_.adapt();
    }
    if (run_.steps % steps_between_reports_ == 0) {
      if (run_.settings.progress) run_.settings.progress(run_.time / run_.settings.end);
      pace_.look(run_, method_.stepper(), events.fired(), delays_.holds_steps());
    }
    return goes_on;
  }

  /// The time that the next step must not pass.
  [[nodiscard]] double step_limit(double next_event) const {
    double limit = std::min(run_.settings.end, next_event);
    if (run_.time < retake_end_) limit = std::min(limit, retake_end_);
    const std::optional<double>& longest = run_.settings.stepping.longest_step;
    if (!longest || limit - run_.time <= *longest) return limit;
    // Two even steps, as rounding could otherwise leave a sliver before the limit.
    const double length = std::min(*longest, (limit - run_.time) / 2);
    const double end = run_.time + length;
    return end - run_.time > length ? std::nextafter(end, run_.time) : end;
  }

  bool retake_to(double time) {
    retake_end_ = time;
    if (run_.history) run_.history->withdraw();
    method_.stepper().restart(run_.time, run_.state);
    return true;
  }

  void accept(const TrialStep& step) {
    run_.time = step.end();
    step.interpolate(run_.time, run_.state);
    if (run_.sensitivities != nullptr) {
      extended_.resize(run_.problem().size());
      step.interpolate(run_.time, extended_);
      run_.sensitivities->accept(extended_);
    }
    ++run_.steps;
    run_.scale.observe(run_.time, run_.state);
  }

  /// At an event, a switch or a corrected state.
  void stop(Events& events) {
    // Along a corner the rates are continuous, so the run can go on without locating it.
    if (chattering_.is_chattering(run_) && !switches_.ignore_corners()) {
      throw RunFailure(
          fmt::format("a rate switches back and forth without end at t = {:.6g}; replace the jump by a steep smooth "
                      "function, such as x/(K + x)",
                      run_.time));
    }
    pace_.note_stop();
    restart(events, false);
  }

  /// Fires the events that are due, and begins afresh from what they leave.
  void restart(Events& events, bool is_start) {
    run_.scale.look_for_lost_growth(run_.rates, run_.time, run_.state);
    if (!is_start) settle(run_.rates, run_.time, run_.state);
    bool jumped = events.fire(run_.time, run_.state) || is_start;
    if (observer_.next_correction() <= run_.time) {
      observer_.correct(run_.state, run_.rates.parameters());
      // What is absent can change only if something was.
      jumped |= events.fire(run_.time, run_.state) || std::ranges::count(run_.absent, true) > 0;
    }
    result_.events = events.fired();
    std::ranges::move(events.take_warnings(), std::back_inserter(run_.warnings));
    if (jumped) {
      const std::span<const double> parameters = run_.rates.parameters();
      observer_.on_jump(run_.time, run_.state, parameters);
      const std::vector<Interval> exact(parameters.begin(), parameters.end());
      run_.absent = absent_species(run_.kernel.model(), exact, run_.state);
    }
    run_.scale.restart(run_.rates, run_.time, run_.state, run_.history ? delays_.foresight(run_) : run_.time_left());
    if (run_.sensitivities != nullptr) run_.sensitivities->restart(run_.rates, run_.state);
    for (Detector* detector : detectors_) detector->restart(run_);
    method_.stepper().restart(run_.time, run_.state);
  }

  /// After a step that could not be taken: whether there is something else to try.
  bool recover(Events& events) {
    if (ExtinctionDetector::extinguish(run_)) {
      stop(events);
      return true;
    }
    DivergenceDetector::Diagnosis diagnosis = divergence_.diagnose(run_);
    if (diagnosis.status == RunStatus::failed && method_.recover()) return true;
    end_with(std::move(diagnosis));
    return false;
  }

  void check_longest_step() const {
    const RunSettings& settings = run_.settings;
    if (!settings.stepping.longest_step || settings.end <= step_rules::latest_end(settings.stepping)) return;
    throw RunFailure(fmt::format("with no step longer than {:.6g}, the run to t = {:.6g} would take more than a "
                                 "billion steps",
                                 *settings.stepping.longest_step, settings.end),
                     {"; use a larger {}", {Control::option("max_step")}});
  }

  void end_with(DivergenceDetector::Diagnosis diagnosis) {
    result_.status = diagnosis.status;
    result_.problem = std::move(diagnosis.problem);
    result_.advice = std::move(diagnosis.advice);
  }

  RunResult finish() {
    run_.scale.look_for_lost_growth(run_.rates, run_.time, run_.state);
    result_.relaxed = run_.scale.relaxed();
    // The last tries of a run that failed gave up nothing that is shown.
    constexpr double last_share = 1e-3;
    if (result_.status != RunStatus::ok && result_.relaxed && result_.relaxed->time >= (1 - last_share) * run_.time)
      result_.relaxed.reset();
    result_.time = run_.time;
    result_.state = std::move(run_.state);
    result_.parameters.assign(run_.rates.parameters().begin(), run_.rates.parameters().end());
    result_.steps = run_.steps;
    result_.warnings = std::move(run_.warnings);
    if (run_.history) run_.history->overlap = 0;
    result_.history = run_.history;
    result_.was_stiff = method_.uses_bdf();
    result_.uncertainty.assign(run_.scale.uncertainty().begin(), run_.scale.uncertainty().end());
    return std::move(result_);
  }

  RunState run_;
  Observer& observer_;
  MethodControl method_;
  ChatteringTest chattering_;
  PaceWatch pace_;
  RunResult result_;
  std::size_t steps_between_reports_;
  /// Where a step that is taken again must end.
  double retake_end_ = 0;
  std::vector<double> extended_;

  DelayDetector delays_;
  SwitchDetector switches_;
  DriftDetector drift_;
  PulseDetector pulses_;
  OvershootDetector overshoot_;
  CornerPulseDetector corner_pulses_;
  DepletionDetector depletion_;
  PoleDetector poles_;
  DivergenceDetector divergence_;
  ExtinctionDetector extinction_;
  PositivityProjection projection_;
  RequirementDetector requirements_;
  /// Those that apply, in the order in which they are asked.
  std::vector<Detector*> detectors_;
};

}  // namespace

RunResult run(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
              const RunSettings& settings, Observer& observer, Sensitivities* sensitivities) {
  return Integration(kernel, parameters, start, settings, observer, sensitivities).run();
}

}  // namespace rxn
