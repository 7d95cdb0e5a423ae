#include "runtime/numerics/simulate/pace.hpp"

#include <fmt/format.h>

namespace rxn {
namespace {

std::string rough_duration(double seconds) {
  constexpr double minute = 60, hour = 60 * minute, day = 24 * hour, year = 365 * day;
  if (!(seconds < 2 * year)) return "years";
  for (const auto& [length, unit] : {std::pair{day, "days"}, {hour, "hours"}, {minute, "minutes"}}) {
    if (seconds >= 2 * length) return fmt::format("about {:.0f} {}", seconds / length, unit);
  }
  return fmt::format("about {:.0f} seconds", seconds);
}

}  // namespace

void PaceWatch::look(const RunState& run, const Stepper& stepper, std::size_t events, bool is_held_by_delay) {
  constexpr double window_seconds = 2, long_wait = 10;
  if (has_told_ || !run.settings.on_crawling) return;
  const double seconds = std::chrono::duration<double>(Clock::now() - began_).count();
  if (seconds < window_seconds) return;
  const std::size_t steps = run.steps - first_step_;
  const double step = (run.time - first_time_) / static_cast<double>(steps);
  const double left = seconds * run.time_left() / (run.time - first_time_);
  if (left > long_wait) {
    // A stop costs about as much as so many steps.
    constexpr std::size_t steps_per_stop = 20;
    std::string cause;
    if (stops_ * steps_per_stop > steps) {
      cause = 2 * (events - first_event_) > stops_ ? "events keep stopping it" : "the rates keep switching";
    } else if (step > run.settings.stepping.longest_step.value_or(Interval::infinity) / 4) {
      cause = "its steps are held to the longest that was given";
    } else if (is_held_by_delay) {
      cause = "a short delay limits its steps";
    } else {
      cause = fmt::format("the changes in {} limit its steps", run.name(stepper.limiting_species()));
    }
    run.settings.on_crawling(
        fmt::format("the run has reached t = {:.4g} of {:.6g}, and at this pace needs {} more: {}, "
                    "and a step covers only {:.2g}",
                    run.time, run.settings.end, rough_duration(left), cause, step));
  }
  *this = {};
  has_told_ = left > long_wait;
  first_time_ = run.time;
  first_step_ = run.steps;
  first_event_ = events;
}

}  // namespace rxn
