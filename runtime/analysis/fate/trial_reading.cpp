#include "runtime/analysis/fate/trial_reading.hpp"

#include <algorithm>

namespace rxn {
namespace {

/// A picture shows a species as settled within this share of its range, and a slow approach within the next.
constexpr double looks_settled = 0.02;
constexpr double looks_close = 0.1;
/// It has stopped changing within this share.
constexpr double has_stopped = 1e-4;
constexpr double room_after_settling = 1.15;
constexpr std::size_t swings_shown = 30;
/// Over a doubling of the time, a cube grows eightfold.
constexpr double faster_than_a_power = 9;

class TrialReader {
 public:
  TrialReader(const TrialSubject& subject, Trial& trial) : subject_(subject), trial_(trial), envelope_(trial.envelope) {
    fate_.time = trial.result.time;
    for (const std::size_t i : subject.driving) {
      if (!subject.is_angle(i)) plain_.push_back(i);
    }
  }

  Fate read() {
    const bool repeats = trial_.cycle && trial_.cycle->outcome == CycleCheck::Outcome::confirmed;
    if (trial_.result.status == RunStatus::blow_up) {
      conclude(Behaviour::blows_up, Standing::observed);
      fate_.time_to_show = 1.01 * fate_.time;
    } else if (repeats) {
      read_cycle(*trial_.cycle);
    } else if (!read_growth() && !read_failure() && !read_rest() && !read_approach()) {
      read_unfinished();
    }
    return std::move(fate_);
  }

 private:
  void conclude(Behaviour behaviour, Standing standing) {
    fate_.behaviour = behaviour;
    fate_.standing = standing;
  }

  [[nodiscard]] double settling_time(std::size_t i, double limit, double share) const {
    const double margin = std::max(share * envelope_.whole(i).width(), trial_.stillness(i));
    return envelope_.time_within(i, {limit - margin, limit + margin});
  }

  /// Of the slowest of those species that had settled well before the trial's end.
  [[nodiscard]] double slowest_settling() const {
    double slowest = 0;
    for (std::size_t i = 0; i < subject_.kernel.size(); ++i) {
      const double time = settling_time(i, envelope_.state()[i], looks_settled);
      const bool has_settled =
          envelope_.doublings() > 0 && time < trial_.result.time / 2 &&
          (trial_.is_still(i, 1) || envelope_.range(i, 0).width() < 0.1 * looks_settled * envelope_.whole(i).width());
      if (has_settled) slowest = std::max(slowest, room_after_settling * time);
    }
    return slowest;
  }

  void read_cycle(const CycleCheck& cycle) {
    conclude(trial_.is_decided ? Behaviour::cycles : Behaviour::repeats_for_now,
             trial_.is_decided ? Standing::computed : Standing::unknown);
    fate_.period = cycle.period;
    fate_.time = cycle.since;
    fate_.time_to_show = time_to_show_cycle(cycle);
    for (std::size_t i = 0; i < subject_.kernel.size() && envelope_.doublings() > 1; ++i) {
      if (subject_.is_angle(i) && envelope_.range(i, 0).width() > subject_.turns[i]) fate_.species.push_back(i);
      if (subject_.drives(i)) continue;
      Interval before = envelope_.range(i, 1);
      for (std::size_t k = 2; k < envelope_.doublings(); ++k) before = hull(before, envelope_.range(i, k));
      note_if_changing(fate_, i, before, envelope_.range(i, 0));
    }
  }

