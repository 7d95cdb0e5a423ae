#include "runtime/analysis/fit/search.hpp"

#include <map>
#include <numbers>

#include "runtime/analysis/fit/lane_predictor.hpp"
#include "runtime/numerics/parallel/in_order.hpp"
#include "runtime/numerics/stochastic/random.hpp"

namespace rxn {
namespace {

/// About ten seconds.
constexpr double search_work = 1.5e10;
constexpr double search_tolerance = 1e-6, early_tolerance = 1e-4;

/// The easier problems that a start passes through first. A fit to a whole oscillation has a false optimum for each
/// number of turns, and neither of these has.
enum class Approach : std::uint8_t { direct, nudged, growing_window };

/// Around what a start is drawn.
enum class Centre : std::uint8_t { near_natural, given, far_from_natural, whole_range };

class Starter {
 public:
  Starter(const Likelihood& likelihood, const SearchSettings& settings)
      : likelihood_(likelihood), settings_(settings), natural_(likelihood.coordinates(likelihood.scales.values)) {
    for (const Unknown& unknown : likelihood.problem.unknowns) given_.push_back(unknown.start);
    given_ = likelihood.coordinates(given_);
    const Predictor& predictor = likelihood.predictor;
    for (const Measurement& each : predictor.measurements) {
      if (std::isfinite(each.time)) times_.push_back(each.time);
      can_nudge_ = can_nudge_ || predictor.measured_species[each.observable];
    }
    std::ranges::sort(times_);
    if (LanePredictor::suits(predictor)) lanes_.emplace(predictor, likelihood.scales.values);
    stage = {search_tolerance, step_limit()};
  }

  StartResult run(std::size_t number, Allowance& allowance) const {
    const Approach approach = approach_of(number);
    const std::vector<Stage> easier = stages_of(approach);
    Position point = number == 0 ? given_ : natural_;
    if (number > 1) point = best_candidate(number, easier.empty() ? rough_stage() : easier.front(), allowance);
    return descend(number, std::move(point), easier, allowance);
  }

  /// Basin hopping: fits from small jumps away from the best so far. Where the model jumps, so does the score, and its
  /// optima lie close together.
  void hop_from(StartResult& best, Allowance& allowance) const {
    constexpr int most_failures = 20;
    constexpr double shortest_hop = 0.01, longest_hop = 0.5;
    Random random(settings_.seed, ~std::uint64_t{0});
    for (int failures = 0; failures < most_failures && std::isfinite(best.value) && !allowance.is_used_up();
         ++failures) {
      const double length = shortest_hop * std::pow(longest_hop / shortest_hop, random.uniform());
      Position point = best.at;
      for (std::size_t j = 0; j < point.size(); ++j) {
        const Interval box = likelihood_.box[j];
        point[j] = std::clamp(point[j] + length * (2 * random.uniform() - 1), box.low, box.high);
      }
      StartResult found = descend(best.number, point, stages_of(approach_of(failures)), allowance);
      if (!(found.value < best.value - same_optimum)) continue;
      best = std::move(found);
      failures = 0;
    }
  }

  Stage stage{};

 private:
  StartResult descend(std::size_t number, Position point, const std::vector<Stage>& easier,
                      Allowance& allowance) const {
    constexpr double early_gain = 0.05, last_gain = 1e-3;
    constexpr int early_steps = 10, last_steps = 100;
    for (const Stage& each : easier)
      point = minimise(likelihood_, point, {each, early_gain, early_steps}, allowance).score.at;
    point = minimise(likelihood_, point, {rough_stage(), early_gain, last_steps}, allowance).score.at;
    Score end = minimise(likelihood_, point, {stage, last_gain, last_steps}, allowance).score;
    return {number, end.value, end.at, unexplained_share(end), std::move(end.prediction.problem)};
  }

