#include "runtime/output/figure/chart.hpp"

#include <algorithm>
#include <numbers>
#include <set>

#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

constexpr double left_margin = 74;
constexpr double right_margin = 24;
constexpr double small_size = 10;
constexpr double line_height = 16;
constexpr double key_width = 30;
constexpr double area_opacity = 0.18;

double round_step(double rough) {
  const double unit = std::pow(10.0, std::floor(std::log10(rough)));
  return unit * (rough < 1.42 * unit ? 1 : (rough < 3.2 * unit ? 2 : (rough < 7.1 * unit ? 5 : 10)));
}

}  // namespace

std::string tick_label(const Scale& scale, double value) {
  constexpr int digits = 10;
  const bool as_power = scale.is_logarithmic ? scale.high > 1e5 || scale.low < 1e-4
                                             : Interval(scale.low, scale.high).magnitude() < 1e-3 || scale.high >= 2e6;
  if (!as_power || value == 0) return label_of(value, digits);
  const double exponent = std::floor(std::log10(std::abs(value)) + 1e-9);
  return (value < 0 ? "−" : "") + LabelNotation().number(label_of(std::abs(value) / std::pow(10.0, exponent), digits) +
                                                         "e" + std::to_string(static_cast<int>(exponent)));
}

std::vector<double> ticks(const Scale& scale, int about) {
  const bool by_decades = scale.is_logarithmic && scale.high > 8 * scale.low;
  const double low = by_decades ? std::log10(scale.low) : scale.low;
  const double high = by_decades ? std::log10(scale.high) : scale.high;
  const double step = std::max(round_step((high - low) / about), by_decades ? 1 : 0.0);
  const bool fills_decades = by_decades && high - low < 2.5;
  std::vector<double> values;
  for (int i = -1; i <= 3 * about; ++i) {
    const double position = (std::ceil(low / step - 1e-9) + i) * step;
    for (const double digit : fills_decades ? std::vector{1.0, 2.0, 5.0} : std::vector{1.0}) {
      const double value = by_decades ? digit * std::pow(10.0, position) : position;
      if (scale.share(value) > -1e-6 && scale.share(value) < 1 + 1e-6) values.push_back(value);
    }
  }
  return values;
}

Colour ramp(double share) {
  static constexpr std::array<std::array<double, 3>, 5> stops{
      {{62, 38, 122}, {56, 96, 152}, {36, 148, 140}, {104, 196, 100}, {246, 224, 52}}};
  const double position = std::clamp(std::isnan(share) ? 0 : share, 0.0, 0.9999) * (stops.size() - 1);
  const auto stop = static_cast<std::size_t>(position);
  std::uint32_t value = 0;
  for (std::size_t channel = 0; channel < 3; ++channel) {
    value = value << 8U | static_cast<std::uint32_t>(std::lerp(stops[stop][channel], stops[stop + 1][channel],
                                                               position - std::floor(position)));
  }
  return {value, value};
}

Path arrowhead(Heading heading, double size, Colour colour) {
  const Point back = heading.at - heading.direction * size;
  const Point side = heading.direction.normal() * (0.42 * size);
  return {{{heading.at, back + side, back + heading.direction * (0.2 * size), back - side}}, {colour, 0}, colour};
}

Sheet::Sheet(const std::string& title, double scale) : scale_(scale) {
  figure.width = std::round(left_margin + right_margin + scale * (figure.width - left_margin - right_margin));
  figure.title = title;
  figure.height = 10;
  constexpr double size = 13;
  constexpr std::size_t most_lines = 4;
  std::vector<std::string> lines =
      wrapped_label(printable(title), 1.1 * size, figure.width - left_margin - right_margin);
  lines.resize(std::min(lines.size(), most_lines));
  for (std::string& line : lines)
    draw(Label{.at = {left_margin, add_space(19) + size}, .text = std::move(line), .size = size, .is_bold = true});
}

double Sheet::text_margin() const { return scale_ < 1 ? right_margin / 2 : left_margin; }

double Sheet::add_space(double height) { return std::exchange(figure.height, figure.height + height); }

Rectangle Sheet::bounds() const {
  return {{frame().x.page_low, frame().y.page_high}, {frame().x.page_high, frame().y.page_low}};
}

