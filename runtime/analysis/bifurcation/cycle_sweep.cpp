#include "runtime/analysis/bifurcation/cycle_sweep.hpp"

#include <numbers>

#include "runtime/analysis/bifurcation/cycle_tracer.hpp"
#include "runtime/analysis/cycles/cycle_search.hpp"
#include "runtime/analysis/cycles/refinement.hpp"

namespace rxn {
namespace {

/// A cascade is followed up to 2 to this power times its first period.
constexpr int most_doublings = 5;
/// The shares of the range over which a cycle must be stable for what branches off it to be followed before the search
/// at sample values, and at all.
constexpr double wide_parent = 0.02;
constexpr double narrow_parent = 5e-4;

std::vector<double> typical_sizes(const ReducedModel& model, const Bifurcation& diagram) {
  const double middle = diagram.range.middle();
  std::vector<double> sizes = model.start({&middle, 1});
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    std::vector<double> seen;
    for (const auto& branch : diagram.branches) {
      const double value = std::abs(branch[branch.size() / 2].state[model.independent[i]]);
      if (value > 0) seen.push_back(value);
    }
    std::ranges::sort(seen);
    sizes[i] = seen.empty() ? std::abs(sizes[i]) : seen[(seen.size() - 1) / 2];
  }
  const double largest = std::ranges::max(sizes);
  std::ranges::replace_if(sizes, [&](double size) { return !(size > 1e-12 * largest) || !std::isfinite(size); }, 0);
  return with_missing_sizes(model, std::move(sizes), {&middle, 1});
}

/// Whether the cycle lies on the chord between two samples, as nearly as a chord can tell.
bool lies_between(const CycleSample& from, const CycleSample& to, const Cycle& cycle, double value) {
  if (!hull(from.value, to.value).contains(value) || from.onward != cycle.stability()) return false;
  const auto is_between = [](double a, double b, double x, double size) {
    const double margin = 0.2 * std::abs(a - b) + 2e-3 * size;
    return (hull(a, b) + Interval(-margin, margin)).contains(x);
  };
  const double widest = std::ranges::max(cycle.ranges, {}, &Interval::width).width();
  for (std::size_t i = 0; i < cycle.ranges.size(); ++i) {
    const double size = cycle.ranges[i].width() + 0.1 * cycle.ranges[i].magnitude() + 1e-6 * widest;
    if (!is_between(from.ranges[i].low, to.ranges[i].low, cycle.ranges[i].low, size) ||
        !is_between(from.ranges[i].high, to.ranges[i].high, cycle.ranges[i].high, size))
      return false;
  }
  return is_between(from.period, to.period, cycle.period, cycle.period);
}

CycleBranch joined(CycleBranch back, const CycleBranch& forth) {
  std::ranges::reverse(back);
  for (std::size_t i = 0; i + 1 < back.size(); ++i) back[i].onward = back[i + 1].onward;
  // The start may be the end of either leg.
  const CycleEvent at_start = back.empty() ? CycleEvent::none : back.back().event;
  if (!back.empty() && !forth.empty()) back.pop_back();
  const std::size_t start = back.size();
  back.insert(back.end(), forth.begin(), forth.end());
  if (start == 0 && !forth.empty() && back[0].event == CycleEvent::none) back[0].event = at_start;
  return back;
}

class CycleSweep {
 public:
  CycleSweep(const ReducedModel& model, const Bifurcation& diagram, const RulesOutCycles& rules_out,
             const Effort& effort, const Progress& progress)
      : model_(model),
        diagram_(diagram),
        rules_out_(rules_out),
        effort_(effort),
        progress_(progress),
        // The steps are then a fortieth of the range at most.
        scale_{typical_sizes(model, diagram), diagram.range.width() / 4},
        units_left_(20 * effort.cycle_units()) {
    result_.forcing_period = diagram.cycles.forcing_period;
  }

