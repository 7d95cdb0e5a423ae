#include "runtime/simulate/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "runtime/kernel/singular_points.hpp"
#include "runtime/simulate/divergence.hpp"
#include "runtime/simulate/events.hpp"
#include "runtime/simulate/pole_finder.hpp"
#include "runtime/simulate/pulse_finder.hpp"
#include "runtime/simulate/stepper.hpp"
#include "runtime/simulate/stiffness.hpp"
#include "runtime/simulate/switch_finder.hpp"

namespace rxn {
namespace {

/// The first part of a solver's step, with the rounding that left an amount below zero taken out.
class ShownStep final : public Step {
 public:
  ShownStep(const Step& step, double end, const std::vector<bool>& non_negative, std::span<const double> uncertainty)
      : step_(step), end_(end), non_negative_(non_negative), uncertainty_(uncertainty) {}

  [[nodiscard]] double begin() const override { return step_.begin(); }
  [[nodiscard]] double end() const override { return end_; }
  void interpolate(double time, std::span<double> state) const override {
    step_.interpolate(time, state);
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (state[i] <= 0 && non_negative_[i]) state[i] = 0;
    }
  }
  [[nodiscard]] std::span<const double> uncertainty() const override { return uncertainty_; }

 private:
  const Step& step_;
  double end_;
  const std::vector<bool>& non_negative_;
  std::span<const double> uncertainty_;
};

/// A share of the time so far. What is over in less is one instant, to within the tolerance of a run.
constexpr double instant_share = 1e-9;

class Integration {
 public:
  Integration(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
              const RunSettings& settings, Observer& observer)
      : kernel_(kernel),
        settings_(settings),
        observer_(observer),
        rates_(kernel),
        parameter_ranges_(parameter_ranges(kernel.model, parameters)),
        boundaries_(boundary_behaviour(kernel.model, parameter_ranges_)),
        plan_(settings.tolerances.absolute ? FloorPlan() : plan_floors(kernel, parameters, start, boundaries_)),
        scale_(kernel, settings.tolerances, plan_),
        confined_(confined_species(kernel.model, parameter_ranges_)),
        problem_{rates_, scale_, absent_, safe_},
        stepper_(make_explicit_stepper(problem_)),
        switch_finder_(kernel),
        pulse_finder_(kernel) {
    // The usual tolerances shrink the steps to nothing before a pole.
    if (settings.tolerances.relative || settings.tolerances.absolute) pole_finder_.emplace(kernel);
    rates_.set_parameters(parameters);
    rates_.allow_for(scale_.uncertainty());
    result_.state.assign(start.begin(), start.end());
    for (std::size_t i = 0; i < kernel.size(); ++i) safe_.push_back(confined_[i] && !boundaries_[i].drain);
    for (const double value : start) keeps_sign_.push_back(value >= 0);
    if (std::ranges::count(confined_, false) > 0) {
      const std::vector<Interval> exact(parameters.begin(), parameters.end());
      keeps_sign_ = non_negative_species(kernel.model, exact, std::move(keeps_sign_));
    }
    for (std::size_t i = 0; i < kernel.size(); ++i) keeps_sign_[i] = keeps_sign_[i] && !confined_[i];
  }

  RunResult run() {
    try {
      rates_.update_modes(0, result_.state);
      Events events(rates_, result_.state, settings_.end);
      stop(events, true);
      if (stiffness_.is_stiff_from_start(problem_, result_.state, settings_.end)) become_stiff();
      while (result_.time < settings_.end && take_step(events)) {
      }
    } catch (const RunFailure& failure) {
      result_.status = RunStatus::failed;
      result_.problem = failure.what();
    }
    scale_.look_for_lost_growth(rates_, result_.time, result_.state);
    result_.relaxed = scale_.relaxed();
    // The last tries of a run that failed gave up nothing that is shown.
    constexpr double last_share = 1e-3;
    if (result_.status != RunStatus::ok && result_.relaxed && result_.relaxed->time >= (1 - last_share) * result_.time)
      result_.relaxed.reset();
    result_.uncertainty.assign(scale_.uncertainty().begin(), scale_.uncertainty().end());
    result_.parameters.assign(rates_.parameters().begin(), rates_.parameters().end());
    return std::move(result_);
  }

 private:
  /// At the start, an event or a switch: the solver begins afresh.
  void stop(Events& events, bool is_start) {
    scale_.look_for_lost_growth(rates_, result_.time, result_.state);
    const bool jumped = events.fire(result_.time, result_.state) || is_start;
    result_.events = events.fired();
    if (jumped) {
      observer_.on_jump(result_.time, result_.state, rates_.parameters());
      const std::vector<Interval> parameters(rates_.parameters().begin(), rates_.parameters().end());
      absent_ = absent_species(kernel_.model, parameters, result_.state);
    }
    scale_.restart(rates_, result_.time, result_.state, settings_.end - result_.time);
    switch_finder_.restart(rates_);
    pulse_finder_.restart(rates_);
    if (pole_finder_) pole_finder_->restart(rates_, result_.time, result_.state);
    stepper_->restart(result_.time, result_.state);
  }

