#include "runtime/analysis/fate/chaos.hpp"

#include <numeric>

#include "runtime/analysis/cycles/near_returns.hpp"
#include "runtime/analysis/cycles/refinement.hpp"

namespace rxn {
namespace {

constexpr double long_run_tolerance = 2e-7;
/// The run is judged in this many blocks of passes, of which the first is left to the transient.
constexpr std::size_t block_count = 12;
constexpr std::size_t fewest_passes = 10 * block_count;

/// A run with two small disturbances carried along it, and kept at right angles (Benettin and others, 1980).
class LongRun {
 public:
  struct Pass {
    double time;
    std::vector<double> point;
    /// The logarithm of each disturbance's growth so far.
    std::array<double, 2> growths;
  };

  LongRun(const PhaseSpace& space, const Trajectory& lead_in, const Passes& first_passes)
      : nearest(space.equilibria.size()),
        space_(space),
        field_(space.field(Chart(space.size(), Coding::plain))),
        vectors_(std::min<std::size_t>(2, space.size())),
        propagator_(space.size(), 3, vectors_),
        watch_(first_passes.section, space.model.sinks.size()),
        state_(space.model.sinks.size()),
        point_(point_at(lead_in, first_passes.times.back())),
        frame_(space.size() * vectors_),
        triangle_(vectors_ * vectors_) {
    for (std::size_t i = 0; i < space.size(); ++i) {
      const Interval range = lead_in.range(i);
      units_.push_back(space.model.turns[i] > 0 ? space.model.turns[i]
                                                : (range.width() > 0 ? range.width() : space.sizes[i]));
      // A species that is absent cannot be disturbed.
      is_absent_.push_back(range.is_zero());
      for (std::size_t v = 0; v < vectors_ && !range.is_zero(); ++v)
        frame_[i * vectors_ + v] = std::sin(static_cast<double>((i + 1) * (i + 2) * (v + 1)));
    }
    orthonormalise(frame_, vectors_, triangle_);
  }

  /// Until it rests, repeats or stops passing the section, or the budget is spent.
  void follow() {
    const std::vector<double> start = point_;
    try {
      const auto watcher = [this](const Step& step, std::span<const double> at) { return on_step(step, at); };
      space_.follow(start, 1, 100 * space_.horizon, long_run_tolerance, watcher);
    } catch (const OverBudget&) {
      has_lasted = true;
    }
  }

  [[nodiscard]] double distance(std::span<const double> a, std::span<const double> b) const {
    double largest = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
      const double turn = space_.model.turns[i];
      largest = std::max(largest, std::abs(turn > 0 ? std::remainder(a[i] - b[i], turn) : a[i] - b[i]) / units_[i]);
    }
    return largest;
  }

  /// Whether the last passes come back this closely, twice running.
  [[nodiscard]] bool repeats(double gap) const {
    constexpr std::size_t longest_lag = 200;
    const auto is_back = [&](std::size_t ago, std::size_t lag) {
      return distance(passes[passes.size() - 1 - ago].point, passes[passes.size() - 1 - ago - lag].point) < gap;
    };
    for (std::size_t lag = 1; lag <= longest_lag && 3 * lag < passes.size(); ++lag) {
      if (is_back(0, lag) && is_back(lag, lag) && is_back(lag / 2 + 1, lag)) return true;
    }
    return false;
  }

  std::vector<Pass> passes;
  const RestPoint* rest = nullptr;
  /// For each equilibrium, the run's nearest point.
  Matrix<double> nearest;
  bool has_lasted = false;
  double time = 0;