  CycleDiagram run() {
    for (const SpecialPoint& point : diagram_.points) {
      if (point.kind == SpecialPoint::Kind::hopf && model_.is_continuous)
        within_budget([&] { start_at_hopf_point(point); });
    }
    follow_junctions(wide_parent);
    const std::vector<double> values = sample_values();
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (progress_) progress_(0.6 + 0.4 * static_cast<double>(k) / static_cast<double>(values.size()));
      search_at(values[k], {}, k < 3);
    }
    follow_junctions(narrow_parent);
    // What takes over from a cycle that has ended or lost its stability may last for only a short stretch.
    constexpr std::size_t most_probes = 12;
    for (std::size_t k = 0; k < std::min(probes_.size(), most_probes); ++k) {
      const auto [value, point] = probes_[k];
      const auto covers = [&, at = value](Interval range) { return range.contains(at); };
      if (diagram_.range.contains(value) && std::ranges::none_of(result_.stable_ranges(), covers))
        search_at(value, {point}, false);
    }
    follow_junctions(narrow_parent);
    follow_what_is_left();
    std::vector cuts{diagram_.range.high};
    for (const Stretch& stretch : diagram_.stretches) cuts.push_back(stretch.range.low);
    gather_points(result_, diagram_.range, std::move(cuts));
    return std::move(result_);
  }

 private:
  struct Pending {
    Junction junction;
    Chart chart;
    int doublings;
    /// The share of the range over which the cycle is stable beside the junction.
    double stable_share = 0;
  };

  /// No one piece of work may use up what the others need.
  template <class Work>
  void within_budget(Work work, double reports_worth = 4) {
    const double share = std::min(units_left_, reports_worth * effort_.cycle_units());
    budget_.renew(share);
    if (share <= 0 || !succeeds(work)) result_.is_over_budget = true;
    units_left_ -= share - std::max(budget_.left(), 0.0);
  }

  [[nodiscard]] Field field_in(const Chart& chart) const {
    Field field(model_, chart, std::array{diagram_.range.low}, result_.forcing_period);
    field.sizes = scale_.sizes;
    return field;
  }

  /// The two ends and the middle come first.
  [[nodiscard]] std::vector<double> sample_values() const {
    const Interval range = diagram_.range;
    const auto parts =
        static_cast<int>((model_.size() == 2 && result_.forcing_period == 0 ? 16 : 8) * std::sqrt(effort_.factor)) + 1;
    // Off the ends and off round numbers, where models tend to be degenerate.
    std::vector<double> values{std::lerp(range.low, range.high, 0.9987), std::lerp(range.low, range.high, 0.0013)};
    for (int k = 0; k + 1 < parts; ++k)
      values.push_back(std::lerp(range.low, range.high, ((k + parts / 2) % (parts - 1) + 0.9713) / parts));
    for (const Stretch& stretch : diagram_.stretches) {
      if (std::ranges::none_of(values, [&](double value) { return stretch.range.contains(value); }))
        values.push_back(stretch.range.middle());
    }
    return values;
  }

  void start_at_hopf_point(const SpecialPoint& hopf) {
    CycleSample origin{{.period = hopf.period, .ranges = {hopf.state.begin(), hopf.state.end()}}, hopf.value};
    origin.event = CycleEvent::hopf;
    const auto ends_here = [&](const CycleBranch& branch) {
      return std::ranges::any_of(std::array{&branch.front(), &branch.back()}, [&](const CycleSample* end) {
        return end->value == hopf.value && are_alike(*end, origin);
      });
    };
    if (std::ranges::any_of(result_.branches, ends_here)) return;
    std::vector<double> point = model_.point_of(hopf.state);
    Field field = field_in(chart_for(model_, std::vector<Interval>(point.begin(), point.end())));
    point = encoded(field.chart, point);
    Collocation collocation(field, scale_, budget_);
    for (const double share : {2e-3, 1e-4, 5e-6}) {
      auto first = cycle_beside_hopf_point(collocation, point, hopf.value, 2 * std::numbers::pi / hopf.period, share);
      // It must be so small that nothing has happened to it yet.
      constexpr double hardly = 0.01;
      if (!first || std::abs(first->loop.period() / hopf.period - 1) > hardly ||
          std::abs(first->loop.parameter - hopf.value) > hardly * diagram_.range.width())
        continue;
      if (diagram_.range.contains(first->loop.parameter)) add_branch(collocation, std::move(*first), origin, 0);
      return;
    }
  }