  /// Past any size that a model means, or at a pace that has not slackened over a billionfold time.
  [[nodiscard]] bool grows_for_good(std::size_t i) const {
    constexpr double beyond_meaning = 1e30, vast_growth = 1e12;
    constexpr std::size_t doublings = 30;
    if (envelope_.doublings() < 2) return false;
    const double size = envelope_.range(i, 0).magnitude();
    const double first = std::abs(subject_.start[i]);
    if (size > std::max(beyond_meaning, vast_growth * first) && size > 1.5 * envelope_.range(i, 1).magnitude())
      return true;
    if (envelope_.doublings() <= doublings || size < 2 * first || trial_.used_its_steps()) return false;
    for (std::size_t k = 0; k < doublings; ++k) {
      // A logarithm gives 1.
      if (!(envelope_.move(i, k) / envelope_.move(i, k + 1) > 0.999)) return false;
    }
    return envelope_.move(i, 0) * envelope_.state()[i] > 0;
  }

  /// Since when it has grown as the same power of the time.
  [[nodiscard]] double onset_of_steady_growth(std::size_t i) const {
    constexpr double same_power = 0.1, time_scales_shown = 10;
    const auto pace = [&](std::size_t k) { return envelope_.move(i, k) / envelope_.move(i, k + 1); };
    std::size_t steady = 0;
    while (steady + 1 < envelope_.doublings() && std::abs(pace(steady) / pace(0) - 1) < same_power) ++steady;
    const double onset = std::ldexp(envelope_.stretches().back().end, -static_cast<int>(steady));
    return std::max(onset, time_scales_shown * trial_.time_scale());
  }

  /// Until growth is plain, but not so far that the numbers lose all meaning.
  [[nodiscard]] double time_to_show_growth(const std::vector<std::size_t>& growing) const {
    constexpr double telling_growth = 100, steady_growth = 10, too_much_growth = 1e12;

    double plain = slowest_settling();
    double limit = trial_.result.time / 2;
    for (const std::size_t i : growing) {
      const double first = std::abs(subject_.start[i]);
      const auto soars = [&](std::size_t k) {
        return envelope_.range(i, k).magnitude() > faster_than_a_power * envelope_.range(i, k + 1).magnitude();
      };
      std::size_t onset = 0;
      while (onset + 1 < envelope_.doublings() && soars(onset)) ++onset;
      if (onset == 0) {
        plain = std::max(plain, onset_of_steady_growth(i));
        if (first > 0) plain = std::max(plain, std::min(envelope_.time_to_reach(i, steady_growth * first), limit));
        continue;
      }
      const double base = std::max(first, envelope_.range(i, onset).magnitude() / faster_than_a_power);
      if (base == 0) continue;
      plain = std::max(plain, envelope_.time_to_reach(i, telling_growth * base));
      limit = std::min(limit, envelope_.time_to_reach(i, too_much_growth * base));
    }
    return std::min(plain, limit);
  }

  bool read_growth() {
    std::vector<std::size_t> growing;
    std::ranges::copy_if(plain_, std::back_inserter(growing), [&](std::size_t i) { return grows_for_good(i); });
    // What feeds the growth may be running out.
    const auto is_giving_way = [&](std::size_t i) {
      return trial_.picks_up_speed(i) && envelope_.whole(i).width() < 0.1 * envelope_.whole(i).magnitude();
    };
    if (growing.empty() || std::ranges::any_of(plain_, is_giving_way)) return false;
    conclude(Behaviour::grows, Standing::observed);
    fate_.time_to_show = time_to_show_growth(growing);
    fate_.species = std::move(growing);
    return true;
  }

  /// Those that have grown a thousandfold, and still were growing at the end.
  [[nodiscard]] std::vector<std::size_t> soaring_species() const {
    std::vector<std::size_t> soaring;
    for (const std::size_t i : envelope_.doublings() > 2 ? plain_ : std::vector<std::size_t>()) {
      const auto size = [&](std::size_t doubling) { return envelope_.range(i, doubling).magnitude(); };
      if (size(0) > 1e3 * std::abs(subject_.start[i]) && size(0) > 1.5 * size(1) && size(1) > 1.5 * size(2))
        soaring.push_back(i);
    }
    return soaring;
  }

