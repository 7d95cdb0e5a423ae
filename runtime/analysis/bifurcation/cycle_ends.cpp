#include "runtime/analysis/bifurcation/cycle_ends.hpp"

#include <ranges>

#include "runtime/analysis/algebra/dense.hpp"

namespace rxn {
namespace {

/// An equilibrium is on the cycle within this share of the cycle's size.
constexpr double on_the_cycle = 0.03;

/// The latest sample whose period is shorter than the last one's by this factor.
const CycleSample* with_shorter_period(const CycleBranch& branch, double factor) {
  const auto found = std::find_if(branch.rbegin(), branch.rend(),
                                  [&](const CycleSample& each) { return each.period * factor < branch.back().period; });
  return found == branch.rend() ? nullptr : &*found;
}

CycleSample ended(CycleSample sample, CycleEvent event) {
  sample.event = event;
  return sample;
}

}  // namespace

double EndWatch::longest_step(const SolvedLoop& here) const {
  const Loop& loop = here.loop;
  if (collocation_.field.forcing_period > 0 || std::ranges::count(loop.shift, 0) < std::ssize(loop.shift))
    return Interval::infinity;
  const LoopMetric metric = collocation_.metric(loop);
  double squares = 0;
  double shrinking = 0;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    double mean = 0;
    for (std::size_t k = 0; k < loop.intervals(); ++k) mean += loop.values[loop.offset(k) + i];
    for (std::size_t k = 0; k < loop.intervals(); ++k) {
      const double away =
          (loop.values[loop.offset(k) + i] - mean / static_cast<double>(loop.intervals())) / metric.units[i];
      squares += away * away;
      shrinking -= away * here.tangent.values[loop.offset(k) + i] / metric.units[i];
    }
  }
  constexpr double most_lost = 0.6;
  return shrinking > 0 ? most_lost * squares / shrinking : Interval::infinity;
}

double EndWatch::swing(const Cycle& cycle) const {
  double largest = 0;
  for (std::size_t i = 0; i < collocation_.field.size(); ++i) {
    const Interval range = cycle.ranges[collocation_.field.model.independent[i]];
    const bool is_plain = collocation_.field.chart[i] != Coding::logarithm;
    largest = std::max(largest, range.width() / (range.magnitude() + (is_plain ? collocation_.scale.sizes[i] : 0)));
  }
  return largest;
}

double EndWatch::distance(const Cycle& cycle, std::span<const double> a, std::span<const double> b) const {
  const ReducedModel& model = collocation_.field.model;
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Interval range = cycle.ranges[model.independent[i]];
    const double gap = model.turns[i] > 0 ? std::remainder(a[i] - b[i], model.turns[i]) : a[i] - b[i];
    constexpr double rounding = 1e-6;
    largest = std::max(largest, std::abs(gap) / (range.width() + rounding * collocation_.scale.sizes[i]));
  }
  return largest;
}

std::optional<CycleSample> EndWatch::at_hopf_point(const CycleBranch& branch, bool is_stuck) const {
  constexpr double small = 3e-3, of_widest = 0.05, same_period = 0.05, nearby = 0.01;
  const CycleSample& last = branch.back();
  if (collocation_.field.forcing_period > 0) return std::nullopt;
  const bool is_shrinking = swing(last) <= swing(branch[branch.size() - 2]);
  const bool has_shrunk = is_shrinking && swing(last) <= small && std::ranges::any_of(branch, [&](const Cycle& each) {
                            return swing(last) < of_widest * swing(each);
                          });
  // Where the rates are linear, a Hopf point has cycles of every size up to the nearest corner, all of its period.
  const bool may_be_linear = collocation_.field.model.is_piecewise &&
                             (is_stuck || (is_shrinking && last.multipliers.has_one_near_1(of_widest)));
  if (!has_shrunk && !may_be_linear) return std::nullopt;
  CycleSample end = ended(last, CycleEvent::hopf);
  double least_gap = (has_shrunk ? nearby : cycle_accuracy::at_corners) * diagram_.range.width();
  bool is_end = has_shrunk;
  for (const SpecialPoint& point : diagram_.points) {
    if (point.kind != SpecialPoint::Kind::hopf || std::abs(point.period / last.period - 1) > same_period) continue;
    const auto is_round_it = [&](std::size_t i) {
      const double margin = last.ranges[i].width() + nearby * (std::abs(point.state[i]) + small);
      return (last.ranges[i] + Interval(-margin, margin)).contains(point.state[i]);
    };
    if (std::abs(point.value - last.value) > least_gap || !std::ranges::all_of(diagram_.species, is_round_it)) continue;
    least_gap = std::abs(point.value - last.value);
    end.value = point.value;
    end.period = point.period;
    end.ranges.assign(point.state.begin(), point.state.end());
    is_end = true;
  }
  return is_end ? std::optional(end) : std::nullopt;
}

