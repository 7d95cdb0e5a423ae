#include "runtime/analysis/cycles/return_map.hpp"

#include <ranges>

#include "runtime/analysis/cycles/refinement.hpp"
#include "runtime/analysis/cycles/section.hpp"

namespace rxn {
namespace {

constexpr double ray_tolerance = 1e-7;
/// A return that moves by less than this share may be the run's error.
constexpr double least_drift = 30 * ray_tolerance;

/// Where a run from the ray comes back to it. Distances along the ray are logarithms.
struct Return {
  double from;
  /// Minus infinity if it falls into the centre.
  std::optional<double> to{};
  /// Of time.
  int direction = 1;

  /// Positive where the flow winds outwards.
  [[nodiscard]] double drift() const { return to ? direction * (*to - from) : 0; }
  [[nodiscard]] int side() const { return std::abs(drift()) < least_drift ? 0 : (drift() > 0 ? 1 : -1); }
  /// One orbit joins its ends, so no cycle passes between them.
  [[nodiscard]] Interval cleared() const { return hull(from, to.value_or(from)); }
};

class Ray {
 public:
  Ray(const PhaseSpace& space, const RestPoint& centre, bool is_thorough, RaySearch& result)
      : space_(space),
        centre_(centre),
        is_thorough_(is_thorough),
        result_(result),
        field_(space.field(Chart(2, Coding::plain))) {
    choose_axis();
  }

  void search() {
    Return outermost = sample(reach_.high);
    const Return innermost = sample(reach_.low);
    explore(innermost, outermost);
    // The sizes are only a guess, and a flow that still winds outwards has more to show.
    constexpr int most_extensions = 3;
    for (int round = 0; round < most_extensions && outermost.side() > 0 && std::isfinite(*outermost.to); ++round) {
      reach_.high += std::log(30.0);
      const Return inner = std::exchange(outermost, sample(reach_.high));
      explore(inner, outermost);
    }
    look_into_dips();
  }

 private:
  [[nodiscard]] std::vector<double> point(double distance) const {
    std::vector<double> at = centre_.point;
    at[axis_] += std::exp(distance);
    return at;
  }
  [[nodiscard]] double rate_across(double distance) {
    field_.evaluate(0, point(distance).data(), field_.given_parameter());
    return field_.rates[1 - axis_];
  }

  /// The one that the flow crosses in one direction for longest.
  void choose_axis() {
    constexpr double nearest = 1e-3, furthest = 100;
    constexpr int samples = 40;
    std::array<int, 2> scores{};
    std::array<Interval, 2> reaches;
    for (axis_ = 0; axis_ < 2; ++axis_) {
      const double own = centre_.point[axis_];
      const double size = space_.sizes[axis_];
      const bool is_amount = space_.model.keeps_sign[axis_] && own > 0;
      Interval& reach = reaches[axis_] = {std::log(nearest * (is_amount ? own : std::min(size, 1 + std::abs(own)))),
                                          std::log(furthest * (is_amount ? size : std::max(size, 1.0)))};
      if (space_.model.turns[axis_] > 0) reach.high = std::log(space_.model.turns[axis_]);
      Interval edge = reach;
      while (!space_.model.allows(point(edge.high), space_.parameters) && edge.width() > 1e-6) {
        (space_.model.allows(point(edge.middle()), space_.parameters) ? edge.low : edge.high) = edge.middle();
        reach.high = edge.low;
      }
      const double first = rate_across(reach.low);
      while (scores[axis_] < samples &&
             first * rate_across(std::lerp(reach.low, reach.high, 1.0 * scores[axis_] / samples)) > 0)
        ++scores[axis_];
    }
    axis_ = scores[1] > scores[0] ? 1 : 0;
    reach_ = reaches[axis_];
  }

