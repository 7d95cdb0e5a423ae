#pragma once

#include <stdexcept>

#include <map>
#include <random>
#include "runtime/numerics/simulate/sensitivities.hpp"
#include "runtime/numerics/simulate/step_bounds.hpp"

namespace rxn {

/// A run cannot go on. The text is a sentence for the user.
class RunFailure : public std::runtime_error {
 public:
  explicit RunFailure(const std::string& problem, Advice remedy = {})
      : std::runtime_error(problem), advice(std::move(remedy)) {}

  Advice advice;
};

/// More is taken for a slip in the model.
constexpr std::size_t most_events_in_a_run = 10'000'000;
/// Stops or firings that are closer than this share of the time cannot be told apart at the default tolerance.
constexpr double crowded_share = 1e-10;

/// The events of one run. Of those that are due at one moment, the highest priority fires first, and chance decides
/// between equal ones, as SBML asks. Those without a priority follow in the order in which they are written, and then
/// those that they set off.
class Events {
 public:
  /// Notes which conditions hold at the start. The rates' modes must be up to date.
  Events(Rates& rates, std::span<const double> start, double end, Sensitivities* sensitivities = nullptr,
         std::uint64_t seed = 0);

  /// Of the next `at` or `every`, or the end of a wait; infinite if there is none.
  [[nodiscard]] double next_time() const;
  /// Brings the modes up to date, and fires what is due. Returns whether anything fired. Throws RunFailure.
  bool fire(double time, std::span<double> state);
  [[nodiscard]] std::size_t fired() const { return fired_; }
  /// Those since the last call.
  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

 private:
  struct Progress {
    double next_time = Interval::infinity;
    Rational interval{};
    long repeats = 0;
    bool holds = false;
    double last_time = -1;
    int crowded_firings = 0;
    /// The most that it has changed each of its targets by.
    std::vector<double> greatest_changes{};
    /// It is not triggered before then, as its firings have piled up.
    double passed_until = -1;
  };

  struct Due {
    std::size_t event;
    /// Already read, for an event that is `as triggered`.
    std::vector<double> values{};
    Sensitivities::Firing firing{};
  };

  void end_waits(double time);
  /// Moves the one that is to fire next to the front of those from `first` on.
  void choose_next(std::size_t first, double time, std::span<const double> state);
  const Evaluator<double>& schedule_at(double time, std::span<const double> state);
  void pass_pile_up(std::size_t event, double time, double gap, std::span<const double> changes);
  void make_due(std::size_t event, double time, std::span<const double> state);
  [[nodiscard]] std::vector<double> read_values(std::size_t event, double time, std::span<const double> state) const;
  std::vector<double> modes_at_crossing(double time, std::span<const double> state, std::span<const double> before);
  void collect_turned(double time, std::span<const double> state, std::span<const double> modes);
  void assign(const Due& due, double time, std::span<double> state);
  [[noreturn]] void refuse_endless(std::size_t event, double time) const;

  Rates& rates_;
  Sensitivities* sensitivities_;
  const std::vector<Event>& events_;
  Evaluator<double> triggers_, schedule_;
  StepBounds watched_;
  std::vector<Progress> progress_;
  std::vector<Due> due_;
  /// By the time at which they fire.
  std::multimap<double, Due> waiting_;
  std::vector<std::string> warnings_;
  /// Only where some event has a priority.
  std::optional<std::mt19937_64> ties_;
  std::size_t fired_ = 0;
};

}  // namespace rxn