  /// From an origin in one direction, or else in both.
  void add_branch(Collocation& collocation, SolvedLoop start, const std::optional<CycleSample>& origin, int doublings) {
    // A cascade's cycles live on as saddles in the chaos that follows, where they only multiply.
    constexpr double for_first_doubling = 10, for_later_ones = 3;
    std::vector<Landmark> landmarks = landmarks_;
    LegPlan plan{landmarks,
                 doublings == 0 ? Interval::infinity : (doublings == 1 ? for_first_doubling : for_later_ones), origin};
    if (!origin) landmarks.push_back({sample_of(start.loop, collocation), true});
    plan.landmarks = landmarks;
    std::array<Leg, 2> legs;
    legs[1] = follow_cycles(diagram_, collocation, start, plan);
    const auto is_duplicate = [](const Leg& leg) { return leg.met != nullptr && !leg.met->is_loose_end; };
    if (is_duplicate(legs[1])) return;
    if (!origin && legs[1].met != &landmarks.back()) {
      start.tangent.scale(-1);
      if (budget_.left() < 0) budget_.renew(effort_.cycle_units());
      legs[0] = follow_cycles(diagram_, collocation, std::move(start), plan);
    }
    if (is_duplicate(legs[0])) return;
    for (Leg& leg : legs) {
      if (leg.samples.empty()) continue;
      // The earlier branch was not lost after all.
      if (leg.met != nullptr) forget_loose_end(leg.met->sample);
      result_.is_over_budget = result_.is_over_budget || leg.samples.back().event == CycleEvent::over_budget;
      if (leg.samples.back().event == CycleEvent::lost) succeeds([&] { carry(leg, heading_of(leg)); });
      note_probes(leg);
    }
    CycleBranch branch = joined(std::move(legs[0].samples), legs[1].samples);
    drop_canard_noise(branch, diagram_.range);
    for (Leg& leg : legs) {
      for (Junction& junction : leg.junctions)
        note_junction(branch, {std::move(junction), collocation.field.chart, doublings});
    }
    keep(std::move(branch));
  }

  /// 1 if it ends going up the parameter, and otherwise −1. Its last steps may have stood still.
  [[nodiscard]] int heading_of(const Leg& leg) const {
    const double end = leg.samples.back().value;
    const auto is_clear = [&](const CycleSample& each) {
      return std::abs(each.value - end) > 1e-4 * diagram_.range.width();
    };
    const auto earlier = std::find_if(leg.samples.rbegin(), leg.samples.rend() - 1, is_clear);
    return end > earlier->value || (end == earlier->value && leg.is_rising) ? 1 : -1;
  }

  void note_junction(const CycleBranch& branch, Pending pending) {
    const CycleSample& sample = pending.junction.sample;
    const auto is_it = [&](const CycleSample& each) {
      return each.event == sample.event && each.value == sample.value;
    };
    if (std::ranges::none_of(branch, is_it)) return;
    for (const auto arc : arcs_of(branch, Stability::stable)) {
      if (is_it(arc.front()) || is_it(arc.back()))
        pending.stable_share = std::abs(arc.back().value - arc.front().value) / diagram_.range.width();
    }
    if (pending.doublings >= most_doublings) return void(++result_.left_junctions);
    pending_.push_back(std::move(pending));
  }

  void forget_loose_end(const CycleSample& met) {
    for (CycleBranch& branch : result_.branches) {
      for (CycleSample* end : {&branch.front(), &branch.back()}) {
        if (end->value == met.value && end->period == met.period) end->event = CycleEvent::none;
      }
    }
  }

  void keep(CycleBranch branch) {
    // A continuum of closed orbits is no branch of cycles.
    if (std::ranges::count(branch, Stability::undecided, &CycleSample::onward) == std::ssize(branch)) return;
    const auto has_moved = [&](const CycleSample& sample) {
      return std::abs(sample.value - branch[0].value) > 1e-7 * diagram_.range.width();
    };
    if (branch.size() > 1 && std::ranges::none_of(branch, has_moved)) return;
    // The steepest step is the one at which a fixed value says most clearly which cycle is meant.
    const auto pace = [&](std::size_t i) {
      const double before = branch[i].value - branch[i - 1].value;
      const double after = branch[i + 1].value - branch[i].value;
      return before * after > 0 && branch[i].event == CycleEvent::none ? std::min(std::abs(before), std::abs(after))
                                                                       : 0;
    };
    constexpr std::size_t steps_between_landmarks = 12;
    for (std::size_t first = 1; first + 1 < branch.size(); first += steps_between_landmarks) {
      std::size_t best = first;
      for (std::size_t i = first; i < first + steps_between_landmarks && i + 1 < branch.size(); ++i)
        best = pace(i) > pace(best) ? i : best;
      if (pace(best) > 0) landmarks_.push_back({branch[best]});
    }
    for (const CycleSample* end : {&branch.front(), &branch.back()}) {
      if (end->event >= CycleEvent::lost && end->event <= CycleEvent::left) landmarks_.push_back({*end, true});
    }
    result_.branches.push_back(std::move(branch));
  }

