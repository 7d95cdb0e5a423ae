#include "runtime/analysis/bifurcation/tracer.hpp"

#include <algorithm>

#include "runtime/analysis/bifurcation/crossings.hpp"

namespace rxn {
namespace {

/// In the units of `Continuation::dot`. Far out, where a branch is only followed to find its asymptote, they are
/// longer.
constexpr double longest_step = 0.006;
constexpr double longest_far_step = 0.2;
constexpr double shortest_step = 1e-11;
/// In multiples of a species' size: where a branch is far out, and where it is taken to be at infinity.
constexpr double far_size = 1e3;
constexpr double infinite_size = 1e10;

/// An equilibrium of a census, through which some branch must pass.
struct Seed : Census::Member {
  Extended at;
  bool is_visited = false;
};

struct Waypoint {
  Extended at;
  const Seed* seed = nullptr;
};

DiagramScale scale_of(const OneParameter& problem, Interval range, const Censuses& censuses) {
  DiagramScale scale{range.width(), {}, problem.angles};
  for (std::size_t i = 0; i < problem.sinks.size(); ++i) {
    std::vector<double> seen;
    for (const auto& [value, census] : censuses) {
      for (const Census::Member& member : census.members) {
        if (member.state[i] != 0) seen.push_back(std::abs(member.state[i]));
      }
    }
    std::ranges::sort(seen);
    scale.sizes.push_back(seen.empty() ? 1 : seen[seen.size() / 2]);
  }
  return scale;
}

class BranchTracer {
 public:
  BranchTracer(const OneParameter& problem, Interval range, const Censuses& censuses, const CriticalValues& critical,
               const Progress& progress)
      : problem_(problem),
        range_(range),
        critical_(critical.values),
        progress_(progress),
        result_{scale_of(problem, range, censuses)},
        sizes_(result_.scale.sizes),
        linearisation_(problem) {
    for (const auto& [value, census] : censuses) {
      gates_.insert(value);
      for (const Census::Member& member : census.members)
        seeds_.emplace_back(Seed{member, member.state}).at.push_back(value);
    }
  }

