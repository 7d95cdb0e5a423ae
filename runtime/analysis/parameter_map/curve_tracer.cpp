#include "runtime/analysis/parameter_map/curve_tracer.hpp"

#include "runtime/analysis/bifurcation/continuation.hpp"

namespace rxn {
namespace {

using Unknowns = CurveSystem::Unknowns;
using CornerKind = ParameterMap::Corner::Kind;

/// A Lyapunov coefficient below this has no sign, as the point is known only to rounding.
constexpr double no_sign = 1e-7;

struct Station {
  Unknowns at, heading;
  double lyapunov = NAN;
};

std::vector<double> middling_sizes(const ReducedModel& model, const std::vector<CurveSeed>& seeds) {
  std::vector<double> sizes;
  for (std::size_t i = 0; i < model.size(); ++i) {
    std::vector<double> seen;
    for (const CurveSeed& seed : seeds) {
      const double largest = std::abs(std::ranges::max(seed.point, {}, [](double x) { return std::abs(x); }));
      // A located point keeps a little of what should be zero.
      const double start = std::abs(model.start(std::array{seed.values.x, seed.values.y})[i]);
      if (std::abs(seed.point[i]) >
          1e-6 * std::max(start, seed.kind == SpecialPoint::Kind::branch ? std::max(largest, 1e-3) : 0))
        seen.push_back(std::abs(seed.point[i]));
    }
    std::ranges::sort(seen);
    const double start = seeds.empty() ? 0 : std::abs(model.start(std::array{seeds[0].values.x, seeds[0].values.y})[i]);
    sizes.push_back(seen.empty() ? (start > 0 ? start : 1) : seen[seen.size() / 2]);
  }
  return sizes;
}

class CurveTracer {
 public:
  CurveTracer(const ReducedModel& model, std::vector<CurveSeed> seeds, const Effort& effort, ParameterMap& map)
      : model_(model),
        seeds_(std::move(seeds)),
        sizes_(middling_sizes(model, seeds_)),
        budget_(15 * effort.cycle_units()),
        map_(map) {}

  void run() {
    map_.is_over_budget = !succeeds([&] {
      // The list grows by the Bogdanov–Takens points that are met.
      for (std::size_t k = 0; k < seeds_.size(); ++k) start_from(CurveSeed(seeds_[k]));
    });
    // A curve of folds also stops and goes back where it meets a pitchfork that changes its side.
    const CurveSystem crossings(model_, SpecialPoint::Kind::branch, sizes_, map_.ranges, budget_);
    for (ParameterMap::Corner& corner : map_.corners) {
      Unknowns at = model_.point_of(corner.state);
      at.insert(at.end(), {corner.values.x, corner.values.y});
      if (corner.kind == CornerKind::cusp && is_on_a_curve(crossings, at))
        corner.kind = CornerKind::degenerate_pitchfork;
    }
  }

 private:
  /// Whether a chord of a known curve passes through the seed.
  [[nodiscard]] bool is_on_a_curve(const CurveSystem& system, const Unknowns& seed) const {
    const std::size_t length = model_.size() + 2;
    const auto passes = [&](const Unknowns& from, const Unknowns& to) {
      const Unknowns chord = mixed({to.begin(), to.begin() + static_cast<std::ptrdiff_t>(length)}, 1, from, -1);
      const Unknowns offset = mixed({seed.begin(), seed.begin() + static_cast<std::ptrdiff_t>(length)}, 1, from, -1);
      const double squared = system.dot(chord, chord, seed);
      const Unknowns gap =
          mixed(offset, 1, chord, squared > 0 ? -std::clamp(system.dot(offset, chord, seed) / squared, 0.0, 1.0) : 0);
      // A chord strays from its curve by a fortieth of its length at most.
      return std::sqrt(system.dot(gap, gap, seed)) < 1e-5 + 0.03 * std::sqrt(squared);
    };
    return std::ranges::any_of(paths_, [&](const auto& path) {
      return path.first == system.kind && std::ranges::adjacent_find(path.second, passes) != path.second.end();
    });
  }

  void start_from(const CurveSeed& seed) {
    CurveSystem system(model_, seed.kind, sizes_, map_.ranges, budget_);
    const Unknowns guess = system.start_at(seed.point, seed.values, seed.varied);
    if (is_on_a_curve(system, guess)) return;
    system.settle(guess, nullptr);
    Unknowns normal(guess.size());
    normal[model_.size() + 1 - seed.varied] = 1;
    const auto at = system.correct(guess, normal);
    const auto heading = at ? system.tangent(*at, normal) : std::nullopt;
    if (!at || !heading) return void(map_.lost_a_curve = true);
    const Station first{*at, *heading, seed.kind == SpecialPoint::Kind::hopf ? system.lyapunov_test(*at) : NAN};
    std::vector<Station> stations{first};
    const bool is_closed = follow(system, stations);
    if (!is_closed) {
      std::ranges::reverse(stations);
      stations.back().heading = mixed(first.heading, -1, first.heading, 0);
      follow(system, stations);
    }
    // A seed that lies beside a chord, as at a curve's very end, leads to a curve that is known.
    const auto is_known = [&](std::size_t quarter) {
      return is_on_a_curve(system, stations[quarter * stations.size() / 4].at);
    };
    if (stations.size() > 1 && !(is_known(1) && is_known(2) && is_known(3))) keep(system, stations);
  }