  void note_probes(const Leg& leg) {
    constexpr double beyond = 0.004;
    const CycleSample& end = leg.samples.back();
    const bool meets_parent = end.event == CycleEvent::period_doubling || end.event == CycleEvent::branch ||
                              end.event == CycleEvent::zero_amount || end.event == CycleEvent::homoclinic;
    for (const double side : {-beyond, beyond}) {
      if (meets_parent) probes_.emplace_back(end.value + side * diagram_.range.width(), leg.last_point);
    }
  }

  void branch_off(const Pending& from) {
    const bool doubles = from.junction.sample.event == CycleEvent::period_doubling;
    within_budget([&] { doubles ? start_doubled(from) : start_crossing(from); });
  }

  /// Those on the widest stable stretches go first.
  void follow_junctions(double least_share) {
    while (!pending_.empty()) {
      const auto widest = std::ranges::max_element(pending_, {}, &Pending::stable_share);
      if (widest->stable_share < least_share) return;
      const Pending next = std::move(*widest);
      pending_.erase(widest);
      branch_off(next);
    }
  }

  /// What branches off an unstable cycle is seldom stable, so only the first few are followed.
  void follow_what_is_left() {
    constexpr std::size_t few = 3;
    std::erase_if(pending_, [&](const Pending& each) {
      result_.left_junctions += each.stable_share > 0 || each.doublings > 0 ? 1 : 0;
      return each.stable_share > 0 || each.doublings > 0;
    });
    const bool are_few = pending_.size() <= few;
    for (const Pending& each : are_few ? std::exchange(pending_, {}) : std::vector<Pending>()) branch_off(each);
    follow_junctions(narrow_parent);
    result_.left_junctions += pending_.size();
  }

  /// Gives whether there is a branch in that direction.
  bool leave(Collocation& collocation, const Loop& loop, const LoopChange& direction, CycleSample origin,
             int doublings) {
    origin.period = loop.period();
    for (const double distance : {0.01, 0.002, 0.0003}) {
      CyclePath path(collocation, {loop, direction});
      auto first = path.at(std::ldexp(distance, -doublings));
      if (!first || !diagram_.range.contains(first->loop.parameter)) continue;
      // Nothing must have happened to the new cycle yet, so its new multiplier is still near 1.
      constexpr double near_one = 0.5;
      if (!sample_of(first->loop, collocation).multipliers.has_one_near_1(near_one)) continue;
      add_branch(collocation, std::move(*first), origin, doublings);
      return true;
    }
    return false;
  }

  void start_doubled(const Pending& from) {
    Field field = field_in(from.chart);
    Collocation collocation(field, scale_, budget_);
    const Loop twice = from.junction.solved.loop.doubled();
    const auto direction = collocation.crossing_direction(twice, nullptr);

    if (direction) leave(collocation, twice, *direction, from.junction.sample, from.doublings + 1);
    // At a corner of the rates the new branch may start at an angle, where only a run finds it.
    for (const double side : {-0.01, 0.01}) {
      if (from.stable_share > 0 && model_.is_piecewise)
        probes_.emplace_back(twice.parameter + side * diagram_.range.width(), decoded(from.chart, twice.values));
    }
  }

