#include "runtime/analysis/cycles/loop_metric.hpp"

namespace rxn {
namespace {

/// Solves a symmetric, positive definite system in which row k joins k to k ± 1 round a ring. `links[k]` joins k and
/// k + 1.
std::vector<double> solve_ring(std::vector<double> diagonal, const std::vector<double>& links,
                               std::vector<double> right) {
  const std::size_t last = diagonal.size() - 1;
  std::vector<double> to_last(last);
  to_last.front() += links[last];
  to_last.back() += links[last - 1];
  for (std::size_t k = 0; k < last; ++k) {
    if (k + 1 < last) {
      const double factor = links[k] / diagonal[k];
      diagonal[k + 1] -= factor * links[k];
      to_last[k + 1] -= factor * to_last[k];
      right[k + 1] -= factor * right[k];
    }
    diagonal[last] -= to_last[k] / diagonal[k] * to_last[k];
    right[last] -= to_last[k] / diagonal[k] * right[k];
  }
  right[last] /= diagonal[last];
  for (std::size_t k = last; k-- > 0;)
    right[k] = (right[k] - to_last[k] * right[last] - (k + 1 < last ? links[k] * right[k + 1] : 0)) / diagonal[k];
  return right;
}

}  // namespace

std::vector<double> error_units(const Loop& loop, const Field& field) {
  // A coordinate that does not swing is still known only to rounding. A response need not swing at all.
  constexpr double of_own_size = 1e-5, of_widest_swing = 1e-6, for_response = 1e-3;
  const std::vector<Interval> ranges = loop.ranges();
  const auto size_of = [&](std::size_t i) { return field.chart[i] == Coding::plain ? field.sizes[i] : 1; };
  double widest = 0;
  for (std::size_t i = 0; i < ranges.size(); ++i) widest = std::max(widest, ranges[i].width() / size_of(i));
  const double least_share = of_widest_swing * widest + (field.forcing_period > 0 ? for_response : 0);
  std::vector<double> units;
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const bool is_plain = field.chart[i] == Coding::plain;
    const double unit =
        ranges[i].width() + of_own_size * (is_plain ? ranges[i].magnitude() : 1) + least_share * size_of(i);
    units.push_back(is_plain ? unit : std::min(unit, 1.0));
    if (units.back() == 0 || field.chart[i] == Coding::absent) units.back() = 1;
  }
  return units;
}

bool can_have_parts(const Loop& loop, const Field& field, std::size_t parts) {
  const auto divides = [&](double whole, double unit) {
    return unit == 0 || std::lround(whole / unit) % static_cast<long>(parts) == 0;
  };
  return divides(loop.period(), field.forcing_period) && std::ranges::equal(loop.shift, field.model.turns, divides);
}

std::vector<double> slope_defects(const Loop& loop, Field& field) {
  const std::size_t n = loop.size();
  const std::vector<double> units = error_units(loop, field);
  const double moment = 1e-7 * field.forcing_period;
  std::vector<double> defects;
  std::vector<double> gaps(n), sizes(n), earlier(n);
  const auto add_end = [&](double time, std::size_t interval, double sign) {
    field.evaluate(time, &loop.values[loop.offset(interval)], loop.parameter);
    for (std::size_t i = 0; i < n; ++i) {
      gaps[i] += sign * field.rates[i];
      sizes[i] += std::abs(field.rates[i]);
    }
  };
  const auto trace = [&] {
    double total = 0;
    for (std::size_t i = 0; i < n; ++i) total += field.jacobian[i * (n + 1)];
    return total;
  };
  double time = 0;
  for (std::size_t k = 0; k < loop.intervals(); time += loop.durations[k++]) {
    std::ranges::fill(gaps, 0);
    // A rate that hardly moves the loop does not count.
    for (std::size_t i = 0; i < n; ++i) sizes[i] = 1e-3 * units[i] / loop.durations[k];
    add_end(time, k, 1);
    // A switch that is only half resolved shows in the trace, which the stages then fail to foretell at the start.
    double foretold = -trace(), traces = 0;
    add_end(time + loop.durations[k], (k + 1) % loop.intervals(), -1);
    for (std::size_t j = 1; j < Loop::nodes; ++j) {
      const double now = time + Scheme::gauss().nodes[j] * loop.durations[k];
      const double weight = gauss_weights[j] * loop.durations[k];
      if (moment > 0) field.evaluate(now - moment, &loop.values[loop.offset(k, j)], loop.parameter);
      earlier = field.rates;
      field.evaluate(now, &loop.values[loop.offset(k, j)], loop.parameter);
      foretold += Scheme::gauss().slopes[0][j] * Scheme::gauss().nodes[j] * trace();
      traces += weight * std::abs(trace());
      for (std::size_t i = 0; i < n; ++i) {
        if (moment > 0) gaps[i] += weight * (field.rates[i] - earlier[i]) / moment;
        for (std::size_t l = 0; l < n; ++l) {
          gaps[i] += weight * field.jacobian[i * n + l] * field.rates[l];
          // In a stiff model the rates at the mesh points carry the loop's own error, magnified.
          sizes[i] += weight * std::abs(field.jacobian[i * n + l]) *
                      (std::abs(field.rates[l]) + 0.1 * units[l] / loop.durations[k]);
        }
      }
    }
    constexpr double of_extrapolation = 0.01;
    double defect = of_extrapolation * loop.durations[k] * std::abs(foretold) / (1 + traces);
    for (std::size_t i = 0; i < n; ++i)
      defect = std::max(defect, field.chart[i] == Coding::absent ? 0 : std::abs(gaps[i]) / sizes[i]);
    defects.push_back(defect);
  }
  return defects;
}

