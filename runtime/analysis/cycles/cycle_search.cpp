#include "runtime/analysis/cycles/cycle_search.hpp"

#include <numbers>

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/cycles/homotopy.hpp"
#include "runtime/analysis/cycles/near_returns.hpp"
#include "runtime/analysis/cycles/refinement.hpp"
#include "runtime/analysis/cycles/return_map.hpp"

namespace rxn {
namespace {

class Searcher {
 public:
  Searcher(const PhaseSpace& space, const SearchPlan& plan) : space_(space), plan_(plan) {}

  void search() {
    const bool is_plane = space_.size() == 2 && !space_.is_forced && space_.model.model->events.empty();
    const bool has_angle = std::ranges::max(space_.model.turns) > 0;
    for (const std::vector<double>& start : plan_.starts) run_from(start, 1);
    if (is_plane) search_plane();
    // The rays miss a cycle that goes round an angle, or round an equilibrium that is not known.
    run_from(space_.start, 1, plan_.steps_from_start);
    if (is_plane && !has_angle && result.rays > 0) return;
    for (const RestPoint& rest : space_.equilibria) {
      for (const std::vector<double>& start : departures_from(rest)) run_from(start, 1);
    }
    for (std::size_t i = 0; i < space_.size() && space_.is_forced; ++i) {
      std::vector<double> start = space_.start;
      if (space_.model.keeps_sign[i] && std::exchange(start[i], 0) != 0) run_from(start, 1);
    }
    if (space_.is_forced) try_standstills();
    for (const RestPoint& rest : space_.equilibria) {
      if (!plan_.follows_spirals || is_plane) break;
      if (plan_.is_encircled && plan_.is_encircled(rest.point)) continue;
      result.spirals += std::ranges::any_of(rest.eigenvalues, [](auto each) { return each.imag() != 0; }) ? 1 : 0;
      for (FoundCycle& found : cycles_round_spiral(space_, rest)) add(std::move(found));
    }
    for (std::size_t k = 1; k <= plan_.scattered + (has_angle ? 2 : 0); ++k) {
      run_from(scattered_start(k), 1);
      // Backwards in time, what repels on all sides attracts.
      if (is_plane || (space_.size() == 1 && space_.model.is_continuous)) run_from(scattered_start(k), -1);
    }
    if (plan_.follows_spirals && (space_.is_forced || plan_.tries_close_returns)) try_middles();
  }

  void run_from(std::span<const double> start, int direction, std::size_t least_steps = 0) {
    // Looser runs would blur the turns by more than `settled`.
    constexpr double tolerance = 1e-6, settled = 3e-3, worth_trying = 0.1;
    if (!space_.model.allows(start, space_.parameters)) return;
    ++result.runs;
    Trajectory course;
    std::size_t steps = 0;
    std::size_t next_look = 60;
    double gap_to_try = settled;
    bool is_over = false;
    const auto watch = [&](const Step& /*step*/, std::span<const double> at) {
      is_over = space_.resting_at(at, direction) != nullptr || has_escaped(at, start);
      if (++steps < next_look || is_over) return !is_over;
      next_look += next_look / 2;
      const Passes passes(space_, course);
      const auto latest = passes.latest(gap_to_try);
      // What has failed once is tried again only when it closes better.
      if (latest) gap_to_try = latest->gap / 3;
      is_over = (latest &&
                 try_return(course, *latest, direction) == (direction > 0 ? Stability::stable : Stability::unstable)) ||
                (passes.is_still && !space_.is_forced);
      return !is_over && steps < std::max(plan_.steps_per_run, least_steps);
    };
    const RunResult run = space_.follow(start, direction, space_.horizon, tolerance, watch, &course);
    if (is_over || run.status != RunStatus::ok || course.times.size() < 3) return;
    const Passes passes(space_, course);
    const auto latest = gap_to_try == settled ? passes.latest(worth_trying) : std::nullopt;
    if (latest && try_return(course, *latest, direction) == Stability::stable) return;
    if (space_.is_forced && direction > 0 && !std::exchange(has_tried_centre_, true)) try_centre(course, passes);
    if (!passes.wanders() || direction < 0 || (space_.size() == 2 && !space_.is_forced)) return;
    // A second such run would pass the same cycles.
    const bool is_first = !std::exchange(result.has_tangle, true);
    for (std::size_t lag = 1; lag <= 2 && plan_.tries_close_returns && is_first; ++lag) {
      if (const auto best = passes.best(lag); best && best->gap < 2 * worth_trying)
        try_return(course, *best, direction);
    }
  }

  CycleSearch result;

 private:
  [[nodiscard]] bool has_escaped(std::span<const double> at, std::span<const double> start) const {
    constexpr double far = 1e8;
    return space_.distance(at, start) > far ||
           (space_.model.size() == 2 && !space_.model.allows(at, space_.parameters));
  }