  void start_crossing(const Pending& from) {
    const Loop& loop = from.junction.solved.loop;
    Chart chart = from.chart;
    for (std::size_t i = 0; i < model_.size(); ++i) {
      if (chart[i] != Coding::absent) continue;
      // What is no amount may leave zero to either side.
      if (!model_.model->species[model_.independent[i]].is_amount) chart[i] = Coding::plain;
      if (chart[i] == Coding::absent && start_invasion(from, i)) return;
    }
    Field field = field_in(chart);
    Collocation collocation(field, scale_, budget_);
    auto direction = collocation.crossing_direction(loop, &from.junction.heading);
    for (int side = 0; side < 2 && direction; ++side) {
      leave(collocation, loop, *direction, from.junction.sample, from.doublings);
      direction->scale(-1);
    }
    for (const double side : {-0.01, 0.01}) {
      std::vector<double> point = decoded(from.chart, loop.values);
      for (std::size_t i = 0; i < point.size(); ++i)
        point[i] += from.chart[i] == Coding::absent ? 0.01 * scale_.sizes[i] : 0;
      if (std::ranges::count(from.chart, Coding::absent) > 0)
        probes_.emplace_back(loop.parameter + side * diagram_.range.width(), point);
    }
  }

  /// The branch on which one absent species has come in.
  bool start_invasion(const Pending& from, std::size_t invader) {
    constexpr double few = 1e-6, same_value = 1e-3;
    Chart chart = from.chart;
    chart[invader] = Coding::logarithm;
    Field field = field_in(chart);
    Collocation collocation(field, scale_, budget_);
    Loop guess = from.junction.solved.loop;
    LoopChange more{std::vector<double>(guess.values.size()), std::vector<double>(guess.intervals())};
    for (std::size_t entry = invader; entry < guess.values.size(); entry += guess.size()) {
      guess.values[entry] = std::log(few * scale_.sizes[invader]);
      more.values[entry] = 1;
    }
    auto first = collocation.solve(std::move(guess), &more, Collocation::patient);
    if (!first || std::abs(first->loop.parameter - from.junction.sample.value) > same_value * diagram_.range.width())
      return false;
    add_branch(collocation, std::move(*first), from.junction.sample, from.doublings);
    return true;
  }

  [[nodiscard]] bool is_known(const Cycle& cycle, double value) const {
    return std::ranges::any_of(result_.branches, [&](const CycleBranch& branch) {
      const auto holds_it = [&](const CycleSample& from, const CycleSample& to) {
        return lies_between(from, to, cycle, value);
      };
      return std::ranges::adjacent_find(branch, holds_it) != branch.end();
    });
  }

  /// Whether the state lies within the ranges of a cycle at this value that grew from a Hopf point and has not folded.
  [[nodiscard]] bool is_encircled(const std::vector<double>& state, double value) const {
    const auto holds_it = [&](const CycleSample& from, const CycleSample& to) {
      return hull(from.value, to.value).contains(value) && std::ranges::all_of(model_.independent, [&](std::size_t i) {
               return hull(from.ranges[i], to.ranges[i]).contains(state[i]);
             });
    };
    const auto grows_round_it = [&](const auto& first, const auto& last) {
      const auto fold = std::ranges::find(first, last, CycleEvent::fold, &CycleSample::event);
      return first != last && first->event == CycleEvent::hopf && std::adjacent_find(first, fold, holds_it) != fold;
    };
    return std::ranges::any_of(result_.branches, [&](const CycleBranch& branch) {
      return grows_round_it(branch.begin(), branch.end()) || grows_round_it(branch.rbegin(), branch.rend());
    });
  }

  void search_at(double value, Matrix<double> starts, bool is_thorough) {
    if (rules_out_(value)) return void(++result_.values_searched);
    CycleSearch search;
    within_budget(
        [&] {
          const PhaseSpace space = phase_space_at(model_, diagram_, value, budget_);
          search = search_for_cycles(space, {.starts = std::move(starts),
                                             .scattered = space.is_forced ? 6U : (is_thorough ? 1U : 0U),
                                             .follows_spirals = is_thorough,
                                             .steps_per_run = 2500,
                                             .is_known = [&](const Cycle& cycle) { return is_known(cycle, value); },
                                             .is_encircled =
                                                 [&](std::span<const double> point) {
                                                   return is_encircled(model_.state_at(point, space.parameters), value);
                                                 }});
          ++result_.values_searched;
          result_.is_over_budget = result_.is_over_budget || search.is_over_budget;
        },
        1);
    for (FoundCycle& found : search.cycles) {
      if (is_known(found, value)) continue;
      within_budget([&] { start_at(found, value); });
      follow_junctions(wide_parent);
    }
  }