LoopMetric::LoopMetric(const Loop& loop, const Field& field, const LoopScale& scale)
    : stretch_weight(0.1 / static_cast<double>(loop.intervals())),
      parameter_weight(1 / (scale.parameter * scale.parameter)),
      units(error_units(loop, field)),
      velocities(loop.velocities()),
      loop_(loop),
      is_pinned_(field.forcing_period > 0) {
  constexpr double share_of_size = 0.05;
  const std::vector<Interval> ranges = loop.ranges();
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const bool has_size = field.chart[i] == Coding::plain && !scale.sizes.empty();
    const double size = field.chart[i] == Coding::plain ? ranges[i].magnitude() + (has_size ? scale.sizes[i] : 0) : 1;
    units[i] = std::max(units[i], ranges[i].width()) + share_of_size * size;
    // An amount that is on its way out may fall by many factors of e in a step.
    constexpr double scarce = 0.1, share_of_depth = 0.7;
    if (field.chart[i] == Coding::logarithm && !scale.sizes.empty())
      units[i] += share_of_depth * std::max(0.0, std::log(scarce * scale.sizes[i]) - ranges[i].high);
    weights_.push_back(1 / (units[i] * units[i] * static_cast<double>(loop.intervals())));
  }
}

double LoopMetric::dot(const LoopChange& a, const LoopChange& b) const {
  double total = parameter_weight * a.parameter * b.parameter;
  for (std::size_t k = 0; k < loop_.intervals(); ++k) {
    total += stretch_weight * a.stretches[k] * b.stretches[k];
    for (std::size_t j = 1; j < Loop::nodes; ++j) {
      const std::size_t first = loop_.offset(k, j);
      for (std::size_t i = 0; i < loop_.size(); ++i) total += weight(j, i) * a.values[first + i] * b.values[first + i];
    }
  }
  return total;
}

// The unknowns are the delays of the mesh's points, and the delay is linear in between.
void LoopMetric::slide_mesh(LoopChange& change) const {
  if (is_pinned_) return;
  const std::size_t count = loop_.intervals();
  const Scheme::Weights& shares = Scheme::gauss().nodes;
  std::vector<double> diagonal(count);
  std::vector<double> links(count);
  std::vector<double> right(count);
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t next = (k + 1) % count;
    const double stiffness = stretch_weight / (loop_.durations[k] * loop_.durations[k]);
    const double pull = stretch_weight * change.stretches[k] / loop_.durations[k];
    diagonal[k] += stiffness;
    diagonal[next] += stiffness;
    links[k] -= stiffness;
    right[k] += pull;
    right[next] -= pull;
    for (std::size_t j = 1; j < Loop::nodes; ++j) {
      double speed_squared = 0;
      double along = 0;
      for (std::size_t i = 0, entry = loop_.offset(k, j); i < loop_.size(); ++i, ++entry) {
        speed_squared += weight(j, i) * velocities[entry] * velocities[entry];
        along += weight(j, i) * velocities[entry] * change.values[entry];
      }
      diagonal[k] += speed_squared * (1 - shares[j]) * (1 - shares[j]);
      diagonal[next] += speed_squared * shares[j] * shares[j];
      links[k] += speed_squared * shares[j] * (1 - shares[j]);
      right[k] -= along * (1 - shares[j]);
      right[next] -= along * shares[j];
    }
  }
  const std::vector<double> delays = solve_ring(std::move(diagonal), links, std::move(right));
  for (std::size_t k = 0; k < count; ++k) {
    const double gain = delays[(k + 1) % count] - delays[k];
    change.stretches[k] += gain / loop_.durations[k];
    for (std::size_t j = 0; j < Loop::nodes; ++j) {
      for (std::size_t entry = loop_.offset(k, j); entry < loop_.offset(k, j + 1); ++entry)
        change.values[entry] += (delays[k] + shares[j] * gain) * velocities[entry];
    }
  }
}

}  // namespace rxn
