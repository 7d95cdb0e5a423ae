#include "runtime/web/messages.hpp"

#include <fmt/format.h>

#include "lang/symbolic/evaluate.hpp"
#include "lang/syntax/unicode.hpp"
#include "runtime/analysis/dense.hpp"
#include "runtime/analysis/matrices.hpp"
#include "runtime/analysis/names.hpp"
#include "runtime/figure/svg.hpp"
#include "runtime/plots/plane.hpp"
#include "runtime/report/lesson_sections.hpp"
#include "runtime/report/text_page.hpp"

namespace rxn::web {
namespace {

constexpr std::size_t most_controls = 80;
constexpr std::size_t most_starts = 50;
constexpr std::size_t page_runs = 32;

Interval read_range(const Json& pair) {
  const Interval range{pair.at(0).get<double>(), pair.at(1).get<double>()};
  if (!(range.width() > 1e-12 * range.magnitude()) || !(range.magnitude() < 1e300) || range.width() < 1e-300)
    throw InputError("that is as far as the axes can zoom");
  return range;
}

bool is_given(const Json& request, const char* key) { return request.contains(key) && !request[key].is_null(); }

/// From zero to a round number well past the value.
Interval slider_range(const Quantity& quantity, const Values& values) {
  if (quantity.range) return {values.at_start(quantity.range->least), values.at_start(quantity.range->greatest)};
  double value = values.at_start(quantity.symbol);
  for (const double start : value == 0 && quantity.symbol.is(Role::species) ? values.start : std::vector<double>())
    value = std::max(value, start / 2);
  if (value == 0 || !std::isfinite(value)) return {0, 1};
  const double unit = std::pow(10.0, std::floor(std::log10(2.5 * std::abs(value))));
  return hull(
      0,
      std::strtod(fmt::format("{:.2g}", std::copysign(std::ceil(2.5 * std::abs(value) / unit) * unit, value)).c_str(),
                  nullptr));
}

Json controls(const Scene& scene) {
  Json list = Json::array();
  for (const auto* quantities : {&scene.model.parameters, &scene.model.species}) {
    std::vector<Quantity> shown(quantities->begin(), quantities->begin() + static_cast<std::ptrdiff_t>(std::min(
                                                                               quantities->size(), most_controls)));
    if (quantities == &scene.model.parameters)
      std::ranges::stable_sort(shown, {}, [](const Quantity& each) { return each.definition.span.begin; });
    for (const Quantity& quantity : shown) {
      const Interval range = slider_range(quantity, scene.written_values);
      list.push_back({{"name", quantity.name()},
                      {"label", printable(quantity.label)},
                      {"isSpecies", quantity.symbol.is(Role::species)},
                      {"hasRange", quantity.range.has_value()},
                      {"value", scene.values.at_start(quantity.symbol)},
                      {"written", scene.written_values.at_start(quantity.symbol)},
                      {"min", range.low},
                      {"max", range.high}});
    }
  }
  return list;
}

Json picture(const Scene& scene, const std::string& kind) {
  const auto scale = [](const Scale& each) {
    return Json{{"range", {each.low, each.high}}, {"page", {each.page_low, each.page_high}}};
  };
  try {
    std::vector<std::string> sentences;
    const Figure figure = scene.picture(kind, &sentences);
    Json frames = Json::array();
    for (const Frame& frame : figure.frames)
      frames.push_back({{"x", scale(frame.x)}, {"y", scale(frame.y)}, {"series", frame.series}});
    return {{"svg", svg_element(figure)}, {"frames", frames}, {"sentences", sentences}, {"problem", ""}};
  } catch (const InputError& error) {
    return {{"svg", ""},
            {"frames", Json::array()},
            {"sentences", Json::array()},
            {"problem", printable(fmt::format("{}. {}", error.what(), error.diagnostics().front().help))}};
  }
}

/// A line for each real eigenvalue and each pair, with its eigenvector in the independent species.
std::vector<std::string> eigen_lines(const Study& study, const Matrix<Expr>& jacobian, const Equilibrium& point) {
  std::vector<double> state;
  for (const auto& value : point.state) state.push_back(value.value_or(0));
  const auto eigen = dense::eigensystem(
      map_entries(jacobian, [&](const Expr& entry) { return evaluate(entry, {study.values.parameters, state}); }));
  const TextPage prose({});
  std::vector<std::string> lines;
  for (const std::complex<double> value : point.verdict.eigenvalues) {
    if (!eigen || value.imag() < 0 || eigen->values.size() != point.verdict.eigenvalues.size()) continue;
    // Of equal eigenvalues, each takes its own vector.
    const auto distance = [&](std::size_t k) { return std::abs(eigen->values[k] - value); };
    std::size_t k = 0;
    for (std::size_t other = 1; other < jacobian.size(); ++other)
      k = distance(other) < distance(k) || (distance(other) == distance(k) && other <= lines.size()) ? other : k;
    const bool is_pair = value.imag() > 0 && eigen->values[k].imag() > 0;
    const auto column = [&](std::size_t index) {
      double largest = 0;
      for (const auto& row : eigen->vectors) largest = std::max(largest, std::hypot(row[k], is_pair ? row[k + 1] : 0));
      std::vector<std::string> parts;
      for (const auto& row : eigen->vectors)
        parts.push_back(prose.number(std::abs(row[index]) < 1e-12 * largest ? 0 : row[index] / largest, 3));
      return fmt::format("({})", fmt::join(parts, ", "));
    };
    lines.push_back(is_pair ? fmt::format("λ = {} ± {}i along {} ± {}i", prose.number(value.real()),
                                          prose.number(value.imag()), column(k), column(k + 1))
                            : fmt::format("λ = {} along {}", prose.number(value.real()), column(k)));
  }
  return lines;
}

void add_plane(const Scene& scene, Json& view) {
  view["axes"] = view["equilibria"] = Json::array();
  if (scene.model.species.empty()) return;
  const Study& study = scene.whole;
  const Plane plane(study, scene.wishes.plot.axes);
  for (const std::size_t axis : plane.axes) view["axes"].push_back(scene.model.species[axis].name());
  if (study.equilibria.points.empty()) return;
  const Matrix<Expr> jacobian =
      Coordinates(scene.model, study.derivation.sinks, study.laws).jacobian(scene.model, study.derivation.system.rates);
  for (const Equilibrium& point : study.equilibria.points) {
    const Point at = plane.position(point.state);
    view["equilibria"].push_back({{"x", at.x},
                                  {"y", plane.axes.size() == 1 ? 0 : at.y},
                                  {"verdict", verdict_name(point.verdict)},
                                  {"lines", eigen_lines(study, jacobian, point)}});
  }
}

}  // namespace

Wishes read_wishes(const Json& request) {
  Wishes wishes{request.at("text").get<std::string>()};
  const Json settings = request.value("settings", Json::object());
  for (const auto& [name, value] : settings.items()) wishes.settings.emplace_back(name, value.get<double>());
  wishes.axes = request.value("axes", std::vector<std::string>());
  wishes.is_brief = request.value("isBrief", false);
  // They would jump about from one picture to the next.
  wishes.plot.has_sample_orbits = !request.value("isDragging", false);
  wishes.parameter = request.value("parameter", "");
  if (is_given(request, "parameterRange")) wishes.parameter_range = read_range(request["parameterRange"]);
  if (is_given(request, "end")) wishes.end = read_range({0, request["end"]}).high;
  if (is_given(request, "xRange")) wishes.plot.x_range = read_range(request["xRange"]);
  if (is_given(request, "yRange")) wishes.plot.y_range = read_range(request["yRange"]);
  for (const Json& frame : request.value("timeFrames", Json::array())) {
    wishes.plot.time_panels.emplace_back(read_range(frame.at("y").at("range")),
                                         frame.at("series").get<std::vector<std::size_t>>());
  }
  for (const Json& start : request.value("starts", Json::array()))
    wishes.plot.starts.push_back({start.at(0).get<double>(), start.at(1).get<double>()});
  if (wishes.plot.starts.size() > most_starts || wishes.settings.size() > 4 * most_controls ||
      wishes.plot.time_panels.size() > ink::series.size()) {
    throw InputError(
        fmt::format("the page can hold up to {} trajectories and {} settings", most_starts, 4 * most_controls));
  }
  if (is_given(request, "seed")) wishes.plot.random = RandomRuns{request["seed"].get<std::uint64_t>(), page_runs, 1};
  return wishes;
}

Json describe(const Scene& scene, bool wants_bifurcation) {
  const Study& study = scene.whole;
  const Source& source = *scene.model.sources.front();
  Json view{{"title", printable(scene.model.title)},
            {"controls", controls(scene)},
            {"end", study.run.end.time},
            {"reactionLines", Json::array()},
            {"diagnostics", describe(scene.reading.warnings, source.name())}};
  for (const Reaction& reaction :
       std::span(scene.model.reactions).first(std::min(scene.model.reactions.size(), most_controls))) {
    view["reactionLines"].push_back(
        (reaction.origin.use.source != nullptr ? reaction.origin.use : reaction.origin.span).line());
  }
  view["sections"] = Json::object();
  if (!scene.wishes.is_brief) {
    view["sections"] = {{"reactions", lesson::reactions(study)},
                        {"equations", lesson::equations(study)},
                        {"equilibria", lesson::equilibria(study)},
                        {"run", lesson::run(study)}};
  }
  for (const char* kind : wants_bifurcation ? std::vector{"bifurcation"} : std::vector{"time", "phase"})
    view["pictures"][kind] = picture(scene, kind);
  add_plane(scene, view);
  return view;
}

Json describe(const std::vector<Diagnostic>& diagnostics, const std::string& own_name) {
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
                    {"help", printable(each.help)},
                    {"line", is_here ? place.line : 0},
                    {"column", place.column},
                    {"length", code_points(place.marked).size()}});
  }
  return list;
}

}  // namespace rxn::web
