#pragma once

#include "runtime/numerics/simulate/projector.hpp"
#include "runtime/numerics/simulate/stepper.hpp"

namespace rxn {

/// What is known of each species' sign, whatever the events do to the parameters.
struct SignConstraints {
  SignConstraints(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start);

  std::vector<Boundary> boundaries;
  /// Amounts, and names whose root is taken. They are never shown below zero.
  std::vector<bool> confined;
  /// Those of the confined that no reaction can take below zero.
  std::vector<bool> stays_non_negative;
  /// Names with an equation that the true solution keeps non-negative, though they are not confined.
  std::vector<bool> keeps_sign;
};

/// One run so far: what the main loop, the steppers and the detectors share.
struct RunState {
  RunState(const Kernel& source, std::span<const double> parameters, std::span<const double> start,
           const RunSettings& wanted, Sensitivities* followed = nullptr);
  RunState(const RunState&) = delete;
  RunState& operator=(const RunState&) = delete;

  [[nodiscard]] Problem problem() { return {rates, scale, absent, signs.stays_non_negative, sensitivities}; }
  [[nodiscard]] double time_left() const { return settings.end - time; }
  [[nodiscard]] std::string_view name(std::size_t species) const { return kernel.model().species[species].name(); }
  /// The rates at the present time, in any state.
  [[nodiscard]] std::vector<double> rates_at(std::span<const double> point);

  const Kernel& kernel;
  const RunSettings& settings;
  /// Null if the run has none.
  Sensitivities* sensitivities;
  /// Null without delays.
  std::shared_ptr<History> history;
  /// Null without algebraic rules and fast reactions.
  std::unique_ptr<Projector> projector;
  /// The unknowns of rules that are singular at zero. They keep their digits however small they get.
  std::vector<bool> never_zero;
  Rates rates;
  SignConstraints signs;
  FloorPlan plan;
  ErrorScale scale;
  /// Species that must stay exactly zero until the next event.
  std::vector<bool> absent;
  /// The end of the last accepted step.
  double time = 0;
  std::vector<double> state;
  std::size_t steps = 0;
  /// How often some species have been found to die out in a finite time.
  std::size_t extinctions = 0;
  std::vector<std::string> warnings;

 private:
  FloorPlan floor_plan(std::span<const double> parameters, std::span<const double> start);
};

}  // namespace rxn
