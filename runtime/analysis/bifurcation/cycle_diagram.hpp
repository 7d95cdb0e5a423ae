#pragma once

#include "runtime/analysis/cycles/cycle.hpp"

namespace rxn {

/// What happens to a branch of cycles at one value.
enum class CycleEvent : std::uint8_t {
  /// A multiplier passes through 1 where the branch turns back, through −1, or through the rest of the unit circle.
  fold,
  period_doubling,
  torus,
  /// The period becomes infinite: at one saddle, at several, or where a fold of equilibria comes to lie on the cycle.
  homoclinic,
  heteroclinic,
  snic,
  /// Another branch of cycles crosses, as where a species can invade or a symmetry breaks.
  branch,
  zero_amount,
  infinity,
  /// The branch was not followed further: the steps failed, the work ran out, or it has become very unstable.
  lost,
  over_budget,
  left,
  /// These are told elsewhere, or need no telling.
  hopf,
  none,
};

constexpr std::string_view name_of(CycleEvent event) {
  return std::to_array<std::string_view>({"fold", "period_doubling", "torus", "homoclinic", "heteroclinic", "snic",
                                          "branch", "zero_amount", "infinity", "lost", "over_budget", "left", "hopf",
                                          "none"})[static_cast<std::size_t>(event)];
}

namespace cycle_accuracy {
constexpr double usual = 1e-7;
/// Where the equations are singular, or the parameter stands still, as in a canard explosion.
constexpr double rough = 3e-5;
/// Where the rates have corners.
constexpr double at_corners = 1e-3;
}  // namespace cycle_accuracy

struct CycleSample : Cycle {
  double value = 0;
  /// Of the stretch from here to the next sample.
  Stability onward = Stability::undecided;
  CycleEvent event = CycleEvent::none;
  /// The states of the equilibria that a cycle of infinite period meets.
  Matrix<double> saddles{};
  /// Of the value, as a share of the range.
  double accuracy = cycle_accuracy::usual;
};

using CycleBranch = std::vector<CycleSample>;

/// A sample at which something happens, seen from the parameter's axis.
struct CyclePoint : CycleSample {
  struct Arm {
    bool is_above;
    Stability stability;
  };
  /// The branch on each side of it; one, where it ends.
  std::vector<Arm> arms{};
  /// The other cycles that do the same at this value, as mirror images do.
  std::vector<Cycle> images{};
  /// Of the stretch beside it over which the cycle is stable.
  double stable_width = 0;

  [[nodiscard]] bool touches_stable() const { return std::ranges::count(arms, Stability::stable, &Arm::stability) > 0; }
};

/// The cycles over a range of one parameter. Others may exist.
struct CycleDiagram {
  /// The parts of the branches with this stability, each in the order of its branch.
  [[nodiscard]] std::vector<std::span<const CycleSample>> arcs(Stability stability) const;
  /// The values that each stable arc covers.
  [[nodiscard]] std::vector<Interval> stable_ranges() const;

  std::vector<CycleBranch> branches{};
  /// By ascending value.
  std::vector<CyclePoint> points{};
  /// At how many values cycles were sought afresh.
  std::size_t values_searched = 0;
  /// Of a forced model, whose cycles are its periodic responses; else zero.
  double forcing_period = 0;
  bool is_over_budget = false;
  /// The doublings and branch points whose other branch was not followed.
  std::size_t left_junctions = 0;
};

std::vector<std::span<const CycleSample>> arcs_of(const CycleBranch& branch, Stability stability);
/// In a canard explosion the multipliers cross the unit circle many times while the parameter stands still to within
/// the mesh's error. Keeps only a change between stable and unstable.
void drop_canard_noise(CycleBranch& branch, Interval range);
/// Lists the points, and gives one value to ends and points that are one event, so that no slit is left between arcs.
/// What is within its error of zero or of one of the `cuts` is put there.
void gather_points(CycleDiagram& diagram, Interval range, std::vector<double> cuts);

}  // namespace rxn
