#include "runtime/numerics/simulate/sensitivities.hpp"

#include <algorithm>
#include "lang/model/features.hpp"

namespace rxn {
namespace {

std::vector<bool> with_event_targets(const Model& model, std::vector<bool> varies) {
  for (const Event& event : model.events) {
    for (const Assignment& each : event.assignments) {
      if (each.target.is(Role::parameter)) varies[each.target.index()] = true;
    }
  }
  return varies;
}

std::vector<Expr> watched_expressions(const Kernel& kernel) {
  std::vector<Expr> watched;
  for (const Switch& each : kernel.switches) watched.push_back(each.watched);
  return watched;
}

std::vector<Expr> scheduled_times(const Model& model) {
  std::vector<Expr> times;
  for (const Event& event : model.events) times.push_back(event.timing == Event::Timing::when ? 0 : event.trigger);
  return times;
}

std::vector<double> flow_at(Rates& rates, double time, std::span<const double> state) {
  std::vector<double> flow(state.size());
  rates.evaluate(time, state, flow);
  std::ranges::transform(flow, flow.begin(), finite_or_zero);
  return flow;
}

Evaluator<double> evaluated(const Gradients& gradients, const Rates& rates, double time,
                            std::span<const double> state) {
  Evaluator<double> at(gradients.tape);
  at.set_parameters(rates.parameters());
  at.set_locals(rates.modes());
  at.evaluate(time, state);
  return at;
}

const Kernel& with_known_sensitivities(const Kernel& kernel) {
  refuse_features(kernel.model(), "a fit or a sensitivity", {Feature::delays, Feature::implicit_parts, Feature::waits});
  return kernel;
}

}  // namespace

SensitivityKernel::SensitivityKernel(const Kernel& source, std::vector<bool> may_vary)
    : kernel(with_known_sensitivities(source)),
      varies(with_event_targets(kernel.model(), std::move(may_vary))),
      rates(kernel.rates_in_modes(), varies, kernel.non_negative, false),
      watched(watched_expressions(kernel), varies, kernel.non_negative, false),
      triggers(scheduled_times(kernel.model()), varies, {}) {
  for (const Event& event : kernel.model().events) {
    std::vector<Expr> values;
    for (const Assignment& each : event.assignments) values.push_back(each.value);
    assignments.emplace_back(values, varies, std::vector<bool>(), false);
  }
}

Sensitivities::Sensitivities(const SensitivityKernel& code, std::size_t count, double looseness)
    : code_(code),
      size_(code.kernel.size()),
      directions_(count),
      looseness_(looseness),
      all_(size_ * count),
      of_parameters_(code.varies.size() * count),
      slopes_(code.rates.tape),
      delays_(count) {}

void Sensitivities::restart(const Rates& rates, std::span<const double> state) {
  slopes_.set_parameters(rates.parameters());
  slopes_.set_locals(rates.modes());
  sources_.clear();
  for (std::size_t direction = 0; direction < directions_; ++direction) {
    for (const auto [row, column, output] : code_.rates.by_parameter) {
      const double weight = of_parameters(direction)[column];
      if (weight != 0) sources_.push_back({static_cast<std::uint32_t>(direction * size_ + row), output, weight});
    }
  }
  note_floor(state);
}

void Sensitivities::accept(std::span<const double> extended) {
  std::ranges::copy(extended.subspan(size_), all_.begin());
  note_floor(extended.first(size_));
}

void Sensitivities::note_floor(std::span<const double> state) {
  // Directions are relative changes, so the sensitivities have the units of the state.
  constexpr double negligible_share = 1e-6;
  double largest = 0;
  for (const double value : state) largest = std::max(largest, std::abs(value));
  for (const double value : all_) largest = std::max(largest, std::abs(value));
  floor_ = negligible_share * (largest > 0 ? largest : 1);
}

void Sensitivities::evaluate(double time, std::span<const double> extended, std::span<double> rates) {
  slopes_.evaluate(time, extended.first(size_));
  std::ranges::fill(rates, 0);
  const std::size_t stride = size_;
  for (const auto [row, column, output] : code_.rates.by_species) {
    const double slope = finite_or_zero(slopes_[output]);
    const double* from = extended.data() + stride + column;
    double* to = rates.data() + row;
    for (std::size_t k = 0; k < rates.size(); k += stride) to[k] += slope * from[k];
  }
  for (const auto [place, output, weight] : sources_) rates[place] += weight * finite_or_zero(slopes_[output]);
}

void Sensitivities::read_schedule(const Rates& rates, std::span<const double> start) {
  const Evaluator<double> times = evaluated(code_.triggers, rates, 0, start);
  schedule_.clear();
  for (std::size_t event = 0; event < code_.assignments.size(); ++event) schedule_.push_back({times[event], {}});
  for (std::size_t direction = 0; direction < directions_; ++direction) {
    std::vector<double> changes(schedule_.size());
    code_.triggers.add_changes(times, of_state(direction), of_parameters(direction), 0, changes);
    for (std::size_t event = 0; event < changes.size(); ++event) schedule_[event].second.push_back(changes[event]);
  }
}

void Sensitivities::shift(double sign, std::span<const double> flow) {
  for (std::size_t direction = 0; direction < directions_; ++direction) {
    for (std::size_t i = 0; i < size_; ++i) of_state(direction)[i] += sign * delays_[direction] * flow[i];
  }
}

/// The watched expression stays zero: g_x·(S + f·delay) + g_p·P + g_t·delay = 0.
void Sensitivities::find_delays(std::size_t crossed, const Evaluator<double>& watched, std::span<const double> flow) {
  const std::size_t count = code_.kernel.switches.size();
  std::vector<double> speeds(count);
  code_.watched.add_changes(watched, flow, std::vector<double>(code_.varies.size()), 1, speeds);
  for (std::size_t direction = 0; direction < directions_; ++direction) {
    std::vector<double> changes(count);
    code_.watched.add_changes(watched, of_state(direction), of_parameters(direction), 0, changes);
    delays_[direction] = finite_or_zero(-changes[crossed] / speeds[crossed]);
  }
}

void Sensitivities::cross_switches(Rates& rates, double time, std::span<const double> state) {
  std::ranges::fill(delays_, 0);
  const std::vector<Switch>& switches = code_.kernel.switches;
  if (switches.empty()) return;
  const std::vector<double> modes(rates.modes().begin(), rates.modes().end());
  const std::vector<double> before = flow_at(rates, time, state);
  const Evaluator<double> watched = evaluated(code_.watched, rates, time, state);
  rates.update_modes(time, state);
  for (std::size_t i = 0; i < switches.size(); ++i) {
    if (switches[i].type == Switch::Type::corner || modes[i] == rates.modes()[i]) continue;
    // Inner switches come first, and set off those that read them.
    find_delays(i, watched, before);
    shift(1, before);
    shift(-1, flow_at(rates, time, state));
    return;
  }
}

Sensitivities::Firing Sensitivities::trigger(std::size_t event, double time) const {
  const Event::Timing timing = code_.kernel.model().events[event].timing;
  if (timing == Event::Timing::when) return {delays_};
  auto [interval, delays] = schedule_[event];
  for (double& delay : delays) delay *= timing == Event::Timing::every ? time / interval : 1;
  return {std::move(delays)};
}

void Sensitivities::read(std::size_t event, Firing& firing, Rates& rates, double time, std::span<const double> state) {
  const Gradients& values = code_.assignments[event];
  const Evaluator<double> at = evaluated(values, rates, time, state);
  const std::vector<double> flow = flow_at(rates, time, state);
  const std::size_t count = code_.kernel.model().events[event].assignments.size();
  firing.changes.assign(count * directions_, 0);
  std::vector<double> moved(size_);
  for (std::size_t direction = 0; direction < directions_; ++direction) {
    const double delay = firing.delays[direction];
    for (std::size_t i = 0; i < size_; ++i) moved[i] = of_state(direction)[i] + delay * flow[i];
    values.add_changes(at, moved, of_parameters(direction), delay,
                       std::span(firing.changes).subspan(direction * count, count));
  }
}

void Sensitivities::assign(std::size_t event, Firing firing, Rates& rates, double time, std::span<const double> state) {
  if (firing.changes.empty()) read(event, firing, rates, time, state);
  delays_ = std::move(firing.delays);
  shift(1, flow_at(rates, time, state));
  auto change = firing.changes.begin();
  for (std::size_t direction = 0; direction < directions_; ++direction) {
    for (const Assignment& each : code_.kernel.model().events[event].assignments)
      (each.target.is(Role::species) ? of_state(direction) : of_parameters(direction))[each.target.index()] = *change++;
  }
}

void Sensitivities::leave_event(Rates& rates, double time, std::span<const double> state) {
  shift(-1, flow_at(rates, time, state));
}

}  // namespace rxn