  /// 1 − R², for the observable that is met worst.
  [[nodiscard]] double unexplained_share(const Score& score) const {
    struct Sums {
      double count = 0, mean = 0, variation = 0, misfit = 0;
    };
    std::map<std::string_view, Sums> all;
    for (std::size_t m = 0; m < score.residuals.size(); ++m) {
      const Measurement& each = likelihood_.predictor.measurements[m];
      auto& [count, mean, variation, misfit] = all[likelihood_.problem.observables[each.observable].name];
      const double deviation = each.value - mean;
      mean += deviation / ++count;
      variation += deviation * (each.value - mean);
      misfit += std::pow(each.value - score.prediction.values[m], 2);
    }
    double worst = 0;
    for (const auto& [name, sums] : all) worst = std::max(worst, finite_or_zero(sums.misfit / sums.variation));
    return worst;
  }

  [[nodiscard]] Stage rough_stage() const { return {early_tolerance, stage.most_steps / 3}; }

  /// A point whose run is far longer than any sensible one is not worth following.
  [[nodiscard]] std::size_t step_limit() const {
    constexpr std::size_t usual_steps = 2000, steps_for_a_time = 30, times_as_long = 10, longest_trial = 200'000;
    std::size_t fewest = longest_trial;
    for (const Position& point : {natural_, given_}) {
      const Prediction trial = likelihood_.predictor.predict(likelihood_.values(point), {}, {search_tolerance, fewest});
      if (trial.problem.empty()) fewest = trial.steps;
    }
    const double steps = static_cast<double>(usual_steps + steps_for_a_time * times_.size() +
                                             (fewest < longest_trial ? times_as_long * fewest : 0));
    return static_cast<std::size_t>(std::min(steps * std::max(1.0, settings_.effort), 1e9));
  }

  [[nodiscard]] Approach approach_of(std::size_t number) const {
    const auto approach = static_cast<Approach>(number % 3);
    return approach == Approach::nudged && !can_nudge_ ? Approach::direct : approach;
  }

  [[nodiscard]] std::vector<Stage> stages_of(Approach approach) const {
    std::vector<Stage> stages;
    const bool has_jumps = !likelihood_.problem.model->events.empty();
    const auto add = [&](double horizon, double gain) {
      stages.push_back({early_tolerance, rough_stage().most_steps, horizon, gain, has_jumps});
    };
    for (const double gain : {1.0, 0.3}) {
      if (approach == Approach::nudged) add(Interval::infinity, gain);
    }
    constexpr std::size_t first_part = 6;
    for (std::size_t count = std::max(likelihood_.size() + 3, times_.size() / first_part);
         approach == Approach::growing_window && count < times_.size() && times_[count] < times_.back();
         count += count * 2 / 3)
      add(times_[count], 0);
    if (has_jumps && approach != Approach::direct) add(Interval::infinity, 0);
    return stages;
  }

  [[nodiscard]] Position draw(Centre centre, Random& random) const {
    constexpr std::array decades{0.7, 1.5, 2.5, 4.0};
    const NaturalScales& scales = likelihood_.scales;
    const auto either_way = [&] { return 2 * random.uniform() - 1; };
    const double speed = std::lerp(-1.0, std::log(scales.time_ratio), random.uniform());
    Position point = centre == Centre::given ? given_ : natural_;
    for (std::size_t j = 0; j < point.size(); ++j) {
      const Unknown& unknown = likelihood_.problem.unknowns[j];
      const Interval box = likelihood_.box[j];
      double logarithm = std::numbers::ln10 * decades[static_cast<std::size_t>(centre)] * either_way();
      if (centre != Centre::given) logarithm += speed * scales.speed_powers[j];
      // The first measurement is a good guess, unless much happened before it.
      if (scales.is_measured[j] && centre != Centre::far_from_natural) {
        point[j] = natural_[j];
        logarithm = either_way() / 4;
      }
      if (unknown.is_logarithmic) {
        point[j] += logarithm;
      } else {
        point[j] = (point[j] != 0 || scales.is_measured[j] ? point[j] : either_way()) * std::exp(logarithm);
        if (!scales.is_measured[j] && centre >= Centre::far_from_natural && either_way() < 0) point[j] = -point[j];
      }
      const bool has_range = std::isfinite(unknown.bounds.width());
      if (has_range && (centre == Centre::whole_range || !box.contains(point[j])))
        point[j] = std::lerp(box.low, box.high, random.uniform());
      point[j] = std::clamp(point[j], box.low, box.high);
    }
    return point;
  }

