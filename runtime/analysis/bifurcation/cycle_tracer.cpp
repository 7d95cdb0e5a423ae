#include "runtime/analysis/bifurcation/cycle_tracer.hpp"

#include <numbers>

#include "runtime/analysis/cycles/refinement.hpp"

namespace rxn {
namespace {

/// Of the multipliers outside the unit circle: how many there are, and whether an odd number are positive, or negative.
struct Outside {
  explicit Outside(const Multipliers& multipliers) {
    for (const std::complex<double> logarithm : multipliers.logarithms) {
      if (logarithm.real() <= 0) continue;
      ++count;
      has_odd_positive = has_odd_positive != (logarithm.imag() == 0);
      has_odd_negative = has_odd_negative != (logarithm.imag() == std::numbers::pi);
    }
  }
  bool operator==(const Outside&) const = default;

  [[nodiscard]] Stability stability() const { return count == 0 ? Stability::stable : Stability::unstable; }

  int count = 0;
  bool has_odd_positive = false, has_odd_negative = false;
};

/// Nothing while a multiplier is on the circle to within its error.
std::optional<Outside> outside_of(const Multipliers& multipliers) {
  const auto is_clear = [&](std::complex<double> each) { return std::abs(each.real()) > multipliers.error; };
  const bool is_known = std::isfinite(multipliers.error) && std::ranges::all_of(multipliers.logarithms, is_clear);
  return is_known ? std::optional(Outside(multipliers)) : std::nullopt;
}

struct Stop {
  SolvedLoop solved;
  CycleSample sample;
};

class LegTracer {
 public:
  LegTracer(const Bifurcation& diagram, Collocation& collocation, SolvedLoop start, const LegPlan& plan)
      : range_(diagram.range),
        collocation_(collocation),
        plan_(plan),
        ends_(diagram, collocation),
        path_(collocation, std::move(start)) {}

  Leg run() {
    leg_.is_rising = path_.here.tangent.parameter > 0;
    try {
      if (plan_.origin) leg_.samples.push_back(*plan_.origin);
      Stop first{path_.here, sample_of(path_.here.loop, collocation_)};
      blur_beside_parent(first);
      add(std::move(first.sample));
      constexpr int most_steps = 1500;
      int steps = 0;
      while (take_step()) {
        if (++steps == most_steps) throw OverBudget();
      }
    } catch (const OverBudget&) {
      if (!leg_.samples.empty()) end_where_stuck(CycleEvent::over_budget);
    }
    leg_.last_point = decoded(collocation_.field.chart, path_.here.loop.values);
    return std::move(leg_);
  }

 private:
  void add(CycleSample sample) {
    if (const auto now = outside_of(sample.multipliers); now && sample.event == CycleEvent::none) {
      // Beside its birthplace a cycle is all but neutral, and takes the first stability that is clear.
      for (CycleSample& earlier : outside_ ? std::span<CycleSample>() : leg_.samples) earlier.onward = now->stability();
      outside_ = now;
      unclear_steps_ = 0;
    }
    sample.onward = outside_ ? outside_->stability() : Stability::undecided;
    leg_.samples.push_back(std::move(sample));
  }

  /// Beside the branch that it splits from, a cycle has a multiplier so near 1 that the mesh's error decides its side.
  void blur_beside_parent(Stop& stop) const {
    constexpr double blurred = 2e-3;
    constexpr std::size_t first_few = 6;
    Multipliers& multipliers = stop.sample.multipliers;

    const bool is_newborn =
        plan_.origin && plan_.origin->event != CycleEvent::hopf && !outside_ && leg_.samples.size() < first_few;
    if (multipliers.logarithms.size() > 1 && multipliers.has_one_near_1(blurred) &&
        (is_newborn || (leg_.samples.size() >= first_few && has_alike_halves(stop.solved.loop))))
      multipliers.error = std::max(multipliers.error, blurred);
  }

  void end_with(CycleSample end) {
    if (end.event == CycleEvent::hopf || end.value != leg_.samples.back().value)
      return leg_.samples.push_back(std::move(end));
    leg_.samples.back() = std::move(end);
  }

  void end_where_stuck(CycleEvent event) {
    if (auto end = ends_.end_of(leg_.samples, path_.here.loop, true)) return end_with(std::move(*end));
    leg_.samples.back().event = event;
  }

