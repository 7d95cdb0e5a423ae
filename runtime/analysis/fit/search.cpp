#include "runtime/analysis/fit/search.hpp"

#include <numbers>

#include "runtime/analysis/fit/lane_predictor.hpp"
#include "runtime/numerics/parallel/in_order.hpp"
#include "runtime/numerics/stochastic/random.hpp"

namespace rxn {
namespace {

/// About ten seconds.
constexpr double search_work = 2e10;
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
    constexpr double early_gain = 0.05, last_gain = 1e-3;
    constexpr int early_steps = 10, last_steps = 100;
    for (const Stage& each : easier)
      point = minimise(likelihood_, point, {each, early_gain, early_steps}, allowance).score.at;
    point = minimise(likelihood_, point, {rough_stage(), early_gain, last_steps}, allowance).score.at;
    Score end = minimise(likelihood_, point, {stage, last_gain, last_steps}, allowance).score;
    return {number, end.value, std::move(end.at), std::move(end.prediction.problem)};
  }

  Stage stage{};

 private:
  [[nodiscard]] Stage rough_stage() const { return {early_tolerance, stage.most_steps}; }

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
    const auto add = [&](double horizon, double gain) {
      stages.push_back({early_tolerance, stage.most_steps, horizon, gain});
    };
    for (const double gain : {1.0, 0.3}) {
      if (approach == Approach::nudged) add(Interval::infinity, gain);
    }
    constexpr std::size_t first_part = 6;
    for (std::size_t count = std::max(likelihood_.size() + 3, times_.size() / first_part);
         approach == Approach::growing_window && count < times_.size() && times_[count] < times_.back();
         count += count * 2 / 3)
      add(times_[count], 0);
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

/// Several starts must agree, and the more that do not, the more must be tried.
bool has_seen_enough(const Search& search, double effort) {
  constexpr double fewest_starts = 12, fewest_agreeing = 4, starts_for_each_dissenter = 0.5;
  const double best = std::ranges::min(search.starts, {}, &StartResult::value).value;
  const auto starts = static_cast<double>(search.starts.size());
  const auto agreeing = static_cast<double>(search.count_at(best));
  return agreeing >= fewest_agreeing * effort &&
         starts >= fewest_starts * effort + starts_for_each_dissenter * (starts - agreeing);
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
                     if (!settings.starts && (whole.is_used_up() || has_seen_enough(search, settings.effort)))
                       throw Enough();
                   };
                 });
  } catch (const Enough&) {  // NOLINT(bugprone-empty-catch): it only ends the work
  }
  search.is_over_budget = !settings.starts && !has_seen_enough(search, settings.effort);
  return search;
}

}  // namespace rxn
