#include "runtime/analysis/bifurcation/passages.hpp"

#include <algorithm>
#include <numeric>

namespace rxn {
namespace {

/// In the tracer's units. A chord strays from its curve by less than the first. Within the second, a branch is so near
/// the special point that its stability is not to be trusted.
constexpr double passing_distance = 2e-4;
constexpr double clear_distance = 1e-6;

using Offset = std::vector<double>;

double inner(const Offset& a, const Offset& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

double distance_to_chord(const Offset& from, Offset to) {
  std::ranges::transform(to, from, to.begin(), std::minus());
  const double share = inner(to, to) == 0 ? 0 : std::clamp(-inner(from, to) / inner(to, to), 0.0, 1.0);
  std::ranges::transform(from, to, to.begin(), [&](double start, double step) { return start + share * step; });
  return std::sqrt(inner(to, to));
}

class PassageFinder {
 public:
  PassageFinder(const Tracing& tracing, const SpecialPoint& point) : tracing_(tracing), point_(point) {}

  /// The nearest first.
  [[nodiscard]] std::vector<Passage> all() const {
    std::multimap<double, Passage> found;
    for (const auto& branch : tracing_.branches) {
      std::vector<double> distances;
      for (std::size_t i = 1; i < branch.size(); ++i)
        distances.push_back(distance_to_chord(offset(branch[i - 1]), offset(branch[i])));
      const auto is_near = [](double distance) { return distance < passing_distance; };
      for (auto first = std::ranges::find_if(distances, is_near); first != distances.end();) {
        const auto last = std::find_if_not(first, distances.end(), is_near);
        const auto nearest = std::min_element(first, last);
        Passage passage;
        add_arm(branch, nearest - distances.begin(), -1, passage);
        add_arm(branch, nearest - distances.begin() + 1, 1, passage);
        std::ranges::sort(passage, {}, &BranchPoint::value);
        if (!passage.empty()) found.emplace(*nearest, std::move(passage));
        first = std::find_if(last, distances.end(), is_near);
      }
    }
    std::vector<Passage> passages;
    for (auto& [distance, passage] : found) passages.push_back(std::move(passage));
    return passages;
  }

  [[nodiscard]] bool is_at(const SpecialPoint& other) const {
    const Offset gap = offset({other.value, other.state});
    return std::sqrt(inner(gap, gap)) < passing_distance;
  }

 private:
  [[nodiscard]] Offset offset(const BranchPoint& at) const {
    Offset gap = tracing_.scale.offset(at.state, point_.state);
    // The value of a point at infinity is that of the asymptote, which the branch never reaches.
    gap.push_back(point_.kind == SpecialPoint::Kind::infinity ? 0 : (at.value - point_.value) / tracing_.scale.width);
    if (point_.kind == SpecialPoint::Kind::infinity && at.state != point_.state) gap.back() = 1;
    return gap;
  }

  /// Goes along the branch until it is clear of the point, and then on a little while nothing changes.
  void add_arm(const std::vector<BranchPoint>& branch, std::ptrdiff_t index, int step, Passage& passage) const {
    const auto is_on_branch = [&](std::ptrdiff_t i) { return i >= 0 && i < std::ssize(branch); };
    const auto is_clear = [&](const BranchPoint& at) {
      const Offset gap = offset(at);
      const bool is_unsettled_tail =
          point_.kind == SpecialPoint::Kind::infinity && at.stability == Stability::undecided;
      return inner(gap, gap) > clear_distance * clear_distance && !is_unsettled_tail &&
             std::abs(at.value - point_.value) > 1e-13 * (tracing_.scale.width + std::abs(at.value));
    };
    while (is_on_branch(index) && !is_clear(branch[index])) index += step;
    if (!is_on_branch(index)) return;
    const BranchPoint& first = branch[index];
    constexpr double telling_distance = 0.05;
    for (std::ptrdiff_t next = index + step; is_on_branch(next); next += step) {
      const double moved = (branch[next].value - point_.value) / (branch[index].value - point_.value);
      const Offset gap = offset(branch[next]);
      if (branch[next].stability != first.stability || moved < 1 || std::sqrt(inner(gap, gap)) > telling_distance)
        break;
      index = next;
    }
    passage.push_back(branch[index]);
  }

  const Tracing& tracing_;
  const SpecialPoint& point_;
};

using Balance = std::array<long, std::tuple_size_v<Counts>>;

void add_change(const SpecialPoint& point, Balance& balance) {
  for (const Passage& passage : point.passages) {
    for (const BranchPoint& arm : passage)
      balance[static_cast<std::size_t>(arm.stability)] += arm.value > point.value ? 1 : -1;
  }
}

/// Continuation stops at a corner, so the two halves of a branch that bends there were followed apart.
void join_halves(std::vector<Passage>& passages) {
  if (passages.size() != 2 || passages[0].size() != 1 || passages[1].size() != 1) return;
  passages = {{passages[0][0], passages[1][0]}};
  std::ranges::sort(passages[0], {}, &BranchPoint::value);
}

/// Those at one value. A branch that ends or turns at a branch point, or ends at another point, is part of that point.
std::vector<SpecialPoint> distinct_points(const Tracing& tracing, double value) {
  std::vector<SpecialPoint> candidates;
  std::ranges::copy_if(tracing.points, std::back_inserter(candidates),
                       [&](const auto& each) { return each.value == value; });
  std::ranges::stable_partition(candidates, [](const auto& each) { return each.kind == SpecialPoint::Kind::branch; });
  std::vector<SpecialPoint> points;
  for (SpecialPoint& point : candidates) {
    const PassageFinder finder(tracing, point);
    const auto absorbs = [&](const SpecialPoint& other) {
      return finder.is_at(other) && (point.kind != SpecialPoint::Kind::hopf || other.kind == point.kind);
    };
    if (std::ranges::any_of(points, absorbs)) continue;
    point.passages = finder.all();
    const bool is_on_one_branch = point.kind == SpecialPoint::Kind::fold || point.kind == SpecialPoint::Kind::hopf ||
                                  point.kind == SpecialPoint::Kind::infinity;
    if (is_on_one_branch && point.passages.size() > 1) point.passages.resize(1);
    if (point.kind == SpecialPoint::Kind::corner) join_halves(point.passages);
    Balance change{};
    add_change(point, change);
    if (point.is_crossing() || change != Balance{}) points.push_back(std::move(point));
  }
  return points;
}

}  // namespace

std::vector<SpecialPoint> explain_cuts(const Tracing& tracing, std::vector<Stretch>& stretches) {
  std::vector<SpecialPoint> explained;
  for (std::size_t i = 1; i < stretches.size(); ++i) {
    std::vector<SpecialPoint> points = distinct_points(tracing, stretches[i].range.low);
    Balance balance{};
    for (std::size_t k = 0; k < balance.size(); ++k)
      balance[k] = static_cast<long>(stretches[i - 1].counts[k]) - static_cast<long>(stretches[i].counts[k]);
    for (const SpecialPoint& point : points) add_change(point, balance);
    stretches[i].is_start_explained = balance == Balance{};
    for (SpecialPoint& point : points) {
      if (!stretches[i].is_start_explained) point.passages.clear();
      if (stretches[i].is_start_explained || point.is_crossing()) explained.push_back(std::move(point));
    }
  }
  return explained;
}

}  // namespace rxn