  void search_plane() {
    RaySearch rays;
    const auto take = [&] {
      for (FoundCycle& found : rays.cycles) add(std::move(found));
      result.runs += rays.runs;
      result.unconfirmed += rays.unconfirmed;
      result.has_cut_runs = rays.has_cut_runs;
    };
    try {
      for (const RestPoint& rest : space_.equilibria) {
        if (!can_be_encircled(rest)) continue;
        ++result.rays;
        search_along_ray(space_, rest, plan_.tries_close_returns, rays);
      }
    } catch (const OverBudget&) {
      take();
      throw;
    }
    take();
  }

  /// The indices inside a cycle add up to 1, so there is one that is no saddle. None is on an edge.
  [[nodiscard]] bool can_be_encircled(const RestPoint& rest) const {
    for (std::size_t i = 0; i < space_.size(); ++i) {
      if (space_.model.keeps_sign[i] && rest.point[i] == 0) return false;
    }
    return rest.eigenvalues.empty() || !((rest.eigenvalues[0] * rest.eigenvalues[1]).real() < 0);
  }

  /// A little way along each direction that grows, on both sides where it is a single one.
  [[nodiscard]] Matrix<double> departures_from(const RestPoint& rest) const {
    constexpr double push = 0.01;
    const auto eigen = rest.growing() > 0 ? dense::eigensystem(jacobian_at(space_.model, rest.point, space_.parameters))
                                          : std::nullopt;
    Matrix<double> starts;
    for (std::size_t k = 0; eigen && k < space_.size(); ++k) {
      if (!(eigen->values[k].real() > 0) || eigen->values[k].imag() < 0) continue;
      double largest = 0;
      for (std::size_t i = 0; i < space_.size(); ++i) {
        const bool has_own_size = space_.model.keeps_sign[i] && rest.point[i] != 0;
        largest = std::max(largest,
                           std::abs(eigen->vectors[i][k]) / (has_own_size ? std::abs(rest.point[i]) : space_.sizes[i]));
      }
      for (const double side : eigen->values[k].imag() == 0 ? std::vector{push, -push} : std::vector{push}) {
        std::vector<double>& start = starts.emplace_back(rest.point);
        for (std::size_t i = 0; i < space_.size(); ++i) {
          // Rounding must not bring in a species that is absent.
          constexpr double rounding = 1e-12;
          const double move = side * eigen->vectors[i][k] / largest;
          if (std::abs(move) > rounding * space_.sizes[i]) start[i] += move;
        }
      }
    }
    return starts;
  }

  /// From a sequence that fills the space evenly (Weyl's). Amounts range over three orders of magnitude.
  [[nodiscard]] std::vector<double> scattered_start(std::size_t number) const {
    std::vector<double> start;
    for (std::size_t i = 0; i < space_.size(); ++i) {
      const double share =
          std::fmod(static_cast<double>(number) * std::pow(std::numbers::pi, 1 / (1.3 + static_cast<double>(i))), 1);
      start.push_back(space_.sizes[i] * (space_.model.keeps_sign[i]
                                             ? 3 * std::pow(1e-3, share * share)
                                             : (2 * share - 1) * static_cast<double>(2 + 2 * (number % 3))));
      if (space_.model.keeps_sign[i] && space_.start[i] < 0) start[i] = -start[i];
    }
    constexpr int most_halvings = 6;
    for (int round = 0; round < most_halvings && !space_.model.allows(start, space_.parameters); ++round)
      std::ranges::transform(start, space_.start, start.begin(), [](double a, double b) { return (a + b) / 2; });
    return start;
  }

  /// Tries the curve midway between these stretches of courses, which begin at those times.
  void try_mean(const std::vector<std::pair<const Trajectory*, double>>& parts, double period, const Chart& chart) {
    Trajectory turn = turn_between(*parts[0].first, parts[0].second, parts[0].second + period);
    Matrix<double> columns(space_.size(), std::vector<double>(turn.times.size()));
    for (const auto& [course, begin] : parts) {
      for (std::size_t k = 0; k < turn.times.size(); ++k) {
        std::vector<double> point = point_at(*course, begin + turn.times[k]);
        if (point.size() > space_.size()) point = space_.model.point_of(point);
        for (std::size_t i = 0; i < point.size(); ++i)
          columns[i][k] += encoded(chart[i], point[i]) / static_cast<double>(parts.size());
      }
    }
    for (std::size_t i = 0; i < columns.size(); ++i) {
      for (double& value : columns[i]) value = decoded(chart[i], value);
    }
    turn.columns = std::move(columns);
    if (auto found = refine(space_, turn, false)) add(std::move(*found));
  }

