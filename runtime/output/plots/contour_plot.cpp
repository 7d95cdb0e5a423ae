#include <fmt/format.h>

#include "runtime/output/plots/plane_chart.hpp"

namespace rxn {
namespace {

void label_curve(Sheet& sheet, const Polyline& curve, const std::string& text, const std::vector<Polyline>& avoided,
                 double phase) {
  const double length = length_of(curve);
  constexpr int tries = 24;
  for (int i = 0; i < tries && length > 60; ++i) {
    const auto place =
        heading_after(curve, length * (0.1 + 0.8 * std::fmod(phase + static_cast<double>(i) / tries, 1)));
    if (!place) continue;
    const Rectangle patch = Rectangle::around(place->at, label_width(text, 10) + 6, 16);
    const auto crosses = [&](const Polyline& other) { return &other != &curve && !clipped(other, patch).empty(); };
    if (std::ranges::none_of(avoided, crosses) && sheet.try_label(place->at, text, ink::series[0])) return;
  }
}

}  // namespace

Figure contour_plot(const Contours& contours, const PlotOptions& options) {
  PlaneChart chart(contours.view, options);
  Sheet& sheet = chart.sheet;
  const Pen pen{ink::series[0], 0.9};
  std::vector<Polyline> curves;
  std::vector<double> levels;
  for (const auto& [level, curve] : contours.curves) {
    std::ranges::move(sheet.draw_curve("level " + label_of(level, 8), curve, pen), std::back_inserter(curves));
    levels.resize(curves.size(), level);
  }
  sheet.add_key("level curves of " + label_of(contours.integral), pen);
  sheet.flush_legend();
  chart.draw_trajectories();
  const std::string equilibria = chart.draw_equilibria();
  for (const auto& [trajectory, jumps] : contours.view.trajectories) {
    curves.emplace_back();
    for (const Point point : trajectory) curves.back().push_back(sheet.frame()(point));
  }
  for (std::size_t i = 0; i < levels.size(); ++i)
    label_curve(sheet, curves[i], label_of(levels[i], 8), curves, 0.35 + 0.04 * static_cast<double>(i));
  return sheet.finish(fmt::format("Level curves of {}, which stays constant along each trajectory.{}",
                                  label_of(contours.integral), equilibria));
}

}  // namespace rxn
