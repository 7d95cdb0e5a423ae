#pragma once

#include "runtime/analysis/cycles/phase_space.hpp"
#include "runtime/analysis/cycles/section.hpp"

namespace rxn {

/// A stretch of a run that nearly closes.
struct NearReturn {
  double begin, end;
  /// How far apart its ends are, as a share of the swings.
  double gap;
  std::size_t turns;
};

/// The times at which the later part of a course passes a Poincaré section: whole periods of the forcing, or else
/// where one species rises through the middle of its range.
class Passes {
 public:
  Passes(const PhaseSpace& space, const Trajectory& course);

  /// Of those that end the course, the shortest that closes as well as `gap`.
  [[nodiscard]] std::optional<NearReturn> latest(double gap) const;
  /// The one with this many passes that closes best.
  [[nodiscard]] std::optional<NearReturn> best(std::size_t lag) const;

  /// Whether there are many passes, and they do not just creep in one direction, as on a slow spiral.
  [[nodiscard]] bool wanders() const;

  PoincareSection section;
  std::vector<double> times;
  /// Whether nothing swings by more than the run's error.
  bool is_still = true;

 private:
  [[nodiscard]] NearReturn ending_at(std::size_t pass, std::size_t lag) const;

  const PhaseSpace& space_;
  Matrix<double> points_;
  std::vector<double> swings_;
};

}  // namespace rxn
