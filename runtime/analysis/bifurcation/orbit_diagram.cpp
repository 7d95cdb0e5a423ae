#include "runtime/analysis/bifurcation/orbit_diagram.hpp"

#include "runtime/analysis/bifurcation/cycle_sweep.hpp"

namespace rxn {
namespace {

/// Stretches without a stable cycle, joined where they touch.
std::vector<Interval> unexplained_stretches(const Bifurcation& diagram) {
  std::vector<Interval> found;
  for (const auto& [stretch, stable_cycles] : diagram.stretches_with_cycles()) {
    const auto borders = [&, range = stretch.range](const CyclePoint& point) {
      return (point.event == CycleEvent::period_doubling || point.event == CycleEvent::torus) &&
             (point.value == range.low || point.value == range.high);
    };
    const bool can_rest = stretch.counts[static_cast<std::size_t>(Stability::stable)] > 0;
    if (stable_cycles == 0 && (!can_rest || std::ranges::any_of(diagram.cycles.points, borders))) found.push_back(stretch.range);
  }
  return found;
}

/// The tops of the parabolas through each sample that is higher than both its neighbours.
std::vector<double> maxima_of(const std::vector<double>& times, const std::vector<double>& values, std::size_t from) {
  std::vector<double> maxima;
  for (std::size_t i = from + 1; i + 1 < values.size(); ++i) {
    if (values[i] > values[i - 1] && values[i] >= values[i + 1]) maxima.push_back(extreme_near(times, values, i));
  }
  return maxima;
}

}  // namespace

OrbitDiagram trace_orbit_diagram(const Model& model, const Values& values, const Bifurcation& diagram,
                                 std::vector<std::size_t> species, const Effort& effort,
                                 const Progress& progress) {
  constexpr double columns = 220, tolerance = 1e-6, transient_share = 0.35;
  constexpr std::size_t fewest_maxima = 8, most_maxima = 120;
  std::vector<double> tried;
  for (const Interval stretch : unexplained_stretches(diagram)) {
    const double spacing = diagram.range.width() / columns;
    for (int k = 0; stretch.low + (k + 0.5) * spacing < stretch.high; ++k) tried.push_back(stretch.low + (k + 0.5) * spacing);
  }
  if (species.empty()) species.assign(diagram.species.begin(), diagram.species.begin() + std::min<std::ptrdiff_t>(2, std::ssize(diagram.species)));
  OrbitDiagram result{species, std::vector<std::vector<OrbitDiagram::Peak>>(species.size())};
  if (tried.empty() || diagram.cycles.values_searched == 0) return result;
  const ReducedModel reduced(model, values, {&diagram.parameter, 1}, effort);
  // A flow in a plane has no chaos.
  if (reduced.size() < (diagram.cycles.forcing_period > 0 ? 2 : 3)) return result;
  std::vector<double> carried;
  for (std::size_t k = 0; k < tried.size(); ++k) {
    if (progress) progress(static_cast<double>(k) / static_cast<double>(tried.size()));
    Budget budget(effort.cycle_units() / 30);
    const PhaseSpace space = phase_space_at(reduced, diagram, tried[k], budget);
    const std::vector<double> start = carried.empty() || space.is_forced ? space.start : carried;
    carried.clear();
    Trajectory course;
    const auto is_moving = [&](const Step& /*step*/, std::span<const double> at) { return space.resting_at(at, 1) == nullptr; };
    // A run that ends before its budget has come to rest or broken down.
    if (succeeds([&] { space.follow(start, 1, space.horizon, tolerance, is_moving, &course); }) || course.times.size() < 3) continue;
    const Cycle whole = cycle_along(course, reduced, space.parameters);
    const auto from = static_cast<std::size_t>(transient_share * static_cast<double>(course.times.size()));
    for (std::size_t shown = 0; shown < species.size(); ++shown) {
      const std::size_t i = species[shown];
      std::vector<double> maxima = maxima_of(course.times, whole.course.columns[i], from);
      constexpr double noise = 1e-4;
      const Interval range = whole.course.range(i, from);
      if (maxima.size() < fewest_maxima || range.width() < noise * whole.course.range(i).magnitude()) continue;
      for (const double height : std::span(maxima).last(std::min(maxima.size(), most_maxima)))
        result.peaks[shown].push_back({tried[k], height});
      carried = point_at(course, course.times.back());
    }
    // A species that has died out must get its chance again.
    for (std::size_t i = 0; i < carried.size(); ++i) {
      if (course.range(i, from).magnitude() < 1e-6 * space.sizes[i]) carried.clear();
    }
  }
  return result;
}

}  // namespace rxn