  Tracing run() {
    // The ends of the range go last: that is where equilibria are most often degenerate.
    for (const bool at_ends : {false, true}) {
      for (Seed& seed : seeds_) {
        if (!seed.is_visited && at_ends == is_end(seed.at.back()) && (!at_ends || seed.is_hyperbolic)) add_branch(seed);
      }
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] bool is_end(double value) const { return value == range_.low || value == range_.high; }

  void add_branch(Seed& seed) {
    std::vector<bool> zero;
    for (std::size_t i = 0; i < sizes_.size(); ++i) zero.push_back(seed.at[i] == 0 && !problem_.sinks[i]);
    Continuation curve(problem_, zero, range_, sizes_);
    curve.choose_precision(seed.at);
    if (!curve.tangent(seed.at, curve.along_parameter(1))) {
      result_.lost_a_branch = result_.lost_a_branch || !is_end(seed.at.back());
      return;
    }
    seed.is_visited = true;
    CrossingFinder crossings(problem_, curve, linearisation_, !seed.is_hyperbolic);
    std::vector<Waypoint> path = follow(curve, crossings, seed, -1);
    const bool is_closed = path.size() > 2 && path.back().seed == &seed;
    std::ranges::reverse(path);
    if (!is_closed) {
      path.pop_back();
      std::ranges::move(follow(curve, crossings, seed, 1), std::back_inserter(path));
    }
    if (path.size() > 1) judge_along(path, crossings);
  }

  /// Just where a branch ends with an amount at zero, rounding decides the sign of the slowest eigenvalue.
  [[nodiscard]] bool is_in_tail(const Extended& at, const std::vector<Waypoint>& path, const Seed& seed) const {
    constexpr double tail_length = 1e-6;
    const auto ends_here = [&](const Extended& end) {
      return !is_end(end.back()) && std::abs(end.back() - at.back()) < tail_length * range_.width();
    };
    return (ends_here(path.front().at) || ends_here(path.back().at)) && vanishing_amount(at, seed.at);
  }

  /// Where the eigenvalues do not decide, a census with no critical value between does.
  void judge_along(const std::vector<Waypoint>& path, CrossingFinder& crossings) {
    auto& branch = result_.branches.emplace_back();
    const auto is_inner_seed = [&](const Waypoint& point) { return point.seed != nullptr && !is_end(point.at.back()); };
    const auto first_seed = std::ranges::find_if(path, is_inner_seed);
    const Seed* nearest = first_seed == path.end() ? nullptr : first_seed->seed;
    std::optional<std::pair<Extended, Growth>> last_clear;
    for (const Waypoint& point : path) {
      const Extended& at = point.at;
      const auto is_critical_between = [&](double value) {
        return hull(nearest->at.back(), at.back()).contains(value);
      };
      if (is_inner_seed(point) || (nearest != nullptr && std::ranges::any_of(critical_, is_critical_between))) {
        const auto next = std::find_if(path.begin() + (&point - path.data()), path.end(), is_inner_seed);
        if (next != path.end()) nearest = next->seed;
      }
      if (nearest != nullptr && is_in_tail(at, path, *nearest)) {
        branch.push_back(
            {at.back(), {at.begin(), at.end() - 1}, branch.empty() ? nearest->stability : branch.back().stability});
        continue;
      }
      const Growth here = nearest == nullptr || nearest->is_regular ? crossings.growth(at) : Growth{0, false, false};
      if (last_clear && here.is_countable && here.growing != last_clear->second.growing) {
        if (const auto special = crossings.locate(last_clear->first, at, std::ranges::max(sizes_))) {
          branch.push_back({special->value, special->state});
          result_.points.push_back(*special);
        }
      }
      if (here.is_countable) last_clear.emplace(at, here);
      Stability stability = point.seed != nullptr ? point.seed->stability : here.stability();
      if (stability == Stability::undecided && point.seed == nullptr && nearest != nullptr && !nearest->is_hyperbolic)
        stability = nearest->stability;
      branch.push_back({at.back(), {at.begin(), at.end() - 1}, stability});
    }
  }

  /// Where a step first passes a gate, if it does.
  std::optional<Extended> at_first_gate(Continuation& curve, const Extended& from, const Extended& to) const {
    const auto gate = std::ranges::find_if(
        gates_, [&](double value) { return value != from.back() && hull(from.back(), to.back()).contains(value); });
    if (gate == gates_.end()) return std::nullopt;
    const double nearest = to.back() > from.back() ? *gate : *std::prev(gates_.lower_bound(from.back()));
    const Extended moved = mixed(to, 1, from, -1);
    Extended guess = mixed(from, 1, moved, (nearest - from.back()) / moved.back());
    guess.back() = nearest;
    Extended landed = curve.correct(guess, curve.along_parameter(1)).value_or(guess);
    landed.back() = nearest;
    // An amount may reach zero just there, and rounding must not hide the seed.
    for (const std::size_t i : problem_.coordinates.active) {
      if (landed[i] < 0 && landed[i] > -1e-12 * sizes_[i]) landed[i] = 0;
    }
    return landed;
  }

  /// One step of predictor and corrector, with the new direction; nothing if it turns or strays too much.
  static std::optional<std::pair<Extended, Extended>> advance(Continuation& curve, const Extended& from,
                                                              const Extended& direction, double step) {
    const auto next = curve.correct(mixed(from, 1, direction, step), direction);
    const auto onward = next ? curve.tangent(*next, direction) : std::nullopt;
    if (!next || !onward) return std::nullopt;
    const Extended moved = mixed(*next, 1, from, -1);
    const double stretch = std::sqrt(curve.dot(*onward, *onward, from));
    if (curve.dot(*onward, direction, from) < 0.995 * stretch || curve.dot(moved, moved, from) > 1.1 * step * step)
      return std::nullopt;
    return std::pair(*next, *onward);
  }

  /// A step over which one eigenvalue changes sign may have passed a branch point, or have jumped the gap between two
  /// branches that nearly meet. Only in the first case do ever shorter steps lead straight up to the change.
  static bool has_jumped(Continuation& curve, CrossingFinder& crossings, std::pair<Extended, Extended> start,
                         const Extended& end, double step) {
    constexpr double narrowest_gap = 1e-7;
    const Growth before = crossings.growth(start.first);
    const auto has_crossed = [&](const Extended& at) {
      return (crossings.growth(at).growing - before.growing) % 2 != 0;
    };
    if (step < 10 * narrowest_gap || !before.is_countable || !has_crossed(end)) return false;
    while ((step /= 2) > narrowest_gap) {
      const auto next = advance(curve, start.first, start.second, step);
      if (next && !has_crossed(next->first)) start = *next;
    }
    const auto across = advance(curve, start.first, start.second, 8 * narrowest_gap);
    return !across || !has_crossed(across->first);
  }

  /// Up to the range's end, the edge of the amounts, a corner, infinity, or a seed that is already on a branch.
  std::vector<Waypoint> follow(Continuation& curve, CrossingFinder& crossings, const Seed& seed, double sign) {
    std::vector<Waypoint> path{{seed.at, &seed}};
    if (seed.at.back() == (sign > 0 ? range_.high : range_.low)) return path;
    Extended from = seed.at;
    const auto end_with = [&](SpecialPoint::Kind kind, std::size_t species) {
      const Extended& last = path.back().at;
      result_.points.push_back({kind, from.back(), {last.begin(), last.end() - 1}, {}, species});
      return std::move(path);
    };
    auto direction = curve.tangent(from, curve.along_parameter(sign));
    constexpr int most_steps = 30000;
    double step = longest_step / 4;
    for (int count = 0; direction && count < most_steps; ++count) {
      if (progress_ && count % 64 == 0) progress_(0.5);
      auto next = advance(curve, from, *direction, step);
      const bool goes_straight = next && direction->back() * next->second.back() > 0;
      if (goes_straight && seed.is_regular && has_jumped(curve, crossings, {from, *direction}, next->first, step))
        next.reset();
      const auto landed = next ? at_first_gate(curve, from, next->first) : std::nullopt;
      const auto negative = next ? exhausted_amount(from, landed.value_or(next->first)) : std::nullopt;
      if (!next || negative) {
        step /= 2;
        if (step > shortest_step) continue;
        if (negative) return end_with(SpecialPoint::Kind::zero_amount, *negative);
        if (problem_.is_near_switch(from) || !curve.raise_precision()) break;
        direction = curve.tangent(from, *direction);
        step = longest_step / 4;
        continue;
      }
      from = landed.value_or(next->first);
      direction = landed ? curve.tangent(from, *direction).value_or(next->second) : next->second;
      if (landed) {
        Seed* met = seed_at(from);
        path.push_back({from, met});
        if (met == nullptr) result_.unseeded.push_back({from.back(), {from.begin(), from.end() - 1}});
        // Branches may cross at a singular seed.
        const bool was_visited = met != nullptr && std::exchange(met->is_visited, true);
        if ((was_visited && (met->is_hyperbolic || met == &seed)) || is_end(from.back())) return path;
        continue;
      }
      const bool is_far = species_beyond(path.back().at, far_size) && species_beyond(from, far_size);
      if (!is_far) path.push_back({from});
      if (const auto species = species_beyond(from, infinite_size))
        return end_with(SpecialPoint::Kind::infinity, *species);
      step = std::min(1.5 * step, is_far ? longest_far_step : longest_step);
    }
    if (const auto species = species_beyond(from, far_size)) return end_with(SpecialPoint::Kind::infinity, *species);
    if (problem_.is_near_switch(from)) return end_with(SpecialPoint::Kind::corner, 0);
    if (const auto species = vanishing_amount(from, seed.at))
      return end_with(SpecialPoint::Kind::zero_amount, *species);
    result_.lost_a_branch = true;
    return path;
  }

  /// One that a step takes below zero, or onto a branch on which it is zero.
  [[nodiscard]] std::optional<std::size_t> exhausted_amount(const Extended& from, const Extended& to) const {
    constexpr double steepest_fall = 1e-6;
    for (const std::size_t i : problem_.coordinates.active) {
      if (problem_.model.species[i].is_amount && to[i] < steepest_fall * from[i] && !is_end(to.back()) &&
          from[i] > 1e-14 * sizes_[i])
        return i;
    }
    return problem_.negative_amount(to);
  }

  /// One that is this many times its size, and well past every seed.
  [[nodiscard]] std::optional<std::size_t> species_beyond(const Extended& at, double multiple) const {
    const auto found = std::ranges::find_if(problem_.coordinates.active, [&](std::size_t i) {
      const auto is_passed = [&](const Seed& seed) { return std::abs(at[i]) > multiple / 10 * std::abs(seed.at[i]); };
      return std::abs(at[i]) > multiple * sizes_[i] && std::ranges::all_of(seeds_, is_passed);
    });
    return found == problem_.coordinates.active.end() ? std::nullopt : std::optional(*found);
  }

  /// The steps also stall just short of zero, where a rate is undefined beyond it or another branch crosses.
  [[nodiscard]] std::optional<std::size_t> vanishing_amount(const Extended& at, const Extended& start) const {
    const auto found = std::ranges::find_if(problem_.coordinates.active, [&](std::size_t i) {
      return problem_.model.species[i].is_amount && at[i] < 1e-6 * std::min(sizes_[i], start[i]);
    });
    return found == problem_.coordinates.active.end() ? std::nullopt : std::optional(*found);
  }

  Seed* seed_at(const Extended& at) {
    Seed* nearest = nullptr;
    double least = 1e-6;
    for (Seed& seed : seeds_) {
      if (seed.at.back() != at.back()) continue;
      double gap = 0;
      for (const double part : result_.scale.offset(at, seed.at)) gap = std::max(gap, std::abs(part));
      if (gap < least) nearest = &seed;
      least = std::min(least, gap);
    }
    return nearest;
  }

  const OneParameter& problem_;
  Interval range_;
  const std::vector<double>& critical_;
  const Progress& progress_;
  Tracing result_;
  std::vector<double> sizes_;
  Linearisation linearisation_;
  std::vector<Seed> seeds_;
  /// The censuses' values, at which every branch has a point.
  std::set<double> gates_;
};

}  // namespace

std::vector<double> DiagramScale::offset(std::span<const double> a, std::span<const double> b) const {
  std::vector<double> gap;
  for (std::size_t i = 0; i < sizes.size(); ++i) gap.push_back(a[i] - b[i]);
  gap = within_one_turn(std::move(gap), angles);
  for (std::size_t i = 0; i < sizes.size(); ++i) gap[i] /= sizes[i] + std::abs(b[i]);
  return gap;
}

Tracing trace_branches(const OneParameter& problem, Interval range, const Censuses& censuses,
                       const CriticalValues& critical, const Progress& progress) {
  return BranchTracer(problem, range, censuses, critical, progress).run();
}

}  // namespace rxn