  /// A time inside the last step at which the error control has yet to see the rates.
  std::optional<double> overlooked_time(std::optional<double> switched) {
    if (const auto peak = pulse_finder_.hidden_peak(*stepper_)) return peak;
    if (const auto time = time_before_overshoot(switched.value_or(stepper_->end()))) return time;
    // All the stages of a step may lie outside the two corners of a pulse such as max(0, 1 − x²).
    const double middle = std::midpoint(result_.time, switched.value_or(result_.time));
    const bool joins_two_stops = result_.time == last_stop_ && next_look_ <= result_.time && middle > result_.time;
    return joins_two_stops ? std::optional(middle) : std::nullopt;
  }

  /// A rate such as A/(K + A) is the same far below zero as far above, so a step can cross zero with no sign of error.
  /// Setting the amount back to zero would then make mass.
  std::optional<double> time_before_overshoot(double end) {
    // The stiff solver takes no step much shorter than this share of the time.
    constexpr double resolved_share = 1e-12;
    const double length = end - result_.time;
    if (length <= resolved_share * end) return std::nullopt;
    scratch_.resize(kernel_.size());
    stepper_->interpolate(end, scratch_);
    double share_to_zero = 1;
    for (std::size_t i = 0; i < scratch_.size(); ++i) {
      if (scratch_[i] >= -scale_.uncertainty()[i] || !(safe_[i] || keeps_sign_[i]) || result_.state[i] < 0) continue;
      share_to_zero = std::min(share_to_zero, result_.state[i] / (result_.state[i] - scratch_[i]));
      if (result_.state[i] == 0) count_fall_from_zero(i);
    }
    std::erase_if(falls_from_zero_,
                  [&](const auto& entry) { return result_.state[entry.first] > scale_.uncertainty()[entry.first]; });
    if (share_to_zero == 1) return std::nullopt;
    // The least share keeps an amount that starts at zero from holding the run there.
    constexpr double short_of_zero = 0.9, least_share = 0.1;
    return result_.time + std::max(short_of_zero * share_to_zero, least_share) * length;
  }

  /// Each fall may make as much mass as the run's uncertainty, so they must not go on.
  void count_fall_from_zero(std::size_t species) {
    constexpr std::size_t most_falls = 200;
    if (++falls_from_zero_[species] <= most_falls) return;
    throw RunFailure(fmt::format(
        "the run cannot get past t = {:.6g}: its steps keep taking {} below zero, where a rate turns too sharply for "
        "the tolerance; a smaller --atol may help",
        result_.time, kernel_.model.species[species].name()));
  }

  bool take_step(Events& events) {
    const double limit = std::min(settings_.end, events.next_time());
    if (!stepper_->advance(next_look_ > result_.time ? std::min(limit, next_look_) : limit)) return recover(events);
    const auto switched = switch_finder_.first_stop(*stepper_);
    if (const auto overlooked = overlooked_time(switched)) {
      next_look_ = *overlooked;
      stepper_->restart(result_.time, result_.state);
      return true;
    }
    double end = switched.value_or(stepper_->end());
    const auto drained = first_drained(end);
    const ShownStep step(*stepper_, end, confined_, scale_.uncertainty());
    refuse_pole_in(step);
    const bool goes_on = observer_.on_step(step);
    result_.time = end;
    step.interpolate(end, result_.state);
    ++result_.steps;
    scale_.observe(end, result_.state);
    divergence_.observe(rates_, *stepper_, result_.state);
    const bool emptied = end - step.begin() < instant_share * end && empty_what_runs_out();
    const bool strayed = bring_back_strays();
    if (switched || drained || emptied || strayed || end >= events.next_time()) {
      check_for_chatter();
      stop(events, false);
      if (drained) refuse_if_still_draining(*drained);
    } else {
      adapt_method();
    }
    constexpr std::size_t work_between_reports = 2000;
    if (settings_.progress && result_.steps % (1 + work_between_reports / (1 + kernel_.size())) == 0)
      settings_.progress(end / settings_.end);
    return goes_on;
  }

