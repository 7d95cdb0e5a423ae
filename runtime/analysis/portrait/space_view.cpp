#include "runtime/analysis/portrait/space_view.hpp"

namespace rxn {
namespace {

std::vector<Triple> triples(const Trajectory& course, std::span<const std::size_t> columns) {
  std::vector<Triple> points;
  for (std::size_t k = 0; k < course.times.size(); ++k)
    points.push_back({course.columns[columns[0]][k], course.columns[columns[1]][k], course.columns[columns[2]][k]});
  return points;
}

Trajectory longer_course(const Orbit& orbit, const std::vector<Expr>& columns, const Kernel& kernel, const Study& study,
                         const StudySettings& settings) {
  constexpr double longer = 4;
  Recorder recorder(kernel, columns, Interval::infinity, settings.tolerances);
  run(kernel, study.values.parameters, orbit.start, settings.run_to(longer * study.run.end.time), recorder);
  return std::move(recorder.trajectory);
}

}  // namespace

std::vector<std::size_t> leading_species(const Study& study, std::vector<std::size_t> chosen, std::size_t count) {
  const auto offer = [&](std::size_t species) {
    if (chosen.size() < count && std::ranges::count(chosen, species) == 0) chosen.push_back(species);
  };
  std::ranges::for_each(study.independent, offer);
  for (std::size_t species = 0; species < study.model().species.size(); ++species) offer(species);
  return chosen;
}

SpaceView view_space(const Kernel& kernel, const Study& study, const StudySettings& settings,
                     const PictureRequest& request) {
  SpaceView view{study.derivation.model, leading_species(study, request.axes, 3)};
  if (view.axes.size() < 3) throw InputError("a view in three dimensions needs three species");
  view.is_logarithmic = request.is_logarithmic(study.model(), study.run);
  const auto is_shown = [&](std::size_t species) { return std::ranges::count(view.axes, species) > 0; };
  view.is_exact = !study.independent.empty() && std::ranges::all_of(study.independent, is_shown) &&
                  !study.derivation.system().depends_on_time();
  view.ranges.fill({Interval::infinity, -Interval::infinity});
  const auto include = [&](const Triple& point) {
    for (std::size_t axis = 0; axis < point.size(); ++axis) {
      if (std::isfinite(point[axis]) && (point[axis] > 0 || !view.is_logarithmic))
        view.ranges[axis] = hull(view.ranges[axis], point[axis]);
    }
  };
  // An end time that was chosen for what can be trusted shows too little of a chaotic run's shape.
  const bool is_cut_short = study.run.end.chosen_for && study.run.end.chosen_for->behaviour == Behaviour::sensitive;
  std::vector<Expr> columns;
  for (const std::size_t species : view.axes) columns.push_back(study.model().species[species].symbol);
  for (const auto orbits = request.orbits_of(kernel, study.values, study.run, settings); const Orbit& orbit : *orbits) {
    const Trajectory course =
        is_cut_short ? longer_course(orbit, columns, kernel, study, settings)
                     : columns_along(orbit, columns, kernel, study.values, settings.run_to(study.run.end.time));
    std::vector<Triple> curve = triples(course, std::array<std::size_t, 3>{0, 1, 2});
    std::ranges::for_each(curve, include);
    if (request.layers.shows(orbit)) view.trajectories.push_back(std::move(curve));
  }
  for (const Cycle* cycle : cycles_to_draw(study, view.axes)) {
    std::vector<Triple> curve = triples(cycle->course, view.axes);
    if (cycle->stability() == Stability::stable) std::ranges::for_each(curve, include);
    if (request.layers.equilibria) view.cycles.emplace_back(std::move(curve), cycle->stability());
  }
  for (Interval& range : view.ranges)
    range = with_margin(range.low <= range.high ? range : Interval(0.1, 10), 0.05, view.is_logarithmic);
  for (const Equilibrium& point :
       request.layers.equilibria ? study.equilibria.points : std::span<const Equilibrium>()) {
    const auto value = [&](std::size_t axis) { return point.state[view.axes[axis]].value_or(NAN); };
    view.equilibria.emplace_back(Triple{value(0), value(1), value(2)}, point.verdict);
  }
  return view;
}

}  // namespace rxn