  bool read_failure() {
    if (trial_.result.status == RunStatus::ok) return false;
    conclude(Behaviour::breaks_down, Standing::unknown);
    fate_.problem = trial_.result.problem;
    fate_.advice = trial_.result.advice;
    const auto soaring = soaring_species();
    const double shorter = std::max(time_of_many_swings().value_or(0),
                                    soaring.empty() ? slowest_settling() : time_to_show_growth(soaring));
    // The failure is shown only if nothing else happens well before it. The end time will be rounded up.
    constexpr double many_time_scales = 1e3, safely_before = 0.65;
    const bool is_late = fate_.time > many_time_scales * trial_.time_scale();
    if (!soaring.empty() && shorter > 0) {
      fate_.time_to_show = std::min(shorter, safely_before * fate_.time);
    } else {
      fate_.time_to_show = is_late || shorter > 0 ? safely_before * fate_.time : 1.01 * fate_.time;
      if (shorter > 0 && has_slowed_down()) fate_.time_to_show = std::min(fate_.time_to_show, shorter);
    }
    return true;
  }

  /// Whether the last doubling of the time took no driving species anywhere new.
  [[nodiscard]] bool has_slowed_down() const {
    return envelope_.doublings() > 1 && std::ranges::all_of(plain_, [&](std::size_t i) {
             const double margin = looks_settled * envelope_.whole(i).width() + trial_.stillness(i);
             return hull(envelope_.range(i, 0), envelope_.range(i, 1)).width() <=
                    envelope_.range(i, 1).width() + margin;
           });
  }

  /// Gives the state and the times of a run that ends at `limit`.
  void describe_limit(std::vector<double> limit, double share_shown) {
    double stopped = 0;
    for (std::size_t i = 0; i < limit.size(); ++i) {
      const double drift = trial_.rest ? trial_.rest->drift[i] : 0;
      if (!subject_.drives(i)) limit[i] = envelope_.state()[i];
      if (!subject_.drives(i) && (drift != 0 || keeps_moving(i))) {
        fate_.changing_sinks.push_back(i);
        fate_.sinks_rise = fate_.sinks_rise && (drift != 0 ? drift > 0 : rises(i));
        continue;
      }
      if (subject_.drives(i) || trial_.is_still(i, 1)) fate_.species.push_back(i);
      if (std::abs(limit[i]) <= trial_.stillness(i) && std::abs(limit[i]) <= std::abs(envelope_.state()[i]) / 100)
        limit[i] = 0;
      fate_.time_to_show = std::max(fate_.time_to_show, room_after_settling * settling_time(i, limit[i], share_shown));
      stopped = std::max(stopped, settling_time(i, limit[i], has_stopped));
    }
    fate_.time = std::min(fate_.time, stopped);
    fate_.time_to_show = std::min(fate_.time_to_show, trial_.result.time);
    fate_.state = std::move(limit);
  }

  [[nodiscard]] bool keeps_moving(std::size_t sink) const {
    if (envelope_.doublings() < 2 || trial_.is_still(sink, 1)) return false;
    constexpr double slowing_down = 0.9;
    return envelope_.range(sink, 0).width() > slowing_down * envelope_.range(sink, 1).width();
  }

  [[nodiscard]] bool rises(std::size_t i) const {
    return envelope_.move(i, 0) > envelope_.range(i, 0).width() / 2 && envelope_.move(i, 1) > 0;
  }