  /// An amount that the step takes below zero by `end`, which is moved back to that moment.
  std::optional<std::size_t> first_drained(double& end) {
    const auto drained_at = [&](double time) -> std::optional<std::size_t> {
      scratch_.resize(kernel_.size());
      stepper_->interpolate(time, scratch_);
      for (std::size_t i = 0; i < scratch_.size(); ++i) {
        if (scratch_[i] < 0 && kernel_.non_negative[i] && scratch_[i] < -scale_.allowed(i, 0) * (safe_[i] ? 100 : 1))
          return i;
      }
      return std::nullopt;
    };
    const auto drained = drained_at(end);
    if (!drained || safe_[*drained]) return drained;
    for (Interval times{stepper_->begin(), end}; times.middle() > times.low && times.middle() < times.high;
         end = times.high) {
      (drained_at(times.middle()) ? times.high : times.low) = times.middle();
    }
    return drained_at(end);
  }

  /// Under a rate such as −√x, zero is reached in a finite time, by steps that shrink without end. Sets to zero what
  /// is an instant away from it and will stay there.
  bool empty_what_runs_out() {
    std::vector<double> state = result_.state;
    scratch_.resize(state.size());
    rates_.evaluate(result_.time, state, scratch_);
    std::vector<std::size_t> emptied;
    for (std::size_t i = 0; i < state.size(); ++i) {
      const double time_left = -state[i] / scratch_[i];
      if (!(time_left > 0 && time_left < instant_share * result_.time)) continue;
      if (std::abs(state[i]) > scale_.uncertainty()[i]) continue;
      state[i] = 0;
      emptied.push_back(i);
    }
    const auto moves_on = [&](std::size_t i) {
      if (scratch_[i] != 0) state[i] = result_.state[i];
      return scratch_[i] != 0;
    };
    while (!emptied.empty()) {
      rates_.evaluate(result_.time, state, scratch_);
      if (std::erase_if(emptied, moves_on) == 0) break;
    }
    result_.state = std::move(state);
    has_emptied_ = has_emptied_ || !emptied.empty();
    return !emptied.empty();
  }

  /// Sets to zero what has slipped just below it, and would go on falling there though it cannot fall from zero.
  bool bring_back_strays() {
    std::vector<double>& state = result_.state;
    std::vector<std::size_t> strays;
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (state[i] < 0 && keeps_sign_[i]) strays.push_back(i);
    }
    if (strays.empty()) return false;
    scratch_.resize(state.size());
    rates_.evaluate(result_.time, state, scratch_);
    std::vector<double> lifted = state;
    std::vector<double> lifted_rates(state.size());
    for (const std::size_t i : strays) lifted[i] = 0;
    rates_.evaluate(result_.time, lifted, lifted_rates);
    std::erase_if(strays, [&](std::size_t i) { return !(scratch_[i] < 0 && lifted_rates[i] >= 0); });
    for (const std::size_t i : strays) state[i] = 0;
    return !strays.empty();
  }

  void refuse_pole_in(const Step& step) {
    const auto time = pole_finder_ ? pole_finder_->pole_in(step, rates_) : std::nullopt;
    if (!time) return;
    throw RunFailure(fmt::format("the run cannot get past t = {:.6g}: near there a rate divides by zero", *time));
  }

  void refuse_if_still_draining(std::size_t species) {
    const auto& drain = boundaries_[species].drain;
    rates_.evaluate(result_.time, result_.state, scratch_);
    if (!drain || result_.state[species] > 0 || scratch_[species] >= 0) return;
    throw RunFailure(fmt::format(
        "{0} runs out at t = {1:.6g}, but line {2} goes on removing it, and an amount cannot be negative",
        kernel_.model.species[species].name(), result_.time, kernel_.model.reactions[*drain].origin.span.line()));
  }

  void check_for_chatter() {
    const double gap = result_.time - std::exchange(last_stop_, result_.time);
    crowded_stops_ = gap < 1e-10 * std::max(result_.time, 1e-6 * settings_.end) ? crowded_stops_ + 1 : 0;
    constexpr std::size_t most_crowded_stops = 200;
    if (crowded_stops_ <= most_crowded_stops + kernel_.switches.size() && ++stops_ <= 4 * most_events_in_a_run) return;
    crowded_stops_ = 0;
    if (switch_finder_.ignore_corners()) return;
    throw RunFailure(
        fmt::format("a rate switches back and forth without end at t = {:.6g}; replace the jump by a steep smooth "
                    "function, such as x/(K + x)",
                    result_.time));
  }

  void become_stiff() {
    result_.was_stiff = true;
    stepper_ = make_stiff_stepper(problem_, make_linear_solver(kernel_.jacobian().pattern));
    stepper_->restart(result_.time, result_.state);
    last_rejections_ = 0;
  }