  bool give_up() {
    end_where_stuck(CycleEvent::lost);
    return false;
  }

  /// Gives whether to go on.
  bool take_step() {
    path_.step = std::min({path_.step, ends_.longest_step(path_.here), step_short_of_one()});
    auto next = path_.propose();
    constexpr int most_unclear_steps = 12;
    if (!next || unclear_steps_ > most_unclear_steps || path_.is_crawling()) return give_up();
    // A long step may pass the place where a doubled cycle shrinks onto its parent, and land on that, twice round.
    constexpr double same_turn = 1e-4;
    if (has_alike_halves(next->loop, same_turn)) return path_.shorten() || give_up();
    double length = path_.step;
    const double limit = std::clamp(next->loop.parameter, range_.low, range_.high);
    const bool is_last = limit != next->loop.parameter;
    if (is_last) {
      if (!(std::abs(limit - path_.here.loop.parameter) > 0)) return false;
      auto clipped = path_.at_value(limit, next->loop);
      if (!clipped) return path_.shorten() || give_up();
      length = path_.distance_to(clipped->loop);
      if (clipped->tangent.parameter * (limit - path_.here.loop.parameter) < 0) clipped->tangent.scale(-1);
      next = std::move(clipped);
    }
    Stop stop{std::move(*next), {}};
    stop.sample = sample_of(stop.solved.loop, collocation_);
    blur_beside_parent(stop);
    const auto now = outside_of(stop.sample.multipliers);
    const bool has_crossed = now && outside_ && *now != *outside_ && !is_sign_lost(stop.sample, *now);
    constexpr double finest_step = 2e-4;
    if (has_crossed && !is_one_crossing(*now) && path_.step > finest_step) return path_.shorten();
    // A turn without a crossing is a junction, or else two crossings that one step has hidden.
    constexpr double junction_step = 0.01, all_but_one = 1e-4;
    const bool may_be_junction =
        !has_crossed &&
        (turns_back(stop.solved) || (has_turned(stop.solved) && stop.sample.multipliers.has_one_near_1(all_but_one)));
    if (may_be_junction && path_.step > junction_step) return path_.shorten();
    if (meets_landmark(stop)) return false;
    if (has_crossed) {
      add_crossing(stop, *now, length);
    } else if (may_be_junction && ends_at_junction(stop, length)) {
      return false;
    }
    ++unclear_steps_;
    last_step_ = length;
    add(std::move(stop.sample));
    path_.accept(std::move(stop.solved));
    if (is_last) return false;
    if (auto end = ends_.end_of(leg_.samples, path_.here.loop, false)) {
      end_with(std::move(*end));
      return false;
    }
    const auto& logarithms = leg_.samples.back().multipliers.logarithms;
    if (logarithms.empty() || logarithms[0].real() < plan_.most_growth) return true;
    leg_.samples.back().event = CycleEvent::left;
    return false;
  }

  /// Where a multiplier is heading for 1, the branch is about to turn or to meet another, onto which a long step would
  /// slip.
  [[nodiscard]] double step_short_of_one() const {
    constexpr double share = 0.7, shortest = 0.005;
    const auto gap_of = [](const Cycle& cycle) {
      double gap = Interval::infinity;
      for (const std::complex<double> each : cycle.multipliers.logarithms)
        gap = each.imag() == 0 ? std::min(gap, std::abs(each)) : gap;
      return gap;
    };
    if (leg_.samples.size() < 2 || last_step_ == 0) return Interval::infinity;
    const double now = gap_of(leg_.samples.back()), before = gap_of(leg_.samples[leg_.samples.size() - 2]);
    return now < before && std::isfinite(before) ? std::max(shortest, share * last_step_ * now / (before - now))
                                                 : Interval::infinity;
  }

  /// The sign of a vast multiplier is not known, and it cannot have come through the unit circle in one step.
  [[nodiscard]] bool is_sign_lost(const CycleSample& next, const Outside& now) const {
    constexpr double vast = 15;
    const auto is_vast = [](const Cycle& cycle) {
      return !cycle.multipliers.logarithms.empty() && cycle.multipliers.logarithms[0].real() > vast;
    };
    return now.count == 1 && outside_->count == 1 && (is_vast(next) || is_vast(leg_.samples.back()));
  }

