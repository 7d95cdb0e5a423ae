#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <string>

#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

class Sensitivities;

/// Called now and then with the share of the work that is done. It may throw, to cancel.
using Progress = std::function<void(double)>;

struct Tolerances {
  /// Without them the program chooses; see ErrorScale.
  std::optional<double> relative{}, absolute{};
  /// Relative accuracy is not asked for below this size, except of a species that can grow back from next to nothing.
  double negligible = 0;
};

/// For a user who knows better than the heuristics.
struct Stepping {
  enum class Method : std::uint8_t { automatic, runge_kutta, bdf };

  Method method = Method::automatic;
  std::optional<double> longest_step{};
};

struct RunSettings {
  double end = 0;
  Tolerances tolerances{};
  Progress progress{};
  Stepping stepping{};
  /// Told once, while the run is under way, if it is going to take long.
  std::function<void(const std::string&)> on_crawling{};
};

enum class RunStatus : std::uint8_t {
  ok,
  /// The solution becomes infinite in a finite time.
  blow_up,
  /// The solution stays finite, but outgrows floating point.
  overflow,
  failed,
};

/// The words that the JSON promises.
constexpr std::string_view name_of(RunStatus status) {
  return std::to_array<std::string_view>({"ok", "blow-up", "overflow", "failed"})[static_cast<std::size_t>(status)];
}

/// The solver could go on only by asking for less accuracy than the tolerances do.
struct RelaxedTolerance {
  /// When that first happened.
  double time = 0;
  /// From then on, values below this size may lack relative accuracy.
  double size = 0;
};

struct RunResult {
  RunStatus status = RunStatus::ok;
  /// Where the run ended, and its values there.
  double time = 0;
  std::vector<double> state{}, parameters{};
  /// What went wrong, as a sentence that gives the time.
  std::string problem{};
  std::size_t steps = 0;
  std::size_t events = 0;
  bool was_stiff = false;
  std::optional<RelaxedTolerance> relaxed{};
  /// Of the last step; see Step.
  std::vector<double> uncertainty{};
  /// Follows the problem.
  Advice advice{};
  /// Of requirements that were broken, and of events that piled up.
  std::vector<std::string> warnings{};
  /// Null without delays.
  std::shared_ptr<const History> history{};
};

/// A stretch of the solution without jumps.
class Step {
 public:
  virtual ~Step() = default;
  [[nodiscard]] virtual double begin() const = 0;
  [[nodiscard]] virtual double end() const = 0;
  /// The state at a time from `begin` to `end`. If there is room after it, the run's sensitivities follow.
  virtual void interpolate(double time, std::span<double> state) const = 0;
  /// How far the run's errors may have taken each species from the true solution. Empty if they have not.
  [[nodiscard]] virtual std::span<const double> uncertainty() const { return {}; }
};

class Observer {
 public:
  virtual ~Observer() = default;
  /// Before anything else, in a run with delays. A column with a delay needs it.
  virtual void on_history(const History& /*history*/) {}
  /// At the start and after events.
  virtual void on_jump(double /*time*/, std::span<const double> /*state*/, std::span<const double> /*parameters*/) {}
  /// Returns whether to go on.
  virtual bool on_step(const Step& /*step*/) { return true; }
  /// The next time at which the run is to stop, and let the observer change its state.
  [[nodiscard]] virtual double next_correction() const { return std::numeric_limits<double>::infinity(); }
  virtual void correct(std::span<double> /*state*/, std::span<const double> /*parameters*/) {}
};

/// Integrates from time 0 with Dormand–Prince 5(4), and moves to BDF if the model turns out to be stiff. It stops
/// exactly at events and switches. Amounts never go negative, and a species that nothing makes stays exactly zero.
/// Trouble in the model is reported in the result, not thrown. Any `sensitivities` are carried from the start to where
/// the run ends.
RunResult run(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
              const RunSettings& settings, Observer& observer, Sensitivities* sensitivities = nullptr);

}  // namespace rxn