  /// A cycle that has doubled its period leaves the shorter one behind, unstable and midway between its halves. And
  /// between two stable responses of one period lies an unstable one.
  void try_middles() {
    for (std::size_t k = 0; k < result.cycles.size(); ++k) {
      const FoundCycle whole = result.cycles[k];
      constexpr double halves_alike = 0.6;
      const bool may_have_doubled =
          space_.is_forced
              ? std::lround(whole.period / space_.forcing_period) % 2 == 0
              : whole.loop &&
                    whole.loop->gap_after_part(
                        2, error_units(*whole.loop, space_.field(Chart(space_.size(), Coding::plain)))) < halves_alike;
      if (may_have_doubled)
        try_mean({{&whole.course, 0}, {&whole.course, whole.period / 2}}, whole.period / 2, whole.chart);
      const auto is_smaller_twin = [&](const Cycle& other) {
        const std::size_t first = space_.model.independent[0];
        return other.stability() == Stability::stable && other.ranges[first].width() < whole.ranges[first].width() &&
               std::abs(other.period / whole.period - 1) < 1e-6;
      };
      if (!space_.is_forced || whole.stability() != Stability::stable ||
          std::ranges::none_of(result.cycles, is_smaller_twin))
        continue;
      if (auto found = response_beyond_fold(space_, whole)) add(std::move(*found));
    }
  }

  /// A forced run that never settles may be circling an unstable response.
  void try_centre(const Trajectory& course, const Passes& passes) {
    constexpr std::size_t most_turns = 16;
    std::vector<std::pair<const Trajectory*, double>> parts;
    for (std::size_t pass = passes.times.size() - 1; pass-- > 0 && parts.size() < most_turns;)
      parts.emplace_back(&course, passes.times[pass]);
    if (!parts.empty()) try_mean(parts, space_.forcing_period, Chart(space_.size(), Coding::plain));
  }

  /// The states that a forcing may leave at rest: the origin, and an angle's upright position.
  void try_standstills() {
    for (const double share_of_turn : {0.0, 0.5}) {
      Trajectory still{{0, space_.forcing_period}, {}};
      for (const double turn : space_.model.turns) still.columns.emplace_back(2, share_of_turn * turn);
      const bool is_new = share_of_turn == 0 || std::ranges::max(space_.model.turns) > 0;
      if (!is_new || !space_.model.is_continuous || std::ranges::count(space_.model.keeps_sign, false) == 0) continue;
      if (auto found = refine(space_, still, false)) add(std::move(*found));
    }
  }

  /// Gives the stability of the cycle that it stands for, if there is one. A cycle with absent species counts as stable
  /// for a run that lacks them too.
  std::optional<Stability> try_return(const Trajectory& course, const NearReturn& near, int direction) {
    constexpr double roughly = 0.01, exact_return = 2e-4, very_unstable = 3.5;
    constexpr std::size_t most_failures = 24, few_turns = 3;
    const Trajectory turn = turn_between(course, near.begin, near.end, direction);
    const Cycle seen = cycle_along(turn, space_.model, space_.parameters);
    if (direction > 0 && plan_.is_known && plan_.is_known(seen)) return Stability::stable;
    auto known = std::ranges::find_if(result.cycles, [&](const Cycle& each) { return are_alike(each, seen, roughly); });
    if (known == result.cycles.end()) {
      auto found = failures_ < most_failures || near.gap < exact_return
                       ? refine(space_, turn, near.gap < exact_return && near.turns <= few_turns)
                       : std::nullopt;
      // A chaotic run comes close to one long unstable cycle after another.
      const bool is_by_chance = found && found->stability() == Stability::unstable &&
                                (near.turns > few_turns ||
                                 (near.gap > exact_return && found->multipliers.logarithms[0].real() > very_unstable));
      failures_ += !found || is_by_chance ? near.turns : 0;
      if (!found || is_by_chance) return std::nullopt;
      known = add(std::move(*found));
    }
    for (std::size_t i = 0; i < space_.size(); ++i) {
      if (known->chart[i] == Coding::absent && course.range(i).is_zero() && are_alike(*known, seen, roughly))
        return Stability::stable;
    }
    return known->stability();
  }

  std::vector<FoundCycle>::iterator add(FoundCycle found) {
    const auto known =
        std::ranges::find_if(result.cycles, [&](const Cycle& each) { return are_alike(each, found, 1e-4); });
    return known != result.cycles.end() ? known : result.cycles.insert(known, std::move(found));
  }

  const PhaseSpace& space_;
  const SearchPlan& plan_;
  /// The turns that Newton's method has been given in vain.
  std::size_t failures_ = 0;
  bool has_tried_centre_ = false;
};

}  // namespace

CycleSearch search_for_cycles(const PhaseSpace& space, const SearchPlan& plan) {
  Searcher searcher(space, plan);
  try {
    searcher.search();
  } catch (const OverBudget&) {
    searcher.result.is_over_budget = true;
  }
  std::ranges::stable_sort(searcher.result.cycles, {}, &Cycle::period);
  return std::move(searcher.result);
}

std::optional<FoundCycle> cycle_reached_from(const PhaseSpace& space, std::span<const double> point,
                                             std::size_t steps) {
  const SearchPlan plan{.steps_per_run = steps};
  Searcher searcher(space, plan);
  searcher.run_from(point, 1);
  const auto stable = std::ranges::find(searcher.result.cycles, Stability::stable, &Cycle::stability);
  return stable == searcher.result.cycles.end() ? std::nullopt : std::optional(std::move(*stable));
}

}  // namespace rxn
