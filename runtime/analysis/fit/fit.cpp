#include "runtime/analysis/fit/fit.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>

#include "runtime/numerics/parallel/in_order.hpp"

namespace rxn {
namespace {

/// For polishing, and again for all the profiles. It is about twenty seconds.
constexpr double answer_work = 4e10;
constexpr double answer_tolerance = 1e-10;
/// A tighter tolerance takes more steps than the search allowed.
constexpr std::size_t more_steps = 50;

class Fitter {
 public:
  Fitter(Fit& result, const FitSettings& settings)
      : fit_(result),
        settings_(settings),
        predictor_(result.problem, settings.tolerances.absolute, settings.stepping),
        likelihood_(predictor_, natural_scales(predictor_), !result.is_evaluation),
        stage_{.tolerance = settings.tolerances.relative.value_or(answer_tolerance),
               .most_steps = SIZE_MAX,
               .counts_turns = true} {
    fit_.measurements = predictor_.measurements;
  }

  void evaluate() {
    std::vector<double> given;
    for (const Unknown& unknown : fit_.problem.unknowns) given.push_back(unknown.start);
    constexpr double most_steps = 1e7;
    stage_.most_steps = static_cast<std::size_t>(std::min(most_steps * settings_.search.effort, 1e9));
    fit_.score = likelihood_.score(likelihood_.coordinates(given), predictor_.predict(given, {}, stage_), stage_);
    if (!fit_.score.is_finite()) throw InputError("at the given values, " + fit_.score.prediction.problem);
    finish(given);
  }

  void optimise() {
    SearchSettings search = settings_.search;
    search.progress = progress_between(0, 0.5);
    fit_.search = search_for_optima(likelihood_, search);
    stage_.most_steps = std::min(fit_.search.stage.most_steps, SIZE_MAX / more_steps) * more_steps;
    polish_optima();
    check_possible();
    constexpr int most_restarts = 5;
    for (int restarts = 0; settings_.wants_intervals; ++restarts) {
      const std::optional<Position> better = find_intervals();
      if (!better || restarts == most_restarts) break;
      Minimum next = polished(*better);
      if (!(next.score.value < fit_.score.value - same_optimum / 2)) break;
      others_.push_back(std::exchange(fit_.score, std::move(next.score)));
      fit_.has_converged = next.has_converged;
    }
    // The search's looser runs, and its floor on the spread, give the same point another value.
    fit_.agreeing = fit_.search.count_at(likelihood_.score(fit_.score.at, fit_.search.stage).value);
    fit_.confoundings = find_confoundings(likelihood_, fit_.score, stage_);
    finish(likelihood_.values(fit_.score.at));
    if (fit_.has_intervals) list_rivals();
  }

 private:
  [[nodiscard]] Progress progress_between(double from, double to) const {
    return [=, this](double share) {
      if (settings_.search.progress) settings_.search.progress(std::lerp(from, to, share));
    };
  }

  [[nodiscard]] Minimum polished(const Position& point) const {
    constexpr double least_gain = 1e-9;
    constexpr int most_steps = 300;
    Allowance allowance{answer_work * settings_.search.effort / 4};
    return minimise(likelihood_, point, {stage_, least_gain, most_steps}, allowance);
  }

  /// The best few that lie apart, by rising number.
  [[nodiscard]] std::vector<StartResult> leading_starts() const {
    constexpr std::size_t most_polished = 6;
    constexpr double apart = 0.1;
    std::vector<StartResult> starts = fit_.search.starts;
    const double least = std::ranges::min(starts, {}, &StartResult::value).value;
    if (!std::isfinite(least)) throw InputError("no start could be run; from the first, " + starts.front().problem);
    std::ranges::stable_sort(starts, {},
                             [&](const StartResult& each) { return std::max(each.value, least + same_optimum); });
    std::vector<StartResult> leading;
    for (const StartResult& start : starts) {
      const auto is_same = [&](const StartResult& other) {
        return std::ranges::equal(start.at, other.at, [](double a, double b) { return std::abs(a - b) < apart; });
      };
      if (leading.size() < most_polished && 2 * (start.value - least) < interval_deviance &&
          std::ranges::none_of(leading, is_same))
        leading.push_back(start);
    }
    return leading;
  }

