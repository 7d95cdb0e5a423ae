#pragma once

#include "lang/model/values.hpp"
#include "runtime/analysis/algebra/effort.hpp"
#include "runtime/analysis/algebra/standing.hpp"
#include "runtime/numerics/simulate/trajectory.hpp"

namespace rxn {

/// What a run does in the long term. Sinks have no say in it, unless nothing else can change.
enum class Behaviour : std::uint8_t {
  /// It ends at an equilibrium: it starts there, gets there, or closes in ever more slowly.
  rests,
  settles,
  approaches,
  cycles,
  /// It mixes periods that never line up.
  quasiperiodic,
  chaotic,
  grows,
  blows_up,
  /// The rest leave its fate unknown, and say what was seen. It cannot be continued:
  breaks_down,
  /// It stands beside an unstable equilibrium.
  lingers,
  /// Runs at two tolerances part company.
  sensitive,
  /// It repeats, but the rates will yet change with the time.
  repeats_for_now,
  /// It is chaotic, but passes close to a way to rest.
  chaotic_for_now,
  /// It nearly repeats, but each turn differs from the last.
  drifts,
  swings_shrink,
  swings_grow,
  undecided,
};

/// What a long run that never repeated has shown.
struct Irregularity {
  /// How far it was followed, and how often it came round.
  double time = 0;
  std::size_t turns = 0;
  /// The largest Lyapunov exponent, and its standard error.
  double exponent = 0, exponent_error = 0;
  /// Whether the model also has a stable equilibrium or cycle, at which the run might yet end.
  bool has_rival = false;
};

/// Everything that is said of a run past its own numbers is worded from this.
struct Fate {
  Behaviour behaviour = Behaviour::undecided;
  Standing standing = Standing::unknown;
  /// When it stopped changing, began to repeat, blew up, broke down or became sensitive. Otherwise, how far it was
  /// followed.
  double time = 0;
  /// Long enough to show it, the slowest process included. It is not rounded.
  double time_to_show = 0;
  std::optional<double> period{};
  /// The equilibrium, unless that depends on the run's errors. Its sinks are those at the end of the trial.
  std::vector<double> state{};
  bool is_unstable = false;
  /// The species that the behaviour is about: those that settle, or grow, or the angles that keep turning.
  std::vector<std::size_t> species{};
  /// The sinks that go on changing, and whether they all rise.
  std::vector<std::size_t> changing_sinks{};
  bool sinks_rise = true;
  /// Why it breaks down, if that is known; see RunResult.
  std::string problem{};
  Advice advice{};
  Irregularity irregularity{};
  /// The listed equilibrium or cycle that it ends at.
  std::optional<std::size_t> destination{};

  [[nodiscard]] bool is_equilibrium() const { return behaviour <= Behaviour::approaches; }
  /// "equilibrium", "cycle", "quasiperiodic", "chaos", "unbounded" or "unknown".
  [[nodiscard]] std::string_view name() const;
};

/// From trial runs of bounded length, which do not depend on any end time. They obey `stepping`, and so may not get as
/// far.
Fate find_fate(const Kernel& kernel, const Values& values, const Effort& effort, const Progress& progress = {},
               const Stepping& stepping = {});

/// A run to an end time that the user gave.
struct FinishedRun {
  const RunResult& result;
  /// Of the first species.
  const Trajectory& course;
  Tolerances tolerances;
  /// The runs that check it, or go on from it, obey this too.
  Stepping stepping{};
};

/// The confirmed period with which the run repeats by its end, and its fate if that settles it.
std::optional<Fate> find_repetition(const Kernel& kernel, const Values& values, const FinishedRun& run,
                                    const Progress& progress = {});
/// Where the run goes from there.
Fate find_fate_after(const Kernel& kernel, const Values& values, const FinishedRun& run, const Effort& effort,
                     const Progress& progress = {});

/// How many steps a trial may take.
std::size_t steps_allowed(const Kernel& kernel, const Effort& effort);

}  // namespace rxn