  void start_at(const FoundCycle& found, double value) {
    Field field = field_in(found.chart);
    Collocation collocation(field, scale_, budget_);
    if (auto solved = found.loop ? collocation.solve(*found.loop, nullptr, Collocation::patient) : std::nullopt)
      return add_branch(collocation, std::move(*solved), std::nullopt,
                        turns_in(found) > 2 && model_.size() + (result_.forcing_period > 0) > 2 ? 2 : 0);
    std::array<Leg, 2> legs;
    for (const int side : {-1, 1}) {
      Leg& leg =
          legs[side > 0 ? 1 : 0] = {{{found, value, found.stability(), CycleEvent::lost}}, {}, nullptr, found.point};
      leg.samples[0].course = {};
      succeeds([&] { carry(leg, side); });
    }
    keep(joined(std::move(legs[0].samples), legs[1].samples));
  }

  /// The fewest times that a species which swings rises through the middle of its range.
  [[nodiscard]] static std::size_t turns_in(const Cycle& cycle) {
    std::size_t fewest = SIZE_MAX;
    for (std::size_t i = 0; i < cycle.ranges.size(); ++i) {
      const std::vector<double>& column = cycle.course.columns[i];
      const double level = cycle.ranges[i].middle();
      std::size_t rises = 0;
      for (std::size_t k = 1; k < column.size(); ++k) rises += column[k - 1] < level && column[k] >= level ? 1 : 0;
      if (rises > 0) fewest = std::min(fewest, rises);
    }
    return fewest == SIZE_MAX ? 1 : fewest;
  }

  /// Where collocation cannot follow a stable cycle, runs take it on from value to value.
  void carry(Leg& leg, int side) {
    constexpr int halvings = 5;
    constexpr double first_step = 1.0 / 64, like_period = 1.5;
    constexpr std::size_t most_steps = 15'000;
    double step = side * first_step * diagram_.range.width();
    for (int failures = 0; failures < halvings && leg.samples.back().onward == Stability::stable;) {
      CycleSample& last = leg.samples.back();
      const double value = std::clamp(last.value + step, diagram_.range.low, diagram_.range.high);
      if (value == last.value) return void(last.event = CycleEvent::none);
      const auto found =
          cycle_reached_from(phase_space_at(model_, diagram_, value, budget_), leg.last_point, most_steps);
      if (!found || is_known(*found, value) ||
          std::abs(std::log(found->period / last.period)) > std::log(like_period)) {
        step /= 2;
        ++failures;
        continue;
      }
      last.event = CycleEvent::none;
      leg.last_point = found->point;
      leg.samples.push_back({*found, value, Stability::stable, CycleEvent::lost});
      leg.samples.back().course = {};
    }
  }

  const ReducedModel& model_;
  const Bifurcation& diagram_;
  const RulesOutCycles& rules_out_;
  const Effort& effort_;
  const Progress& progress_;
  LoopScale scale_;
  double units_left_;
  Budget budget_{0};
  CycleDiagram result_;
  std::vector<Landmark> landmarks_;
  std::vector<Pending> pending_;
  /// Values to search at last, each with a point to run from.
  std::vector<std::pair<double, std::vector<double>>> probes_;
};

}  // namespace

PhaseSpace phase_space_at(const ReducedModel& model, const Bifurcation& diagram, double value, Budget& budget) {
  const std::vector<double> sizes = typical_sizes(model, diagram);
  Matrix<double> states;
  for (std::vector<double>& state : states_at(diagram.branches, value)) {
    const auto point = equilibrium_near(model, model.point_of(state), {&value, 1}, sizes);
    states.push_back(point ? model.state_at(*point, {&value, 1}) : std::move(state));
  }
  return {model, {value}, states, budget};
}

CycleDiagram sweep_cycles(const ReducedModel& model, const Bifurcation& diagram, const RulesOutCycles& rules_out,
                          const Effort& effort, const Progress& progress) {
  return CycleSweep(model, diagram, rules_out, effort, progress).run();
}

}  // namespace rxn
