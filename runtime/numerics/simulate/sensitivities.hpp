#pragma once

#include "runtime/numerics/kernel/gradients.hpp"
#include "runtime/numerics/kernel/rates.hpp"

namespace rxn {

/// The derivatives that a kernel's sensitivities need. It holds no values, so that threads can share it.
struct SensitivityKernel {
  /// `may_vary` marks the parameters that some direction changes at the start.
  SensitivityKernel(const Kernel& source, std::vector<bool> may_vary);

  const Kernel& kernel;
  /// Those parameters, and the ones that events set.
  std::vector<bool> varies;
  Gradients rates, watched, triggers;
  std::vector<Gradients> assignments;
};

/// The forward sensitivities of one run: how its state changes with a change of its start and its parameters, for each
/// of several directions. Between stops they obey S' = (∂f/∂x)·S + (∂f/∂p)·P, which the steppers solve with the state.
/// At an event or a switch they jump, as its time moves too (Galán, Feehery and Barton 1999).
class Sensitivities {
 public:
  /// What one firing of an event needs, for each direction.
  struct Firing {
    /// How far its time moves.
    std::vector<double> delays{};
    /// How its right-hand sides change. Empty until they are read.
    std::vector<double> changes{};
  };

  /// All are zero at first. Their errors may be `looseness` times those of the state.
  Sensitivities(const SensitivityKernel& code, std::size_t count, double looseness);

  [[nodiscard]] std::size_t directions() const { return directions_; }
  [[nodiscard]] std::span<double> of_state(std::size_t direction) {
    return std::span(all_).subspan(direction * size_, size_);
  }
  [[nodiscard]] std::span<double> of_parameters(std::size_t direction) {
    return std::span(of_parameters_).subspan(direction * code_.varies.size(), code_.varies.size());
  }
  /// Those of the state, direction after direction, at the end of the last step.
  [[nodiscard]] std::span<const double> all() const { return all_; }

  // For the main loop and the steppers. An *extended state* is the state and then its sensitivities.
  /// At the start and at every stop.
  void restart(const Rates& rates, std::span<const double> state);
  void accept(std::span<const double> extended);
  /// Gives the rates of the sensitivities alone.
  void evaluate(double time, std::span<const double> extended, std::span<double> rates);
  [[nodiscard]] double looseness() const { return looseness_; }
  /// Below this size they need no relative accuracy.
  [[nodiscard]] double floor() const { return floor_; }

  // For the events.
  /// The triggers of `at` and `every` are read once, with these parameters.
  void read_schedule(const Rates& rates, std::span<const double> start);
  /// Brings the rates' modes up to date, and makes the jump for a switch that has been crossed.
  void cross_switches(Rates& rates, double time, std::span<const double> state);
  /// A `when` moves with the switch that was last crossed, or with the event that set it off.
  [[nodiscard]] Firing trigger(std::size_t event, double time) const;
  void read(std::size_t event, Firing& firing, Rates& rates, double time, std::span<const double> state);
  /// Just before the event's values are assigned, and just after.
  void assign(std::size_t event, Firing firing, Rates& rates, double time, std::span<const double> state);
  void leave_event(Rates& rates, double time, std::span<const double> state);

 private:
  /// rates[place] += weight·(the tape's output)
  struct Source {
    std::uint32_t place, output;
    double weight;
  };

  void note_floor(std::span<const double> state);
  /// Adds sign·f·delay to each direction.
  void shift(double sign, std::span<const double> flow);
  void find_delays(std::size_t crossed, const Evaluator<double>& watched, std::span<const double> flow);

  const SensitivityKernel& code_;
  std::size_t size_, directions_;
  double looseness_, floor_ = 0;
  std::vector<double> all_, of_parameters_;
  Evaluator<double> slopes_;
  std::vector<Source> sources_;
  /// Of the last switch or event.
  std::vector<double> delays_;
  /// For each event with a time or an interval: that, and how each direction changes it.
  std::vector<std::pair<double, std::vector<double>>> schedule_;
};

}  // namespace rxn
