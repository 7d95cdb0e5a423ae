#include "runtime/analysis/bifurcation/orbit_diagram.hpp"

#include "runtime/analysis/bifurcation/cycle_sweep.hpp"

namespace rxn {
namespace {

bool is_unexplained(const Bifurcation& diagram, const Stretch& stretch, std::size_t stable_cycles) {
  const auto borders = [&](const CyclePoint& point) {
    return (point.event == CycleEvent::period_doubling || point.event == CycleEvent::torus) && point.touches_stable() &&
           (point.value == stretch.range.low || point.value == stretch.range.high);
  };
  const bool can_rest = stretch.counts[static_cast<std::size_t>(Stability::stable)] > 0;
  return stable_cycles == 0 && (!can_rest || std::ranges::any_of(diagram.cycles.points, borders));
}

/// Runs until the budget is spent, and leaves in `carried` where the next run should start.
std::vector<double> late_maxima(const PhaseSpace& space, std::size_t species, std::vector<double>& carried) {
  constexpr double tolerance = 1e-6, transient_share = 0.35, noise = 1e-4, died_out = 1e-6;
  constexpr std::size_t fewest_maxima = 3, most_maxima = 120;
  const std::vector<double> start = carried.empty() ? space.start : std::exchange(carried, {});
  Trajectory course;
  const auto is_moving = [&](const Step& /*step*/, std::span<const double> at) {
    return space.resting_at(at, 1) == nullptr;
  };
  // A run that ends before its budget has come to rest or broken down.
  if (succeeds([&] { space.follow(start, 1, space.horizon, tolerance, is_moving, &course); }) ||
      course.times.size() < 3)
    return {};
  const Trajectory whole = cycle_along(course, space.model, space.parameters).course;
  const auto from = static_cast<std::size_t>(transient_share * static_cast<double>(course.times.size()));
  if (whole.range(species, from).width() < noise * whole.range(species).magnitude()) return {};
  std::vector<double> maxima;
  const std::vector<double>& heights = whole.columns[species];
  for (std::size_t i = heights.size() - 2; i > from && maxima.size() < most_maxima; --i) {
    if (heights[i] > heights[i - 1] && heights[i] >= heights[i + 1])
      maxima.push_back(extreme_near(whole.times, heights, i));
  }
  if (maxima.size() < fewest_maxima) return {};
  const double end = course.times.back();
  carried = point_at(course, space.is_forced ? end - std::fmod(end, space.forcing_period) : end);
  // A species that has died out must get its chance again.
  for (std::size_t i = 0; i < carried.size(); ++i) {
    if (course.range(i, from).magnitude() < died_out * space.sizes[i]) carried.clear();
  }
  return maxima;
}

}  // namespace

OrbitDiagram trace_orbit_diagram(const Model& model, const Values& values, const Bifurcation& diagram,
                                 std::size_t species, const Effort& effort, const Progress& progress) {
  OrbitDiagram result{species};
  const auto stretches = diagram.stretches_with_cycles();
  const auto needs_runs = [&](const auto& part) { return is_unexplained(diagram, part.first, part.second); };
  if (diagram.cycles.values_searched == 0 || std::ranges::none_of(stretches, needs_runs)) return result;
  const ReducedModel reduced(model, values, {&diagram.parameter, 1}, effort);
  // A flow in a plane has no chaos.
  if (reduced.size() < (diagram.cycles.forcing_period > 0 ? 2 : 3)) return result;
  constexpr int columns = 240;
  std::vector<double> carried;
  bool has_shown_more = false;
  const auto angle = std::ranges::find(diagram.angles, species, &Angle::species);
  for (int column = 0; column < columns; ++column) {
    if (progress) progress(static_cast<double>(column) / columns);
    const double value = std::lerp(diagram.range.low, diagram.range.high, (column + 0.5) / columns);
    const auto part =
        std::ranges::find_if(stretches, [&](const auto& each) { return each.first.range.contains(value); });
    if (part == stretches.end() || (part->second == 0 && !needs_runs(*part))) continue;
    Budget budget(effort.cycle_units() / (part->second > 0 ? 70 : 30));
    for (const double height : late_maxima(phase_space_at(reduced, diagram, value, budget), species, carried)) {
      result.peaks.push_back({value, angle == diagram.angles.end() ? height : std::remainder(height, angle->turn)});
      has_shown_more = has_shown_more || part->second == 0;
    }
  }
  if (!has_shown_more) result.peaks.clear();
  return result;
}

}  // namespace rxn
