#include "runtime/numerics/simulate/events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include "runtime/numerics/simulate/settling.hpp"

namespace rxn {

Events::Events(Rates& rates, std::span<const double> start, double end, Sensitivities* sensitivities,
               std::uint64_t seed)
    : rates_(rates),
      sensitivities_(sensitivities),
      events_(rates.kernel().model().events),
      triggers_(rates.kernel().triggers),
      schedule_(rates.kernel().schedule),
      watched_(rates.kernel().watched, rates.kernel().size()),
      progress_(events_.size()) {
  if (std::ranges::any_of(events_, [](const Event& event) { return event.priority.has_value(); })) ties_.emplace(seed);
  triggers_.set_history(rates.history());
  schedule_.set_history(rates.history());
  triggers_.set_parameters(rates.parameters());
  triggers_.set_locals(rates.modes());
  triggers_.evaluate(0, start);
  if (sensitivities != nullptr && !events_.empty()) sensitivities->read_schedule(rates, start);
  for (std::size_t i = 0; i < events_.size(); ++i) {
    if (events_[i].timing == Event::Timing::when) {
      progress_[i].holds = triggers_[i] != 0 && !events_[i].from_start;
      continue;
    }
    progress_[i].next_time = triggers_[i];
    if (events_[i].timing == Event::Timing::at) continue;
    if (!(triggers_[i] * most_events_in_a_run >= end) || std::isinf(triggers_[i])) {
      throw RunFailure(fmt::format("the event on line {} would fire more often than the limit of {} times",
                                   events_[i].origin.span.line(), most_events_in_a_run));
    }
    // In exact arithmetic, the third of `every 0.1` falls on the row for 0.3.
    progress_[i].interval = Rational::from_double(triggers_[i]);
  }
}

double Events::next_time() const {
  double next = waiting_.empty() ? Interval::infinity : waiting_.begin()->first;
  for (const Progress& progress : progress_) next = std::min(next, progress.next_time);
  return next;
}

bool Events::fire(double time, std::span<double> state) {
  const std::vector<double> before(rates_.modes().begin(), rates_.modes().end());
  if (sensitivities_ != nullptr) sensitivities_->cross_switches(rates_, time, state);
  rates_.update_modes(time, state);
  if (events_.empty()) return false;
  due_.clear();
  for (std::size_t i = 0; i < events_.size(); ++i) {
    Progress& progress = progress_[i];
    if (progress.next_time > time) continue;
    make_due(i, time, state);
    progress.next_time =
        progress.interval.is_zero() ? Interval::infinity : (progress.interval * (++progress.repeats + 1)).to_double();
  }
  collect_turned(time, state, modes_at_crossing(time, state, before));
  collect_turned(time, state, rates_.modes());
  end_waits(time);
  std::ranges::stable_sort(due_, {}, &Due::event);
  // Events may set each other off a few times over; a longer cascade at one moment is a loop.
  constexpr std::size_t spare_firings = 1000, firings_of_each = 10;
  const std::size_t longest_chain = spare_firings + firings_of_each * events_.size();
  for (std::size_t next = 0; next < due_.size(); ++next) {
    if (ties_) choose_next(next, time, state);
    if (next > longest_chain) refuse_endless(due_[next].event, time);
    if (sensitivities_ != nullptr) sensitivities_->assign(due_[next].event, due_[next].firing, rates_, time, state);
    assign(due_[next], time, state);
    settle(rates_, time, state);
    rates_.update_modes(time, state);
    if (sensitivities_ != nullptr) sensitivities_->leave_event(rates_, time, state);
    collect_turned(time, state, rates_.modes());
    const auto is_undone = [&](const Due& due) {
      return events_[due.event].unless_undone && !progress_[due.event].holds;
    };
    due_.erase(std::remove_if(due_.begin() + static_cast<std::ptrdiff_t>(next + 1), due_.end(), is_undone), due_.end());
    end_waits(time);
  }
  return !due_.empty();
}

void Events::end_waits(double time) {
  while (!waiting_.empty() && waiting_.begin()->first <= time)
    due_.push_back(std::move(waiting_.extract(waiting_.begin()).mapped()));
}

const Evaluator<double>& Events::schedule_at(double time, std::span<const double> state) {
  schedule_.set_parameters(rates_.parameters());
  schedule_.evaluate(time, state);
  return schedule_;
}

void Events::choose_next(std::size_t first, double time, std::span<const double> state) {
  const Evaluator<double>& schedule = schedule_at(time, state);
  std::size_t chosen = first;
  std::size_t equals = 0;
  double highest = -Interval::infinity;
  for (std::size_t i = first; i < due_.size(); ++i) {
    const double priority = schedule[2 * due_[i].event + 1];
    if (!events_[due_[i].event].priority || !(priority >= highest)) continue;
    equals = priority > highest ? 1 : equals + 1;
    highest = priority;
    if (equals == 1 || (*ties_)() % equals == 0) chosen = i;
  }
  std::rotate(&due_[first], &due_[chosen], &due_[chosen] + 1);
}

/// What went from below to above was equal in between, which `when x == 2` waits for.
std::vector<double> Events::modes_at_crossing(double time, std::span<const double> state,
                                              std::span<const double> before) {
  std::vector<double> modes(rates_.modes().begin(), rates_.modes().end());
  bool inner_changed = false;
  const Evaluator<Interval>* landed = nullptr;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    const Switch& each = rates_.kernel().switches[i];
    bool is_equal = before[i] * modes[i] < 0;
    // A jump, as of t − floor(t), passes over no values, and is equal only to the one that it lands on.
    if (inner_changed && each.watched.has(Role::local)) {
      if (landed == nullptr) {
        watched_.restart(rates_);
        landed = &watched_.with_rounding(time, state);
      }
      is_equal = (*landed)[i].contains(0);
    }
    inner_changed = inner_changed || before[i] != modes[i];
    if (is_equal && each.type != Switch::Type::floor) modes[i] = 0;
  }
  return modes;
}

