#include "runtime/analysis/cycles/cycle.hpp"

namespace rxn {

double extreme_near(const std::vector<double>& times, const std::vector<double>& values, std::size_t at) {
  const std::size_t last = values.size() - 1;
  const std::size_t before = at == 0 ? last - 1 : at - 1;
  const std::size_t after = at == last ? 1 : at + 1;
  const double early = times[before + 1] - times[before];
  const double late = times[after] - times[after - 1];
  const double rise = (values[at] - values[before]) / early;
  const double bend = ((values[after] - values[at]) / late - rise) / (early + late);
  const double slope = rise + bend * early;
  const double gain = -slope * slope / (4 * bend);
  // At a jump or a corner it is no parabola.
  const double plausible =
      std::min(std::abs(values[at] - values[before]) + std::abs(values[at] - values[after]), std::abs(values[at]) / 2);
  return std::abs(gain) < plausible ? values[at] + gain : values[at];
}

Cycle cycle_along(const Trajectory& turn, const ReducedModel& model, std::span<const double> parameters) {
  Cycle cycle{.period = turn.times.back(), .course = {turn.times, Matrix<double>(model.sinks.size())}};
  std::vector<double> excess(model.size());
  for (std::size_t i = 0; i < model.size(); ++i) {
    if (model.turns[i] > 0) excess[i] = model.turns[i] * std::round(turn.range(i).middle() / model.turns[i]);
  }
  std::vector<double> point(model.size());
  for (std::size_t sample = 0; sample < turn.times.size(); ++sample) {
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = turn.columns[i][sample] - excess[i];
    const std::vector<double> state = model.state_at(point, parameters);
    for (std::size_t i = 0; i < state.size(); ++i) cycle.course.columns[i].push_back(state[i]);
  }
  for (const std::vector<double>& column : cycle.course.columns) {
    const auto [least, greatest] = std::ranges::minmax_element(column);
    cycle.ranges.emplace_back(*least, *greatest);
    if (model.is_continuous && column.size() > 2) {
      cycle.ranges.back() = {extreme_near(turn.times, column, least - column.begin()),
                             extreme_near(turn.times, column, greatest - column.begin())};
    }
  }
  for (std::size_t i = 0; i < model.size(); ++i) {
    const double half = model.turns[i] / 2;
    if (half > 0 && std::abs(turn.columns[i].back() - turn.columns[i].front()) > half)
      cycle.ranges[model.independent[i]] = {-half, half};
  }
  return cycle;
}

Cycle cycle_on(const Loop& loop, const Field& field, std::size_t fewest_samples) {
  const std::size_t samples = std::max<std::size_t>(3, fewest_samples / loop.intervals());
  std::vector<Scheme::Weights> weights;
  for (std::size_t j = 0; j < samples; ++j)
    weights.push_back(Scheme::gauss().value_at(static_cast<double>(j) / static_cast<double>(samples)));
  Trajectory turn{{}, Matrix<double>(loop.size())};
  std::vector<double> point(loop.size());
  double time = 0;
  for (std::size_t k = 0; k < loop.intervals(); time += loop.durations[k++]) {
    for (std::size_t j = 0; j < samples; ++j) {
      loop.combine(loop.values, k, weights[j], point.data());
      turn.times.push_back(time + loop.durations[k] * static_cast<double>(j) / static_cast<double>(samples));
      for (std::size_t i = 0; i < point.size(); ++i) turn.columns[i].push_back(decoded(field.chart[i], point[i]));
    }
  }
  turn.times.push_back(time);
  for (std::size_t i = 0; i < point.size(); ++i) turn.columns[i].push_back(turn.columns[i].front() + loop.shift[i]);
  Cycle cycle = cycle_along(turn, field.model, field.parameters_at(loop.parameter));
  remove_rounding(cycle, field.model, field.chart, field.sizes);
  return cycle;
}

void remove_rounding(Cycle& cycle, const ReducedModel& model, const Chart& chart, std::span<const double> sizes) {
  constexpr double rounding = 1e-10;
  for (std::size_t i = 0; i < model.size(); ++i) {
    Interval& range = cycle.ranges[model.independent[i]];
    if (chart[i] == Coding::plain && range.magnitude() < rounding * sizes[i]) range = 0;
  }
}

bool are_alike(const Cycle& a, const Cycle& b, double share) {
  const double widest = std::ranges::max(a.ranges, {}, &Interval::width).width();
  const auto agree = [&](Interval x, Interval y) {
    const double size = x.width() + y.width() + 1e-2 * x.magnitude() + 1e-9 * widest;
    return std::abs(x.low - y.low) + std::abs(x.high - y.high) <= share * size;
  };
  // Locked phases have the same period and ranges whether they attract or repel.
  const auto growth = [](const Cycle& cycle) {
    constexpr double clear = 0.05;
    const auto& logarithms = cycle.multipliers.logarithms;
    return logarithms.empty() || std::abs(logarithms[0].real()) < clear + cycle.multipliers.error
               ? 0
               : logarithms[0].real();
  };
  return growth(a) * growth(b) >= 0 && std::abs(a.period - b.period) <= share * a.period &&
         std::ranges::equal(a.ranges, b.ranges, agree);
}

}  // namespace rxn
