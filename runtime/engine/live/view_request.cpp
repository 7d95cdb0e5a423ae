#include "runtime/engine/live/view_request.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "lang/support/unicode.hpp"
#include "runtime/engine/requests/hidden_layers.hpp"

namespace rxn::engine {
namespace {

constexpr std::size_t most_starts = 50;
constexpr std::size_t page_runs = 32;

Interval read_range(const Json& pair) {
  const Interval range{pair.at(0).get<double>(), pair.at(1).get<double>()};
  if (!(range.width() > 1e-12 * range.magnitude()) || !(range.magnitude() < 1e300) || range.width() < 1e-300)
    throw InputError("that is as far as the axes can zoom");
  return range;
}

Point read_point(const Json& pair) { return {pair.at(0).get<double>(), pair.at(1).get<double>()}; }

PictureRequest read_picture_request(const Json& request) {
  constexpr double smallest_scale = 0.4;
  PictureRequest picture;
  // They would jump about from one picture to the next.
  picture.has_sample_orbits = !request.value("isDragging", false);
  picture.runs_backward = request.value("isBackward", false);
  picture.scale = std::clamp(request.value("scale", 1.0), smallest_scale, 1.0);
  if (is_given(request, "isLogarithmic")) picture.logarithmic = request["isLogarithmic"].get<bool>();
  if (is_given(request, "xRange")) picture.x_range = read_range(request["xRange"]);
  if (is_given(request, "yRange")) picture.y_range = read_range(request["yRange"]);
  picture.layers = layers_without(request.value("hidden", std::vector<std::string>()), {});
  picture.layers.basins = picture.layers.basins && picture.has_sample_orbits;
  if (!is_given(request, "seed")) return picture;
  RandomRuns& random = picture.random.emplace(RandomRuns{request["seed"].get<std::uint64_t>(), page_runs, 1, {}, true});
  if (is_given(request, "systemSize")) random.system_size = read_range({0, request["systemSize"]}).high;
  return picture;
}

}  // namespace

bool is_given(const Json& request, const char* key) { return request.contains(key) && !request[key].is_null(); }

ViewRequest read_view_request(const Json& request) {
  ViewRequest wanted{.picture = read_picture_request(request)};
  const Json settings = request.value("settings", Json::object());
  for (const auto& [name, value] : settings.items()) wanted.sliders.emplace_back(name, value.get<double>());
  wanted.axes = request.value("axes", std::vector<std::string>());
  if (const std::string table = request.value("dataText", ""); !trim(table).empty()) {
    wanted.data = {.text = table, .from = request.value("dataFrom", "")};
    if (const std::string map = request.value("dataMap", ""); !map.empty()) wanted.data.add_to_map(map);
  }
  wanted.is_brief = request.value("isBrief", false);
  wanted.wants_courses = request.value("wantsCourses", false);
  wanted.parameter = request.value("parameter", "");
  wanted.plot.scale = wanted.picture.scale;
  if (is_given(request, "parameterRange")) wanted.parameter_range = read_range(request["parameterRange"]);
  wanted.second_parameter = request.value("secondParameter", "");
  if (is_given(request, "secondRange")) wanted.second_range = read_range(request["secondRange"]);
  if (is_given(request, "end")) wanted.end = read_range({0, request["end"]}).high;
  for (const Json& frame : request.value("timeFrames", Json::array())) {
    wanted.plot.time_panels.emplace_back(read_range(frame.at("y").at("range")),
                                         frame.at("series").get<std::vector<std::size_t>>());
  }
  for (const Json& start : request.value("starts", Json::array())) wanted.starts.push_back(read_point(start));
  for (const Json& moved : request.value("movedStarts", Json::array()))
    wanted.moved_starts[moved.at(0).get<std::size_t>()] = read_point(moved.at(1));
  if (wanted.starts.size() > most_starts || wanted.sliders.size() > 4 * most_controls ||
      wanted.plot.time_panels.size() > ink::series.size()) {
    throw InputError(
        fmt::format("the page can hold up to {} trajectories and {} settings", most_starts, 4 * most_controls));
  }
  return wanted;
}

}  // namespace rxn::engine