  Return follow(double from, int direction, Trajectory* turn = nullptr) {
    constexpr double most_steps = 3000;
    const double sense = direction * rate_across(from) > 0 ? 1 : -1;
    const std::size_t across = space_.model.independent[1 - axis_];
    const double level = centre_.point[1 - axis_];
    Return result{from, {}, direction};
    std::vector<double> state(space_.model.sinks.size());
    double height = 0;
    double time = 0;
    double steps = 0;
    const auto watch = [&](const Step& step, std::span<const double> at) {
      const double before = std::exchange(height, sense * (at[1 - axis_] - level));
      if (before < 0 && height >= 0) {
        time = zero_within(step, state, [&] { return sense * (state[across] - level); });
        const double distance = state[space_.model.independent[axis_]] - centre_.point[axis_];
        if (distance > 0) result.to = std::log(distance);
      }
      if (result.to) return false;
      if (const RestPoint* rest = space_.resting_at(at, direction)) {
        if (rest == &centre_) result.to = -Interval::infinity;
        return false;
      }
      // A deep trough takes many steps, and ends.
      constexpr double deep = 1e-6, share_in_trough = 0.1;
      const auto is_in_trough = [&](std::size_t i) {
        return space_.model.keeps_sign[i] && std::abs(at[i]) < deep * space_.sizes[i];
      };
      steps += is_in_trough(0) || is_in_trough(1) ? share_in_trough : 1;
      result_.has_cut_runs = result_.has_cut_runs || steps >= most_steps;
      return steps < most_steps && !has_escaped(at, direction > 0 ? reach_.high : from);
    };
    ++result_.runs;
    Trajectory course;
    space_.follow(point(from), direction, space_.horizon, ray_tolerance, watch, turn != nullptr ? &course : nullptr);
    if (turn != nullptr && result.to && std::isfinite(*result.to)) *turn = turn_between(course, 0, time, direction);
    return result;
  }

  [[nodiscard]] bool has_escaped(std::span<const double> at, double distance) const {
    const double far = 30 * (3 + std::exp(distance) / space_.sizes[axis_]);
    return std::ranges::any_of(std::views::iota(0, 2), [&](int i) {
      const bool is_amount = space_.model.model->species[space_.model.independent[i]].is_amount;
      const double turn = space_.model.turns[i];
      return (is_amount && at[i] < 0) ||
             std::abs(at[i] - centre_.point[i]) > (turn > 0 ? 2 * turn : far * space_.sizes[i]);
    });
  }

  Return sample(double from) {
    Return result = follow(from, 1);
    if (!result.to) result = follow(from, -1);
    samples_.emplace(from, result);
    return result;
  }

  void explore(const Return& inner, const Return& outer) {
    // In logarithms of the distance. A cycle may lie very close to the edge of the runs that return.
    constexpr double usual_spacing = 0.12, bracketed = 0.01, where_none_return = 1;
    const double beside_edge = is_thorough_ ? 1e-4 : 0.01;
    const Interval open{std::min(inner.cleared().high, outer.from), std::max(outer.cleared().low, inner.from)};
    const bool holds_cycle = inner.side() * outer.side() < 0;
    // Where the drift changes sharply, a pair of cycles may lie in between.
    constexpr double sharply = 4;
    const auto [slower, faster] = std::minmax({std::abs(inner.drift()), std::abs(outer.drift())});
    double spacing = holds_cycle || (faster > sharply * slower && slower > least_drift) ? bracketed : usual_spacing;
    if (!inner.to || !outer.to) spacing = inner.to || outer.to ? beside_edge : where_none_return;
    if (open.width() > spacing) {
      const Return middle = sample(open.middle());
      // It may have fallen on the very cycle.
      if (holds_cycle && middle.to && middle.side() == 0) converge_from(middle.from, inner.side());
      explore(inner, middle);
      explore(middle, outer);
    } else if (holds_cycle) {
      converge_from(open.middle(), inner.side());
    } else if (open.width() > 0 && outer.from - open.high > usual_spacing && std::isfinite(outer.drift())) {
      // A run from far away that lands just here may have been stopped by a cycle.
      explore(inner, sample(open.high));
    } else if (open.width() > 0 && open.low - inner.from > usual_spacing) {
      explore(sample(open.low), outer);
    } else if (inner.to && outer.to && (inner.side() == 0) != (outer.side() == 0)) {
      // The drift has sunk into the runs' error, and may come out on the other side.
      converge_from((inner.side() == 0 ? inner : outer).from, 1, false);
    }
  }

