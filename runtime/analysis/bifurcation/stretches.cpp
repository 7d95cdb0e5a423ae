#include "runtime/analysis/bifurcation/stretches.hpp"

#include <algorithm>

namespace rxn {
namespace {

/// Of the range: how well continuation locates a point. It is the square root of rounding at a branch point.
constexpr double located_to = 1e-7;

Standing standing_of(const Census& census) {
  if (census.obstacle == Bifurcation::Obstacle::none) return Standing::proved;
  return census.obstacle == Bifurcation::Obstacle::rounded ? Standing::computed : Standing::observed;
}

}  // namespace

void move_onto_cuts(std::vector<SpecialPoint>& points, const CriticalValues& critical, Interval range) {
  std::vector<double> cuts = cuts_of({}, critical, range);
  std::vector<SpecialPoint> kept;
  // The crossings go first, as they are the best located.
  std::ranges::stable_partition(points, &SpecialPoint::is_crossing);
  for (SpecialPoint& point : points) {
    const bool is_among_critical = critical.fixes_stability || (critical.fixes_number && !point.is_crossing() &&
                                                                point.kind != SpecialPoint::Kind::corner);
    const double nearest = std::ranges::min(cuts, {}, [&](double cut) { return std::abs(cut - point.value); });
    const double gap = std::abs(nearest - point.value) / range.width();
    // A branch may close in on its asymptote, or on a multiple root, very slowly.
    constexpr double furthest = 1e-2;
    if (is_among_critical && gap > furthest) continue;
    if (is_among_critical || gap < located_to) {
      point.value = nearest;
    } else {
      if (std::abs(point.value) < 1e-2 * located_to * range.width()) point.value = 0;
      cuts.push_back(point.value);
    }
    if (range.low < point.value && point.value < range.high) kept.push_back(std::move(point));
  }
  std::ranges::stable_sort(kept, {}, &SpecialPoint::value);
  points = std::move(kept);
}

std::vector<double> cuts_of(const std::vector<SpecialPoint>& points, const CriticalValues& critical, Interval range) {
  std::set<double> cuts(critical.values.begin(), critical.values.end());
  cuts.insert({range.low, range.high});
  for (const SpecialPoint& point : points) cuts.insert(point.value);
  return {cuts.begin(), cuts.end()};
}

std::vector<Stretch> stretches_between(const std::vector<double>& cuts, Sampler& sampler) {
  std::vector<Stretch> stretches;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const Interval whole{cuts[i - 1], cuts[i]};
    std::optional<double> last;
    for (const double value : sampler.values_inside(whole)) {
      const Census& census = sampler.censuses().at(value);
      if (!last) {
        stretches.push_back({whole, census.counts(), standing_of(census)});
      } else if (census.counts() != stretches.back().counts) {
        const Interval bracket = sampler.narrow({*last, value});
        stretches.back().range.high = bracket.middle();
        stretches.back().standing = Standing::observed;
        stretches.push_back({{bracket.middle(), whole.high}, census.counts(), Standing::observed, bracket});
      }
      stretches.back().standing = std::max(stretches.back().standing, standing_of(census));
      last = value;
    }
  }
  return stretches;
}

void join_unchanged(std::vector<Stretch>& stretches, const std::vector<SpecialPoint>& points) {
  for (const Stretch& next : std::exchange(stretches, {})) {
    if (stretches.empty() || stretches.back().counts != next.counts ||
        std::ranges::count(points, next.range.low, &SpecialPoint::value) > 0) {
      stretches.push_back(next);
      continue;
    }
    stretches.back().range.high = next.range.high;
    stretches.back().standing = std::max(stretches.back().standing, next.standing);
  }
}

}  // namespace rxn
