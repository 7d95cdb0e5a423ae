#include "runtime/analysis/fit/likelihood.hpp"

#include <numbers>

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

using Distribution = Noise::Distribution;
using Transformation = Noise::Transformation;

/// It stands for a model's value that is not positive, where the noise needs one that is.
constexpr double least_positive = 1e-200;

Distribution distribution_in(const Stage& stage, Noise noise) {
  return stage.is_robust && noise.distribution == Distribution::normal ? Distribution::laplace : noise.distribution;
}

double transformed(double value, Transformation transformation) {
  if (transformation == Transformation::none) return value;
  return transformation == Transformation::log ? std::log(value) : std::log10(value);
}

/// The slope of `transformed`.
double stretch(double value, Transformation transformation) {
  if (transformation == Transformation::none) return 1;
  return 1 / (transformation == Transformation::log ? value : value * std::numbers::ln10);
}

/// std::lgamma sets a global variable, which threads must not share.
double log_factorial(double count) {
  constexpr double largest_direct = 170;
  if (count <= largest_direct) return std::log(std::tgamma(count + 1));
  return count * std::log(count) - count + std::log(2 * std::numbers::pi * count) / 2 + 1 / (12 * count);
}

double constant_term(double value, Noise noise) {
  if (noise.distribution == Distribution::poisson)
    return log_factorial(value) + (value > 0 ? value * (1 - std::log(value)) : 0);
  return (noise.distribution == Distribution::normal ? std::log(2 * std::numbers::pi) / 2 : std::numbers::ln2) -
         std::log(stretch(value, noise.transformation));
}

/// One measurement's share of the score. In the model's value m and the spread s, its gradient is
/// `by_value`·∇m + `by_spread`·∇s, and its information the square of `row_by_value`·∇m + `row_by_spread`·∇s.
struct Contribution {
  double residual, value, by_value, row_by_value, by_spread = 0, row_by_spread = 0;
};

Contribution of_count(double count, double mean) {
  const double excess = count > 0 ? (mean - count) / count : 0;
  // Near the count, the logarithm of the ratio would lose the digits that matter.
  const double logarithm = std::abs(excess) < 0.5 ? std::log1p(excess) : std::log(mean / count);
  const double half_deviance = count > 0 ? std::max(0.0, count * (excess - logarithm)) : mean;
  const double size = std::sqrt(2 * half_deviance);
  constexpr double hardly = 1e-4;
  return {std::copysign(size, count - mean), half_deviance, 1 - count / mean,
          size > hardly ? std::abs(1 - count / mean) / size : 1 / std::sqrt(std::max(mean, hardly))};
}

Contribution of_deviation(double deviation, double spread, Distribution distribution, double slope) {
  const double residual = deviation / spread;
  // Laplace's corner is met by reweighted least squares.
  constexpr double corner = 1e-3;
  const bool is_normal = distribution == Distribution::normal;
  const double weight = is_normal ? 1 : 1 / std::max(std::abs(residual), corner);
  return {residual,
          std::log(spread) + (is_normal ? residual * residual / 2 : std::abs(residual)),
          -weight * residual * slope / spread,
          std::sqrt(weight) * slope / spread,
          (1 - weight * residual * residual) / spread,
          std::sqrt(weight) * residual / spread};
}

void add_square(Matrix<double>& information, std::span<const double> row) {
  for (std::size_t a = 0; a < row.size(); ++a) {
    for (std::size_t b = 0; b <= a && row[a] != 0; ++b) information[a][b] += row[a] * row[b];
  }
}

void add_slopes(Score& score, std::size_t measurement, const Contribution& part, std::vector<double>& row) {
  const std::size_t count = row.size();
  const auto of_value = std::span(score.prediction.slopes).subspan(measurement * count, count);
  const auto of_spread = std::span(score.prediction.spread_slopes).subspan(measurement * count, count);
  for (std::size_t j = 0; j < count; ++j) {
    score.gradient[j] += part.by_value * of_value[j] + part.by_spread * of_spread[j];
    row[j] = part.row_by_value * of_value[j] + part.row_by_spread * of_spread[j];
  }
  add_square(score.information, row);
  if (std::ranges::all_of(of_spread, [](double slope) { return slope == 0; })) return;
  for (std::size_t j = 0; j < count; ++j) row[j] = of_spread[j] / score.prediction.spreads[measurement];
  add_square(score.information, row);
}

}  // namespace

