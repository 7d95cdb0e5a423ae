#include "runtime/numerics/simulate/settling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/numerics/simulate/events.hpp"
#include "runtime/numerics/simulate/run.hpp"

namespace rxn {
namespace {

/// Far beyond the slowest relaxation at the start, as far as the fastest leaves the solver its digits.
double settling_time(const Kernel& flow, std::span<const double> parameters, std::span<const double> state) {
  Rates rates(flow);
  rates.set_parameters(parameters);
  rates.update_modes(0, state);
  const SparsePattern& pattern = flow.jacobian().pattern;
  std::vector<double> entries(pattern.indices.size());
  rates.evaluate_jacobian(0, state, entries);
  Interval speeds{Interval::infinity, 0};
  for (std::size_t row = 0; row < pattern.lines(); ++row) {
    const double speed = std::abs(
        entries[pattern.starts[row] + (std::ranges::find(pattern.line(row), row) - pattern.line(row).begin())]);
    if (speed > 0) speeds = hull(speeds, speed);
  }
  // A reaction of second order closes in as 1/t only.
  constexpr double relaxations = 1e10, most_relaxations = 1e13;
  return speeds.high == 0 ? relaxations : std::min(relaxations / speeds.low, most_relaxations / speeds.high);
}

/// Nothing that settles need be followed further down than the rounding of what it is coupled to.
double settling_floor(const Kernel& flow, std::span<const double> state) {
  std::vector<double> largest(flow.subsystems.sizes.size());
  for (const Reaction& reaction : flow.model().reactions) {
    for (const Change& change : reaction.changes) {
      double& size = largest[flow.subsystems.index[change.species]];
      size = std::max(size, std::abs(state[change.species]));
    }
  }
  std::erase(largest, 0);
  constexpr double rounding = 1e-15, least_floor = 1e-100;
  return largest.empty() ? least_floor : std::max(rounding * std::ranges::min(largest), least_floor);
}

class HalfwayState final : public Observer {
 public:
  HalfwayState(double end, std::size_t species) : state(species), time_(end / 2) {}

  bool on_step(const Step& step) override {
    if (step.begin() <= time_) step.interpolate(std::min(time_, step.end()), state);
    return true;
  }

  std::vector<double> state;

 private:
  double time_;
};

}  // namespace

void settle(const Rates& rates, double time, std::span<double> state) {
  if (!rates.kernel().settling) return;
  const Kernel& flow = *rates.kernel().settling;
  std::vector<double> parameters(rates.parameters().begin(), rates.parameters().end());
  parameters.push_back(time);
  const RunSettings settings{
      settling_time(flow, parameters, state), {.absolute = settling_floor(flow, state)}, {}, {Stepping::Method::bdf}};
  HalfwayState halfway(settings.end, state.size());
  const RunResult result = run(flow, parameters, state, settings, halfway);
  for (const Reaction& reaction : flow.model().reactions) {
    for (const Change& change : reaction.changes) {
      constexpr double at_rest = 1e-6;
      const double last = result.state[change.species];
      const double size = std::abs(last) + std::abs(state[change.species]);
      const bool rests =
          std::abs(last - halfway.state[change.species]) <= at_rest * size + *settings.tolerances.absolute / at_rest;
      if (result.status == RunStatus::ok && rests) continue;
      const std::string& name = flow.model().species[change.species].name();
      throw RunFailure(
          reaction.law == Reaction::Law::equation
              ? fmt::format(
                    "at t = {:.6g} no solution of the equation on line {} was found from {} = {:.6g}; if it has "
                    "one, start {} nearer to it",
                    time, reaction.origin.span.line(), name, state[change.species], name)
              : fmt::format("at t = {:.6g} the fast reaction on line {} does not come to an equilibrium", time,
                            reaction.origin.span.line()));
    }
  }
  std::ranges::copy(result.state, state.begin());
}

}  // namespace rxn
