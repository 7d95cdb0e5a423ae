#pragma once

#include <functional>

#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

/// Where a run is sampled: each time that a species rises through a level, or after each period of a forcing.
struct PoincareSection {
  std::size_t species = 0;
  double level = 0;
  /// Of the species, if it is an angle; else zero.
  double turn = 0;
  /// If positive, the clock is used instead.
  double period = 0;
};

/// Finds a run's passes through a section, step by step.
class SectionWatch {
 public:
  using Visitor = std::function<void(double time, std::span<const double> state)>;

  SectionWatch(const PoincareSection& section, std::size_t species_count) : section_(section), state_(species_count) {}
  void on_step(const Step& step, const Visitor& visitor);

 private:
  PoincareSection section_;
  std::vector<double> state_;
  double periods_ = 0;
};

/// The time at which `height()` passes through zero within the step. It reads `state`, which is left at that time.
double zero_within(const Step& step, std::vector<double>& state, const std::function<double()>& height);

}  // namespace rxn