 private:
  bool on_step(const Step& step, std::span<const double> at) {
    const std::size_t n = space_.size();
    space_.budget.spend(propagator_.cost() + 4 * field_.cost());
    const auto jacobian = [&](double share) {
      const double moment = std::min(std::lerp(step.begin(), step.end(), share), step.end());
      step.interpolate(moment, state_);
      for (std::size_t i = 0; i < n; ++i) point_[i] = state_[space_.model.independent[i]];
      field_.evaluate(moment, point_.data(), 0);
      for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j < n; ++j)
          field_.jacobian[i * n + j] =
              is_absent_[i] || is_absent_[j] ? 0 : field_.jacobian[i * n + j] * units_[j] / units_[i];
      }
      return field_.jacobian.data();
    };
    propagator_.advance(step.end() - step.begin(), jacobian, frame_);
    const std::size_t before = passes.size();
    watch_.on_step(step, [&](double moment, std::span<const double> state) {
      passes.push_back({moment, space_.model.point_of(state), {}});
    });
    constexpr std::size_t steps_between_looks = 4;
    if (++steps_ % steps_between_looks != 0 && passes.size() == before) return true;
    orthonormalise(frame_, vectors_, triangle_);
    for (std::size_t v = 0; v < vectors_; ++v) growths_[v] += std::log(triangle_[v * (vectors_ + 1)]);
    for (Pass& pass : std::span(passes).subspan(before)) pass.growths = growths_;
    for (std::size_t k = 0; k < nearest.size(); ++k) {
      const std::vector<double>& point = space_.equilibria[k].point;
      if (nearest[k].empty() || distance(at, point) < distance(nearest[k], point))
        nearest[k].assign(at.begin(), at.end());
    }
    time = step.end();
    rest = space_.resting_at(at, 1);
    constexpr double exact_return = 1e-5;
    constexpr std::size_t passes_between_looks = 50, longest_silence = 20'000;
    if (passes.size() > before) last_pass_ = steps_;
    const bool is_due = passes.size() > before && passes.size() % passes_between_looks == 0;
    return rest == nullptr && steps_ < last_pass_ + longest_silence && !(is_due && repeats(exact_return));
  }

  const PhaseSpace& space_;
  Field field_;
  std::size_t vectors_;
  Propagator propagator_;
  SectionWatch watch_;
  std::vector<double> state_, point_, frame_, triangle_, units_;
  std::vector<bool> is_absent_;
  std::array<double, 2> growths_{};
  std::size_t steps_ = 0, last_pass_ = 0;
};

class LongRunReader {
 public:
  explicit LongRunReader(const LongRun& run) : run_(run), length_(run.passes.size() / block_count) {}

  /// Whether the late blocks take about as long as the early ones and cover the same ground. A run that nears a
  /// heteroclinic loop takes ever longer, and one on a spiral shrinks or grows.
  [[nodiscard]] bool is_stationary(double factor) const {
    const auto is_near_one = [](double ratio, double most) { return ratio < most && ratio * most > 1; };
    constexpr std::size_t span = 4;
    constexpr double like_duration = 1.5;
    return is_near_one(duration(block_count - span, block_count) / duration(1, 1 + span), like_duration) &&
           is_near_one(extent(block_count - span, block_count) / extent(1, 1 + span), factor);
  }

  /// Over the blocks from `first` up to `last`.
  [[nodiscard]] double growth(std::size_t vector, std::size_t first = 1, std::size_t last = block_count) const {
    return edge(last).growths[vector] - edge(first).growths[vector];
  }
  [[nodiscard]] double duration(std::size_t first = 1, std::size_t last = block_count) const {
    return edge(last).time - edge(first).time;
  }
  [[nodiscard]] double exponent() const { return growth(0) / duration(); }

  /// The standard error, from the blocks' own exponents.
  [[nodiscard]] double exponent_error() const {
    double squares = 0;
    for (std::size_t k = 1; k < block_count; ++k)
      squares += std::pow(growth(0, k, k + 1) / duration(k, k + 1) - exponent(), 2);
    return std::sqrt(squares / (block_count - 1) / (block_count - 2));
  }

  [[nodiscard]] bool is_chaotic() const {
    // The solver's errors stretch a regular run by far less than this in a pass.
    constexpr double least_growth = 30, least_per_pass = 1e-3, errors = 4, like_extent = 2, still_going = 0.2;
    return growth(0) > std::max(least_growth, least_per_pass * static_cast<double>(run_.passes.size())) &&
           exponent() > errors * exponent_error() && is_stationary(like_extent) &&
           growth(0, block_count - 1) > still_going * exponent() * duration(block_count - 1);
  }

  /// So many disturbances neither grow nor shrink, and the passes keep coming back near to where they have been.
  [[nodiscard]] bool is_quasiperiodic(std::size_t neutral) const {
    // Where neighbouring tori turn at other speeds, a disturbance grows in proportion to the time.
    constexpr double bounded = 6, error_per_pass = 2e-4, same_extent = 1.01, least_extent = 1e-3, comes_back = 0.05;
    for (std::size_t vector = 0; vector < neutral; ++vector) {
      if (!(std::abs(growth(vector)) < bounded + error_per_pass * static_cast<double>(run_.passes.size())))
        return false;
    }
    const double size = extent(1, block_count);
    const auto late = std::span(run_.passes).last(block_count / 3 * length_);
    const auto is_revisited = [&](std::size_t block) {
      return std::ranges::any_of(late, [&](const LongRun::Pass& pass) {
        return run_.distance(pass.point, edge(block).point) < comes_back * size;
      });
    };
    return size > least_extent && is_stationary(same_extent) && is_revisited(1) && is_revisited(2) && is_revisited(3);
  }

