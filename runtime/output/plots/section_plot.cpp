#include <fmt/format.h>

#include "runtime/output/figure/chart.hpp"
#include "runtime/output/plots/captions.hpp"

namespace rxn {
namespace {

Axis section_axis(const SectionView& view, std::size_t axis, std::string_view suffix = "") {
  const auto [least, greatest] = std::ranges::minmax(view.passes[axis]);
  // The passes of a cycle differ only by the run's error, which must not be blown up into a pattern.
  constexpr double least_share = 0.02;
  Interval range{least, greatest};
  if (range.width() < 1e-4 * range.magnitude()) range = range.middle() * Interval(1 - least_share, 1 + least_share);
  const bool is_logarithmic = view.is_logarithmic && range.low > 0;
  return {with_margin(range, 0.06, is_logarithmic),
          quantity_label(view.model->species[view.axes[axis]]) + std::string(suffix), is_logarithmic};
}

void draw_passes(Sheet& sheet, const std::string& name, const Polyline& points) {
  constexpr std::size_t few = 40;
  std::set<std::pair<long, long>> places;
  for (const Point point : points)
    places.emplace(std::lround(sheet.frame()(point).x), std::lround(sheet.frame()(point).y));
  sheet.draw_dots(name, points, ink::series[0], places.size() < few ? 3.2 : 1);
}

}  // namespace

Figure section_plot(const SectionView& view, const PlotOptions& options) {
  Sheet sheet(options.has_title ? view.model->title : "", options.scale);
  if (view.axes.size() == 2) {
    sheet.add_chart(section_axis(view, 0), section_axis(view, 1), 250);
    draw_passes(sheet, "passes", paired(view.passes[0], view.passes[1]));
  }
  const Frame& frame = sheet.add_chart(section_axis(view, 0), section_axis(view, 0, ", at the next pass"),
                                       view.axes.size() == 2 ? 210 : 330);
  const Pen diagonal{ink::faint, 0.9, Dash::dashed};
  sheet.draw_curve("no change", {{frame.x.low, frame.y.low}, {frame.x.high, frame.y.high}}, diagonal);
  sheet.add_key("no change from one pass to the next", diagonal);
  const std::vector<double>& values = view.passes[0];
  draw_passes(sheet, "return map", paired({values.begin(), values.end() - 1}, {values.begin() + 1, values.end()}));
  const std::string time = label_of(Expr::time());
  const std::string when =
      view.section.period > 0
          ? fmt::format("after each period of the forcing, which is {}", label_of(view.section.period))
          : fmt::format("each time that {} {} {}", label_of(view.model->species[view.section.species].symbol),
                        view.section.turn > 0 ? "passes" : "rises through", label_of(view.section.level, 6));
  sheet.add_note(fmt::format("A dot is the state {}: {} passes, from {} = {} to {}.", when, values.size(), time,
                             label_of(view.times.low), label_of(view.times.high)));
  return sheet.finish(view.axes.size() == 2 ? "A Poincaré section, and below it the return map."
                                            : "The return map of a Poincaré section.");
}

}  // namespace rxn