void Events::collect_turned(double time, std::span<const double> state, std::span<const double> modes) {
  triggers_.set_parameters(rates_.parameters());
  triggers_.set_locals(modes);
  triggers_.evaluate(time, state);
  for (std::size_t i = 0; i < events_.size(); ++i) {
    if (events_[i].timing != Event::Timing::when) continue;
    const bool held = std::exchange(progress_[i].holds, triggers_[i] != 0);
    if (progress_[i].holds && !held && time > progress_[i].passed_until) make_due(i, time, state);
    if (held && !progress_[i].holds && events_[i].unless_undone)
      std::erase_if(waiting_, [&](const auto& entry) { return entry.second.event == i; });
  }
}

void Events::make_due(std::size_t event, double time, std::span<const double> state) {
  const double wait = events_[event].wait ? schedule_at(time, state)[2 * event] : 0;
  if (!(wait >= 0)) {
    throw RunFailure(fmt::format("at t = {:.6g} the event on line {} would wait for {:.6g}, which is no length of time",
                                 time, events_[event].origin.span.line(), wait));
  }
  // In exact arithmetic, 0.1 after 0.2 falls on the row for 0.3.
  const double then =
      wait > 0 && std::isfinite(wait) ? (Rational::from_double(time) + Rational::from_double(wait)).to_double() : wait;
  Due& due = wait > 0 ? waiting_.emplace(then, Due{event})->second : due_.emplace_back(Due{event});
  if (sensitivities_ != nullptr) due.firing = sensitivities_->trigger(event, time);
  if (!events_[event].as_triggered) return;
  due.values = read_values(event, time, state);
  if (sensitivities_ != nullptr) sensitivities_->read(event, due.firing, rates_, time, state);
}

std::vector<double> Events::read_values(std::size_t event, double time, std::span<const double> state) const {
  Evaluator<double> evaluator(rates_.kernel().assignments[event]);
  evaluator.set_history(rates_.history());
  evaluator.set_parameters(rates_.parameters());
  evaluator.evaluate(time, state);
  std::vector<double> values(evaluator.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = evaluator[i];
  return values;
}

void Events::assign(const Due& due, double time, std::span<double> state) {
  const std::size_t event = due.event;
  Progress& progress = progress_[event];
  const double gap = time - std::exchange(progress.last_time, time);
  if (gap > 0) progress.crowded_firings = gap < crowded_share * time ? progress.crowded_firings + 1 : 0;
  if (++fired_ > most_events_in_a_run) refuse_endless(event, time);
  const Kernel& kernel = rates_.kernel();
  const std::vector<double> values = due.values.empty() ? read_values(event, time, state) : due.values;
  std::vector<double> parameters, changes;
  progress.greatest_changes.resize(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Expr& target = events_[event].assignments[i].target;
    const bool is_species = target.is(Role::species);
    if (is_species && (!std::isfinite(values[i]) || (values[i] < 0 && kernel.non_negative[target.index()]))) {
      throw RunFailure(fmt::format("at t = {:.6g} the event on line {} would set {} to {:.6g}, which it cannot be",
                                   time, events_[event].origin.span.line(), target.name(), values[i]));
    }
    if (!is_species && parameters.empty()) parameters.assign(rates_.parameters().begin(), rates_.parameters().end());
    double& value = is_species ? state[target.index()] : parameters[target.index()];
    changes.push_back(std::abs(values[i] - std::exchange(value, values[i])));
    progress.greatest_changes[i] = std::max(progress.greatest_changes[i], changes[i]);
  }
  if (!parameters.empty()) rates_.set_parameters(parameters);
  constexpr int most_crowded_firings = 3;
  if (progress.crowded_firings > most_crowded_firings) pass_pile_up(event, time, gap, changes);
}

/// Zeno behaviour: the firings pile up towards one time. If their changes die away, the state has a limit there.
void Events::pass_pile_up(std::size_t event, double time, double gap, std::span<const double> changes) {
  Progress& progress = progress_[event];
  constexpr double died_away = 1e-4;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    if (!(changes[i] <= died_away * progress.greatest_changes[i])) refuse_endless(event, time);
  }
  // Even gaps that shrink by only a thousandth each time add up to no more.
  constexpr double gaps_left = 1000;
  if (std::exchange(progress.passed_until, time + gaps_left * gap) < 0) {
    warnings_.push_back(
        fmt::format("the event on line {} fires ever more often as t nears {:.6g}; the run goes on from "
                    "the limit of its changes, and the event no longer holds it back",
                    events_[event].origin.span.line(), time));
  }
  progress.crowded_firings = 0;
  progress.greatest_changes.clear();
}

void Events::refuse_endless(std::size_t event, double time) const {
  throw RunFailure(fmt::format(
      "the event on line {} fires without end at t = {:.6g}; make it move the state well clear of its condition",
      events_[event].origin.span.line(), time));
}

}  // namespace rxn
