#include "runtime/analysis/bifurcation/cycle_diagram.hpp"

namespace rxn {
namespace {

/// As shares of the range: how well a crossing is located, and how well the end of a branch that meets another there.
constexpr double crossing_accuracy = 1e-6;
constexpr double junction_accuracy = 1e-3;
/// And by how much the mesh's error can move the parameter in a canard explosion.
constexpr double standstill = 1e-5;

/// The nearest sample in that direction whose value is clearly another, or else the next fold or the end.
std::ptrdiff_t clear_of(const CycleBranch& branch, std::ptrdiff_t index, int step, double width) {
  std::ptrdiff_t clear = index + step;
  while (clear + step >= 0 && clear + step < std::ssize(branch) && branch[clear].event != CycleEvent::fold &&
         std::abs(branch[clear].value - branch[index].value) < 3 * standstill * width)
    clear += step;
  return clear;
}

CyclePoint point_on(const CycleBranch& branch, std::ptrdiff_t index, double width) {
  CyclePoint point{branch[index]};
  for (const int step : {-1, 1}) {
    if (index + step < 0 || index + step == std::ssize(branch)) continue;
    point.arms.push_back({branch[clear_of(branch, index, step, width)].value > point.value,
                          branch[step > 0 ? index : index - 1].onward});
  }
  // Both arms of a fold lie on one side, and the stable one is the clearer.
  for (CyclePoint::Arm& arm : point.event == CycleEvent::fold ? point.arms : std::span<CyclePoint::Arm>())
    arm.is_above = std::ranges::min(point.arms, {}, &CyclePoint::Arm::stability).is_above;
  for (const auto arc : arcs_of(branch, Stability::stable)) {
    if (&arc.front() == &branch[index] || &arc.back() == &branch[index])
      point.stable_width = std::abs(arc.back().value - arc.front().value);
  }
  return point;
}

/// Whether the end of a branch is the place where another branch has this crossing.
bool ends_at(const CycleSample& end, const CyclePoint& crossing, double width) {
  constexpr double same_period = 0.02;
  const auto is_junction = [](CycleEvent event) {
    return event == CycleEvent::period_doubling || event == CycleEvent::branch;
  };
  const double period = crossing.period * (crossing.event == CycleEvent::period_doubling ? 2 : 1);
  return is_junction(crossing.event) &&
         (is_junction(end.event) || end.event == CycleEvent::zero_amount || end.event == CycleEvent::lost) &&
         std::abs(end.value - crossing.value) < std::max(junction_accuracy, 2 * crossing.accuracy) * width &&
         std::abs(end.period / period - 1) < same_period;
}

void add_or_merge(std::vector<CyclePoint>& points, CycleSample& sample, CyclePoint point, double width) {
  const auto twin = std::ranges::find_if(points, [&](const CyclePoint& other) {
    return other.event == point.event &&
           std::abs(other.value - point.value) < (std::abs(other.period / point.period - 1) < 1e-2
                                                      ? std::max(2 * point.accuracy, crossing_accuracy)
                                                      : crossing_accuracy) *
                                                     width;
  });
  if (twin == points.end()) return points.push_back(std::move(point));
  sample.value = twin->value;
  const auto is_the_same = [&](const Cycle& other) {
    Cycle same_period = point;
    same_period.period = other.period;
    // A loop through a saddle is only approached, and each branch stops at its own distance from it.
    return are_alike(other, same_period, point.saddles.empty() ? 1e-2 : 0.1);
  };
  const bool is_comparable = !point.saddles.empty() || std::abs(twin->period / point.period - 1) < 1e-3;
  if (is_comparable && !is_the_same(*twin) && std::ranges::none_of(twin->images, is_the_same))
    twin->images.push_back(point);
  point.value = twin->value;
  if (point.touches_stable() && !twin->touches_stable()) *twin = std::move(point);
}

}  // namespace

std::vector<std::span<const CycleSample>> arcs_of(const CycleBranch& branch, Stability stability) {
  std::vector<std::span<const CycleSample>> found;
  if (branch.empty()) return found;
  const auto belongs = [&](const CycleSample& sample) { return sample.onward == stability; };
  if (branch.size() == 1 && belongs(branch[0])) found.emplace_back(branch);
  const auto last = branch.end() - 1;
  for (auto first = std::find_if(branch.begin(), last, belongs); first != last;) {
    const auto end = std::find_if_not(first, last, belongs);
    found.emplace_back(first, end + 1);
    first = std::find_if(end, last, belongs);
  }
  return found;
}

void drop_canard_noise(CycleBranch& branch, Interval range) {
  // The tangent's sign is noise there too, so a fold is told by where the branch goes.
  for (std::ptrdiff_t i = 1; i + 1 < std::ssize(branch); ++i) {
    const auto side = [&](int step) {
      return branch[clear_of(branch, i, step, range.width())].value > branch[i].value;
    };
    if (branch[i].event == CycleEvent::branch && side(-1) == side(1)) branch[i].event = CycleEvent::fold;
  }
  const auto is_crossing = [](const CycleSample& sample) {
    return sample.event <= CycleEvent::torus || sample.event == CycleEvent::branch;
  };
  for (std::size_t first = 1; first + 1 < branch.size(); ++first) {
    std::size_t last = first;
    std::size_t crossings = 0;
    for (std::size_t i = first; is_crossing(branch[first]) && i + 1 < branch.size(); ++i) {
      if (std::abs(branch[i].value - branch[first].value) > standstill * range.width()) break;
      if (!is_crossing(branch[i])) continue;
      last = i;
      ++crossings;
    }
    // A fold and a doubling that close together are the usual edge of a narrow window.
    const bool has_branch_point = branch[first].event == CycleEvent::branch || branch[last].event == CycleEvent::branch;
    if (crossings < (has_branch_point ? 2 : 3)) continue;
    const Stability before = branch[first - 1].onward;
    const Stability after = branch[last].onward;
    const std::size_t kept = before == after ? 0 : (before == Stability::stable ? first : last);
    for (std::size_t i = first; i <= last; ++i) {
      branch[i].onward = i < kept ? before : after;
      if (i != kept) branch[i].event = CycleEvent::none;
    }
    if (kept > 0 && branch[kept].event == CycleEvent::branch) branch[kept].event = CycleEvent::fold;
    first = last;
  }
}

std::vector<std::span<const CycleSample>> CycleDiagram::arcs(Stability stability) const {
  std::vector<std::span<const CycleSample>> found;
  for (const CycleBranch& branch : branches) std::ranges::copy(arcs_of(branch, stability), std::back_inserter(found));
  return found;
}

std::vector<Interval> CycleDiagram::stable_ranges() const {
  std::vector<Interval> ranges;
  for (const auto arc : arcs(Stability::stable)) ranges.push_back(hull(arc.front().value, arc.back().value));
  return ranges;
}

void gather_points(CycleDiagram& diagram, Interval range, std::vector<double> cuts) {
  const double width = range.width();
  cuts.push_back(0);
  for (CycleBranch& branch : diagram.branches) {
    for (CycleSample& sample : branch) {
      const auto is_there = [&](double cut) {
        return range.contains(cut) && std::abs(cut - sample.value) < std::min(sample.accuracy, standstill) * width;
      };
      const auto cut = std::ranges::find_if(cuts, is_there);
      if (sample.event < CycleEvent::hopf && cut != cuts.end()) sample.value = *cut;
    }
  }
  for (CycleBranch& branch : diagram.branches) {
    for (std::ptrdiff_t i = 1; i + 1 < std::ssize(branch); ++i) {
      if (branch[i].event < CycleEvent::hopf)
        add_or_merge(diagram.points, branch[i], point_on(branch, i, width), width);
    }
  }
  // A doubled cycle turns back where it meets its half, and that is no fold.
  const std::vector<CyclePoint> all = diagram.points;
  std::erase_if(diagram.points, [&](const CyclePoint& point) {
    return point.event == CycleEvent::fold && std::ranges::any_of(all, [&](const CyclePoint& half) {
             return half.event == CycleEvent::period_doubling && std::abs(point.period / half.period - 2) < 1e-3 &&
                    std::abs(point.value - half.value) < crossing_accuracy * width;
           });
  });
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
