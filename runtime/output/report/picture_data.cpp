#include "runtime/output/report/picture_data.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "lang/support/unicode.hpp"
#include "runtime/output/figure/labels.hpp"
#include "runtime/output/report/diagnostic_json.hpp"

namespace rxn {
namespace {

Json coordinates(const Polyline& points, double Point::* which) {
  Json list = Json::array();
  for (const Point& point : points) list.push_back(point.is_finite() ? Json(point.*which) : Json());
  return list;
}

Json series_json(const Series& series) {
  static constexpr std::array kinds{"curve", "area", "points", "arrows", "cells", "text"};
  static constexpr std::array glyphs{"circle", "square", "diamond", "triangle"};
  static constexpr std::array fillings{"solid", "hollow", "dotted", "grey"};
  Json json{{"kind", kinds[static_cast<std::size_t>(series.kind)]},
            {"name", plain_text(series.name)},
            {"colour", fmt::format("#{:06x}", series.pen.colour.light)},
            {"opacity", series.opacity}};
  if (series.kind == Series::Kind::curve) {
    json["width"] = series.pen.width;
    json["dashes"] = dash_pattern(series.pen.dash, series.pen.width);
    json["directed"] = series.is_directed;
  } else if (series.kind == Series::Kind::points) {
    json["marker"] = glyphs[static_cast<std::size_t>(series.marker.glyph)];
    json["filling"] = fillings[static_cast<std::size_t>(series.marker.filling)];
    json["radius"] = series.marker.radius;
  } else if (series.kind == Series::Kind::arrows) {
    json["width"] = series.pen.width;
    json["dx"] = coordinates(series.directions, &Point::x);
    json["dy"] = coordinates(series.directions, &Point::y);
  } else if (series.kind == Series::Kind::cells) {
    json["values"] = series.values;
  }
  json["x"] = coordinates(series.points, &Point::x);
  json["y"] = coordinates(series.points, &Point::y);
  return json;
}

Json axis_json(const Scale& scale, const std::string& label) {
  return {{"label", plain_text(label)}, {"range", {scale.low, scale.high}}, {"log", scale.is_logarithmic}};
}

}  // namespace

std::string picture_data(const Figure& figure) {
  Json json{{"title", printable(figure.title)},
            {"caption", figure.caption},
            {"notes", Json::array()},
            {"charts", Json::array()}};
  for (const std::string& note : figure.notes) json["notes"].push_back(plain_text(note));
  for (std::size_t i = 0; i < figure.frames.size(); ++i) {
    // Charts that are stacked share the label under the last.
    Json chart{{"x", axis_json(figure.frames[i].x, figure.contents.back().x_label)},
               {"y", axis_json(figure.frames[i].y, figure.contents[i].y_label)},
               {"series", Json::array()}};
    for (const Series& series : figure.contents[i].series) chart["series"].push_back(series_json(series));
    json["charts"].push_back(std::move(chart));
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace rxn