  [[nodiscard]] static bool is_slower(const Score& a, const Score& b) {
    return a.prediction.half_turns + 1 < 0.9 * b.prediction.half_turns;
  }

  /// Of equal fits the slowest wins, and then the one from the earliest start.
  void polish_optima() {
    const std::vector<StartResult> leading = leading_starts();
    std::vector<Minimum> optima;
    in_parallel(leading.size(), progress_between(0.5, 0.6), [&](std::size_t k) -> Delivery {
      return [&, found = polished(leading[k].at)] { optima.push_back(found); };
    });
    const double least = std::ranges::min(optima, {}, [](const Minimum& each) { return each.score.value; }).score.value;
    if (!std::isfinite(least))
      throw InputError("at the best values that were found, " + optima.front().score.prediction.problem);
    constexpr double tie = 1e-4;
    const Minimum* best = nullptr;
    for (const Minimum& each : optima) {
      if (each.score.value < least + tie && (best == nullptr || is_slower(each.score, best->score))) best = &each;
      others_.push_back(each.score);
    }
    fit_.score = best->score;
    fit_.has_converged = best->has_converged;
  }

  void in_parallel(std::size_t count, const Progress& progress,
                   const std::function<Delivery(std::size_t)>& work) const {
    run_in_order(count, settings_.search.threads, progress, [&](std::size_t k, const Checkpoint& check) {
      const Polling polling([&] { check(0); });
      return work(k);
    });
  }

  /// Gives a better point, if a profile met one.
  std::optional<Position> find_intervals() {
    // The runs need only be accurate beside the residuals.
    constexpr double loosest = 1e-6, share_of_residuals = 1e-5;
    double size = 0;
    double spread = 0;
    for (std::size_t m = 0; m < fit_.measurements.size(); ++m) {
      size += std::abs(fit_.measurements[m].value);
      spread += std::abs(fit_.measurements[m].value - fit_.score.prediction.values[m]);
    }
    const Stage stage{std::max(stage_.tolerance, std::min(loosest, finite_or_zero(share_of_residuals * spread / size))),
                      stage_.most_steps};
    const Score optimum = fit_.score.is_exact ? fit_.score : likelihood_.score(fit_.score.at, stage);
    const std::size_t count = 2 * likelihood_.size();
    fit_.estimates.assign(likelihood_.size(), {});
    fit_.has_intervals = true;
    const std::vector<Position> detours = plan_detours(likelihood_, fit_.score, fit_.search);
    std::optional<Position> better;
    in_parallel(optimum.is_finite() ? count : 0, progress_between(0.6, 1), [&](std::size_t k) -> Delivery {
      Allowance allowance{answer_work * settings_.search.effort / static_cast<double>(count)};
      return
          [&, k, found = follow_profile(likelihood_, optimum, stage, detours, k / 2, k % 2 == 0 ? -1 : 1, allowance)] {
            fit_.estimates[k / 2].interval[k % 2] = found.end;
            if (!better) better = found.better;
          };
    });
    return better;
  }

  void check_possible() const {
    if (!fit_.score.impossible) return;
    const Measurement& measured = fit_.measurements[*fit_.score.impossible];
    throw InputError(
        Diagnostic{measured.place,
                   fmt::format("in row {}, {} is {}, but the model has {:.3g}, which under this noise rules it out",
                               measured.place.line(), quoted_cell(fit_.problem.observables[measured.observable].name),
                               measured.value, fit_.score.prediction.values[*fit_.score.impossible]),
                   "give the species a start above zero, or leave the value out"});
  }

