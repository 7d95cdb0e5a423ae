#pragma once

#include <array>

#include "runtime/analysis/bifurcation/cycle_diagram.hpp"
#include "runtime/analysis/equilibria/equilibria.hpp"
#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

struct BranchPoint {
  double value;
  /// Zero for a sink.
  std::vector<double> state;
  Stability stability = Stability::undecided;
};

/// One branch's way through a special point: a point of it a little way off, on each side that it has. At a fold both
/// lie above the value, or both below.
using Passage = std::vector<BranchPoint>;

struct SpecialPoint {
  /// An eigenvalue crosses the imaginary axis at the first three. At the others a branch ends or breaks.
  enum class Kind : std::uint8_t { fold, hopf, branch, zero_amount, infinity, corner };
  /// Of a branch point.
  enum class Form : std::uint8_t { unknown, transcritical, pitchfork };
  /// Whether what is born there attracts or repels along the critical directions: a Hopf point's cycles, a pitchfork's
  /// pair, or the state with an amount that has invaded.
  enum class Criticality : std::uint8_t { undecided, supercritical, subcritical };

  Kind kind;
  double value;
  std::vector<double> state;
  /// Empty where the branches that were followed do not account for the counts on the two sides.
  std::vector<Passage> passages{};
  /// The one that reaches zero or runs off to infinity.
  std::size_t species = 0;
  Criticality criticality = Criticality::undecided;
  double period = 0;
  Form form = Form::unknown;
  /// Its value in the other parameters, or else what is zero there; and the exponents whose present values that needs.
  std::optional<Expr> formula{}, condition{};
  std::vector<std::pair<Expr, double>> fixed{};

  [[nodiscard]] bool is_crossing() const { return kind <= Kind::branch; }
};

/// Of isolated equilibria, by their `Stability`.
using Counts = std::array<std::size_t, 4>;

/// The open range between two cuts.
struct Stretch {
  Interval range;
  Counts counts{};
  /// Of the claim that these are the counts all over it, apart from single values.
  Standing standing = Standing::unknown;
  /// Where its lower end lies, if that was only narrowed down between samples.
  std::optional<Interval> start_within{};
  /// Whether the special points at its lower end account for the change in the counts.
  bool is_start_explained = true;
};

struct Bifurcation {
  /// What kept some stretch from being proved.
  enum class Obstacle : std::uint8_t { none, rounded, degenerate, over_budget, not_algebraic, delays };

  Expr parameter;
  Interval range;
  /// The species that some rate depends on.
  std::vector<std::size_t> species{};
  /// Each point is within one turn of the angles, so a branch is cut where it passes the end of one.
  std::vector<std::vector<BranchPoint>> branches{};
  /// By ascending value. Each is at the end of a stretch.
  std::vector<SpecialPoint> points{};
  std::vector<Stretch> stretches{};
  CycleDiagram cycles{};
  std::vector<Angle> angles{};
  std::vector<std::size_t> likely_amounts{};
  Obstacle obstacle = Obstacle::none;
  /// How many values the equilibria were sought at.
  std::size_t values_sampled = 0;
  bool has_totals = false;
  /// Whether the counts are for one period of a variable whose period changes with the parameter.
  bool has_changing_period = false;
  /// Seen at some sampled value.
  bool has_families = false;
  /// Whether some branch could not be followed to its end. The counts do not rest on that.
  bool lost_a_branch = false;

  /// What is left of a zero is far smaller than the species is on the branches beside it.
  [[nodiscard]] bool is_zero_at(const SpecialPoint& point, std::size_t which) const;
  /// Those that were chosen, or else the first two.
  [[nodiscard]] std::vector<std::size_t> species_to_draw(std::vector<std::size_t> chosen) const;
  /// Whether it stands out among the cycles' points: where there are many, those on unstable cycles and in narrow
  /// windows do not.
  [[nodiscard]] bool is_prominent(const CyclePoint& point) const;
  /// With a long delay, an unstable state has Hopf points without end. Where there are many, this is the diagram
  /// without those that change no stability; otherwise nothing.
  [[nodiscard]] std::optional<Bifurcation> without_idle_hopf_points() const;
  /// The worst of the stretches'.
  [[nodiscard]] Standing standing() const;
  /// The stretches, cut again wherever a stable cycle begins or ceases to be found, with how many were.
  [[nodiscard]] std::vector<std::pair<Stretch, std::size_t>> stretches_with_cycles() const;
};

/// The states at which the branches pass the value, along their chords.
std::vector<std::vector<double>> states_at(const std::vector<std::vector<BranchPoint>>& branches, double value);

/// Cuts the range wherever a count of equilibria can change, finds all of them once between each two cuts, and follows
/// each into a branch. `parameter` may be a species, for its starting amount. Events are left out. Throws InputError
/// for a model that is too large or depends on the time.
Bifurcation follow_equilibria(const Model& model, const Values& values, const Expr& parameter, Interval range,
                              const Effort& effort, const Progress& progress = {});
/// The same with the cycles. A periodically forced model has only those.
Bifurcation find_bifurcations(const Model& model, const Values& values, const Expr& parameter, Interval range,
                              const Effort& effort, const Progress& progress = {});

}  // namespace rxn