  [[nodiscard]] bool is_one_crossing(const Outside& now) const {
    const int flips = static_cast<int>(now.has_odd_positive != outside_->has_odd_positive) +
                      static_cast<int>(now.has_odd_negative != outside_->has_odd_negative);
    const int change = std::abs(now.count - outside_->count);
    return (change == 1 && flips == 1) || (change == 2 && flips == 0);
  }

  /// Whether the parameter all but stands still, so that the sign of its change is noise.
  [[nodiscard]] bool is_upright(const SolvedLoop& next) const {
    constexpr double upright = 1e-5;
    return std::max(std::abs(next.tangent.parameter), std::abs(path_.here.tangent.parameter)) <
           upright * range_.width();
  }
  [[nodiscard]] bool has_turned(const SolvedLoop& next) const {
    return next.tangent.parameter * path_.here.tangent.parameter < 0;
  }
  [[nodiscard]] bool turns_back(const SolvedLoop& next) const { return has_turned(next) && !is_upright(next); }

  /// Where a test function is zero between here and the stop, by the Illinois method.
  template <class Test>
  Stop locate(const Stop& stop, double length, double small_enough, Test test) {
    Stop best{path_.here, leg_.samples.back()};
    std::array places{0.0, length};
    std::array values{test(best), test(stop)};
    if (values[0] * values[1] > 0) return best;
    double least = std::abs(values[0]);
    if (std::abs(values[1]) < least) best = stop;
    least = std::min(least, std::abs(values[1]));
    constexpr int most_rounds = 16;
    for (int round = 0; round < most_rounds && least > small_enough; ++round) {
      const double place = std::lerp(places[0], places[1], values[0] / (values[0] - values[1]));
      auto solved = path_.at(place);
      if (!solved) break;
      Stop trial{std::move(*solved), {}};
      trial.sample = sample_of(trial.solved.loop, collocation_);
      const double value = test(trial);
      if (!std::isfinite(value)) break;
      if (std::abs(value) < least) best = std::move(trial);
      least = std::min(least, std::abs(value));
      const bool has_crossed = (value < 0) != (values[1] < 0);
      places = {has_crossed ? places[1] : places[0], place};
      values = {has_crossed ? values[1] : values[0] / 2, value};
    }
    return best;
  }

  /// The same zero on a much finer mesh, by the secant method. It stays where it is if that does not converge.
  template <class Test>
  CycleSample polished(const Stop& rough, double slope, double reach, Test test) {
    constexpr double finer = mesh_tolerance / 100, small_enough = 1e-8, good_enough = 1e-5;
    constexpr int most_rounds = 4;
    CyclePath fine(collocation_, rough.solved);
    // A corner in the rates takes several meshes to close in on.
    constexpr int most_meshes = 5;

    for (int round = 0; round < most_meshes && collocation_.adapt(fine.here, finer) && has_corners(); ++round)
      fine.here = fine.at(0).value_or(fine.here);
    CycleSample best = rough.sample;
    best.accuracy = cycle_accuracy::rough;
    double place = 0;
    double step = 0;
    double previous = 0;
    for (int round = 0; round < most_rounds && std::abs(place) < reach; ++round, place += step) {
      auto solved = fine.at(place);
      if (!solved) break;
      Stop trial{std::move(*solved), {}};
      trial.sample = sample_of(trial.solved.loop, collocation_);
      const double value = test(trial);
      if (round > 0) slope = (value - previous) / step;
      step = -value / slope;
      previous = value;
      const double shift = step * trial.solved.tangent.parameter;
      if (std::abs(value) > good_enough && !(round > 0 && std::abs(shift) < small_enough * range_.width())) continue;
      best = std::move(trial.sample);
      best.value += std::isfinite(shift) ? shift : 0;
      best.accuracy = cycle_accuracy::usual;
      break;
    }
    return best;
  }

  [[nodiscard]] bool has_corners() const { return collocation_.field.model.is_piecewise; }

  [[nodiscard]] bool has_alike_halves(const Loop& loop, double gap = 0.05) const {
    return can_have_parts(loop, collocation_.field, 2) &&
           loop.gap_after_part(2, error_units(loop, collocation_.field)) < gap;
  }

