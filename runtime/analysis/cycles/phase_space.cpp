#include "runtime/analysis/cycles/phase_space.hpp"

#include "lang/symbolic/precise.hpp"
#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/numerics/simulate/end_time.hpp"
#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {
namespace {

class Follower final : public Observer {
 public:
  Follower(const PhaseSpace& space, const PhaseSpace::Watcher& watcher, Trajectory* course)
      : space_(space),
        watcher_(watcher),
        course_(course),
        state_(space.model.sinks.size()),
        point_(space.size()),
        step_cost_(25 + 4 * static_cast<double>(state_.size()) +
                   static_cast<double>(space.model.slopes.body.size()) / 2) {
    if (course != nullptr) course->columns.resize(space.size());
  }

  void on_jump(double time, std::span<const double> state, std::span<const double> /*parameters*/) override {
    std::ranges::copy(state, state_.begin());
    take(time);
  }

  bool on_step(const Step& step) override {
    constexpr double precise_cost = 10;
    space_.budget.spend(step_cost_ + precise_cost * precise_work_.take());
    if (course_ != nullptr) {
      const double middle = (step.begin() + step.end()) / 2;
      step.interpolate(middle, state_);
      take(middle);
    }
    step.interpolate(step.end(), state_);
    take(step.end());
    return !watcher_ || watcher_(step, point_);
  }

 private:
  void take(double time) {
    for (std::size_t i = 0; i < point_.size(); ++i) point_[i] = state_[space_.model.independent[i]];
    if (course_ == nullptr) return;
    course_->times.push_back(time);
    for (std::size_t i = 0; i < point_.size(); ++i) course_->columns[i].push_back(point_[i]);
  }

  const PhaseSpace& space_;
  const PhaseSpace::Watcher& watcher_;
  Trajectory* course_;
  PreciseWork precise_work_;
  std::vector<double> state_, point_;
  double step_cost_;
};

}  // namespace

std::size_t RestPoint::growing() const {
  return static_cast<std::size_t>(std::ranges::count_if(eigenvalues, [](auto each) { return each.real() > 0; }));
}

bool RestPoint::attracts(int direction) const {
  return !eigenvalues.empty() &&
         std::ranges::all_of(eigenvalues, [&](auto each) { return direction * each.real() < 0; });
}

PhaseSpace::PhaseSpace(const ReducedModel& source, std::vector<double> values,
                       const std::vector<std::vector<double>>& states, Budget& work)
    : model(source), parameters(std::move(values)), budget(work), start(model.start(parameters)), sizes(size()) {
  for (const std::vector<double>& state : states) {
    std::vector<double> point = model.point_of(state);
    auto eigenvalues = dense::eigenvalues(jacobian_at(model, point, parameters));
    equilibria.push_back({std::move(point), std::move(eigenvalues)});
  }
  for (std::size_t i = 0; i < size(); ++i) {
    sizes[i] = std::abs(start[i]);
    for (const RestPoint& rest : equilibria) sizes[i] = std::max(sizes[i], std::abs(rest.point[i]));
    if (model.turns[i] > 0) sizes[i] = model.turns[i] / 2;
  }
  sizes = with_missing_sizes(model, std::move(sizes), parameters);

  // Nothing is zero here, so every term has its say.
  std::vector<double> typical = sizes;
  for (std::size_t i = 0; i < size(); ++i) typical[i] *= 0.6 + 0.3 * std::sin(static_cast<double>(i + 1));
  const Kernel& kernel = model.kernel(1);
  const std::vector<double> state = model.state_at(typical, parameters);
  const Forcing forcing(kernel, parameters, state);
  is_forced = forcing.exists;
  if (is_forced) forcing_period = forcing.period(kernel, parameters, state).value_or(0);
  double slowest = starting_time_scales(kernel, parameters, state, forcing).high;
  for (const RestPoint& rest : equilibria) {
    for (const std::complex<double> each : rest.eigenvalues) {
      if (each.imag() != 0) slowest = std::max(slowest, 1 / std::abs(each));
    }
  }
  std::vector<double> turns(model.sinks.size());
  for (std::size_t i = 0; i < size(); ++i) turns[model.independent[i]] = model.turns[i];
  longest_step = step_within_turns(model.model.system().rates, turns, parameters);
  constexpr double time_scales = 1e6;
  horizon = time_scales * (forcing_period > 0 ? forcing_period / 10 : slowest);
}

Field PhaseSpace::field(Chart chart) const {
  Field result(model, std::move(chart), parameters, forcing_period);
  result.sizes = sizes;
  return result;
}

RunResult PhaseSpace::follow(std::span<const double> point, int direction, double duration, double tolerance,
                             const Watcher& watcher, Trajectory* course) const {
  // A run first finds out in symbols which species can reach zero.
  constexpr double cost_of_starting = 1500, cheap_operations = 200, cost_for_each_further = 500;
  const auto operations = static_cast<double>(model.slopes.body.size());
  budget.spend(cost_of_starting + cost_for_each_further * std::max(operations - cheap_operations, 0.0));
  Follower follower(*this, watcher, course);
  std::vector<double> state = model.state_at(point, parameters);
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (model.model->species[i].is_amount) state[i] = std::max(state[i], 0.0);
  }
  RunSettings settings{duration, {.relative = tolerance}, {}, {.longest_step = longest_step}};
  settings.end = std::min(duration, step_rules::latest_end(settings.stepping));
  // An angle's error must not grow with the turns that it has made, or a long run would seem chaotic.
  if (std::ranges::max(model.turns) > 0 && std::ranges::count(model.keeps_sign, true) == 0) {
    constexpr double tightest = 1e-13;
    settings.tolerances = {.relative = tightest, .absolute = tolerance * std::ranges::min(sizes)};
  }
  return run(model.kernel(direction), parameters, state, settings, follower);
}

double PhaseSpace::distance(std::span<const double> a, std::span<const double> b) const {
  double largest = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    const double gap = model.turns[i] > 0 ? std::remainder(a[i] - b[i], model.turns[i]) : a[i] - b[i];
    largest = std::max(largest, std::abs(gap) / sizes[i]);
  }
  return largest;
}

const RestPoint* PhaseSpace::resting_at(std::span<const double> point, int direction) const {
  constexpr double reached = 1e-4;
  const auto is_reached = [&](const RestPoint& rest) {
    for (std::size_t i = 0; i < size(); ++i) {
      // An equilibrium may be tiny beside the others.
      const double size = model.keeps_sign[i] && rest.point[i] != 0 ? std::abs(rest.point[i]) : sizes[i];
      if (model.turns[i] == 0 && !(std::abs(point[i] - rest.point[i]) < reached * size)) return false;
    }
    return distance(point, rest.point) < reached && rest.attracts(direction);
  };
  const auto found = std::ranges::find_if(equilibria, is_reached);
  return found == equilibria.end() || !model.model->events.empty() ? nullptr : &*found;
}

std::vector<double> point_at(const Trajectory& course, double time) {
  const auto& times = course.times;
  const auto after = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
  const double gap = times[after] - times[after - 1];
  const double share = gap > 0 ? (time - times[after - 1]) / gap : 1;
  std::vector<double> point;
  for (const auto& column : course.columns) point.push_back(std::lerp(column[after - 1], column[after], share));
  return point;
}

}  // namespace rxn