Matrix<double> EndWatch::slow_points(const Cycle& cycle, const Loop& loop) const {
  Matrix<double> points;
  for (std::size_t k = 0; k < loop.intervals(); ++k)
    points.push_back(decoded(collocation_.field.chart, std::span(loop.values).subspan(loop.offset(k))));
  std::vector<double> speeds;
  for (std::size_t k = 0; k < points.size(); ++k)
    speeds.push_back(distance(cycle, points[k], points[(k + 1) % points.size()]) / loop.durations[k]);
  constexpr double slow = 0.05;
  const double fastest = std::ranges::max(speeds);
  Matrix<double> slowest;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const std::size_t next = (k + 1) % points.size();
    if (speeds[next] < std::min(speeds[k], slow * fastest) && speeds[next] <= speeds[(k + 2) % points.size()])
      slowest.push_back(points[next]);
  }
  return slowest;
}

// On the way to a fold on the cycle, the period grows as one over the square root of the distance from it.
std::optional<CycleSample> EndWatch::at_saddle_node(const CycleBranch& branch, const Loop& loop,
                                                    double nearness) const {
  const CycleSample& last = branch.back();
  const CycleSample* earlier = with_shorter_period(branch, 1.5);
  for (const SpecialPoint& point : diagram_.points) {
    const double gap = last.value - point.value;
    if (earlier == nullptr || point.kind != SpecialPoint::Kind::fold ||
        std::abs(gap) > nearness * diagram_.range.width())
      continue;
    constexpr double same_law = 0.2;
    const double ratio = gap / (earlier->value - point.value) * std::pow(last.period / earlier->period, 2);
    const std::vector<double> fold = collocation_.field.model.point_of(point.state);
    const auto is_there = [&](const std::vector<double>& slow) { return distance(last, slow, fold) < on_the_cycle; };
    if (std::abs(ratio - 1) > same_law || std::ranges::none_of(slow_points(last, loop), is_there)) continue;
    CycleSample end = ended(last, CycleEvent::snic);
    end.value = point.value;
    end.saddles = {point.state};
    return end;
  }
  return std::nullopt;
}

// On the way to a loop through saddles, the parameter comes to a standstill while the period goes on growing.
std::optional<CycleSample> EndWatch::at_saddles(const CycleBranch& branch, const Loop& loop, double stillness) const {
  const CycleSample& last = branch.back();
  const CycleSample* earlier = with_shorter_period(branch, 1.15);
  const auto has_moved = [&](const CycleSample& each) {
    return std::abs(each.value - last.value) > stillness * diagram_.range.width();
  };
  if (earlier == nullptr || std::any_of(earlier, &last, has_moved)) return std::nullopt;
  // The same happens in a canard explosion, but there the cycle changes its shape.
  constexpr double same_shape = 0.005;
  Cycle before = *earlier;
  before.period = last.period;
  if (!are_alike(before, last, same_shape)) return std::nullopt;
  const ReducedModel& model = collocation_.field.model;
  CycleSample end = last;
  for (const std::vector<double>& slow : slow_points(last, loop)) {
    const auto saddle = equilibrium_near(model, slow, {&last.value, 1}, collocation_.scale.sizes);
    if (!saddle || distance(last, slow, *saddle) > on_the_cycle) continue;
    const auto eigenvalues = dense::eigenvalues(jacobian_at(model, *saddle, {&last.value, 1}));
    const auto growing = std::ranges::count_if(eigenvalues, [](auto each) { return each.real() > 0; });
    // Two saddles that are close beside the cycle's size are still two.
    const auto is_known = [&](const std::vector<double>& state) {
      return distance(last, model.point_of(state), *saddle) < 1e-4;
    };
    if (growing > 0 && growing < std::ssize(eigenvalues) && std::ranges::none_of(end.saddles, is_known))
      end.saddles.push_back(within_one_turn(model.state_at(*saddle, {&last.value, 1}), diagram_.angles));
  }
  if (end.saddles.empty()) return std::nullopt;
  // Where the parameter still moves, it does so as one over the period, as on the way to a loop that is always there.
  if (std::abs(last.value - earlier->value) > cycle_accuracy::usual * diagram_.range.width()) {
    end.value += (last.value - earlier->value) / (last.period / earlier->period - 1);
    end.accuracy = cycle_accuracy::rough;
  }
  end.value = std::clamp(end.value, diagram_.range.low, diagram_.range.high);
  return ended(end, end.saddles.size() == 1 ? CycleEvent::homoclinic : CycleEvent::heteroclinic);
}

