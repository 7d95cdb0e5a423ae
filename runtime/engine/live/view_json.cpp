#include "runtime/engine/live/view_json.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "lang/support/unicode.hpp"
#include "runtime/engine/live/controls.hpp"
#include "runtime/engine/live/view_request.hpp"
#include "runtime/output/figure/svg.hpp"
#include "runtime/output/report/cycle_phrases.hpp"
#include "runtime/output/report/equilibrium_phrases.hpp"
#include "runtime/output/report/lesson_sections.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn::engine {
namespace {

Json controls(const Scene& scene) {
  const Model& model = scene.written.model();
  Json list = Json::array();
  for (const auto* quantities : {&model.parameters, &model.species}) {
    std::vector<Quantity> shown(quantities->begin(), quantities->begin() + static_cast<std::ptrdiff_t>(std::min(
                                                                               quantities->size(), most_controls)));
    if (quantities == &model.parameters)
      std::ranges::stable_sort(shown, {}, [](const Quantity& each) { return each.definition.span.begin; });
    for (const Quantity& quantity : shown) {
      const Interval range = slider_range(model, quantity, scene.written.values());
      list.push_back({{"name", quantity.name()},
                      {"label", printable(quantity.label)},
                      {"isSpecies", quantity.symbol.is(Role::species)},
                      {"isAmount", quantity.is_amount},
                      {"hasRange", quantity.range.has_value()},
                      {"value", scene.present.values().at_start(quantity.symbol)},
                      {"written", scene.written.values().at_start(quantity.symbol)},
                      {"min", range.low},
                      {"max", range.high}});
    }
  }
  return list;
}

/// Adds the species that it shows to `shown`.
Json picture_json(const Scene& scene, const std::string& kind, std::set<std::size_t>& shown) {
  const auto scale = [](const Scale& each) {
    return Json{{"range", {each.low, each.high}},
                {"page", {each.page_low, each.page_high}},
                {"isLogarithmic", each.is_logarithmic}};
  };
  Json json{
      {"svg", ""}, {"frames", Json::array()}, {"curves", Json::array()}, {"sentences", Json::array()}, {"problem", ""}};
  try {
    const Picture picture = scene.picture(kind);
    json["svg"] = svg_element(picture.figure);
    json["sentences"] = picture.sentences;
    for (const Frame& frame : picture.figure.frames)
      json["frames"].push_back({{"x", scale(frame.x)}, {"y", scale(frame.y)}, {"series", frame.series}});
    for (const Expr& curve : picture.curves) {
      json["curves"].push_back(curve.is(Role::species) ? curve.name() : "");
      if (curve.is(Role::species)) shown.insert(curve.index());
    }
  } catch (const InputError& error) {
    const std::string help = help_of(error.diagnostics().front(), {});
    json["problem"] = printable(fmt::format("{}{}{}.", error.what(), help.empty() ? "" : ": ", help));
  }
  return json;
}

/// With commas between, and every `stride`th only. As text, six digits are enough and quick to write.
std::string number_list(const std::vector<double>& values, std::size_t stride) {
  std::string list;
  for (std::size_t i = 0; i + 1 < values.size(); i += stride)
    fmt::format_to(std::back_inserter(list), "{:.6g},", values[i]);
  return values.empty() ? list : list + fmt::format("{:.6g}", values.back());
}

/// For the dots that move, and the values under the pointer.
Json courses_json(const Scene& scene, const std::set<std::size_t>& species) {
  constexpr std::size_t most_own_samples = 8000, most_other_samples = 1000;
  Json courses = Json::array();
  for (const Orbit& orbit : scene.orbits()) {
    if (!scene.request.picture.layers.shows(orbit)) continue;
    const Trajectory& course = orbit.trajectory;
    const std::size_t stride = 1 + course.times.size() / (courses.empty() ? most_own_samples : most_other_samples);
    Json columns = Json::object();
    for (const std::size_t i : species) {
      if (i < course.columns.size())
        columns[scene.whole.model().species[i].name()] = number_list(course.columns[i], stride);
    }
    courses.push_back({{"times", number_list(course.times, stride)}, {"species", std::move(columns)}});
  }
  return courses;
}

Json starts_json(const Scene& scene, const Plane& plane) {
  Json starts = Json::array();
  const std::size_t written = scene.orbits().size() - scene.chosen_starts.size();
  for (const Orbit& orbit : scene.orbits()) {
    const std::size_t i = starts.size();
    starts.push_back(
        {{"at", {orbit.start[plane.axes.front()], plane.axes.size() == 1 ? 0 : orbit.start[plane.axes.back()]}},
         {"isChosen", orbit.is_chosen},
         {"number", orbit.is_chosen ? scene.chosen_starts[i - written] : i}});
  }
  return starts;
}

void add_plane(const Scene& scene, Json& view, std::set<std::size_t>& shown) {
  view["axes"] = view["equilibria"] = view["starts"] = view["turns"] = Json::array();
  view["hasFlow"] = false;
  const Study& study = scene.whole;
  if (study.model().species.empty()) return;
  const Plane plane(study, scene.request.picture.axes);
  for (const std::size_t axis : plane.axes) view["axes"].push_back(study.model().species[axis].name());
  shown.insert(plane.axes.begin(), plane.axes.end());
  view["turns"] = {plane.turn(0), plane.turn(1)};
  view["hasFlow"] = plane.is_exact && plane.axes.size() == 2;
  view["starts"] = starts_json(scene, plane);
  if (!scene.request.picture.layers.equilibria) return;
  const TextPage prose({});
  for (const Equilibrium& point : study.equilibria.points) {
    const Point at = plane.position(point.state);
    Json lines = Json::array();
    for (const Eigenmode& mode : point.linear.modes) lines.push_back(phrases::eigenmode(mode, prose));
    view["equilibria"].push_back({{"x", at.x},
                                  {"y", plane.axes.size() == 1 ? 0 : at.y},
                                  {"verdict", verdict_name(point.verdict)},
                                  {"lines", std::move(lines)}});
  }
}

std::string cycles_section(const Study& study) {
  const std::string heading = phrases::cycles_heading(study.cycles);
  return heading.empty() ? "" : fmt::format("<h2>{}</h2>{}", heading, lesson::cycles(study, {}));
}

}  // namespace

