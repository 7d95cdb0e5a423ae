#include <fmt/format.h>

#include "runtime/output/figure/chart.hpp"
#include "runtime/output/plots/study_plots.hpp"

namespace rxn {
namespace {

class ScanPicture {
 public:
  ScanPicture(const Model& model, const ScanSettings& settings, const std::vector<std::string>& names,
              const std::vector<double>& table, Wording wording)
      : settings_(settings), names_(names), table_(table), wording_(wording), sheet_(model.title) {}

  Figure curves() {
    const std::size_t count = std::min(names_.size(), ink::series.size());
    const std::size_t with_period = settings_.measures_period && count == names_.size() ? 1 : 0;
    const auto draw_panel = [&](std::size_t first, std::size_t last, const std::string& label, double height) {
      Interval range = 0;
      for (std::size_t r = first; r < last; ++r) range = hull(range, range_of(r));
      Axis across = axis(0, 0);
      if (last < count) across.label.clear();
      sheet_.add_chart(across, {with_margin(range), last == first + 1 ? names_[first] : label}, height);
      for (std::size_t r = first; r < last; ++r) draw_result(r);
    };
    if (count > with_period)
      draw_panel(0, count - with_period,
                 settings_.measures == std::vector{Measure::final_value} ? "value at the end" : "value", 260);
    if (with_period > 0) draw_panel(count - 1, count, "", count > 1 ? 110 : 260);
    if (count < names_.size())
      sheet_.add_note(fmt::format("These are the first {} results{}.", count,
                                  wording_({"; {} chooses others", {Control::option("select")}})));
    return finish(fmt::format("Results against {}.", axis(0, 0).label));
  }

  Figure heat_map() {
    const Frame frame = sheet_.add_chart(axis(0, 0.5), axis(1, 0.5), 340);
    const Interval range = with_margin(range_of(0), 0);
    constexpr int shades = 96;
    std::vector<Path> tiles;
    for (int shade = 0; shade <= shades; ++shade) {
      const Colour colour = shade == shades ? ink::grid : ramp((shade + 0.5) / shades);
      // The outline closes the hairline that viewers leave between cells.
      tiles.push_back({{}, {colour, 0.4}, colour});
    }
    const auto columns = static_cast<double>(settings_.axes[0].count);
    const auto rows = static_cast<double>(settings_.axes[1].count);
    const Point size{(frame.x.page_high - frame.x.page_low) / columns, (frame.y.page_low - frame.y.page_high) / rows};
    Series cells{Series::Kind::cells, names_[0], {}};
    for (std::size_t row = 0; row < settings_.points(); ++row) {
      const double value = result(row, 0);
      cells.points.push_back({cell(row, 0), cell(row, 1)});
      cells.values.push_back(value);
      const int shade = std::isfinite(value)
                            ? std::clamp(static_cast<int>(shades * (value - range.low) / range.width()), 0, shades - 1)
                            : shades;
      tiles[shade].lines.push_back(Rectangle::around(frame({cell(row, 0), cell(row, 1)}), size.x, size.y).outline());
      tiles[shade].lines.back().pop_back();
    }
    sheet_.record(std::move(cells));
    if (!tiles.back().lines.empty()) sheet_.add_key("no value", ink::faint);
    for (Path& path : tiles) {
      if (!path.lines.empty()) sheet_.draw(std::move(path));
    }
    const double top = sheet_.add_space(50) + 2;
    const Scale bar{range.low, range.high, false, frame.x.page_low + 70, frame.x.page_high - 70};
    for (int shade = 0; shade < shades; ++shade) {
      const Colour colour = ramp((shade + 0.5) / shades);
      const Point centre{bar(bar.value_at((shade + 0.5) / shades)), top + 5};
      sheet_.draw(Path{
          {Rectangle::around(centre, (bar.page_high - bar.page_low) / shades, 10).outline()}, {colour, 0.4}, colour});
    }
    for (const double value : ticks(bar, 4))
      sheet_.draw(Label{{bar(value), top + 23}, label_of(value, 8), Anchor::middle, 10, ink::faint});
    sheet_.draw(Label{{bar(range.middle()), top + 40}, shortened_label(names_[0], 12, 400), Anchor::middle, 12});
    if (names_.size() > 1)
      sheet_.add_note(
          "This is the first result" +
          wording_({"; {} and {} choose another", {Control::option("select"), Control::option("measure")}}) + ".");
    return finish(fmt::format("A heat map of {}, from {} to {}, over {} and {}.", names_[0], label_of(range.low),
                              label_of(range.high), axis(0, 0).label, axis(1, 0).label));
  }

 private:
  [[nodiscard]] double cell(std::size_t row, std::size_t column) const {
    return table_[row * settings_.row_length() + column];
  }
  [[nodiscard]] double result(std::size_t row, std::size_t which) const {
    return cell(row, settings_.axes.size() + which);
  }

  [[nodiscard]] Interval range_of(std::size_t which) const {
    std::optional<Interval> range;
    for (std::size_t row = 0; row < settings_.points(); ++row) {
      if (const double value = result(row, which); std::isfinite(value)) range = hull(range.value_or(value), value);
    }
    return range.value_or(0);
  }

  /// With so many cells' width beyond each end.
  [[nodiscard]] Axis axis(std::size_t which, double overhang) const {
    const ScanAxis& scanned = settings_.axes[which];
    const Scale scale{scanned.from, scanned.to, scanned.is_logarithmic};
    const double extra = overhang / static_cast<double>(scanned.count - 1);
    return {{scale.value_at(-extra), scale.value_at(1 + extra)},
            label_of(scanned.symbol) + (scanned.symbol.is(Role::species) ? "(0)" : ""),
            scanned.is_logarithmic};
  }

  void draw_result(std::size_t which) {
    const Pen pen{ink::series[which], 1.7, static_cast<Dash>(which)};
    Polyline line;
    for (std::size_t row = 0; row < settings_.points(); ++row) line.push_back({cell(row, 0), result(row, which)});
    sheet_.draw_curve(names_[which], line, pen);
    constexpr std::size_t most_dotted = 30;
    for (const Point point : line.size() <= most_dotted ? line : Polyline()) {
      if (point.is_finite()) sheet_.draw(Marker{.colour = pen.colour, .radius = 1.8}, sheet_.frame()(point));
    }
    if (names_.size() > 1) sheet_.add_key(names_[which], pen);
  }

  Figure finish(const std::string& description) {
    std::size_t failed = 0;
    for (std::size_t row = 0; row < settings_.points(); ++row)
      failed += cell(row, settings_.row_length() - 1) != 0 ? 1 : 0;
    sheet_.add_note(fmt::format("Each run goes to {} = {}.{}", label_of(Expr::time()), label_of(settings_.run.end),
                                failed == 0 ? "" : fmt::format(" {} could not be finished.", failed)));
    return sheet_.finish(description);
  }

  const ScanSettings& settings_;
  const std::vector<std::string>& names_;
  const std::vector<double>& table_;
  Wording wording_;
  Sheet sheet_;
};

}  // namespace

Figure scan_plot(const Model& model, const ScanSettings& settings, const std::vector<std::string>& names,
                 const std::vector<double>& table, Wording wording) {
  ScanPicture picture(model, settings, names, table, wording);
  return settings.axes.size() == 1 ? picture.curves() : picture.heat_map();
}

}  // namespace rxn