 private:
  [[nodiscard]] const LongRun::Pass& edge(std::size_t block) const {
    return run_.passes[run_.passes.size() - 1 - (block_count - block) * (length_ - 1)];
  }

  /// The mean distance of the passes from the last one, and from a middle one. It is weighted towards the middle of the
  /// blocks, which makes it converge very fast on a torus (Das and others, 2017).
  [[nodiscard]] double extent(std::size_t first, std::size_t last) const {
    const std::span passes(&edge(first), &edge(last));
    double total = 0;
    double weights = 0;
    for (std::size_t k = 0; k < passes.size(); ++k) {
      const double share = (static_cast<double>(k) + 0.5) / static_cast<double>(passes.size());
      const double weight = std::exp(-1 / (share * (1 - share)));
      total += weight * (run_.distance(passes[k].point, edge(block_count).point) +
                         run_.distance(passes[k].point, edge(block_count / 2).point));
      weights += 2 * weight;
    }
    return total / weights;
  }

  const LongRun& run_;
  std::size_t length_;
};

/// Whether the run passes close to a saddle from which the way leads to rest. It will then take that way in the end.
bool has_way_out(const PhaseSpace& space, const LongRun& run) {
  constexpr double close = 0.15, closer = 0.01;
  for (std::size_t k = 0; k < space.equilibria.size(); ++k) {
    const RestPoint& saddle = space.equilibria[k];
    if (saddle.growing() != 1 || run.distance(run.nearest[k], saddle.point) > close) continue;
    std::vector<double> start = saddle.point;
    for (std::size_t i = 0; i < start.size(); ++i) start[i] = std::lerp(start[i], run.nearest[k][i], closer);
    bool rests = false;
    int steps_left = 40'000;
    space.follow(start, 1, space.horizon, long_run_tolerance, [&](const Step& /*step*/, std::span<const double> at) {
      rests = space.resting_at(at, 1) != nullptr;
      return !rests && --steps_left > 0;
    });
    if (rests) return true;
  }
  return false;
}

/// Whether an equilibrium or a cycle draws in or drives off so weakly that a run of this length could not have shown
/// it.
bool has_slower_process(const PhaseSpace& space, const Cycles& cycles, double time) {
  constexpr double shown = 0.1, rounding = 1e-13;
  const auto is_weak = [&](std::complex<double> rate) {
    return std::abs(rate.real()) > rounding * std::abs(rate) && std::abs(rate.real()) * time < shown;
  };
  const auto is_weak_cycle = [&](const Cycle& cycle) {
    return std::ranges::any_of(cycle.multipliers.logarithms, [&](auto each) {
      return std::abs(each.real()) > 10 * cycle.multipliers.error && is_weak(each / cycle.period);
    });
  };
  return std::ranges::any_of(space.equilibria,
                             [&](const RestPoint& rest) { return std::ranges::any_of(rest.eigenvalues, is_weak); }) ||
         std::ranges::any_of(cycles.found, is_weak_cycle);
}

void end_on_cycle(const PhaseSpace& space, std::span<const double> point, Cycles& cycles, Fate& fate) {
  constexpr std::size_t most_steps = 30'000;
  auto found = cycle_reached_from(space, point, most_steps);
  if (found) found = confirm(space, std::move(*found));
  if (!found || found->stability() != Stability::stable) return;
  fate = {Behaviour::cycles, Standing::observed, fate.time, fate.time_to_show, found->period};
  if (std::ranges::none_of(cycles.found, [&](const Cycle& known) { return are_alike(known, *found); }))
    cycles.found.push_back(static_cast<const Cycle&>(*found));
}

void end_at_rest(const PhaseSpace& space, const RestPoint& rest, double time, Fate& fate) {
  const bool was_sensitive = fate.behaviour == Behaviour::sensitive;
  fate = {Behaviour::settles, Standing::observed, time, fate.time_to_show};
  if (was_sensitive) return;
  fate.behaviour = Behaviour::approaches;
  fate.state = space.model.state_at(rest.point, {});
  for (std::size_t i = 0; i < fate.state.size(); ++i) {
    if (!space.model.sinks[i]) fate.species.push_back(i);
  }
}