const Frame& Sheet::add_chart(const Axis& x, const Axis& y, double height) {
  height *= scale_;
  const double top = add_space(height + (x.label.empty() ? 10 : 48)) + 6;
  const double bottom = top + height;
  const double right = figure.width - right_margin;
  const Frame& chart =
      figure.frames.emplace_back(Frame{{x.range.low, x.range.high, x.is_logarithmic, left_margin, right},
                                       {y.range.low, y.range.high, y.is_logarithmic, bottom, top}});
  figure.contents.push_back({x.label, y.label});
  Path grid{{}, {ink::grid, 0.6}};
  double last_end = 0;
  for (const double value : ticks(chart.x, scale_ < 1 ? 4 : 6)) {
    grid.lines.push_back({{chart.x(value), top}, {chart.x(value), bottom}});
    const std::string text = tick_label(chart.x, value);
    const double half = label_width(text, small_size) / 2;
    if (x.label.empty() || chart.x(value) - half < last_end + 4) continue;
    draw(Label{{chart.x(value), bottom + 15}, text, Anchor::middle, small_size, ink::faint});
    last_end = chart.x(value) + half;
  }
  double widest = 0;
  for (const double value : ticks(chart.y, std::max(3, static_cast<int>(height / 55)))) {
    grid.lines.push_back({{left_margin, chart.y(value)}, {right, chart.y(value)}});
    const std::string text = tick_label(chart.y, value);
    widest = std::max(widest, label_width(text, small_size));
    draw(Label{{left_margin - 6, chart.y(value) + 3.5}, text, Anchor::end, small_size, ink::faint});
  }
  draw(std::move(grid));
  draw(Path{{bounds().outline()}, {ink::faint, 0.7}});
  draw(Label{
      {(left_margin + right) / 2, bottom + 33}, shortened_label(x.label, 12, right - left_margin), Anchor::middle, 12});
  draw(Label{{std::max(12.0, left_margin - 16 - widest), top + height / 2},
             shortened_label(y.label, 12, height + 10),
             Anchor::middle,
             12,
             ink::text,
             true});
  return chart;
}

std::vector<Polyline> Sheet::draw_curve(std::string name, const Polyline& values, Pen pen, double opacity) {
  Polyline page;
  page.reserve(values.size());
  for (const Point value : values) page.push_back(frame()(value));
  std::vector<Polyline> parts = clipped(page, bounds());
  for (Polyline& part : parts) part = simplified(part, 0.06);
  if (parts.empty()) return parts;
  draw(Path{parts, pen, {}, opacity});
  record({Series::Kind::curve, std::move(name), values, pen, opacity});
  return parts;
}

void Sheet::draw_band(std::string name, const Polyline& lower, const Polyline& upper, Colour colour) {
  Polyline outline = lower;
  outline.insert(outline.end(), upper.rbegin(), upper.rend());
  draw(Path{
      {simplified(record_area(std::move(name), std::move(outline), colour), 0.06)}, {colour, 0}, colour, area_opacity});
}

void Sheet::draw_area(std::string name, Polyline outline, Colour colour) {
  draw(Path{{record_area(std::move(name), std::move(outline), colour)}, {colour, 0}, colour, area_opacity});
}

void Sheet::draw_dots(std::string name, const Polyline& values, Colour colour, double radius, double opacity) {
  // A line of next to no length, with round ends, is the shortest way to write a dot.
  Path dots{{}, {colour, 2 * radius}, {}, opacity};
  std::set<std::pair<long, long>> taken;
  for (const Point value : values) {
    const Point at = frame()(value);
    if (bounds().contains(at) && taken.emplace(std::lround(2 * at.x), std::lround(2 * at.y)).second)
      dots.lines.push_back({at, at + Point{0.02, 0}});
  }
  if (!dots.lines.empty()) draw(std::move(dots));
  record({Series::Kind::points, std::move(name), values, {colour}, opacity, {.colour = colour, .radius = radius}});
}

Polyline Sheet::record_area(std::string name, Polyline outline, Colour colour) {
  record({Series::Kind::area, std::move(name), outline, {colour, 0}, area_opacity});
  const Rectangle box = bounds();
  for (Point& point : outline) {
    point = frame()(point);
    point = {std::clamp(point.x, box.least.x, box.greatest.x),
             std::isnan(point.y) ? box.greatest.y : std::clamp(point.y, box.least.y, box.greatest.y)};
  }
  return outline;
}

bool Sheet::draw_point(const std::string& name, const Marker& marker, Point value) {
  if (!bounds().contains(frame()(value))) return false;
  draw(marker, frame()(value));
  std::vector<Series>& all = figure.contents.back().series;
  const auto kin = std::ranges::find_if(
      all, [&](const Series& each) { return each.kind == Series::Kind::points && each.name == name; });
  if (kin != all.end()) {
    kin->points.push_back(value);
  } else {
    record({Series::Kind::points, name, {value}, {marker.colour}, 1, marker});
  }
  return true;
}

void Sheet::draw(const Marker& marker, Point at) {
  constexpr double eighth_turn = std::numbers::pi / 4;
  const double r = marker.radius;
  const Polyline outline = std::array{regular_polygon(at, r, 24), regular_polygon(at, 1.25 * r, 4, eighth_turn),
                                      regular_polygon(at, 1.3 * r, 4),
                                      regular_polygon(at, 1.35 * r, 3)}[static_cast<std::size_t>(marker.glyph)];
  const Colour inside = marker.filling == Filling::grey ? ink::series.back() : ink::paper;
  draw(Path{{outline}, {marker.colour, 1.3}, marker.filling == Filling::solid ? marker.colour : inside});
  if (marker.filling == Filling::dotted)
    draw(Path{{regular_polygon(at, 0.36 * r, 12)}, {marker.colour, 0}, marker.colour});
  taken_.push_back(Rectangle::around(at, 2.6 * r, 2.6 * r));
}

