#include "runtime/simulate/end_time.hpp"

#include <algorithm>
#include <numeric>

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/kernel/rates.hpp"
#include "runtime/simulate/events.hpp"
#include "runtime/simulate/period.hpp"

namespace rxn {
namespace {

constexpr double telling_growth = 100;
constexpr std::size_t cycles_shown = 5;
constexpr std::size_t most_swings_shown = 30;

double round_up(double time) {
  const double exponent = std::floor(std::log10(time));
  const double unit = std::pow(10.0, std::abs(exponent));
  for (const double digits : {1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0}) {
    const double candidate = exponent < 0 ? digits / unit : digits * unit;
    if (candidate >= time * (1 - 1e-6)) return candidate;
  }
  return time;
}

/// How long the quickest species takes to change by its own size, or else 1.
double first_time_scale(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start) {
  Rates rates(kernel);
  rates.set_parameters(parameters);
  rates.update_modes(0, start);
  std::vector<double> slopes(start.size());
  rates.evaluate(0, start, slopes);
  std::vector<double> entries(kernel.jacobian().pattern.indices.size());
  rates.evaluate_jacobian(0, start, entries);
  double fastest = 0;
  const SparsePattern& pattern = kernel.jacobian().pattern;
  for (std::size_t i = 0; i < start.size(); ++i) {
    if (start[i] != 0 && std::isfinite(slopes[i])) fastest = std::max(fastest, std::abs(slopes[i] / start[i]));
    fastest = std::max(
        fastest,
        std::abs(entries[pattern.starts[i] + (std::ranges::find(pattern.line(i), i) - pattern.line(i).begin())]));
  }
  return fastest > 0 ? 1 / fastest : 1;
}

/// Long enough for each scheduled event and each switch at a fixed time, and for several that repeat.
double time_for_events(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start) {
  double needed = 0;
  for (const Event& event : kernel.model.events) {
    if (event.timing == Event::Timing::when) continue;
    needed = std::max(needed, evaluate(event.trigger, {parameters, start}) *
                                  (event.timing == Event::Timing::every ? cycles_shown : 1.25));
  }
  for (const Switch& each : kernel.switches) {
    if (each.type == Switch::Type::floor || each.watched.has(Role::species) || each.watched.has(Role::local)) continue;
    const auto at = [&](double time) { return evaluate(each.watched, {parameters, start, time}); };
    const double root = at(0) / (at(0) - at(1));
    if (std::isfinite(root) && std::abs(at(root)) <= 1e-6 * std::abs(at(0))) needed = std::max(needed, 1.25 * root);
  }
  return needed;
}

/// Records until the behaviour is plain, or the work is used up.
class Trial final : public Recorder {
 public:
  Trial(const Kernel& kernel, const std::vector<Expr>& watched, double earliest, const Tolerances& tolerances)
      : Recorder(kernel, watched, Interval::infinity, tolerances),
        all_(watched.size()),
        earliest_(earliest),
        most_steps_(std::clamp<std::size_t>(20'000'000 / (1 + kernel.change_count()), 500, 40'000)),
        tolerances_(tolerances) {
    std::iota(all_.begin(), all_.end(), 0);
  }

  bool on_step(const Step& step) override {
    Recorder::on_step(step);
    if (++steps_ < next_look_ || step.end() < earliest_) return steps_ < most_steps_;
    next_look_ += next_look_ / 2;
    period = measure_period(trajectory, all_, tolerances_);
    return !period && steps_ < most_steps_;
  }

  std::optional<double> period;

 private:
  std::vector<std::size_t> all_;
  double earliest_;
  std::size_t most_steps_;
  Tolerances tolerances_;
  std::size_t steps_ = 0;
  std::size_t next_look_ = 200;
};

/// When some species first has `telling_growth` times the size that any had at the start, if it never stops growing.
std::optional<double> growth_time(const Trajectory& trial, double time_scale) {
  double size = 0;
  for (const auto& column : trial.columns) size = std::max(size, std::abs(column.front()));
  std::optional<double> earliest;
  for (std::size_t c = 0; c < trial.columns.size(); ++c) {
    const std::vector<double>& values = trial.columns[c];
    const Interval before = trial.range(c, 0, trial.index_at(trial.times.back() / 4) + 1);
    const Interval whole = trial.range(c);
    if (whole.width() < 1.2 * before.width() || whole.width() <= 1e-6 * size) continue;
    const double first = std::max(size, std::abs(values[std::min(trial.index_at(time_scale), values.size() - 1)]));
    const auto large = std::ranges::find_if(values, [&](double x) { return std::abs(x) > telling_growth * first; });
    if (large == values.end()) continue;
    // Steady growth looks the same at any length.
    const double time = std::min(trial.times[large - values.begin()],
                                 whole.width() < 100 * before.width() ? 10 * time_scale : Interval::infinity);
    earliest = std::min(earliest.value_or(time), time);
  }
  return earliest;
}

/// From when on every species stays within 2% of its swing from where it ends.
double settling_time(const Trajectory& trial) {
  std::size_t settled = 0;
  for (std::size_t c = 0; c < trial.columns.size(); ++c) {
    const std::vector<double>& values = trial.columns[c];
    const double margin = 0.02 * trial.range(c).width() + 1e-6 * std::abs(values.back());
    for (std::size_t i = values.size() - 1; i > settled; --i) {
      if (std::abs(values[i - 1] - values.back()) > margin) settled = i;
    }
  }
  return trial.times[settled];
}

/// A run that creeps up to a half-stable equilibrium is in the end pushed past it by its own error. Drops that part.
bool cut_after_long_rest(Trajectory& trial) {
  if (trial.times.empty()) return false;
  Trajectory before = trial;
  before.times.resize(trial.index_at(trial.times.back() / 2) + 1);
  for (auto& column : before.columns) column.resize(before.times.size());
  const double settled = settling_time(before);
  if (settled == 0 || settled > 1e-3 * before.times.back()) return false;
  trial = std::move(before);
  return true;
}

std::optional<double> time_of_many_swings(const Trajectory& trial) {
  for (std::size_t c = 0; c < trial.columns.size(); ++c) {
    const auto crossings = upward_crossings(trial, c, trial.index_at(trial.times.back() / 2));
    if (crossings.size() > cycles_shown) return crossings[std::min(crossings.size() - 1, most_swings_shown)].time;
  }
  return std::nullopt;
}

/// When the swings have come to 90% of their last size.
double transient_time(const Trajectory& trial, double period) {
  double latest = 0;
  const std::size_t last_cycle = trial.index_at(trial.times.back() - period);
  for (std::size_t c = 0; c < trial.columns.size(); ++c) {
    const Interval cycle = trial.range(c, last_cycle);
    const auto differs = [&](double from) {
      const Interval range = trial.range(c, trial.index_at(from), trial.index_at(from + period) + 1);
      return std::abs(range.low - cycle.low) + std::abs(range.high - cycle.high) > 0.1 * trial.range(c).width();
    };
    while (latest < most_swings_shown * period && latest + period < trial.times.back() && differs(latest))
      latest += period;
  }
  return latest;
}

}  // namespace

std::vector<std::size_t> driving_species(const Kernel& kernel) {
  std::vector<bool> drives(kernel.size() + 1);
  for (const auto& [forward, backward, changes] : kernel.simple_fluxes)
    drives[forward.a] = drives[forward.b] = drives[backward.a] = drives[backward.b] = true;
  for (const Tape* tape : {&kernel.fluxes, &kernel.watched}) {
    for (const Tape::Input& input : tape->species) drives[input.index] = true;
  }
  drives.pop_back();
  const bool none = std::ranges::count(drives, true) == 0;
  std::vector<std::size_t> driving;
  for (std::size_t i = 0; i < drives.size(); ++i) {
    if (drives[i] || none) driving.push_back(i);
  }
  return driving;
}

ChosenEnd choose_end_time(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                          const Progress& progress) {
  const double time_scale = first_time_scale(kernel, parameters, start);
  const double for_events = time_for_events(kernel, parameters, start);
  std::vector<Expr> watched;
  for (const std::size_t species : driving_species(kernel)) watched.push_back(kernel.model.species[species].symbol);
  // With a repeating event, the trial must stay under the limit on events.
  double horizon = std::max(1e12 * time_scale, 10 * for_events);
  for (const Event& event : kernel.model.events) {
    if (event.timing == Event::Timing::every)
      horizon = std::min(horizon, 1000 * evaluate(event.trigger, {parameters, start}));
  }
  const RunSettings settings{
      horizon, {.relative = 1e-8}, progress ? Progress([&](double) { progress(0); }) : Progress()};
  Trial trial(kernel, watched, for_events, settings.tolerances);
  RunResult result = run(kernel, parameters, start, settings, trial);
  Trajectory& trajectory = trial.trajectory;
  if (result.status != RunStatus::ok && cut_after_long_rest(trajectory)) result = {.time = trajectory.times.back()};

  const auto chosen = [&](double time, Behaviour behaviour) {
    if (time >= for_events && time > 0) return ChosenEnd{round_up(time), behaviour};
    return for_events > 0 ? ChosenEnd{round_up(for_events), Behaviour::has_events}
                          : ChosenEnd{round_up(10 * time_scale), behaviour};
  };
  if (trajectory.times.size() < 2) return chosen(0, Behaviour::ends_early);
  if (trial.period)
    return chosen(transient_time(trajectory, *trial.period) + cycles_shown * *trial.period, Behaviour::cycles);
  const bool ends_in_sight = result.status == RunStatus::failed && result.time < 1e6 * time_scale;
  if (result.status == RunStatus::blow_up || ends_in_sight) return chosen(1.01 * result.time, Behaviour::ends_early);
  if (const auto time = growth_time(trajectory, time_scale)) return chosen(*time, Behaviour::grows);
  const double settled = settling_time(trajectory);
  if (settled == 0) return chosen(0, Behaviour::rests);
  if (settled < result.time / 2) return chosen(1.3 * settled, Behaviour::settles);
  return chosen(time_of_many_swings(trajectory).value_or(std::min(result.time, 1e3 * time_scale)), Behaviour::wanders);
}

}  // namespace rxn
