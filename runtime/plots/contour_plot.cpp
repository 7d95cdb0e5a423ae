#include <fmt/format.h>

#include "runtime/figure/level_curves.hpp"
#include "runtime/plots/plane.hpp"

namespace rxn {
namespace {

/// Round numbers that part the picture into bands of about equal area.
std::vector<double> contour_levels(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  std::ranges::sort(values);
  std::vector<double> levels;
  if (values.empty()) return levels;
  const auto quantile = [&](double share) {
    return values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
  };
  for (const double share : {0.03, 0.1, 0.2, 0.32, 0.45, 0.58, 0.7, 0.82, 0.93}) {
    const double room = quantile(share + 0.03) - quantile(share - 0.02);
    const double unit = std::pow(10.0, std::floor(std::log10(room)));
    const double level = std::round(quantile(share) / unit) * unit;
    if (room > 0 && (levels.empty() || level > levels.back())) levels.push_back(level);
  }
  return levels;
}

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

Figure contour_plot(const Kernel& kernel, const Study& study, const StudySettings& settings,
                    const PlotOptions& options) {
  const auto& integrals = study.derivation.integrals;
  if (integrals.empty()) {
    throw InputError(
        Diagnostic{{},
                   "no first integral was found for this model, so there are no contours to draw",
                   "only a model that conserves something beyond linear totals has them; try --kind phase"});
  }
  const Plane plane(study, options.axes);
  const auto integral =
      std::ranges::find_if(integrals, [&](const FirstIntegral& each) { return plane.is_closed(each.value); });
  if (integral == integrals.end() || plane.axes.size() < 2) {
    throw InputError(
        Diagnostic{{},
                   fmt::format("the first integral {} is not a function on this plane", print(integrals[0].value)),
                   "if it has two species, name them with --axes"});
  }
  PlaneChart chart(kernel, plane, settings, options);
  Sheet& sheet = chart.sheet;
  const Grid grid(sheet.frame());
  const std::vector<double> values = plane.compiled(integral->value).at_each(grid.points);
  const std::vector<bool> allowed = plane.allows_each(grid.points);
  std::vector<double> reachable;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (allowed[i]) reachable.push_back(values[i]);
  }
  const Pen pen{ink::series[0], 0.9};
  std::vector<Polyline> curves;
  std::vector<double> levels;
  for (const double level : contour_levels(std::move(reachable))) {
    for (const Polyline& curve : grid.level_curves(values, level)) {
      for (const Polyline& part : parts_where(curve, [&](Point at) { return plane.allows(at); }))
        std::ranges::move(sheet.draw_curve(part, pen), std::back_inserter(curves));
    }
    levels.resize(curves.size(), level);
  }
  sheet.add_key("level curves of " + label_of(integral->value), pen);
  sheet.flush_legend();
  chart.draw_trajectories();
  const std::string equilibria = chart.draw_equilibria();
  for (const Polyline& trajectory : chart.trajectories) {
    curves.emplace_back();
    for (const Point point : trajectory) curves.back().push_back(sheet.frame()(point));
  }
  for (std::size_t i = 0; i < levels.size(); ++i)
    label_curve(sheet, curves[i], label_of(levels[i], 8), curves, 0.35 + 0.04 * static_cast<double>(i));
  return sheet.finish(fmt::format("Level curves of {}, which stays constant along each trajectory.{}",
                                  label_of(integral->value), equilibria));
}

}  // namespace rxn