  bool read_rest() {
    // Where the rates could not confirm it, the run must have stood still for long, and be free of later changes.
    const std::size_t doublings = trial_.used_its_steps() && subject_.forcing.exists ? 2 : 8;
    const bool stands = trial_.result.time > subject_.forcing.time_scales.high && trial_.is_driving_still(doublings);
    const std::optional<SteadyState>& rest = trial_.rest;
    if (!trial_.is_decided && (rest ? rest->is_ringed && !rest->repels : !stands)) return false;
    if (rest && rest->may_be_rounding) return true;
    // Events that go on taking a parameter to new values may yet end the standstill.
    if (!rest && trial_.last_new_parameter > trial_.result.time / 2) {
      fate_.time_to_show = slowest_settling();
      return true;
    }
    describe_limit(rest ? rest->state : envelope_.state(), looks_settled);
    if (rest && rest->repels) {
      conclude(Behaviour::lingers, Standing::unknown);
      return true;
    }
    constexpr double rounding = 1e-12;
    bool has_moved = false;
    for (std::size_t i = 0; i < subject_.kernel.size(); ++i)
      has_moved =
          has_moved || hull(envelope_.whole(i), subject_.start[i]).width() > rounding * envelope_.whole(i).magnitude();
    conclude(has_moved || !fate_.changing_sinks.empty() ? Behaviour::settles : Behaviour::rests,
             rest ? Standing::computed : Standing::observed);
    fate_.is_unstable = rest && rest->can_be_invaded;
    return true;
  }

  /// Closing in on an equilibrium that does not repel, by no smaller a factor in each doubling of the time than in the
  /// one before. A run that is bound for a small cycle instead slackens.
  bool read_approach() {
    constexpr std::size_t doublings = 4;
    if (envelope_.doublings() < doublings || subject_.driving.size() > most_species_linearised) return false;
    std::vector<double> middle = envelope_.state();
    std::vector<double> reach(middle.size());
    for (const std::size_t i : subject_.driving) {
      if (trial_.picks_up_speed(i)) return false;
      middle[i] = envelope_.range(i, 0).middle();
      constexpr double widths_left = 30;
      reach[i] = widths_left * (envelope_.range(i, 0).width() + trial_.stillness(i));
    }
    const auto centre = trial_.steady_state_near(middle, std::move(reach));
    if (!centre || centre->repels || centre->may_be_rounding) return false;
    const auto distance = [&](std::size_t doubling) {
      double worst = 0;
      for (const std::size_t i : subject_.driving) {
        const double gap = hull(envelope_.range(i, doubling), centre->state[i]).width();
        if (gap > trial_.stillness(i))
          worst = std::max(worst, gap / hull(envelope_.whole(i), centre->state[i]).width());
      }
      return worst;
    };
    // The distance is that at the beginning of the last doubling; an exponential decay has since squared it.
    const bool is_exponential = distance(0) / distance(1) < std::pow(distance(1) / distance(2), 1.8);
    constexpr double most_of_the_way = 0.3, least_progress = 0.98, slackening = 1.02;
    if (distance(0) == 0 || std::pow(distance(0), is_exponential ? 2 : 1) > most_of_the_way) return false;
    for (std::size_t k = 0; k + 2 < doublings; ++k) {
      const double ratio = distance(k) / distance(k + 1);
      if (!(ratio < (k == 0 ? least_progress : 1) && ratio < slackening * distance(k + 1) / distance(k + 2)))
        return false;
    }
    conclude(Behaviour::approaches, Standing::observed);

    describe_limit(centre->state, is_exponential ? looks_settled : looks_close);
    fate_.time = trial_.result.time;
    fate_.is_unstable = centre->can_be_invaded;
    return true;
  }

  [[nodiscard]] std::optional<double> time_of_many_swings() const {
    const Trajectory& course = trial_.trajectory();
    constexpr std::size_t fewest_swings = 6;
    std::optional<double> slowest;
    for (std::size_t c = 0; c < course.columns.size(); ++c) {
      const auto crossings = upward_crossings(course, c, course.index_at(course.times.back() / 2));
      if (crossings.size() < fewest_swings) continue;
      const double swing = (crossings.back().time - crossings[0].time) / static_cast<double>(crossings.size() - 1);
      slowest = std::max(slowest.value_or(0), std::min(swings_shown * swing, trial_.result.time));
    }
    return slowest;
  }

