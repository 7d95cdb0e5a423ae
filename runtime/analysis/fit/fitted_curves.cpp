#include "runtime/analysis/fit/fitted_curves.hpp"

#include <numeric>
#include <set>

#include "runtime/analysis/fit/profile.hpp"

namespace rxn {
namespace {

/// An amount's band is taken on the logarithm where it would otherwise reach zero.
Interval band_about(double value, double half_width, bool is_positive) {
  if (!is_positive || value <= 0) return {value - half_width, value + half_width};
  return {value * std::exp(-half_width / value), value + half_width};
}

}  // namespace

std::vector<FittedCurve> trace_curves(const Likelihood& likelihood, const Score& score,
                                      std::span<const double> unknowns, const Stage& stage) {
  constexpr double widest_variance = 1e6, fewest_times = 300, times_in_a_half_turn = 20, most_times = 4000;
  const FitProblem& problem = likelihood.problem;
  const bool has_band = !score.gradient.empty();
  const std::vector<double> units = has_band ? likelihood.units(unknowns) : std::vector<double>();
  const Matrix<double> spread =
      has_band ? covariance(score, inner_coordinates(likelihood, score.at), widest_variance) : Matrix<double>();
  const auto count = static_cast<std::size_t>(
      std::clamp(times_in_a_half_turn * score.prediction.half_turns, fewest_times, most_times));
  std::vector<FittedCurve> curves;
  for (std::size_t e = 0; e < problem.experiments.size(); ++e) {
    std::set<std::size_t> observables;
    std::set<double> times;
    for (const Measurement& each : problem.experiments[e].measurements) {
      if (std::isinf(each.time)) continue;
      observables.insert(problem.first_alike(each.observable));
      if (times.size() >= count) times.erase(std::prev(times.end()));
      times.insert(each.time);
    }
    if (times.empty()) continue;
    // Evenly spaced, and also evenly in the logarithm, for data that are.
    const double last = *times.rbegin();
    const double first = last > 0 ? *times.upper_bound(0) : 0;
    for (std::size_t k = 0; k < count && last > 0; ++k) {
      const double share = static_cast<double>(k) / static_cast<double>(count);
      times.insert({share * last, first * std::pow(last / first, share)});
    }
    std::vector<Measurement> wanted;
    for (const double time : times) {
      for (const std::size_t observable : observables) wanted.push_back({observable, time, 0, {}});
    }
    Prediction prediction;
    likelihood.predictor.predict(e, wanted, unknowns, units, stage, prediction);
    for (const std::size_t observable : observables) curves.push_back({observable, e});
    for (std::size_t m = 0; m < wanted.size() && prediction.problem.empty(); ++m) {
      FittedCurve& curve = curves[curves.size() - observables.size() + m % observables.size()];
      curve.times.push_back(wanted[m].time);
      curve.values.push_back(prediction.values[m]);
      if (!has_band) continue;
      const auto slopes = std::span(prediction.slopes).subspan(m * units.size(), units.size());
      double variance = 0;
      for (std::size_t j = 0; j < slopes.size(); ++j)
        variance += slopes[j] * std::inner_product(slopes.begin(), slopes.end(), spread[j].begin(), 0.0);
      const auto species = likelihood.predictor.measured_species[curve.observable];
      const bool is_positive =
          (species && likelihood.predictor.kernel.non_negative[*species]) ||
          problem.observables[curve.observable].noise.transformation != Noise::Transformation::none;
      curve.band.push_back(
          band_about(prediction.values[m], std::sqrt(interval_deviance * std::max(variance, 0.0)), is_positive));
    }
  }
  return curves;
}

}  // namespace rxn
