#pragma once

#include "runtime/numerics/simulate/step_bounds.hpp"

namespace rxn {

/// Event location: finds where in a step a switch first leaves its mode, by bisection on the dense output. Interval
/// arithmetic rules out stretches of the step, so a switch that flips and flips back between its ends is found too.
class SwitchFinder {
 public:
  explicit SwitchFinder(const Kernel& kernel);

  /// Takes the parameters and modes that hold from now on.
  void restart(const Rates& rates);
  /// Where the step must be cut short: at the first floating-point time at which a mode differs, or at the end of the
  /// part that was searched, if the step holds too many turns of a wave.
  std::optional<double> first_stop(const Step& step);
  /// For a solution that runs along a corner. False if there were none left to ignore.
  bool ignore_corners();

 private:
  /// Of one length. A true crossing leaves only a few pieces in question, so more means that intervals cannot tell.
  static constexpr int most_candidates = 64;

  /// Intervals can decide nothing for a switch that stays close to its threshold. Each switch has its own allowance,
  /// so that such a one does not hide the others.
  struct Search {
    int allowed = most_candidates;
    /// How many of the pieces of the present length it may flip in.
    int count = 0;
    /// The shortest pieces that were searched, once the allowance is used up.
    std::vector<Interval> undecided;
  };

  Interval leading_part(const Step& step);
  std::optional<Interval> bracket_by_bisection(const Step& step, Interval whole);
  std::optional<double> flip_among_undecided(const Step& step, std::size_t index);
  std::optional<double> flip_at_closest_approach(const Step& step, std::size_t index, std::span<const Interval> pieces);
  bool count_candidates(const Step& step, Interval times);
  bool holds_at(const Step& step, double time);
  bool is_rounding_noise(const Step& step, double time, std::size_t index);
  double margin_at(const Step& step, double time, std::size_t index);
  [[nodiscard]] bool may_flip(std::size_t index, Interval range) const;
  [[nodiscard]] bool is_watched(std::size_t index) const;

  const Kernel& kernel_;
  Evaluator<double> at_point_;
  StepBounds bounds_;
  StepBounds angles_;
  std::vector<double> modes_;
  std::vector<Search> searches_;
  /// Empty if the switches follow the time alone.
  std::vector<double> state_;
  bool watches_corners_;
};

}  // namespace rxn