  /// Goes round in the direction of time in which the cycle attracts, and then asks Newton's method.
  void converge_from(double from, int direction, bool is_expected = true) {
    constexpr int most_turns = 4;
    constexpr double closes = 1e-4;
    for (int round = 0; round < most_turns; ++round) {
      Trajectory turn;
      const Return next = follow(from, direction, &turn);
      if (turn.times.empty()) return;
      const double gap = std::abs(next.drift());
      from = *next.to;
      // A relaxation cycle is joined at one point of the ray, but must be reached all round.
      if (round == 0 && gap > closes) continue;
      if (auto found = refine(space_, turn, gap < closes)) return result_.cycles.push_back(std::move(*found));
      if (gap < closes) return void(result_.unconfirmed += is_expected ? 1 : 0);
    }
  }

  /// Two cycles that are about to meet lie between samples, where the drift dips towards zero.
  void look_into_dips() {
    std::vector<Return> all;
    for (const auto& [from, each] : samples_) all.push_back(each);
    for (std::size_t i = 1; i + 1 < all.size(); ++i) {
      std::array dip{all[i - 1], all[i], all[i + 1]};
      const auto size = [&](std::size_t k) { return dip[1].side() * dip[k].drift(); };
      const auto goes_on = [&] {
        return size(1) > 0 && size(1) < size(0) && size(1) < size(2) && std::isfinite(size(1));
      };
      constexpr int most_rounds = 20;
      for (int round = 0; round < most_rounds && goes_on(); ++round) {
        const double fall = (size(1) - size(0)) / (dip[1].from - dip[0].from);
        const double bend = ((size(2) - size(1)) / (dip[2].from - dip[1].from) - fall) / (dip[2].from - dip[0].from);
        double lowest = (dip[0].from + dip[1].from - fall / bend) / 2;
        const double depth = bend * (lowest - dip[1].from) * (lowest - dip[1].from);
        // A parabola through points far apart says little, so the wider side is cut first.
        constexpr double close_together = 0.3, shallow = 1e-3, golden = 0.382;
        const double wider = dip[dip[1].from - dip[0].from > dip[2].from - dip[1].from ? 0 : 2].from;
        if (dip[2].from - dip[0].from > close_together || !std::isfinite(depth)) {
          lowest = std::lerp(dip[1].from, wider, golden);
        } else if (size(1) > 2 * depth + 0.3 * std::min(size(0), size(2)) && size(1) > shallow) {
          break;
        }
        const Return next = sample(lowest);
        if (next.side() != dip[1].side()) {
          if (next.side() == 0 && next.to) converge_from(lowest, 1);
          if (next.side() == 0) break;
          explore(dip[0], next);
          explore(next, dip[2]);
          break;
        }
        const std::size_t beside = lowest < dip[1].from ? 0 : 2;
        if (std::abs(next.drift()) < size(1)) {
          dip[2 - beside] = std::exchange(dip[1], next);
        } else {
          dip[beside] = next;
        }
      }
    }
  }

  const PhaseSpace& space_;
  const RestPoint& centre_;
  bool is_thorough_;
  RaySearch& result_;
  Field field_;
  std::size_t axis_ = 0;
  Interval reach_;
  std::map<double, Return> samples_;
};

}  // namespace

void search_along_ray(const PhaseSpace& space, const RestPoint& centre, bool is_thorough, RaySearch& result) {
  Ray(space, centre, is_thorough, result).search();
}

}  // namespace rxn
