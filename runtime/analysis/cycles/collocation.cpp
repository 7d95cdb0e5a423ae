#include "runtime/analysis/cycles/collocation.hpp"

#include <numeric>

namespace rxn {
namespace {

/// The unknowns beside the mesh points: the logarithm of the period, and the parameter.
constexpr std::size_t globals = 2;
/// The right sides: Newton's step, and the tangent.
constexpr std::size_t sides = 2;
constexpr std::size_t stage_count = Loop::nodes - 1;

/// Makes the lower row's entry in the column zero (Givens).
void rotate(double* upper, double* lower, std::size_t column, std::size_t width) {
  if (lower[column] == 0) return;
  const double inverse = 1 / std::sqrt(upper[column] * upper[column] + lower[column] * lower[column]);
  const double cosine = upper[column] * inverse;
  const double sine = lower[column] * inverse;
  for (std::size_t j = column; j < width; ++j) {
    const double kept = cosine * upper[j] + sine * lower[j];
    lower[j] = cosine * lower[j] - sine * upper[j];
    upper[j] = kept;
  }
}

}  // namespace

void Collocation::condense_interval(const Loop& loop, std::size_t interval, const std::vector<double>& units) {
  const Scheme& scheme = Scheme::gauss();
  const std::size_t n = loop.size();
  const std::size_t rows = stage_count * n;
  const std::size_t columns = n + globals + 1;
  const double duration = loop.durations[interval];
  work_.assign(rows * (rows + columns), 0);
  const double* first = &loop.values[loop.offset(interval)];
  const double begin =
      field.forcing_period > 0
          ? std::accumulate(loop.durations.begin(), loop.durations.begin() + static_cast<std::ptrdiff_t>(interval), 0.0)
          : 0;
  for (std::size_t stage = 0; stage < stage_count; ++stage) {
    const Scheme::Weights& slope = scheme.slopes[stage + 1];
    field.evaluate(begin + scheme.nodes[stage + 1] * duration, first + (stage + 1) * n, loop.parameter);
    for (std::size_t i = 0; i < n; ++i) {
      double* row = &work_[(stage * n + i) * (rows + columns)];
      for (std::size_t l = 0; l < stage_count; ++l) row[l * n + i] = slope[l + 1];
      row[rows + i] = -slope[0];
      // An absent species is made to decay, so that it stays zero even where it could invade.
      if (field.chart[i] == Coding::absent) {
        row[stage * n + i] += 1;
        continue;
      }
      const double factor = duration / units[i];
      for (std::size_t j = 0; j < n; ++j) row[stage * n + j] -= factor * field.jacobian[i * n + j] * units[j];
      row[rows + n] = factor * field.rates[i];
      row[rows + n + 1] = factor * field.by_parameter[i] * scale.parameter;
      double rise = 0;
      for (std::size_t l = 1; l < Loop::nodes; ++l) rise += slope[l] * (first[l * n + i] - first[i]);
      row[rows + n + 2] = row[rows + n] - rise / units[i];
    }
  }
  solve_in_place(work_.data(), rows, rows + columns);
  double* stages = &stages_[interval * rows * columns];
  for (std::size_t r = 0; r < rows; ++r)
    std::copy_n(&work_[r * (rows + columns) + rows], columns, stages + r * columns);
  const bool is_last = interval + 1 == loop.intervals();
  const double* next = &loop.values[is_last ? 0 : loop.offset(interval + 1)];
  for (std::size_t i = 0; i < n; ++i) {
    double* end = &ends_[(interval * n + i) * columns];
    double gap = first[i] - next[i] - (is_last ? loop.shift[i] : 0);
    end[i] = scheme.end[0];
    for (std::size_t stage = 0; stage < stage_count; ++stage) {
      gap += scheme.end[stage + 1] * (first[(stage + 1) * n + i] - first[i]);
      for (std::size_t c = 0; c < columns; ++c) end[c] += scheme.end[stage + 1] * stages[(stage * n + i) * columns + c];
    }
    end[columns - 1] += gap / units[i];
  }
}

void Collocation::condense(const Loop& loop, const LoopMetric& metric, const LoopChange* normal, double noise) {
  const std::size_t n = loop.size();
  const std::size_t count = loop.intervals();
  const std::size_t columns = n + globals + 1;
  const auto size = static_cast<double>(n);
  budget.spend(static_cast<double>(count) * (40 + 4 * field.cost() + 10 * size * size + 2.5 * size * size * size));
  stages_.resize(count * stage_count * n * columns);
  ends_.assign(count * n * columns, 0);
  for (auto& border : borders_) border.assign(count * n + globals + 1, 0);
  const bool is_forced = field.forcing_period > 0;
  if (is_forced) borders_[0][count * n] = 1;
  borders_[1][count * n + 1] = normal == nullptr ? 1 : metric.parameter_weight * normal->parameter * scale.parameter;
  for (std::size_t k = 0; k < count; ++k) {
    condense_interval(loop, k, metric.units);
    if (normal != nullptr) borders_[1][count * n] += metric.stretch_weight * normal->stretches[k];
    for (std::size_t r = 0; r < stage_count * n; ++r) {
      const std::size_t entry = loop.offset(k, 1) + r;
      const double weight = metric.weight(r / n + 1, r % n) * metric.units[r % n];
      const std::array factors{is_forced ? 0 : weight * metric.velocities[entry] * loop.durations[k],
                               normal == nullptr ? 0 : weight * normal->values[entry]};
      const double* stage = &stages_[(k * stage_count * n + r) * columns];
      for (std::size_t b = 0; b < borders_.size(); ++b) {
        for (std::size_t c = 0; c < columns; ++c) borders_[b][(c < n ? k : count - 1) * n + c] += factors[b] * stage[c];
      }
    }
    for (std::size_t i = 0; i < n && noise != 0; ++i) {
      // Irregular, so that no symmetry of the loop survives it.
      const auto place = static_cast<double>(k * n + i + 1);
      if (field.chart[i] != Coding::absent) ends_[(k * n + i + 1) * columns - 1] += noise * std::sin(place * place);
    }
  }
  eliminate(count);
}

// A row has entries on the present mesh point, the next, the first, the globals and the right sides. The first n rows
// are what the earlier intervals leave, the next n the present interval's, and the last two the borders.
void Collocation::eliminate(std::size_t intervals) {
  const std::size_t n = field.size();
  const std::size_t columns = n + globals + 1;
  const std::size_t width = 3 * n + globals + sides;
  work_.assign((2 * n + borders_.size()) * width, 0);
  const auto row = [&](std::size_t r) { return &work_[r * width]; };
  const auto load_interval = [&](std::size_t k) {
    for (std::size_t i = 0; i < n; ++i) {
      const double* end = &ends_[(k * n + i) * columns];
      double* target = row(n + i);
      std::fill_n(target, width, 0);
      for (std::size_t j = 0; j < n; ++j) target[(k == 0 ? 2 * n : 0) + j] = -end[j];
      target[n + i] = 1;
      for (std::size_t g = 0; g < globals; ++g) target[3 * n + g] = -end[n + g];
      target[3 * n + globals] = end[n + globals];
    }
  };
  for (std::size_t b = 0; b < borders_.size(); ++b) {
    std::copy_n(borders_[b].begin(), n, row(2 * n + b) + 2 * n);
    std::copy_n(&borders_[b][intervals * n], globals, row(2 * n + b) + 3 * n);
    row(2 * n + b)[3 * n + globals] = -borders_[b].back();
  }
  row(2 * n + 1)[width - 1] = 1;
  pivots_.resize(intervals * n * width);
  for (std::size_t k = 0; k < intervals; ++k) {
    load_interval(k);
    for (std::size_t b = 0; b < borders_.size() && k > 0; ++b) {
      for (std::size_t j = 0; j < n; ++j) row(2 * n + b)[j] += borders_[b][k * n + j];
    }
    for (std::size_t j = 0; j < n && k > 0; ++j) {
      for (std::size_t r = j + 1; r < 2 * n; ++r) rotate(row(j), row(r), j, width);
      for (std::size_t r = 2 * n; r < 2 * n + borders_.size(); ++r) {
        const double factor = row(r)[j] / row(j)[j];
        for (std::size_t c = j; c < width; ++c) row(r)[c] -= factor * row(j)[c];
      }
    }
    std::copy_n(row(0), n * width, &pivots_[k * n * width]);
    for (std::size_t r = n; r < 2 * n + borders_.size(); ++r) {
      std::copy_n(row(r) + n, n, row(r));
      std::fill_n(row(r) + n, n, 0);
    }
    std::copy_n(row(n), n * width, row(0));
  }
  // The last mesh point is the first.
  last_.clear();
  for (std::size_t r = n; r < 2 * n + borders_.size(); ++r) {
    for (std::size_t j = 0; j < n; ++j) row(r)[2 * n + j] += row(r)[j];
    double largest = 0;
    for (std::size_t c = 2 * n; c < 3 * n + globals; ++c) largest = std::max(largest, std::abs(row(r)[c]));
    for (std::size_t c = 2 * n; c < width; ++c) last_.push_back(row(r)[c] / largest);
  }
  solve_in_place(last_.data(), n + globals, n + globals + sides);
}

LoopChange Collocation::back_substitute(const Loop& loop, const LoopMetric& metric, std::size_t side) const {
  const std::size_t n = loop.size();
  const std::size_t columns = n + globals + 1;
  const std::size_t width = 3 * n + globals + sides;
  // As in a row: the present mesh point, the next, the first, and the globals.
  std::vector<double> known(3 * n + globals);
  for (std::size_t r = 0; r < n + globals; ++r)
    known[2 * n + r] = last_[r * (n + globals + sides) + n + globals + side];
  std::copy_n(&known[2 * n], n, known.begin());
  LoopChange change{std::vector<double>(loop.values.size()), std::vector<double>(loop.intervals(), known[3 * n]),
                    known[3 * n + 1] * scale.parameter};
  for (std::size_t k = loop.intervals(); k-- > 0;) {
    std::copy_n(known.begin(), n, &known[n]);
    if (k == 0) std::copy_n(&known[2 * n], n, known.begin());
    for (std::size_t j = n; k > 0 && j-- > 0;) {
      const double* row = &pivots_[(k * n + j) * width];
      known[j] =
          (row[known.size() + side] - std::inner_product(row + j + 1, row + known.size(), &known[j + 1], 0.0)) / row[j];
    }
    double* values = &change.values[loop.offset(k)];
    std::copy_n(known.begin(), n, values);
    for (std::size_t r = 0; r < stage_count * n; ++r) {
      const double* stage = &stages_[(k * stage_count * n + r) * columns];
      values[n + r] = std::inner_product(stage, stage + n, known.begin(), side == 0 ? stage[n + globals] : 0) +
                      stage[n] * known[3 * n] + stage[n + 1] * known[3 * n + 1];
    }
    for (std::size_t j = 0; j < Loop::nodes; ++j) {
      for (std::size_t i = 0; i < n; ++i) values[j * n + i] *= field.chart[i] == Coding::absent ? 0 : metric.units[i];
    }
  }
  metric.slide_mesh(change);
  return change;
}

std::optional<SolvedLoop> Collocation::solve(Loop guess, const LoopChange* normal, int most_iterations) {
  // Newton's method squares the error, so what is left after such a step is far below the mesh's.
  constexpr double converged = 2e-6, longest_step = 0.3;
  double previous = Interval::infinity;
  for (int iteration = 1; iteration <= most_iterations; ++iteration) {
    const LoopMetric lengths = metric(guess);
    condense(guess, lengths, normal, 0);
    const LoopChange step = back_substitute(guess, lengths, 0);
    const double length = lengths.length(step);
    // A predictor's correction must shrink from the first.
    if (!std::isfinite(length) || (most_iterations < patient && length > std::min(previous, longest_step))) break;
    previous = length;
    Loop next = guess.moved(step, std::min(1.0, longest_step / length));
    if (normal == nullptr) next.parameter = guess.parameter;
    if (length < converged) {
      LoopChange tangent = back_substitute(guess, lengths, 1);
      tangent.scale(1 / lengths.length(tangent));
      return SolvedLoop{std::move(next), std::move(tangent), iteration};
    }
    guess = std::move(next);
  }
  return std::nullopt;
}

bool Collocation::adapt(SolvedLoop& solved, double tolerance) const {
  std::vector<double> least;
  // A defect falls only as fast as the interval at a corner, and then one halving after another must find the place.
  constexpr double defect_per_error = 100, most_parts = 3;
  budget.spend(7 * field.cost() * static_cast<double>(solved.loop.intervals()));
  for (const double defect : slope_defects(solved.loop, field))
    least.push_back(std::min(most_parts, std::pow(defect / (defect_per_error * tolerance), 0.2)));
  const std::vector<double> needed = intervals_needed(solved.loop, error_units(solved.loop, field), tolerance, least);
  constexpr double too_coarse = 1.3, wasteful = 0.7, few_intervals = 16;
  const auto count = static_cast<double>(needed.size());
  const bool is_wasteful =
      count > few_intervals && std::accumulate(needed.begin(), needed.end(), 0.0) < wasteful * count;
  if (std::ranges::max(needed) < too_coarse && !is_wasteful) return false;
  solved.loop = remeshed(solved.loop, needed, &solved.tangent);
  const LoopMetric lengths = metric(solved.loop);
  lengths.slide_mesh(solved.tangent);
  solved.tangent.scale(1 / lengths.length(solved.tangent));
  return true;
}

std::optional<SolvedLoop> Collocation::solve_adaptively(Loop guess, double tolerance) {
  constexpr int most_meshes = 6;
  std::optional<SolvedLoop> solved = solve(std::move(guess), nullptr, patient);
  for (int round = 0; solved && round < most_meshes && adapt(*solved, tolerance); ++round)
    solved = solve(std::move(solved->loop), nullptr, patient);
  return solved;
}

std::optional<LoopChange> Collocation::crossing_direction(const Loop& loop, const LoopChange* normal) {
  const LoopMetric lengths = metric(loop);
  condense(loop, lengths, normal, 1);
  LoopChange direction = back_substitute(loop, lengths, 0);
  const double length = lengths.length(direction);
  if (!std::isnormal(length)) return std::nullopt;
  direction.scale(1 / length);
  return direction;
}

}  // namespace rxn
