#include "runtime/analysis/fate/rest_point.hpp"

#include <random>

#include "runtime/analysis/fate/slow_spectrum.hpp"
#include "runtime/numerics/simulate/run.hpp"

namespace rxn {
namespace {

using Amounts = std::vector<double>;

Amounts slopes_at(Rates& rates, const Amounts& state) {
  Amounts entries(rates.kernel().jacobian().pattern.indices.size());
  rates.update_modes(0, state);
  rates.evaluate_jacobian(0, state, entries);
  return entries;
}

double largest_driving(const AllowedChanges& changes, Amounts state) {
  for (std::size_t i = 0; i < state.size(); ++i) state[i] = changes.is_held[i] ? 0 : state[i];
  return largest_in(state);
}

void clip_amounts(const Kernel& kernel, Amounts& state) {
  for (std::size_t i = 0; i < state.size(); ++i) state[i] = state[i] < 0 && kernel.non_negative[i] ? 0 : state[i];
}

bool polish(Rates& rates, const AllowedChanges& changes, Amounts& state, double settling_time) {
  Resolvent resolvent(rates.kernel().jacobian().pattern, changes);
  const double size = largest_driving(changes, state);
  const Amounts first = state;
  Amounts flow(state.size());
  double change = Interval::infinity;
  constexpr int most_steps = 40;
  for (int round = 0; round < most_steps && change > 1e-13 * size; ++round) {
    if (!resolvent.factor(slopes_at(rates, state), settling_time * std::pow(10, round + 1))) return false;
    rates.evaluate(0, state, flow);
    const auto direction = resolvent.apply(flow);
    if (!direction) return false;
    const double length = resolvent.step() * largest_in(*direction);
    // What rounding leaves of the rates would carry it along a family of equilibria.
    if (length > 0.9 * change && change < 1e-6 * size) break;
    change = length;
    add_scaled(state, resolvent.step(), *direction);
    clip_amounts(rates.kernel(), state);
  }
  Amounts moved = state;
  add_scaled(moved, -1, first);
  return change <= 1e-6 * size && largest_in(moved) <= 0.01 * size;
}

/// Ends a run once it is back at a state, or has used its steps.
class ReturnWatch final : public Observer {
 public:
  ReturnWatch(const Amounts& home, const Amounts& reach, std::size_t most_steps)
      : home_(home), reach_(reach), state_(home.size()), steps_left_(most_steps) {}

  bool on_step(const Step& step) override {
    step.interpolate(step.end(), state_);
    is_back = true;
    for (std::size_t i = 0; i < home_.size() && is_back; ++i) is_back = std::abs(state_[i] - home_[i]) <= reach_[i];
    return !is_back && steps_left_-- > 0;
  }

  bool is_back = false;

 private:
  const Amounts &home_, &reach_;
  Amounts state_;
  std::size_t steps_left_;
};

/// The slow eigenvalues miss a fast mode that grows where the run never stirred it, and say nothing at a fold or a
/// corner. So the state is pushed to two opposite sides.
bool survives_pushes(const Kernel& kernel, const Values& values, const AllowedChanges& changes, const Amounts& state,
                     double time, std::size_t most_steps) {
  constexpr double pushed_share = 1e-3, returned_share = 1e-6;
  const double least_scale = 1e-6 * largest_driving(changes, state);
  std::mt19937_64 random;  // NOLINT(cert-msc51-cpp): results must repeat
  Amounts push;
  Amounts reach;
  for (std::size_t i = 0; i < state.size(); ++i) {
    const double scale = std::abs(state[i]) + 1e-3 * std::abs(values.start[i]);
    push.push_back(pushed_share * scale * std::array{-1.0, -0.6, 0.7, 0.9}[random() % 4]);
    reach.push_back(changes.is_held[i] ? Interval::infinity : returned_share * (scale + least_scale));
  }
  return std::ranges::all_of(std::array{1, -1}, [&](int side) {
    Amounts change(state.size());
    for (std::size_t i = 0; i < state.size(); ++i)
      change[i] = kernel.non_negative[i] && std::abs(push[i]) > state[i] ? std::abs(push[i]) : side * push[i];
    changes.project(change);
    Amounts start = state;
    add_scaled(start, 1, change);
    clip_amounts(kernel, start);
    ReturnWatch watch(state, reach, most_steps);
    run(kernel, values.parameters, start, {.end = time, .tolerances = {.relative = 1e-8}}, watch);
    return watch.is_back;
  });
}

}  // namespace

std::optional<PolishedRest> polish_rest_point(const Kernel& kernel, const Values& values, const std::vector<Law>& laws,
                                              std::vector<double> state, double settling_time, std::size_t most_steps) {
  using enum PolishedRest::Finding;
  Rates rates(kernel);
  rates.set_parameters(values.parameters);
  const AllowedChanges changes(kernel, laws, state);
  bool has_absent = false;
  for (std::size_t i = 0; i < state.size(); ++i)
    has_absent = has_absent || (state[i] == 0 && values.start[i] == 0 && !changes.is_held[i]);
  if (!polish(rates, changes, state, settling_time)) return std::nullopt;
  const auto spectrum = slow_spectrum(kernel.jacobian().pattern, slopes_at(rates, state), changes, settling_time);
  const auto finding = [&] {
    if (spectrum.empty()) return no_eigenvalue;
    const double growth = spectrum.front().real();
    if (growth >= 0) return growth > 0 ? grows : zero_eigenvalue;
    if (has_absent) return absent_species;
    const double time = 100 * std::max(settling_time, -1 / growth);
    return survives_pushes(kernel, values, changes, state, time, most_steps) ? returns : does_not_return;
  }();
  Verdict verdict{.eigenvalues = spectrum};
  const EquilibriumType type = verdict.period() ? EquilibriumType::spiral : EquilibriumType::node;
  if (finding == returns) verdict = {Stability::stable, type, Reason::all_decay, spectrum};
  if (finding == grows) verdict = {Stability::unstable, EquilibriumType::saddle, Reason::some_grow, spectrum};
  return PolishedRest{std::move(state), std::move(verdict), finding};
}

}  // namespace rxn