void read_long_run(const PhaseSpace& space, const LongRun& run, bool has_rival, Cycles& cycles, Fate& fate) {
  const bool is_sensitive = fate.behaviour == Behaviour::sensitive;
  // A start on a separatrix is sensitive too, and then this run's end says nothing of the true one's.
  constexpr double chaotic_stretch = 20, near_return = 1e-4;
  const auto has_stretched = [](const LongRun::Pass& pass) { return pass.growths[0] > chaotic_stretch; };
  const bool can_end = !is_sensitive || std::ranges::any_of(run.passes, has_stretched);
  if (run.rest != nullptr && can_end) end_at_rest(space, *run.rest, run.time, fate);
  if (run.rest != nullptr || run.passes.empty()) return;
  const LongRunReader reader(run);
  const bool is_long = run.has_lasted && run.passes.size() >= fewest_passes;
  const bool repeats = run.repeats(near_return);
  const bool has_room_for_chaos = space.size() + (space.is_forced ? 1 : 0) > 2;
  if (is_long && !repeats && has_room_for_chaos && reader.is_chaotic()) {
    const bool is_transient = has_rival && has_way_out(space, run);
    fate = {is_transient ? Behaviour::chaotic_for_now : Behaviour::chaotic,
            is_transient ? Standing::unknown : Standing::observed, is_sensitive ? fate.time : 0, fate.time_to_show};
    fate.irregularity = {run.time, run.passes.size(), reader.exponent(), reader.exponent_error(), has_rival};
  } else if (is_long && !repeats && reader.is_quasiperiodic(space.is_forced ? 1 : 2) &&
             !has_slower_process(space, cycles, run.time)) {
    fate = {Behaviour::quasiperiodic, Standing::observed, 0, fate.time_to_show};
    fate.irregularity = {run.time, run.passes.size()};
  } else if (can_end && run.repeats(100 * near_return)) {
    end_on_cycle(space, run.passes.back().point, cycles, fate);
  }
}

}  // namespace

bool may_be_chaotic(const Fate& fate) {
  return fate.behaviour == Behaviour::sensitive || fate.behaviour >= Behaviour::drifts;
}

void follow_irregular_run(const ReducedModel& model, const Equilibria& equilibria, const Effort& effort, Cycles& cycles,
                          Fate& fate) {
  if (!model.is_continuous || model.size() == 0) return;
  // Two angles make a torus, on which a run need never close.
  const bool is_flat = model.size() < 3 && cycles.forcing_period == 0 &&
                       std::ranges::count_if(model.turns, [](double turn) { return turn > 0; }) < 2;
  const auto is_stable = [](const Equilibrium& point) { return point.verdict.stability == Stability::stable; };
  const bool has_rival = std::ranges::any_of(equilibria.points, is_stable) ||
                         std::ranges::count(cycles.found, Stability::stable, &Cycle::stability) > 0;
  if (is_flat && (fate.behaviour == Behaviour::sensitive || std::ranges::none_of(equilibria.points, is_stable))) return;
  // With somewhere else to end, chaos may be a transient, and is followed for longer.
  constexpr double longer_with_rival = 5;
  Budget budget(effort.cycle_units() * (has_rival && fate.behaviour == Behaviour::sensitive ? longer_with_rival : 1));
  const PhaseSpace space(model, {}, states_of(equilibria), budget);
  succeeds([&] {
    Trajectory lead_in;
    int steps_left = is_flat ? 30'000 : 6000;
    const RestPoint* rest = nullptr;
    const auto watcher = [&](const Step& /*step*/, std::span<const double> at) {
      rest = space.resting_at(at, 1);
      return rest == nullptr && --steps_left > 0;
    };
    const RunResult first =
        space.follow(space.start, 1, space.horizon, long_run_tolerance / (is_flat ? 100 : 1), watcher, &lead_in);
    // A trial can hover beside a weak spiral, just outside what it takes for rest.
    if (rest != nullptr && fate.behaviour != Behaviour::sensitive) end_at_rest(space, *rest, first.time, fate);
    if (steps_left > 0 || is_flat) return;
    const Passes first_passes(space, lead_in);
    if (first_passes.times.size() < 3) return;
    LongRun run(space, lead_in, first_passes);
    run.follow();
    budget.renew(effort.cycle_units());
    read_long_run(space, run, has_rival, cycles, fate);
  });
}

}  // namespace rxn
