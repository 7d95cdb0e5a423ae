#include "runtime/engine/live/scene.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/numerics/simulate/sampler.hpp"
#include "runtime/output/plots/study_plots.hpp"
#include "runtime/output/report/bifurcation_text.hpp"
#include "runtime/output/report/csv.hpp"
#include "runtime/output/report/html_prose.hpp"
#include "runtime/output/report/map_text.hpp"

namespace rxn::engine {
namespace {

/// A slider may outlive its name while the text is edited.
std::vector<ValueChange> slider_changes(const Model& model, const ViewRequest& request) {
  std::vector<ValueChange> changes;
  for (const auto& [name, value] : request.sliders) {
    const Quantity* quantity = model.find(name);
    if (quantity != nullptr && !quantity->symbol.is(Role::formula))
      changes.push_back({quantity->symbol, Expr::from_double(value), quantity->definition});
  }
  return changes;
}

StudySettings view_settings(StudySettings settings, const ViewRequest& request) {
  // Finer than any picture shows.
  constexpr double picture_tolerance = 1e-7;
  if (request.end) settings.end = request.end;
  if (request.is_brief && !settings.tolerances.relative) settings.tolerances.relative = picture_tolerance;
  settings.effort.derives_all = settings.seeks_fate = !request.is_brief;
  // A drag cannot wait for the long run.
  settings.seeks_chaos = request.picture.has_sample_orbits;
  return settings;
}

/// The values that it had and that have since changed, as in "a = 5, R = 10".
std::string differences(const Study& before, const Study& now) {
  constexpr std::size_t most_named = 3;
  std::vector<std::string> parts;
  for (const auto* list : {&before.model().parameters, &before.model().species}) {
    for (const Quantity& then : *list) {
      const Quantity* same = now.model().find(then.name());
      const double value = before.values.at_start(then.symbol);
      if (same != nullptr && !same->symbol.is(Role::formula) && now.values.at_start(same->symbol) != value)
        parts.push_back(fmt::format("{} = {:g}", then.name(), value));
    }
  }
  if (parts.size() > most_named) {
    parts.resize(most_named);
    parts.emplace_back("…");
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace

Scene::Scene(PreparedModel model, ViewRequest wanted, StudySettings presets)
    : request(std::move(wanted)),
      written(std::move(model)),
      present(written.with_values(slider_changes(written.model(), request))),
      settings(view_settings(with_data(std::move(presets)), request)),
      whole(study(present.kernel(), present.values(), settings)) {
  PictureRequest& picture = request.picture;
  for (const std::string& name : request.axes) {
    const Quantity* species = present.model().find(name);
    const bool is_usable = species != nullptr && species->symbol.is(Role::species) &&
                           std::ranges::count(picture.axes, species->symbol.index()) == 0;
    if (is_usable && picture.axes.size() < 2) picture.axes.push_back(species->symbol.index());
  }
  if (picture.random && !picture.random->system_size)
    picture.random->system_size = usual_system_size(present.kernel(), written.values().start, whole.run.trajectory);
  picture.orbits = std::make_shared<const std::vector<Orbit>>(
      run_orbits(present.kernel(), whole.values, whole.run, settings, planned_orbits()));
}

/// Reads the table, and lets the run go as far as it does.
StudySettings Scene::with_data(StudySettings presets) {
  if (!request.data.is_given()) return presets;
  try {
    request.picture.data = std::make_shared<const DataSet>(request.data.read(present.source(), {}, {}));
    data_messages = request.picture.data->warnings;
  } catch (const InputError& error) {
    data_messages = error.diagnostics();
  }
  if (request.picture.data && !presets.end) presets.end = end_to_show(*request.picture.data, present);
  return presets;
}

std::vector<Orbit> Scene::planned_orbits() {
  std::vector<Orbit> orbits = written_orbits(whole.model(), whole.values);
  if (whole.model().species.empty() || (request.starts.empty() && request.moved_starts.empty())) return orbits;
  const Plane plane(whole, request.picture.axes);
  for (const auto& [number, point] : request.moved_starts) {
    if (number > 0 && number < orbits.size() && plane.allows(point)) orbits[number].start = plane.state_at(point);
  }
  for (std::size_t i = 0; i < request.starts.size(); ++i) {
    if (!plane.allows(request.starts[i])) continue;
    orbits.push_back({plane.state_at(request.starts[i]), true});
    chosen_starts.push_back(i);
  }
  return orbits;
}

void Scene::compare_with(std::shared_ptr<const Pinned> before) {
  request.plot.before = differences(before->study, whole);
  request.picture.before = std::move(before);
}

Picture Scene::picture(const std::string& kind) const {
  const Kernel& kernel = present.kernel();
  const Model& model = present.model();
  const Values& values = present.values();
  if (kind == "time") {
    const TimeCourse course = time_course(kernel, values, whole.run, settings, request.picture);
    Picture drawn{time_plot(course, request.plot)};
    for (const TimeCourse::Curve& curve : course.curves) drawn.curves.push_back(curve.column.value);
    return drawn;
  }
  if (kind == "phase") return {phase_plot(phase_portrait(kernel, whole, settings, request.picture), request.plot)};
  if (kind == "contours") return {contour_plot(trace_contours(kernel, whole, settings, request.picture), request.plot)};
  if (kind == "network") return {network_plot(model, request.plot)};
  if (kind == "space") return {space_plot(view_space(kernel, whole, settings, request.picture), request.plot)};
  if (kind == "section") {
    // The plane's axes are no choice for a section, which may lie in one of them.
    const PictureRequest unchosen{.logarithmic = request.picture.logarithmic};
    return {section_plot(view_section(kernel, whole, settings, unchosen), request.plot)};
  }
  const Expr parameter = settable_quantity(model, request.parameter, "the diagram").symbol;
  if (!(request.parameter_range.width() > 0)) throw InputError("the parameter's range is empty");
  if (!request.second_parameter.empty()) return map_picture(parameter);
  const Bifurcation diagram =
      find_bifurcations(model, values, parameter, request.parameter_range, settings.effort, settings.progress);
  std::vector<std::size_t> shown = request.picture.axes;
  std::erase_if(shown, [&](std::size_t species) { return std::ranges::count(diagram.species, species) == 0; });
  shown = diagram.species_to_draw(shown);
  const OrbitDiagram peaks = trace_orbit_diagram(model, values, diagram, shown[0], settings.effort, settings.progress);
  return {bifurcation_plot(model, diagram, shown, peaks, values.at_start(parameter), request.plot),
          bifurcation_sentences(model, diagram, HtmlProse())};
}

Picture Scene::map_picture(const Expr& parameter) const {
  const Model& model = present.model();
  const Values& values = present.values();
  const Expr second = settable_quantity(model, request.second_parameter, "the map").symbol;
  if (second == parameter || !(request.second_range.width() > 0))
    throw InputError("a map needs two different parameters, each with a range");
  const ParameterMap map = recall_map([&] {
    return map_parameters(model, values, {parameter, second}, {request.parameter_range, request.second_range},
                          settings.effort, settings.progress);
  });
  return {map_plot(model, map, Point{values.at_start(parameter), values.at_start(second)}, request.plot),
          map_sentences(model, map, HtmlProse())};
}

std::vector<NewStart> Scene::new_starts() const {
  std::vector<NewStart> starts;
  for (std::size_t i = 1; i < orbits().size(); ++i) {
    const Orbit& orbit = orbits()[i];
    if (!orbit.is_chosen && !request.moved_starts.contains(i)) continue;
    NewStart start{i - 1, {}};
    for (std::size_t species = 0; species < orbit.start.size(); ++species) {
      if (orbit.start[species] != whole.values.start[species])
        start.values.emplace_back(whole.model().species[species].name(), orbit.start[species]);
    }
    if (!start.values.empty()) starts.push_back(std::move(start));
  }
  return starts;
}

std::string Scene::csv() const {
  Columns columns = usual_columns(present.model());
  columns.names.insert(columns.names.begin(), "time");
  std::string text = csv_header(columns.names);
  sample(present.kernel(), whole.values.parameters, whole.values.start, settings.run_to(whole.run.end.time), usual_rows,
         columns.values, [&](double time, std::span<const double> row) { append_row(text, time, row); });
  return text;
}

}  // namespace rxn::engine
