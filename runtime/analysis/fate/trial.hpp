#pragma once

#include <algorithm>

#include "lang/symbolic/precise.hpp"
#include "runtime/analysis/fate/steady_state.hpp"
#include "runtime/numerics/simulate/cycle_check.hpp"
#include "runtime/numerics/simulate/envelope.hpp"

namespace rxn {

/// A share that is far below any tolerance, and well above rounding.
constexpr double unfelt_share = 1e-13;

/// What all the trials of one model from one start share.
struct TrialSubject {
  TrialSubject(const Kernel& source, std::span<const double> parameter_values, std::span<const double> start_values,
               std::vector<double> turn_lengths, const Progress& outer_progress, const Stepping& chosen_stepping);

  [[nodiscard]] bool drives(std::size_t species) const { return std::ranges::binary_search(driving, species); }
  [[nodiscard]] bool is_angle(std::size_t species) const { return !turns.empty() && turns[species] > 0; }
  /// Whether the model will stay as it is at this time, turn after turn of a cycle with these ranges.
  [[nodiscard]] bool keeps_repeating(std::span<const double> parameters_now, std::span<const double> state, double time,
                                     double period, std::vector<double> swings) const;

  const Kernel& kernel;
  std::span<const double> parameters, start;
  /// See `repeating_columns`.
  std::vector<double> turns;
  /// For runs whose share of the work is not known.
  Progress progress;
  Stepping stepping;
  Forcing forcing;
  std::vector<std::size_t> driving;
  /// Empty for a model that is too large to look for a period in.
  std::vector<Expr> columns;
};

/// A run that goes on until it has come to a stable rest or is on a confirmed cycle, or else as far as it may.
class Trial final : public Observer {
 public:
  struct Plan {
    double tolerance;
    /// The shortest time that matters, and the longest that the run may last.
    double time_scale, horizon;
    std::size_t most_steps;
    bool seeks_cycle = true;
    /// The share of itself by which the start is moved.
    double disturbance = 0;
    /// A finished run to go on from, and its course. The model must have no forcing and no events.
    const RunResult* after = nullptr;
    const Trajectory* course_before = nullptr;
  };

  Trial(const TrialSubject& subject, const Plan& plan);

  /// A change that the run's error could not be told from, or that is next to nothing beside the species' range.
  [[nodiscard]] double stillness(std::size_t species) const;
  /// Whether it has moved by no more than that over these last doublings of the time, and is not picking up speed.
  [[nodiscard]] bool is_still(std::size_t species, std::size_t doublings) const;
  [[nodiscard]] bool is_driving_still(std::size_t doublings) const;
  /// Each doubling of the time moves it further in one direction: the beginning of a slower process.
  [[nodiscard]] bool picks_up_speed(std::size_t species) const;
  /// The equilibrium no further from `state` than `reach`.
  [[nodiscard]] std::optional<SteadyState> steady_state_near(std::span<const double> state, std::vector<double> reach);
  [[nodiscard]] double time_scale() const { return plan_.time_scale; }
  [[nodiscard]] bool used_its_steps() const { return steps >= steps_allowed(); }
  /// Of the subject's columns; empty if it has none.
  [[nodiscard]] const Trajectory& trajectory() const { return recorder_.trajectory; }

  /// Its time is on the model's clock.
  RunResult result;
  Envelope envelope;
  /// With those of the checks.
  std::size_t steps = 0;
  /// Whether it stopped at a rest or on a cycle.
  bool is_decided = false;
  /// The equilibrium that the run is standing at, if it is.
  std::optional<SteadyState> rest;
  /// The last recurrence that was tested, if the run still showed one at the last look.
  std::optional<CycleCheck> cycle;
  /// The last time at which it had long stood still, beside no unstable equilibrium.
  std::optional<double> long_standstill;
  /// When an event last took a parameter that matters beyond all its earlier values.
  double last_new_parameter = 0;

 private:
  void on_jump(double time, std::span<const double> state, std::span<const double> parameters) override;
  bool on_step(const Step& step) override;
  void note_parameters(double time, std::span<const double> parameters);
  [[nodiscard]] std::size_t steps_allowed() const;
  [[nodiscard]] bool events_pile_up() const;
  [[nodiscard]] bool has_soared() const;
  bool has_come_to_rest();
  bool is_on_cycle(bool is_last_look);

  const TrialSubject& subject_;
  Plan plan_;
  Recorder recorder_;
  double offset_;
  double time_ = 0;
  std::vector<double> parameters_, state_at_jump_;
  std::vector<Interval> parameter_ranges_;
  /// The latest few.
  std::vector<double> jump_times_;
  double largest_ = 0;
  /// The steps that the longest step has kept short.
  std::size_t capped_steps_ = 0;
  PreciseWork precise_work_;
  std::size_t next_look_ = 150;
  std::size_t next_check_ = 0;
};

}  // namespace rxn
