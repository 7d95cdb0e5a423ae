#pragma once

#include "lang/symbolic/interval.hpp"
#include "runtime/numerics/geometry/polyline.hpp"
#include "runtime/output/figure/labels.hpp"

namespace rxn {

struct Axis {
  Interval range;
  std::string label{};
  bool is_logarithmic = false;
};

/// Round values within the scale.
std::vector<double> ticks(const Scale& scale, int about);
std::string tick_label(const Scale& scale, double value);
/// From dark blue at 0 to yellow at 1, rising steadily in lightness.
Colour ramp(double share);

/// A filled triangle with its tip at the heading's point.
Path arrowhead(Heading heading, double size, Colour colour);

/// Builds a figure from the top down: a title, charts, a legend and notes.
class Sheet {
 public:
  /// What a legend's entry shows. A pair is a ramp between those shares.
  using Key = std::variant<Pen, Marker, Colour, std::pair<double, double>>;

  /// With a `scale` below 1 the charts are smaller and the text is not, so it reads as larger at any one width.
  explicit Sheet(const std::string& title, double scale = 1);

  /// Adds a chart with its grid and axes, and makes it the one that is drawn in. An axis without a label has no
  /// numbers.
  const Frame& add_chart(const Axis& x, const Axis& y, double height);
  /// Makes room for a drawing without axes, and gives its top.
  double add_space(double height);
  [[nodiscard]] const Frame& frame() const { return figure.frames.back(); }
  [[nodiscard]] Rectangle bounds() const;

  /// Takes the chart's units, and gives the visible parts in the page's. The name is for the chart's content.
  std::vector<Polyline> draw_curve(std::string name, const Polyline& values, Pen pen, double opacity = 1);
  /// Between two curves over the same x.
  void draw_band(std::string name, const Polyline& lower, const Polyline& upper, Colour colour);
  void draw_area(std::string name, Polyline outline, Colour colour);
  /// Many plain dots; those that would fall on one another are drawn once.
  void draw_dots(std::string name, const Polyline& values, Colour colour, double radius, double opacity = 1);
  /// Gives whether it lies in the chart.
  bool draw_point(const std::string& name, const Marker& marker, Point value);
  /// Adds to the chart's content something that is drawn in the page's units.
  void record(Series series) {
    if (!series.points.empty()) figure.contents.back().series.push_back(std::move(series));
  }
  /// These take the page's units.
  void draw(Path path) { figure.shapes.emplace_back(std::move(path)); }
  void draw(Label label) { figure.shapes.emplace_back(std::move(label)); }
  void draw(const Marker& marker, Point at);
  /// Writes on a patch of paper in the chart, unless that would cover another label or a marker.
  bool try_label(Point centre, const std::string& text, Colour colour = ink::text);
  /// The same at the first free place around a point.
  void label_near(Point at, const std::string& text, Colour colour = ink::text);

  /// The same, with a line from the label to the point.
  void point_at(Point at, const std::string& text);

  /// An entry that the legend already has is not added again.
  void add_key(const std::string& label, Key key);
  /// Lays out the entries so far.
  void flush_legend();
  void add_note(const std::string& note);
  Figure finish(std::string description);

  Figure figure;

 private:
  /// Where the legend and the notes begin.
  [[nodiscard]] double text_margin() const;
  /// Gives the outline on the page, kept within the chart.
  Polyline record_area(std::string name, Polyline outline, Colour colour);
  void draw_key(const Key& key, Point left);

  double scale_;
  std::vector<std::pair<std::string, Key>> legend_;
  std::vector<Rectangle> taken_;
};

}  // namespace rxn