std::optional<CycleEvent> EndWatch::out_of_bounds(const CycleBranch& branch) const {
  constexpr double vanished = 1e-7, vast = 1e5, rounding = 1e-9;
  const Field& field = collocation_.field;
  const CycleSample& last = branch.back();
  for (std::size_t i = 0; i < field.size(); ++i) {
    const auto size_in = [&](const Cycle& cycle) { return cycle.ranges[field.model.independent[i]].magnitude(); };
    const double size = collocation_.scale.sizes[i];
    if (size_in(last) > vast * (size + size_in(branch.front()))) return CycleEvent::infinity;
    if (field.chart[i] == Coding::logarithm && size_in(last) < vanished * size &&
        size_in(last) < 1e-2 * size_in(std::ranges::max(branch, {}, size_in)))
      return CycleEvent::zero_amount;
  }
  for (std::size_t i = 0; i < last.ranges.size(); ++i) {
    if (field.model.model->species[i].is_amount && last.ranges[i].low < -rounding * last.ranges[i].high)
      return CycleEvent::lost;
  }
  return std::nullopt;
}

std::optional<CycleSample> EndWatch::end_of(const CycleBranch& branch, const Loop& loop, bool is_stuck) const {
  if (branch.size() < 2) return std::nullopt;
  // As shares of the range.
  constexpr double at_fold = 1e-6, at_rest = 3e-8, less_asked = 1e3, longest_period = 1e5;
  const bool is_endless = with_shorter_period(branch, longest_period) != nullptr;
  const double allowance = is_stuck || is_endless ? less_asked : 1;
  if (auto end = at_hopf_point(branch, is_stuck)) return end;
  if (auto end = at_saddle_node(branch, loop, allowance * at_fold)) return end;
  if (auto end = at_saddles(branch, loop, allowance * at_rest)) return end;
  if (const auto event = out_of_bounds(branch)) return ended(branch.back(), *event);
  return is_endless ? std::optional(ended(branch.back(), CycleEvent::lost)) : std::nullopt;
}

std::optional<std::vector<double>> equilibrium_near(const ReducedModel& model, std::vector<double> point,
                                                    std::span<const double> parameters, std::span<const double> sizes) {
  constexpr int most_iterations = 12;
  constexpr double converged = 1e-10;
  Field field(model, Chart(model.size(), Coding::plain), parameters);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    field.evaluate(0, point.data(), field.given_parameter());
    const auto step = dense::solve(field.jacobian_matrix(), field.rates);
    if (!step) break;
    double length = 0;
    for (std::size_t i = 0; i < point.size(); ++i) {
      if (point[i] != 0 || field.rates[i] != 0 || !model.keeps_sign[i]) point[i] -= (*step)[i];
      length = std::max(length, std::abs((*step)[i]) / (std::abs(point[i]) + sizes[i]));
    }
    if (length < converged) return point;
  }
  return std::nullopt;
}

}  // namespace rxn