Json view_json(const Scene& scene, const std::vector<Diagnostic>& warnings, const std::string& tab) {
  const Study& study = scene.whole;
  const Source& source = *scene.present.model().sources.front();
  Json view{{"title", printable(scene.present.model().title)},
            {"controls", controls(scene)},
            {"end", study.run.end.time},
            {"reactionLines", Json::array()},
            {"diagnostics", editor_marks(warnings, &source)}};
  // An object that keeps its order copies all its values when it grows.
  constexpr std::size_t most_keys = 24;
  view.get_ref<Json::object_t&>().reserve(most_keys);
  const PictureRequest& wanted = scene.request.picture;
  view["isLogarithmic"] = wanted.is_logarithmic(study.model(), study.run);
  view["systemSize"] = wanted.random ? Json(wanted.random->system_size.value_or(1)) : Json();
  for (const Reaction& reaction : std::span(scene.present.model().reactions)
                                      .first(std::min(scene.present.model().reactions.size(), most_controls))) {
    view["reactionLines"].push_back(
        (reaction.origin.use.source != nullptr ? reaction.origin.use : reaction.origin.span).line());
  }
  const Source table("data", "");
  view["dataMessages"] = editor_marks(scene.data_messages, &table);
  view["sections"] = Json::object();
  if (!scene.request.is_brief) {
    view["sections"] = {{"reactions", lesson::reactions(study)},
                        {"equations", lesson::equations(study, {}) + lesson::solution(study)},
                        {"equilibria", lesson::equilibria(study, {})},
                        {"cycles", cycles_section(study)},
                        {"run", lesson::summary(study) + lesson::run(study, {})}};
  }
  std::set<std::size_t> shown;
  if (tab == "bifurcation" || tab == "network" || tab == "space" || tab == "section") {
    view["pictures"][tab] = picture_json(scene, tab, shown);
    if (tab == "bifurcation" && !scene.request.second_parameter.empty())
      view["pictures"]["glimpse"] = picture_json(scene, "phase", shown);
  } else {
    view["pictures"]["time"] = picture_json(scene, "time", shown);
    view["pictures"]["phase"] = picture_json(scene, tab == "contours" ? tab : "phase", shown);
  }
  add_plane(scene, view, shown);
  view["courses"] = scene.request.wants_courses ? courses_json(scene, shown) : Json();
  return view;
}

Json editor_marks(const std::vector<Diagnostic>& diagnostics, const Source* source) {
  const std::string own_name = source == nullptr ? "" : source->name();
  Json list = Json::array();
  for (const Diagnostic& each : diagnostics) {
    const auto note = std::ranges::find(each.notes, own_name, [](const Diagnostic& other) { return other.place.file; });
    const Place& place = each.place.file == own_name || note == each.notes.end() ? each.place : note->place;
    const bool is_here = place.file == own_name;
    const std::string elsewhere =
        is_here || place.line == 0
            ? ""
            : fmt::format("{}, line {}: ", std::filesystem::path(place.file).filename().string(), place.line);
    list.push_back({{"isError", each.severity == Severity::error},
                    {"message", printable(elsewhere + each.message)},
                    {"help", printable(help_of(each, {}))},
                    {"line", is_here ? place.line : 0},
                    {"column", place.column},
                    {"length", code_points(place.marked).size()},
                    {"fix", diagnostic_json(each, source, {})["fix"]}});
  }
  return list;
}

}  // namespace rxn::engine
