#include "runtime/analysis/bifurcation/cycle_diagram.hpp"

namespace rxn {
namespace {

/// As shares of the range: how well a crossing is located, and how well the end of a branch that meets another there.
constexpr double crossing_accuracy = 1e-6;
constexpr double junction_accuracy = 1e-3;

CyclePoint point_on(const CycleBranch& branch, std::ptrdiff_t index, double width) {
  CyclePoint point{branch[index]};
  for (const int step : {-1, 1}) {
    const auto is_on_branch = [&](std::ptrdiff_t i) { return i >= 0 && i < std::ssize(branch); };
    if (!is_on_branch(index + step)) continue;
    // In a canard explosion the parameter stands still to within rounding.
    std::ptrdiff_t clear = index + step;
    while (is_on_branch(clear + step) && std::abs(branch[clear].value - point.value) < crossing_accuracy / 10 * width)
      clear += step;
    point.arms.push_back({branch[clear].value > point.value, branch[step > 0 ? index : index - 1].onward});
  }
  return point;
}

/// Whether the end of a branch is the place where another branch has this crossing.
bool ends_at(const CycleSample& end, const CyclePoint& crossing, double width) {
  constexpr double same_period = 0.02;
  const CycleEvent kind = end.event == CycleEvent::zero_amount ? CycleEvent::branch : end.event;
  const double period = crossing.period * (kind == CycleEvent::period_doubling ? 2 : 1);
  return kind == crossing.event && (kind == CycleEvent::period_doubling || kind == CycleEvent::branch) &&
         std::abs(end.value - crossing.value) < junction_accuracy * width &&
         std::abs(end.period / period - 1) < same_period;
}

void add_or_merge(std::vector<CyclePoint>& points, CycleSample& sample, CyclePoint point, double width) {
  const auto twin = std::ranges::find_if(points, [&](const CyclePoint& other) {
    return other.event == point.event && std::abs(other.value - point.value) < crossing_accuracy * width;
  });
  if (twin == points.end()) return points.push_back(std::move(point));
  sample.value = twin->value;
  if (std::abs(twin->period / point.period - 1) < 1e-3 && !are_alike(*twin, point, 1e-2)) ++twin->copies;
  if (point.touches_stable() && !twin->touches_stable()) static_cast<CycleSample&>(*twin) = sample, twin->arms = point.arms;
}

}  // namespace

std::vector<std::span<const CycleSample>> CycleDiagram::arcs(Stability stability) const {
  std::vector<std::span<const CycleSample>> found;
  const auto belongs = [&](const CycleSample& sample) { return sample.onward == stability; };
  for (const CycleBranch& branch : branches) {
    if (branch.size() == 1 && belongs(branch[0])) found.emplace_back(branch);
    const auto last = branch.end() - 1;
    for (auto first = std::find_if(branch.begin(), last, belongs); first != last;) {
      const auto end = std::find_if_not(first, last, belongs);
      found.emplace_back(first, end + 1);
      first = std::find_if(end, last, belongs);
    }
  }
  return found;
}

std::vector<Interval> CycleDiagram::stable_ranges() const {
  std::vector<Interval> ranges;
  for (const auto arc : arcs(Stability::stable)) ranges.push_back(hull(arc.front().value, arc.back().value));
  return ranges;
}

void gather_points(CycleDiagram& diagram, Interval range) {
  const double width = range.width();
  for (CycleBranch& branch : diagram.branches) {
    for (std::ptrdiff_t i = 1; i + 1 < std::ssize(branch); ++i) {
      if (branch[i].event < CycleEvent::hopf) add_or_merge(diagram.points, branch[i], point_on(branch, i, width), width);
    }
  }
  const std::vector<CyclePoint> crossings = diagram.points;
  for (CycleBranch& branch : diagram.branches) {
    for (const std::ptrdiff_t i : std::set<std::ptrdiff_t>{0, std::ssize(branch) - 1}) {
      CycleSample& end = branch[i];
      const CyclePoint* met = nullptr;
      for (const CyclePoint& crossing : crossings) {
        if (ends_at(end, crossing, width) &&
            (met == nullptr || std::abs(crossing.value - end.value) < std::abs(met->value - end.value)))
          met = &crossing;
      }
      if (met != nullptr) end.value = met->value;
      if (met != nullptr || end.event >= CycleEvent::hopf) continue;
      CyclePoint point = point_on(branch, i, width);
      if (point.event == CycleEvent::period_doubling) point.period /= 2;
      add_or_merge(diagram.points, end, std::move(point), width);
    }
  }
  const auto is_at_an_end = [&](const CyclePoint& point) {
    return std::min(point.value - range.low, range.high - point.value) < crossing_accuracy / 100 * width;
  };
  std::erase_if(diagram.points, is_at_an_end);
  std::ranges::stable_sort(diagram.points, {}, &CyclePoint::value);
}

}  // namespace rxn