bool Sheet::try_label(Point centre, const std::string& text, Colour colour) {
  const Rectangle patch = Rectangle::around(centre, label_width(text, small_size) + 2, small_size + 2);
  const auto is_covered = [&](const Rectangle& other) { return patch.overlaps(other); };
  if (!bounds().contains(patch.least) || !bounds().contains(patch.greatest) || std::ranges::any_of(taken_, is_covered))
    return false;
  taken_.push_back(patch);
  const auto value_at = [](const Scale& scale, double page) {
    return scale.value_at((page - scale.page_low) / (scale.page_high - scale.page_low));
  };
  record({Series::Kind::text, text, {{value_at(frame().x, centre.x), value_at(frame().y, centre.y)}}, {colour}});
  draw(Path{{rounded_rectangle(patch, 3)}, {ink::paper, 0}, ink::paper, 0.9});
  draw(Label{centre + Point{0, 3.5}, text, Anchor::middle, small_size, colour});
  return true;
}

void Sheet::label_near(Point at, const std::string& text, Colour colour) {
  const double aside = label_width(text, small_size) / 2 + 8;
  for (const double height : {-14.0, 14.0, -28.0, 28.0, -42.0, 42.0}) {
    if (try_label(at + Point{-aside, height}, text, colour) || try_label(at + Point{aside, height}, text, colour))
      return;
  }
}

void Sheet::point_at(Point at, const std::string& text) {
  for (const double distance : {22.0, 40.0}) {
    for (const Point place : regular_polygon(at, distance, 8, std::numbers::pi / 8)) {
      if (try_label(place, text)) return draw(Path{{{at, place + (at - place).unit() * 8}}, {ink::text, 0.6}});
    }
  }
}

void Sheet::add_key(const std::string& label, Key key) {
  const std::string text = shortened_label(label, small_size, figure.width - text_margin() - right_margin - key_width);
  if (std::ranges::count(legend_, text, &std::pair<std::string, Key>::first) == 0) legend_.emplace_back(text, key);
}

void Sheet::draw_key(const Key& key, Point left) {
  constexpr double length = key_width - 7;
  if (const auto* pen = std::get_if<Pen>(&key)) draw(Path{{{left, left + Point{length, 0}}}, *pen});
  if (const auto* marker = std::get_if<Marker>(&key)) draw(*marker, left + Point{length / 2, 0});
  if (const auto* band = std::get_if<Colour>(&key))
    draw(Path{{Rectangle::around(left + Point{length / 2, 0}, length, 9).outline()}, {*band, 0}, *band, 0.25});
  if (const auto* shares = std::get_if<std::pair<double, double>>(&key)) {
    constexpr int steps = 8;
    for (int i = 0; i < steps; ++i) {
      const Colour colour = ramp(std::lerp(shares->first, shares->second, i / (steps - 1.0)));
      draw(Path{{Rectangle::around(left + Point{length * (i + 0.5) / steps, 0}, length / steps + 0.3, 6).outline()},
                {colour, 0},
                colour});
    }
  }
}

void Sheet::flush_legend() {
  const double room = figure.width - text_margin() - right_margin;
  double widest = 0;
  for (const auto& [text, key] : legend_) widest = std::max(widest, key_width + label_width(text, small_size) + 8);
  const std::size_t columns = std::max<std::size_t>(1, static_cast<std::size_t>(room / std::max(widest, 1.0)));
  const std::size_t rows = (legend_.size() + columns - 1) / columns;
  const double top = add_space(static_cast<double>(rows) * line_height + (rows > 0 ? 2 : 0));
  for (std::size_t i = 0; i < legend_.size(); ++i) {
    const auto [column, row] = std::div(static_cast<long>(i), static_cast<long>(rows));
    const Point left{text_margin() + static_cast<double>(column) * widest,
                     top + (static_cast<double>(row) + 0.5) * line_height};
    draw_key(legend_[i].second, left);
    draw(Label{left + Point{key_width, 3.5}, legend_[i].first, Anchor::start, small_size});
  }
  legend_.clear();
}

void Sheet::add_note(const std::string& note) { figure.notes.push_back(note); }

Figure Sheet::finish(std::string description) {
  flush_legend();
  figure.caption = plain_text(description);
  for (const std::string& note : figure.notes) {
    description += " " + plain_text(note);
    for (std::string& line : wrapped_label(note, small_size, figure.width - text_margin() - 8)) {
      draw(Label{{text_margin(), add_space(14) + 11}, std::move(line), Anchor::start, small_size, ink::faint});
    }
  }
  add_space(10);
  figure.description = plain_text(description);
  return std::move(figure);
}

}  // namespace rxn