  void finish(const std::vector<double>& values) {
    check_possible();
    fit_.estimates.resize(values.size());
    for (std::size_t j = 0; j < values.size(); ++j) {
      Estimate& estimate = fit_.estimates[j];
      const Unknown& unknown = fit_.problem.unknowns[j];
      estimate.value = values[j];
      estimate.is_at_bound = values[j] == unknown.bounds.low || values[j] == unknown.bounds.high;
      // At a true optimum the data see the unknown, however weakly.
      constexpr double unseen = 1e-4;
      estimate.has_run_off = !fit_.is_evaluation && !estimate.is_at_bound && !fit_.is_unidentifiable(j) &&
                             unknown.is_logarithmic && fit_.score.information[j][j] < unseen;
      if (!estimate.has_run_off) continue;
      // What a step of Newton's in the value itself would gain.
      constexpr double felt_gain = 0.5;
      const double slope = fit_.score.gradient[j];
      estimate.is_near_zero = values[j] < likelihood_.scales.sizes[j];
      estimate.would_be_negative =
          estimate.is_near_zero && slope > 0 && slope * slope > 2 * felt_gain * fit_.score.information[j][j];
    }
    std::set<double> times;
    for (const Measurement& each : fit_.measurements) times.insert(each.time);
    constexpr double fewest_half_turns = 4;
    fit_.is_undersampled =
        fit_.score.prediction.half_turns > std::max(fewest_half_turns, static_cast<double>(times.size()));
    fit_.misfits = find_misfits(likelihood_, fit_.score);
    if (settings_.wants_curves) fit_.curves = trace_curves(likelihood_, fit_.score, values, stage_);
  }

  void list_rivals() {
    for (const Score& other : others_) {
      const double deviance = 2 * (other.value - fit_.score.value);
      if (!(deviance < interval_deviance)) continue;
      const std::vector<double> values = likelihood_.values(other.at);
      bool is_outside = false;
      for (std::size_t j = 0; j < values.size(); ++j) {
        const auto& [low, high] = fit_.estimates[j].interval;
        is_outside =
            is_outside || (low.has_value() && values[j] < low.value) || (high.has_value() && values[j] > high.value);
      }
      const auto is_listed = [&](const Rival& rival) { return std::abs(rival.deviance - deviance) < same_optimum; };
      if (is_outside && std::ranges::none_of(fit_.rivals, is_listed))
        fit_.rivals.push_back(
            {values, std::max(deviance, 0.0), deviance < same_optimum && is_slower(fit_.score, other)});
    }
  }

  Fit& fit_;
  const FitSettings& settings_;
  Predictor predictor_;
  Likelihood likelihood_;
  Stage stage_;
  /// The polished optima, and any that a profile has bettered.
  std::vector<Score> others_;
};

}  // namespace

double Fit::chi_squared() const {
  return std::inner_product(score.residuals.begin(), score.residuals.end(), score.residuals.begin(), 0.0);
}

bool Fit::is_unidentifiable(std::size_t unknown) const {
  return std::ranges::any_of(confoundings,
                             [&](const Confounding& each) { return std::ranges::count(each.unknowns, unknown) > 0; });
}

Fit fit(FitProblem problem, const FitSettings& settings) {
  Fit result{.problem = std::move(problem), .is_evaluation = settings.only_evaluates};
  Fitter fitter(result, settings);
  settings.only_evaluates ? fitter.evaluate() : fitter.optimise();
  return result;
}

Matrix<double> fit_each_start(const FitProblem& problem, const FitSettings& settings) {
  const Predictor predictor(problem, settings.tolerances.absolute, settings.stepping);
  const Likelihood likelihood(predictor, natural_scales(predictor), true);
  Matrix<double> rows;
  for (const StartResult& start : search_for_optima(likelihood, settings.search).starts) {
    rows.push_back({static_cast<double>(start.number + 1), start.value});
    std::ranges::copy(likelihood.values(start.at), std::back_inserter(rows.back()));
  }
  return rows;
}

}  // namespace rxn
