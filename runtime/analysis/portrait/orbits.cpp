#include "runtime/analysis/portrait/orbits.hpp"

namespace rxn {
namespace {

bool falls_and_recovers(const std::vector<double>& amounts) {
  constexpr double depth = 1e4;
  double peak = 0;
  double trough = Interval::infinity;
  for (const double amount : amounts) {
    if (amount > depth * trough) return true;
    peak = std::max(peak, amount);
    if (amount > 0 && depth * amount < peak) trough = std::min(trough, amount);
  }
  return false;
}

}  // namespace

std::vector<Orbit> written_orbits(const Model& model, const Values& values) {
  std::vector<Orbit> orbits{{values.start}};
  for (const auto& assignments : model.starts) {
    orbits.push_back({values.start});
    for (const auto& [target, value] : assignments) orbits.back().start[target.index()] = values.at_start(value);
  }
  return orbits;
}

std::vector<Orbit> run_orbits(const Kernel& kernel, const Values& values, const RunSummary& own,
                              const StudySettings& settings, std::vector<Orbit> orbits) {
  for (Orbit& orbit : orbits) {
    RunSummary run =
        &orbit == orbits.data() ? own : record_run(kernel, values.parameters, orbit.start, own.end, settings);
    orbit.result = std::move(run.result);
    orbit.trajectory = std::move(run.trajectory);
  }
  return orbits;
}

Trajectory columns_along(const Orbit& orbit, const std::vector<Expr>& columns, const Kernel& kernel,
                         const Values& values, const RunSettings& settings) {
  const auto is_recorded = [&](const Expr& column) {
    return column.is(Role::species) && column.index() < orbit.trajectory.columns.size();
  };
  if (std::ranges::all_of(columns, is_recorded)) {
    Trajectory chosen{orbit.trajectory.times, {}};
    for (const Expr& column : columns) chosen.columns.push_back(orbit.trajectory.columns[column.index()]);
    return chosen;
  }
  constexpr double fewest_samples = 1000;
  Recorder recorder(kernel, columns, settings.end / fewest_samples, settings.tolerances);
  run(kernel, values.parameters, orbit.start, settings, recorder);
  return std::move(recorder.trajectory);
}

BrokenCurve::BrokenCurve(const std::vector<double>& times, const Polyline& points) {
  const Point gap{NAN, NAN};
  flow.reserve(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto differs = [](double a, double b) { return std::abs(a - b) > 1e-9 * std::max(std::abs(a), std::abs(b)); };
    if (i > 0 && times[i] == times[i - 1] &&
        (differs(points[i].x, points[i - 1].x) || differs(points[i].y, points[i - 1].y))) {
      flow.push_back(gap);
      jumps.insert(jumps.end(), {points[i - 1], points[i], gap});
    }
    flow.push_back(points[i]);
  }
}

bool has_spikes(const Model& model, const RunSummary& run) {
  const auto& columns = run.trajectory.columns;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const Interval range = run.trajectory.range(i);
    if (model.species[i].range || range.low < 0 || range.high == 0) return false;
  }
  return model.events.empty() && std::ranges::any_of(columns, falls_and_recovers);
}

}  // namespace rxn