  void adapt_method() {
    if (!result_.was_stiff && kernel_.size() > 0 && stiffness_.is_stiff(problem_, *stepper_, settings_.end))
      become_stiff();
    // Rounding noise above a floor shows as next to no headway, with many rejected steps or needlessly short ones.
    constexpr std::size_t window = 1000;
    if (result_.steps % window != 0) return;
    const std::size_t rejections = stepper_->rejections() - std::exchange(last_rejections_, stepper_->rejections());
    const double headway = result_.time - std::exchange(window_start_, result_.time);
    if (headway * window >= settings_.end - result_.time) return;
    const bool is_crawling =
        headway < result_.time / 2 && headway * stiffness_.fastest_rate(problem_, result_.time, result_.state) < 1;
    if ((rejections <= window / 10 && !is_crawling) || std::exchange(has_emptied_, false) || is_running_out(headway))
      return;
    // Steps that dart to and fro across the edge of a root hide that they are stiff.
    if (!result_.was_stiff && !tried_other_method_ && has_roots(kernel_.fluxes)) return become_stiff();
    if (!scale_.relax(stepper_->limiting_species(), result_.time, result_.state)) refuse_endless_crawl(headway);
  }

  /// Along the edge of a root, as of sqrt(a − b) while a follows b, no floor may give steps of a useful length.
  void refuse_endless_crawl(double headway) {
    constexpr double hopeless_windows = 1e5;
    constexpr std::size_t patience = 300;
    if (headway * hopeless_windows > settings_.end - result_.time || ++hopeless_windows_ < patience) return;
    const std::size_t species = stepper_->limiting_species();
    constexpr double past_uncertainty = 10;
    for (const double side : {-past_uncertainty, past_uncertainty}) {
      std::vector<double> nudged = result_.state;
      nudged[species] += side * scale_.uncertainty()[species];
      rates_.evaluate(result_.time, nudged, scratch_);
      if (std::ranges::none_of(scratch_, [](double rate) { return std::isnan(rate); })) continue;
      throw RunFailure(fmt::format(
          "the run cannot get past t = {:.6g}: {} keeps the argument of a root so near to zero that the steps stay "
          "too short; a larger --atol may help",
          result_.time, kernel_.model.species[species].name()));
    }
  }

  /// Whether some species will have gone within this time. The short steps that lead up to that end by themselves.
  bool is_running_out(double time) {
    rates_.evaluate(result_.time, result_.state, scratch_);
    for (std::size_t i = 0; i < kernel_.size(); ++i) {
      const double time_left = -result_.state[i] / scratch_[i];
      if (boundaries_[i].sticks && time_left > 0 && time_left < time) return has_roots(kernel_.fluxes);
    }
    return false;
  }

  /// After a step that could not be taken: whether there is something else to try.
  bool recover(Events& events) {
    if (empty_what_runs_out()) {
      check_for_chatter();
      stop(events, false);
      return true;
    }
    divergence_.diagnose(rates_, result_);
    if (result_.status != RunStatus::failed) return false;
    if (scale_.relax(stepper_->limiting_species(), result_.time, result_.state) ||
        scale_.relax_everywhere(result_.time, result_.state)) {
      stepper_->restart(result_.time, result_.state);
    } else if (!std::exchange(tried_other_method_, true)) {
      if (result_.was_stiff) {
        stepper_ = make_explicit_stepper(problem_);
        stepper_->restart(result_.time, result_.state);
        result_.was_stiff = false;
        last_rejections_ = 0;
      } else {
        become_stiff();
      }
    } else {
      return false;
    }
    result_.status = RunStatus::ok;
    result_.problem.clear();
    return true;
  }

  const Kernel& kernel_;
  const RunSettings& settings_;
  Observer& observer_;
  Rates rates_;
  std::vector<Interval> parameter_ranges_;
  std::vector<Boundary> boundaries_;
  FloorPlan plan_;
  ErrorScale scale_;
  std::vector<bool> confined_, absent_, safe_;
  /// Names with an equation that the true solution keeps non-negative, though they are not confined.
  std::vector<bool> keeps_sign_;
  Problem problem_;
  std::unique_ptr<Stepper> stepper_;
  SwitchFinder switch_finder_;
  PulseFinder pulse_finder_;
  std::optional<PoleFinder> pole_finder_;
  StiffnessTest stiffness_;
  Divergence divergence_;
  RunResult result_;
  std::vector<double> scratch_;
  /// By species, the steps that took it from zero to well below, since it was last clear of zero.
  std::map<std::size_t, std::size_t> falls_from_zero_;
  /// Where a step that is taken again must end.
  double next_look_ = 0;
  double last_stop_ = 0;
  double window_start_ = 0;
  std::size_t stops_ = 0;
  std::size_t crowded_stops_ = 0;
  std::size_t last_rejections_ = 0;
  std::size_t hopeless_windows_ = 0;
  /// Since the headway was last found wanting.
  bool has_emptied_ = false;
  bool tried_other_method_ = false;
};

}  // namespace

RunResult run(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
              const RunSettings& settings, Observer& observer) {
  return Integration(kernel, parameters, start, settings, observer).run();
}

}  // namespace rxn