  /// Whether some species' swings change by this factor or more in each of the last doublings, and none the other way.
  [[nodiscard]] bool swings_change_by(double factor) const {
    bool some_do = false;
    for (const std::size_t i : envelope_.doublings() > 2 ? plain_ : std::vector<std::size_t>()) {
      const auto width = [&](std::size_t doubling) { return envelope_.range(i, doubling).width(); };
      if (width(0) <= trial_.stillness(i) || std::abs(envelope_.move(i, 0)) > 0.9 * width(0)) continue;
      const auto changes = [&](std::size_t k, double by) {
        return factor < 1 ? width(k) < by * width(k + 1) : width(k) > by * width(k + 1);
      };
      if (!changes(0, factor) || !changes(1, std::sqrt(factor))) return false;
      // A drifting mean widens the range too, but leaves one of its ends behind.
      constexpr double left_behind = 0.1;
      const double lost = hull(envelope_.range(i, 0), envelope_.range(i, 1)).width() - width(0);
      some_do = some_do || factor < 1 || lost < left_behind * width(1);
    }
    return some_do;
  }

  void read_unfinished() {
    const auto swings = time_of_many_swings();
    const bool drifts = trial_.cycle && trial_.cycle->outcome == CycleCheck::Outcome::drifts;
    conclude(drifts ? Behaviour::drifts : Behaviour::undecided, Standing::unknown);
    fate_.time_to_show = swings ? std::max(*swings, slowest_settling()) : trial_.result.time;
    // The range of an irregular run widens a little with the time, so growth must be the clearer.
    constexpr double shrinking = 0.99, growing = 1.2;
    if (swings && swings_change_by(shrinking)) fate_.behaviour = Behaviour::swings_shrink;
    if (swings && swings_change_by(growing)) fate_.behaviour = Behaviour::swings_grow;
    const auto soaring = soaring_species();
    if (!soaring.empty() && (!swings || fate_.behaviour == Behaviour::swings_grow)) {
      fate_.time_to_show = time_to_show_growth(soaring);
      return;
    }
    if (!trial_.used_its_steps()) {
      if (!swings) fate_.time_to_show = slowest_settling();
      return;
    }
    // The slowest process is one that was still under way.
    const auto is_under_way = [&](std::size_t i) {
      constexpr double one_way = 0.7, visible = 0.01;
      const auto moves = [&](std::size_t k) {
        return std::abs(envelope_.move(i, k)) > one_way * envelope_.range(i, k).width();
      };
      return envelope_.doublings() > 2 && moves(0) && moves(1) && envelope_.move(i, 0) * envelope_.move(i, 1) > 0 &&
             std::abs(envelope_.move(i, 0)) > visible * envelope_.whole(i).magnitude() &&
             std::abs(envelope_.move(i, 0)) > envelope_.whole(i).width() / 20 &&
             envelope_.range(i, 0).magnitude() < faster_than_a_power * envelope_.range(i, 1).magnitude();
    };
    if (fate_.behaviour == Behaviour::swings_shrink || std::ranges::any_of(plain_, is_under_way))
      fate_.time_to_show = trial_.result.time;
  }

  const TrialSubject& subject_;
  Trial& trial_;
  const Envelope& envelope_;
  /// The driving species that are no angles.
  std::vector<std::size_t> plain_;
  Fate fate_;
};

}  // namespace

Fate read_trial(const TrialSubject& subject, Trial& trial) { return TrialReader(subject, trial).read(); }

void note_if_changing(Fate& fate, std::size_t sink, Interval before, Interval latest) {
  constexpr double clearly = 0.2, error = 1e-6;
  const double margin = clearly * latest.width() + error * latest.magnitude();
  const bool rises = latest.high > before.high + margin;
  if (!rises && latest.low >= before.low - margin) return;
  fate.changing_sinks.push_back(sink);
  fate.sinks_rise = fate.sinks_rise && rises;
}

double time_to_show_cycle(const CycleCheck& cycle) {
  constexpr double turns_shown = 5, turns_to_measure = 3;
  return std::max(turns_shown * cycle.period, cycle.since + turns_to_measure * cycle.period);
}

}  // namespace rxn