Likelihood::Likelihood(const Predictor& source, NaturalScales natural, bool concentrates)
    : predictor(source), problem(source.problem), scales(std::move(natural)) {
  constexpr double far = 1e13;
  for (std::size_t j = 0; j < problem.unknowns.size(); ++j) box.push_back(reach(j, scales.values[j], far));
  for (const Measurement& each : predictor.measurements) {
    const Noise noise = problem.observables[each.observable].noise;
    targets_.push_back(transformed(each.value, noise.transformation));
    constants_.push_back(constant_term(each.value, noise));
  }
  group_spreads(concentrates);
}

Interval Likelihood::reach(std::size_t unknown, double value, double factor) const {
  const Unknown& own = problem.unknowns[unknown];
  Interval sizes = hull(hull(scales.values[unknown], value), scales.sizes[unknown]);
  if (!own.is_logarithmic || own.start > 0) sizes = hull(sizes, own.start);
  sizes = own.is_logarithmic ? Interval(sizes.low / factor, sizes.high * factor)
                             : Interval(-factor, factor) * sizes.magnitude();
  return {coordinate(unknown, own.has_floor() ? own.bounds.low : sizes.low),
          coordinate(unknown, std::isfinite(own.bounds.high) ? own.bounds.high : sizes.high)};
}

void Likelihood::group_spreads(bool concentrates) {
  const auto is_only_a_spread = [&](std::size_t j, Distribution distribution) {
    const Expr& symbol = problem.unknowns[j].symbol;
    return !predictor.has_further_effects(j) && std::ranges::all_of(problem.observables, [&](const Observable& each) {
      return !contains(each.value, symbol) && (each.spread == symbol ? each.noise.distribution == distribution
                                                                     : !contains(each.spread.value_or(0), symbol));
    });
  };
  std::vector<std::optional<std::size_t>> group_of;
  for (const Observable& observable : problem.observables) {
    const auto found = std::ranges::find(problem.unknowns, observable.spread.value_or(0), &Unknown::symbol);
    const auto unknown =
        found != problem.unknowns.end() ? std::optional<std::size_t>(found - problem.unknowns.begin()) : std::nullopt;
    auto group = std::ranges::find(groups_, unknown, &SpreadGroup::unknown);
    const bool is_shared = !observable.spread && observable.noise.distribution != Distribution::poisson;
    const bool is_own = concentrates && unknown &&
                        (group != groups_.end() || is_only_a_spread(*unknown, observable.noise.distribution));
    if ((is_shared || is_own) && group == groups_.end()) group = groups_.insert(group, {unknown});
    group_of.push_back(is_shared || is_own ? std::optional<std::size_t>(group - groups_.begin()) : std::nullopt);
  }
  for (std::size_t m = 0; m < targets_.size(); ++m) {
    const Measurement& each = predictor.measurements[m];
    const std::optional<std::size_t> number = group_of[each.observable];
    if (!number) continue;
    SpreadGroup& group = groups_[*number];
    group.measurements.push_back(m);
    const double unit =
        std::abs(each.value) * stretch(each.value, problem.observables[each.observable].noise.transformation);
    group.error_unit += (unit - group.error_unit) / static_cast<double>(group.measurements.size());
  }
}

bool Likelihood::is_concentrated(std::size_t unknown) const {
  return std::ranges::any_of(groups_, [&](const SpreadGroup& group) { return group.unknown == unknown; });
}

double Likelihood::coordinate(std::size_t unknown, double value) const {
  return problem.unknowns[unknown].is_logarithmic ? std::log(std::max(value, 0.0)) : value / scales.sizes[unknown];
}

double Likelihood::value(std::size_t unknown, double coordinate) const {
  const Unknown& own = problem.unknowns[unknown];
  // A bound must come back without rounding.
  if (coordinate <= this->coordinate(unknown, own.bounds.low)) return own.bounds.low;
  if (coordinate >= this->coordinate(unknown, own.bounds.high)) return own.bounds.high;
  return own.is_logarithmic ? std::exp(coordinate) : coordinate * scales.sizes[unknown];
}

Position Likelihood::coordinates(std::span<const double> values) const {
  Position point;
  for (std::size_t j = 0; j < size(); ++j)
    point.push_back(std::clamp(coordinate(j, values[j]), box[j].low, box[j].high));
  return point;
}

std::vector<double> Likelihood::values(const Position& point) const {
  std::vector<double> all;
  for (std::size_t j = 0; j < size(); ++j) all.push_back(value(j, point[j]));
  return all;
}

std::vector<double> Likelihood::units(std::span<const double> values) const {
  std::vector<double> all;
  for (std::size_t j = 0; j < size(); ++j)
    all.push_back(problem.unknowns[j].is_logarithmic ? values[j] : scales.sizes[j]);
  return all;
}