  /// Scoring a point costs far less than a fit from it.
  Position best_candidate(std::size_t number, const Stage& first, Allowance& allowance) const {
    constexpr std::size_t scalar_candidates = 8, centres = 4;
    Random random(settings_.seed, number);
    Matrix<double> points;
    Matrix<double> values;
    std::vector<Prediction> predictions;
    while (points.size() < (lanes_ ? lanes::width : scalar_candidates) && (points.empty() || !allowance.is_used_up())) {
      values.push_back(likelihood_.values(points.emplace_back(draw(static_cast<Centre>(number % centres), random))));
      if (!lanes_) predictions.push_back(likelihood_.predictor.predict(values.back(), {}, first));
    }
    if (lanes_) predictions = lanes_->predict(values, first);
    Score best{points.front()};
    for (std::size_t k = 0; k < points.size(); ++k) {
      Score score = likelihood_.score(std::move(points[k]), std::move(predictions[k]), first);
      allowance.used += score.prediction.work;
      if (score.value < best.value) best = std::move(score);
    }
    return std::move(best.at);
  }

  const Likelihood& likelihood_;
  const SearchSettings& settings_;
  Position given_, natural_;
  std::vector<double> times_;
  bool can_nudge_ = false;
  std::optional<LanePredictor> lanes_;
};

/// Several starts must agree. The rarer the best optimum is, or the poorer its fit, the likelier is a better one that
/// is rarer still. No more than a third of the allowance goes on that.
bool has_seen_enough(const Search& search, double effort, const Allowance& allowance) {
  constexpr double fewest_agreeing = 4, fewest_starts = 12, most_needed = 150, poor_share = 0.1, more_if_poor = 6;
  const StartResult& best = *std::ranges::min_element(search.starts, {}, &StartResult::value);
  const auto starts = static_cast<double>(search.starts.size());
  const auto agreeing = static_cast<double>(search.count_at(best.value));
  const double rarity = std::max(1.0, starts / (2 * agreeing));
  const double needed = fewest_starts * rarity * rarity * (best.unexplained > poor_share ? more_if_poor : 1);
  return agreeing >= fewest_agreeing * effort &&
         (starts >= std::min(needed, most_needed) * effort || 3 * allowance.used > allowance.most);
}

struct Enough {};

}  // namespace

std::size_t Search::count_at(double value) const {
  return std::ranges::count_if(starts,
                               [&](const StartResult& each) { return std::abs(each.value - value) < same_optimum; });
}

Search search_for_optima(const Likelihood& likelihood, const SearchSettings& settings) {
  constexpr double most_unasked_starts = 500;
  const Starter starter(likelihood, settings);
  Search search{starter.stage};
  const std::uint64_t all =
      settings.starts.value_or(static_cast<std::size_t>(2 + most_unasked_starts * settings.effort));
  const auto first = static_cast<std::size_t>(all * settings.shard / settings.shards);
  const auto last = static_cast<std::size_t>(all * (settings.shard + 1) / settings.shards);
  Allowance whole{search_work * settings.effort};
  const Progress progress = [&](double share) {
    if (settings.progress) settings.progress(settings.starts ? share : std::clamp(whole.used / whole.most, share, 1.0));
  };
  try {
    run_in_order(last - first, settings.threads, progress,
                 [&, most = whole.most / 2](std::size_t block, const Checkpoint& check) {
                   const Polling polling([&] { check(0); });
                   Allowance own{most};
                   StartResult result = starter.run(first + block, own);
                   return [&, own, result = std::move(result)] {
                     search.starts.push_back(result);
                     whole.used += own.used;
                     if (!settings.starts && (whole.is_used_up() || has_seen_enough(search, settings.effort, whole)))
                       throw Enough();
                   };
                 });
  } catch (const Enough&) {  // NOLINT(bugprone-empty-catch): it only ends the work
  }
  search.is_over_budget = !settings.starts && !has_seen_enough(search, settings.effort, whole);
  Allowance for_hops{search.is_over_budget ? whole.most / 4 : 0};
  starter.hop_from(*std::ranges::min_element(search.starts, {}, &StartResult::value), for_hops);
  return search;
}

}  // namespace rxn
