#pragma once

#include <complex>

#include "runtime/analysis/cycles/field.hpp"
#include "runtime/numerics/simulate/trajectory.hpp"

namespace rxn {

/// An equilibrium as a point of a ReducedModel.
struct RestPoint {
  [[nodiscard]] std::size_t growing() const;
  /// Whether it draws in what is near, in that direction of time.
  [[nodiscard]] bool attracts(int direction) const;

  std::vector<double> point;
  std::vector<std::complex<double>> eigenvalues;
};

/// A reduced model at one set of values, with its equilibria: where cycles are sought. Runs are charged to the budget.
class PhaseSpace {
 public:
  /// Is told of each step and of the point at its end, and gives whether to go on.
  using Watcher = std::function<bool(const Step&, std::span<const double>)>;

  /// The equilibria are states of all the species.
  PhaseSpace(const ReducedModel& source, std::vector<double> values, const std::vector<std::vector<double>>& states,
             Budget& work);

  /// Adds the run's points to `course`, if there is one: a column for each coordinate.
  RunResult follow(std::span<const double> point, int direction, double duration, double tolerance,
                   const Watcher& watcher, Trajectory* course = nullptr) const;
  /// The largest gap between coordinates, each in its size, and the short way round for an angle.
  [[nodiscard]] double distance(std::span<const double> a, std::span<const double> b) const;
  /// The equilibrium that attracts in that direction of time, and that the point has all but reached.
  [[nodiscard]] const RestPoint* resting_at(std::span<const double> point, int direction) const;
  [[nodiscard]] Field field(Chart chart) const;
  [[nodiscard]] std::size_t size() const { return model.size(); }

  const ReducedModel& model;
  std::vector<double> parameters;
  Budget& budget;
  std::vector<double> start;
  std::vector<RestPoint> equilibria;
  /// A typical size of each coordinate.
  std::vector<double> sizes;
  /// Whether the model depends on the clock, and after how long that repeats; zero if it does not.
  bool is_forced = false;
  double forcing_period = 0;
  /// Longer than any run needs.
  double horizon = 0;
  std::optional<double> longest_step;
};

/// The point of a course at a time, and after the jump if there is one just then.
std::vector<double> point_at(const Trajectory& course, double time);

}  // namespace rxn