  void keep(const CurveSystem& system, const std::vector<Station>& stations) {
    ParameterMap::Curve& curve = map_.curves.emplace_back(ParameterMap::Curve{system.kind});
    Matrix<double>& path = paths_.emplace_back(system.kind, Matrix<double>()).second;
    for (const Station& station : stations) {
      using enum SpecialPoint::Criticality;
      path.push_back(station.at);
      curve.values.push_back(system.values(station.at));
      if (system.kind == SpecialPoint::Kind::hopf)
        curve.criticalities.push_back(
            std::abs(station.lyapunov) > no_sign ? (station.lyapunov < 0 ? supercritical : subcritical) : undecided);
    }
  }

  /// One step of predictor and corrector; nothing if it turns too much.
  static std::optional<Station> advance(CurveSystem& system, const Station& from, double step) {
    constexpr double least_alignment = 0.99;
    const auto at = system.correct(mixed(from.at, 1, from.heading, step), from.heading);
    const auto heading = at ? system.tangent(*at, from.heading) : std::nullopt;
    if (!at || !heading) return std::nullopt;
    const double alignment =
        system.dot(*heading, from.heading, from.at) / std::sqrt(system.dot(*heading, *heading, from.at));
    return alignment > least_alignment ? std::optional(Station{*at, *heading}) : std::nullopt;
  }

  /// Gives whether the curve came back to where it began.
  bool follow(CurveSystem& system, std::vector<Station>& stations) {
    constexpr double longest_step = 0.012, shortest_step = 1e-9, far = 1e7;
    constexpr int most_steps = 6000;
    const Unknowns origin = stations.back().at;
    const bool is_hopf = system.kind == SpecialPoint::Kind::hopf;
    double step = longest_step / 8;
    for (int count = 0; count < most_steps; ++count) {
      const Station from = stations.back();
      system.settle(from.at, &from.heading);
      std::optional<Station> next = advance(system, from, step);
      if (!next || !system.allows(next->at)) {
        if ((step /= 2) > shortest_step) continue;
        map_.lost_a_curve = map_.lost_a_curve || (!next && !is_at_an_edge(system, from.at));
        return false;
      }
      // Past a Bogdanov–Takens point the pair is real, and nothing happens on the curve.
      if (is_hopf && system.takens_test(next->at) <= 0) {
        if (!(system.takens_test(from.at) > 0)) return false;
        if (const auto end = locate(system, from, step, [&](const Station& at) { return system.takens_test(at.at); })) {
          if (!system.is_invaded_at(end->at)) add_corner(CornerKind::bogdanov_takens, system, *end);
          stations.push_back(*end);
        }
        return false;
      }
      if (is_hopf) next->lyapunov = system.lyapunov_test(next->at);
      if (const auto corner =
              is_hopf ? corner_on_hopf_curve(system, from, *next, step) : corner_on_fold(system, from, *next, step))
        stations.push_back(*corner);
      stations.push_back(*next);
      const Unknowns back =
          mixed({origin.begin(), origin.begin() + static_cast<std::ptrdiff_t>(model_.size()) + 2}, 1, next->at, -1);
      const double gap = std::sqrt(system.dot(back, back, origin));
      constexpr double straight_ahead = 0.95;
      if (gap < 1.5 * step && system.dot(back, next->heading, origin) > straight_ahead * gap) {
        stations.push_back(stations.front());
        return true;
      }
      bool is_far_out = false;
      for (std::size_t i = 0; i < model_.size(); ++i) {
        if (std::abs(next->at[i]) > far * sizes_[i]) return false;
        is_far_out = is_far_out || std::abs(next->at[i]) > 30 * sizes_[i];
      }
      const double pace = system.shares(system.values(next->heading)).length();
      step = std::min(1.5 * step, is_far_out ? std::min(0.1, longest_step / pace)
                                             : std::min(2 * longest_step, longest_step / pace));
    }
    map_.lost_a_curve = true;
    return false;
  }

  /// The equations are often singular where a parameter or an amount is zero.
  [[nodiscard]] bool is_at_an_edge(const CurveSystem& system, const Unknowns& at) const {
    constexpr double near = 1e-3, vast = 1e3;
    for (std::size_t i = 0; i < model_.size(); ++i) {
      if ((model_.keeps_sign[i] && std::abs(at[i]) < near * sizes_[i]) || std::abs(at[i]) > vast * sizes_[i])
        return true;
    }
    const Point share = system.shares(system.values(at) - Point{map_.ranges[0].low, map_.ranges[1].low});
    return std::min({share.x, share.y, 1 - share.x, 1 - share.y}) < near;
  }