  void add_crossing(const Stop& stop, const Outside& now, double length) {
    const Outside before = *outside_;
    const auto index = static_cast<std::size_t>(std::min(now.count, before.count));
    const auto crossing = [&](const Stop& at) {
      const auto& logarithms = at.sample.multipliers.logarithms;
      return index < logarithms.size() ? logarithms[index] : std::complex<double>(NAN);
    };
    const auto height = [&](const Stop& at) { return std::asinh(crossing(at).real()); };
    const double rise = height(stop) - height({{}, leg_.samples.back()});
    constexpr double on_circle = 1e-5;
    Stop place = is_one_crossing(now) ? locate(stop, length, on_circle * std::min(1.0, std::abs(rise)), height) : stop;
    const double angle = std::abs(crossing(place).imag());
    const bool is_pair = std::abs(now.count - before.count) == 2 && is_one_crossing(now);
    const bool is_one_crossing_seen = is_one_crossing(now);
    const bool is_fold = turns_back(stop.solved) || is_upright(stop.solved);
    std::vector<CycleEvent> events;
    if (now.has_odd_positive != before.has_odd_positive || (is_pair && angle == 0))
      events.push_back(is_fold && !is_pair ? CycleEvent::fold : CycleEvent::branch);
    if (now.has_odd_negative != before.has_odd_negative || (is_pair && angle == std::numbers::pi))
      events.push_back(CycleEvent::period_doubling);
    if (events.empty()) events.push_back(CycleEvent::torus);
    // Where branches cross, the equations are singular.
    if (is_one_crossing(now) && events[0] != CycleEvent::branch)
      place.sample = polished(place, rise / length, length, height);
    outside_ = now;
    for (const CycleEvent event : events) {
      place.sample.event = event;
      if (event == CycleEvent::branch || !is_one_crossing_seen) place.sample.accuracy = cycle_accuracy::rough;
      if (has_corners()) place.sample.accuracy = cycle_accuracy::at_corners;
      add(place.sample);
      if (event == CycleEvent::period_doubling || event == CycleEvent::branch)
        leg_.junctions.push_back({place.sample, place.solved, path_.here.tangent});
    }
  }

  /// A branch that turns back with no change of stability is passing through its parent, into its own mirror image.
  bool ends_at_junction(const Stop& stop, double length) {
    constexpr double level = 0.01, near_one = 0.1;
    Stop place = locate(stop, length, level * std::abs(stop.solved.tangent.parameter - path_.here.tangent.parameter),
                        [](const Stop& at) { return at.solved.tangent.parameter; });
    if (!place.sample.multipliers.has_one_near_1(near_one)) return false;
    place.sample.event = has_alike_halves(place.solved.loop) ? CycleEvent::period_doubling : CycleEvent::branch;
    add(std::move(place.sample));
    return true;
  }

  bool meets_landmark(const Stop& stop) {
    const CycleSample& last = leg_.samples.back();
    for (const Landmark& landmark : plan_.landmarks) {
      const CycleSample& known = landmark.sample;
      constexpr double like_period = 0.1;
      const Interval periods = hull(last.period, stop.sample.period) * Interval(1 - like_period, 1 + like_period);
      if (known.value == last.value || !hull(last.value, stop.sample.value).contains(known.value) ||
          !periods.contains(known.period))
        continue;
      const auto there = path_.at_value(known.value, stop.solved.loop);
      if (!there || !are_alike(sample_of(there->loop, collocation_), known)) continue;
      CycleSample end = known;
      end.event = CycleEvent::none;
      const auto now = outside_of(end.multipliers);
      if (now && outside_ && *now != *outside_) add_crossing({*there, end}, *now, path_.distance_to(there->loop));
      add(std::move(end));
      leg_.met = &landmark;
      return true;
    }
    return false;
  }

  Interval range_;
  Collocation& collocation_;
  const LegPlan& plan_;
  EndWatch ends_;
  CyclePath path_;
  Leg leg_;
  /// At the last sample where it was clear.
  std::optional<Outside> outside_;
  int unclear_steps_ = 0;
  double last_step_ = 0;
};

}  // namespace

CycleSample sample_of(const Loop& loop, Collocation& collocation) {
  CycleSample sample{cycle_on(loop, collocation.field), loop.parameter};
  sample.course = {};
  sample.multipliers = multipliers_of(loop, collocation.field, collocation.budget);
  return sample;
}

Leg follow_cycles(const Bifurcation& diagram, Collocation& collocation, SolvedLoop start, const LegPlan& plan) {
  return LegTracer(diagram, collocation, std::move(start), plan).run();
}

}  // namespace rxn