Score Likelihood::score(Position point, const Stage& stage, std::optional<std::size_t> held) const {
  const std::vector<double> unknowns = values(point);
  return score(std::move(point), predictor.predict(unknowns, units(unknowns), stage), stage, held);
}

/// The residuals are not yet divided by the spreads.
void Likelihood::concentrate(Score& score, const Stage& stage, std::optional<std::size_t> held) const {
  // A spread below the runs' own error would let that error steer the search.
  constexpr double error_in_tolerances = 10;
  for (const SpreadGroup& group : groups_) {
    if (group.unknown && group.unknown == held) continue;
    const std::size_t observable = predictor.measurements[group.measurements.front()].observable;
    const double power = distribution_in(stage, problem.observables[observable].noise) == Distribution::normal ? 2 : 1;
    double total = 0;
    double count = 0;
    for (const std::size_t m : group.measurements) {
      total += std::abs(score.residuals[m]) * (power == 2 ? std::abs(score.residuals[m]) : 1);
      count += stage.counts(predictor.measurements[m]) ? 1 : 0;
    }
    const double floor = error_in_tolerances * stage.tolerance * (group.error_unit > 0 ? group.error_unit : 1);
    double spread = std::max(std::pow(total / std::max(count, 1.0), 1 / power), floor);
    if (const auto j = group.unknown) {
      score.at[*j] = std::clamp(coordinate(*j, spread), box[*j].low, box[*j].high);
      spread = value(*j, score.at[*j]);
    } else {
      score.shared_spread = spread;
      score.is_exact = spread == floor;
    }
    for (const std::size_t m : group.measurements) {
      score.prediction.spreads[m] = spread;
      if (group.unknown && !score.prediction.slopes.empty())
        score.prediction.spread_slopes[m * size() + *group.unknown] =
            problem.unknowns[*group.unknown].is_logarithmic ? spread : scales.sizes[*group.unknown];
    }
  }
}

Score Likelihood::score(Position point, Prediction prediction, const Stage& stage,
                        std::optional<std::size_t> held) const {
  Score score{.at = std::move(point), .prediction = std::move(prediction)};
  if (!score.prediction.problem.empty()) return score;
  const std::vector<Measurement>& measurements = predictor.measurements;
  std::vector<double> means = score.prediction.values;
  score.residuals.resize(means.size());
  for (std::size_t m = 0; m < means.size(); ++m) {
    if (!stage.counts(measurements[m])) continue;
    const Noise noise = problem.observables[measurements[m].observable].noise;
    if ((noise.transformation != Transformation::none || noise.distribution == Distribution::poisson) &&
        means[m] < least_positive) {
      if (measurements[m].value > 0 && !score.impossible) score.impossible = m;
      means[m] = least_positive;
    }
    score.residuals[m] = targets_[m] - transformed(means[m], noise.transformation);
    score.sum_of_squares += score.residuals[m] * score.residuals[m];
  }
  if (!std::isfinite(score.sum_of_squares)) {
    score.prediction.problem = "a measured quantity is undefined or too large";
    return score;
  }
  concentrate(score, stage, held);
  std::vector<double> row(score.prediction.slopes.empty() ? 0 : size());
  score.gradient = row;
  score.information.assign(row.size(), row);
  double total = 0;
  for (std::size_t m = 0; m < means.size(); ++m) {
    if (!stage.counts(measurements[m])) continue;
    const Noise noise = problem.observables[measurements[m].observable].noise;
    Contribution part = noise.distribution == Distribution::poisson
                            ? of_count(targets_[m], means[m])
                            : of_deviation(score.residuals[m], score.prediction.spreads[m],
                                           distribution_in(stage, noise), stretch(means[m], noise.transformation));
    if (means[m] != score.prediction.values[m] && measurements[m].value > 0) part.by_value = part.row_by_value = 0;
    score.residuals[m] = part.residual;
    total += constants_[m] + part.value;
    if (!row.empty()) add_slopes(score, m, part, row);
  }
  double size_of_slopes = 0;
  for (std::size_t a = 0; a < row.size(); ++a) {
    size_of_slopes += std::abs(score.gradient[a]) + score.information[a][a];
    for (std::size_t b = 0; b < a; ++b) score.information[b][a] = score.information[a][b];
  }
  score.prediction.work += static_cast<double>(means.size() * (50 + row.size() * row.size()));
  if (std::isfinite(total + size_of_slopes)) {
    score.value = total;
  } else {
    score.prediction.problem = "a spread is not positive, or a slope is not finite";
  }
  return score;
}

}  // namespace rxn