  /// Where a test changes its sign within a step, by bisection.
  template <class Test>
  static std::optional<Station> locate(CurveSystem& system, const Station& from, double step, Test test) {
    constexpr int halvings = 30;
    const bool is_positive = test(from) > 0;
    Interval places{0, step};
    std::optional<Station> found;
    for (int round = 0; round < halvings; ++round) {
      double place = 0;
      std::optional<Station> middle;
      // The equations may be singular at the zero itself.
      for (const double share : {0.5, 0.2, 0.8}) {
        if (!middle) middle = advance(system, from, place = std::lerp(places.low, places.high, share));
      }
      if (!middle) break;
      ((test(*middle) > 0) == is_positive ? places.low : places.high) = place;
      found = middle;
    }
    return places.width() < 1e-3 * step ? found : std::nullopt;
  }

  /// The same, if the test has a zero there and not a pole.
  template <class Test>
  static std::optional<Station> zero_between(CurveSystem& system, const Station& from, const Station& to, double step,
                                             Test test) {
    const double before = test(from), after = test(to);
    const auto found = before * after < 0 ? locate(system, from, step, test) : std::nullopt;
    return found && std::abs(test(*found)) < 1e-2 * std::max(std::abs(before), std::abs(after)) ? found : std::nullopt;
  }

  std::optional<Station> corner_on_fold(CurveSystem& system, const Station& from, const Station& to, double step) {
    if (system.kind != SpecialPoint::Kind::fold) return std::nullopt;
    const auto takens =
        zero_between(system, from, to, step, [&](const Station& at) { return system.takens_test(at.at); });
    if (takens && !system.is_invaded_at(takens->at) && add_corner(CornerKind::bogdanov_takens, system, *takens)) {
      const Point way = system.shares(system.values(takens->heading));
      seeds_.push_back({SpecialPoint::Kind::hopf,
                        system.values(takens->at),
                        {takens->at.begin(), takens->at.end() - 2},
                        std::abs(way.x) > std::abs(way.y) ? 1U : 0U});
    }
    // At a cusp the curve stops in the plane, and goes back.
    const Point way = system.shares(system.values(from.heading));
    const auto onward = [&](const Station& at) {
      const Point here = system.shares(system.values(at.heading));
      return here.x * way.x + here.y * way.y;
    };
    auto cusp = zero_between(system, from, to, step, onward);
    const auto pace = [&](const Station& at) { return system.shares(system.values(at.heading)).length(); };
    if (cusp && pace(*cusp) > 1e-3 * std::max(pace(from), pace(to)) + 1e-8) cusp.reset();
    if (cusp) add_corner(CornerKind::cusp, system, *cusp);
    return cusp ? cusp : takens;
  }

  std::optional<Station> corner_on_hopf_curve(CurveSystem& system, const Station& from, const Station& to,
                                              double step) {
    auto zero = zero_between(system, from, to, step, [&](const Station& at) { return system.zero_hopf_test(at.at); });
    if (zero && !system.is_invaded_at(zero->at)) add_corner(CornerKind::zero_hopf, system, *zero);
    if (!(from.lyapunov * to.lyapunov < 0) || std::max(std::abs(from.lyapunov), std::abs(to.lyapunov)) < no_sign)
      return zero;
    const auto bautin =
        zero_between(system, from, to, step, [&](const Station& at) { return system.lyapunov_test(at.at); });
    if (bautin) add_corner(CornerKind::generalised_hopf, system, *bautin);
    return bautin ? bautin : zero;
  }

  /// Gives whether it is new. Mirror images count once.
  bool add_corner(CornerKind kind, const CurveSystem& system, const Station& station) {
    constexpr double same_place = 1e-6;
    const Point values = system.values(station.at);
    const auto is_it = [&](const ParameterMap::Corner& corner) {
      return corner.kind == kind && system.shares(corner.values - values).length() < same_place;
    };
    if (std::ranges::any_of(map_.corners, is_it)) return false;
    map_.corners.push_back({kind, values, system.state(station.at)});
    return true;
  }

  const ReducedModel& model_;
  std::vector<CurveSeed> seeds_;
  std::vector<double> sizes_;
  Budget budget_;
  ParameterMap& map_;
  std::vector<std::pair<SpecialPoint::Kind, Matrix<double>>> paths_;
};

}  // namespace

void trace_curves(const ReducedModel& model, std::vector<CurveSeed> seeds, const Effort& effort, ParameterMap& map) {
  CurveTracer(model, std::move(seeds), effort, map).run();
  std::ranges::stable_sort(map.corners, {}, [](const ParameterMap::Corner& corner) { return corner.values.x; });
}

}  // namespace rxn
