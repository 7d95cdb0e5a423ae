#include "runtime/analysis/portrait/contours.hpp"

#include <fmt/format.h>

#include "lang/symbolic/print.hpp"
#include "runtime/numerics/geometry/level_curves.hpp"
#include "runtime/numerics/geometry/polyline.hpp"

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

}  // namespace

Contours trace_contours(const Kernel& kernel, const Study& study, const StudySettings& settings,
                        const PictureRequest& request) {
  const auto& integrals = study.derivation.integrals;
  if (integrals.empty()) {
    throw InputError(Diagnostic{{},
                                "no first integral was found for this model, so there are no contours to draw",
                                "only a model that conserves something beyond linear totals has them"}
                         .with_advice({"; try {}", {Control::option("kind", "phase")}}));
  }
  const Plane plane(study, request.axes);
  const auto integral =
      std::ranges::find_if(integrals, [&](const FirstIntegral& each) { return plane.is_closed(each.value); });
  if (integral == integrals.end() || plane.axes.size() < 2) {
    throw InputError(
        Diagnostic{{}, fmt::format("the first integral {} is not a function on this plane", print(integrals[0].value))}
            .with_advice({"if it has two species, name them with {}", {Control::option("axes")}}));
  }
  Contours contours{view_plane(kernel, plane, settings, request), integral->value};
  const Grid grid(contours.view.frame);
  const std::vector<double> values = plane.compiled(integral->value).at_each(grid.points);
  const std::vector<bool> allowed = plane.allows_each(grid.points);
  std::vector<double> reachable;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (allowed[i]) reachable.push_back(values[i]);
  }
  for (const double level : contour_levels(std::move(reachable))) {
    for (const Polyline& curve : grid.level_curves(values, level)) {
      for (Polyline& part : parts_where(curve, [&](Point at) { return plane.allows(at); }))
        contours.curves.push_back({level, std::move(part)});
    }
  }
  return contours;
}

}  // namespace rxn
