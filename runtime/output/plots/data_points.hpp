#pragma once

#include "runtime/output/figure/chart.hpp"

namespace rxn {

/// Small and hollow, unlike the marker of an equilibrium. Each `style` has a shape of its own, for grey printing.
inline Marker data_marker(std::size_t style, Colour colour) {
  constexpr std::size_t glyphs = 4;
  return {static_cast<Glyph>(style % glyphs), Filling::hollow, colour, 2.8};
}

/// Very many are plain dots.
inline void draw_data(Sheet& sheet, const std::string& name, const Polyline& points, const Marker& marker) {
  constexpr std::size_t most_markers = 300;
  if (points.size() > most_markers) return sheet.draw_dots(name, points, marker.colour, 1.2, 0.5);
  for (const Point point : points) sheet.draw_point(name, marker, point);
}

}  // namespace rxn
