#include "runtime/numerics/simulate/run_state.hpp"

#include <algorithm>

namespace rxn {

SignConstraints::SignConstraints(const Kernel& kernel, std::span<const double> parameters,
                                 std::span<const double> start) {
  const std::vector<Interval> ranges = parameter_ranges(kernel.model(), parameters);
  boundaries = boundary_behaviour(kernel.model(), ranges);
  confined = confined_species(kernel.model(), ranges);
  for (const double value : start) keeps_sign.push_back(value >= 0);
  if (std::ranges::count(confined, false) > 0) {
    const std::vector<Interval> exact(parameters.begin(), parameters.end());
    keeps_sign = non_negative_species(kernel.model(), exact, std::move(keeps_sign));
  }
  for (std::size_t i = 0; i < kernel.size(); ++i) {
    stays_non_negative.push_back(confined[i] && !boundaries[i].drain);
    keeps_sign[i] = keeps_sign[i] && !confined[i];
  }
}

RunState::RunState(const Kernel& source, std::span<const double> parameters, std::span<const double> start,
                   const RunSettings& wanted, Sensitivities* followed)
    : kernel(source),
      settings(wanted),
      sensitivities(followed),
      history(kernel.lags.empty() ? nullptr
                                  : std::make_shared<History>(kernel.model(), kernel.delayed_names, parameters, start)),
      projector(kernel.projection ? std::make_unique<Projector>(*kernel.projection) : nullptr),
      rates(kernel),
      signs(kernel, parameters, start),
      plan(floor_plan(parameters, start)),
      scale(kernel, settings.tolerances, plan),
      state(start.begin(), start.end()) {
  rates.set_parameters(parameters);
  rates.set_history(history.get());
  rates.allow_for(scale.uncertainty());
}

FloorPlan RunState::floor_plan(std::span<const double> parameters, std::span<const double> start) {
  FloorPlan made =
      settings.tolerances.absolute ? FloorPlan() : plan_floors(kernel, parameters, start, signs.boundaries);
  if (!projector) return made;
  projector->restart(parameters, 0, start);
  for (std::size_t i = 0; i < start.size(); ++i) {
    never_zero.push_back(projector->is_singular_at_zero(i, start));
    if (never_zero[i] && !settings.tolerances.absolute) made.has_relative_control[i] = true;
  }
  return made;
}

std::vector<double> RunState::rates_at(std::span<const double> point) {
  std::vector<double> slopes(point.size());
  rates.evaluate(time, point, slopes);
  return slopes;
}

}  // namespace rxn
