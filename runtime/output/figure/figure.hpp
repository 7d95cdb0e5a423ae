#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "runtime/numerics/geometry/frame.hpp"

namespace rxn {

/// 0xRRGGBB on white paper, and on a dark page.
struct Colour {
  std::uint32_t light = 0, dark = 0;
  bool operator==(const Colour&) const = default;
};

namespace ink {
constexpr Colour paper{0xffffff, 0x16181d};
constexpr Colour text{0x1b1d22, 0xe6e8ec};
constexpr Colour faint{0x666b75, 0xa0a6b1};
constexpr Colour grid{0xe6e8ec, 0x2c3038};
/// After Okabe and Ito, for colour-blind readers. Each also has a dash of its own, for grey printing.
constexpr std::array<Colour, 8> series{{{0x0072b2, 0x56b4e9},
                                        {0xd55e00, 0xf08a3c},
                                        {0x009e73, 0x2fc79b},
                                        {0xcc79a7, 0xe39cc3},
                                        {0xe69f00, 0xf0c04a},
                                        {0x56b4e9, 0x9bd4f5},
                                        {0x1b1d22, 0xe6e8ec},
                                        {0x8a8f99, 0x8a8f99}}};
}  // namespace ink

enum class Dash : std::uint8_t { solid, dashed, dash_dot, dotted, long_dashed, dash_dot_dot, short_dashed, sparse };

/// On and off lengths, for round line ends.
inline std::vector<double> dash_pattern(Dash dash, double width) {
  std::vector<double> pattern = std::array<std::vector<double>, 8>{{{},
                                                                    {3.5, 2.2},
                                                                    {4.5, 2, 0.1, 2},
                                                                    {0.1, 2},
                                                                    {8, 2.5},
                                                                    {4, 2, 0.1, 2, 0.1, 2},
                                                                    {1.5, 2},
                                                                    {2, 4}}}[static_cast<std::size_t>(dash)];
  for (double& length : pattern) length *= std::max(width, 1.3);
  return pattern;
}

struct Pen {
  Colour colour = ink::text;
  /// No outline if zero.
  double width = 1;
  Dash dash = Dash::solid;
};

struct Path {
  std::vector<Polyline> lines;
  Pen pen{};
  /// A filled path is closed.
  std::optional<Colour> fill{};
  double opacity = 1;
};

/// Text in which these bytes, which `printable` keeps out of users' text, start a style that lasts until the next.
namespace markup {
constexpr char upright = '\x01', italic = '\x02', subscript = '\x03', superscript = '\x04';

struct Run {
  char style;
  std::string text;
};

inline std::vector<Run> runs(const std::string& text) {
  std::vector<Run> found;
  char style = upright;
  for (const char byte : text) {
    if (byte >= upright && byte <= superscript) {
      style = byte;
      continue;
    }
    if (found.empty() || found.back().style != style) found.push_back({style, ""});
    found.back().text += byte;
  }
  return found;
}

/// As shares of the font size.
constexpr double scale(char style) { return style >= subscript ? 0.72 : 1; }
constexpr double rise(char style) { return style == superscript ? 0.38 : (style == subscript ? -0.2 : 0); }
}  // namespace markup

enum class Anchor : std::uint8_t { start, middle, end };

struct Label {
  /// On the baseline.
  Point at;
  std::string text;
  Anchor anchor = Anchor::start;
  double size = 11;
  Colour colour = ink::text;
  /// Reads from bottom to top.
  bool is_turned = false;
  bool is_bold = false;
};

enum class Glyph : std::uint8_t { circle, square, diamond, triangle };
enum class Filling : std::uint8_t { solid, hollow, dotted, grey };
struct Marker {
  Glyph glyph = Glyph::circle;
  Filling filling = Filling::solid;
  Colour colour = ink::text;
  double radius = 4.5;
};

/// Something that a chart shows, in the chart's own units and before it is clipped or thinned.
struct Series {
  enum class Kind : std::uint8_t { curve, area, points, arrows, cells, text };

  void add_arrow(Point at, Point rates) {
    points.push_back(at);
    directions.push_back(rates);
  }

  Kind kind;
  std::string name;
  /// A point that is not finite breaks a curve. An area is given by its outline, and a cell by its middle.
  Polyline points;
  Pen pen{};
  double opacity = 1;
  Marker marker{};
  /// The rates at each arrow.
  Polyline directions{};
  /// In each cell.
  std::vector<double> values{};
  /// A curve that is followed in time, and has arrowheads.
  bool is_directed = false;
};

struct ChartContent {
  std::string x_label, y_label;
  std::vector<Series> series{};
};

/// A finished picture, from which every format is drawn. Later shapes cover earlier ones.
struct Figure {
  static constexpr const char* font = "Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif";

  double width = 560;
  double height = 0;
  std::string title{};
  /// What it shows, for those who cannot see it.
  std::string description{};
  /// The same without the notes, which it shows itself.
  std::string caption{};
  std::vector<std::variant<Path, Label>> shapes{};
  /// Where each chart lies, so that a page can turn a click into values.
  std::vector<Frame> frames{};
  /// What each chart shows, for other programs to draw.
  std::vector<ChartContent> contents{};
  std::vector<std::string> notes{};
};

}  // namespace rxn
