#include "runtime/output/report/terminal_plots.hpp"

#include <fmt/format.h>

#include "lang/support/unicode.hpp"
#include "runtime/output/figure/chart.hpp"

namespace rxn {
namespace {

using Ink = TextPage::Ink;

constexpr auto curve_inks = std::to_array({Ink::cyan, Ink::yellow, Ink::green, Ink::red});
constexpr int label_columns = 10;

/// Each character is two dots wide and four high.
class DotCanvas {
 public:
  DotCanvas(const TextPage& page, Interval x, Interval y, int columns, int rows)
      : page_(page),
        frame_{{x.low, x.high, false, 0, 2 * columns - 0.01}, {y.low, y.high, false, 4 * rows - 0.01, 0}},
        cells_(rows, std::vector<Cell>(columns)) {}

  void draw(Polyline line, Ink ink) {
    for (Point& point : line) point = frame_(point);
    for (const Polyline& part : clipped(line, {{0, 0}, {frame_.x.page_high, frame_.y.page_low}})) {
      for (std::size_t i = 1; i < part.size(); ++i) {
        const int steps = 1 + static_cast<int>((part[i] - part[i - 1]).length());
        for (int step = 0; step <= steps; ++step)
          set_dot(part[i - 1] + (part[i] - part[i - 1]) * (static_cast<double>(step) / steps), ink);
      }
    }
  }

  void mark(Point value, const std::string& symbol) {
    const Point at = frame_(value);
    if (Rectangle{{0, 0}, {frame_.x.page_high, frame_.y.page_low}}.contains(at)) cell_at(at) = {0, Ink::bold, symbol};
  }

  /// With the y axis' ends on the left and, if it has a name, the x axis below.
  [[nodiscard]] std::string text(const std::string& y_name, const std::string& x_name) const {
    const bool unicode = page_.style().unicode;
    const auto padded = [](const std::string& label, std::size_t width) {
      return std::string(width - std::min(width, TextPage::width_of(label)), ' ') + label;
    };
    std::string result;
    for (std::size_t row = 0; row < cells_.size(); ++row) {
      std::string label = row == cells_.size() / 2 ? y_name : "";
      if (row == 0 || row + 1 == cells_.size()) label = page_.number(row == 0 ? frame_.y.high : frame_.y.low, 3);
      result += padded(TextPage::width_of(label) > label_columns ? "" : label, label_columns) + (unicode ? " │" : " |");
      for (const Cell& cell : cells_[row]) {
        constexpr char32_t blank_braille = 0x2800;
        const std::string dots = unicode ? to_utf8(blank_braille + cell.dots) : "*";
        result += cell.dots == 0 && cell.symbol.empty()
                      ? " "
                      : page_.painted(cell.ink, cell.symbol.empty() ? dots : cell.symbol);
      }
      result.erase(result.find_last_not_of(' ') + 1) += '\n';
    }
    result += padded(unicode ? "└" : "+", label_columns + 2);
    for (std::size_t i = 0; i < cells_[0].size(); ++i) result += unicode ? "─" : "-";
    if (x_name.empty()) return result + '\n';
    const std::string low = page_.number(frame_.x.low, 3);
    const std::size_t half = cells_[0].size() / 2;
    return result + fmt::format("\n{:{}}{}{}{}\n", "", label_columns + 2, low,
                                padded(x_name, half - TextPage::width_of(low)),
                                padded(page_.number(frame_.x.high, 3), half));
  }

 private:
  struct Cell {
    unsigned dots = 0;
    Ink ink = Ink::bold;
    std::string symbol{};
  };

  Cell& cell_at(Point at) {
    return cells_[static_cast<std::size_t>(std::max(at.y, 0.0)) / 4][static_cast<std::size_t>(std::max(at.x, 0.0)) / 2];
  }

  void set_dot(Point at, Ink ink) {
    static constexpr std::array<std::array<unsigned, 2>, 4> bits{
        {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}};
    Cell& cell = cell_at(at);
    cell.dots |=
        bits[static_cast<std::size_t>(std::max(at.y, 0.0)) % 4][static_cast<std::size_t>(std::max(at.x, 0.0)) % 2];
    cell.ink = ink;
  }

  const TextPage& page_;
  Frame frame_;
  std::vector<std::vector<Cell>> cells_;
};

}  // namespace

void write_terminal_plots(TextPage& page, const Study& study) {
  const Trajectory& course = study.run.trajectory;
  std::vector<std::size_t> shown = study.independent;
  for (std::size_t i = 0; i < course.columns.size() && study.independent.empty(); ++i) shown.push_back(i);
  shown.resize(std::min(shown.size(), curve_inks.size()));
  if (shown.empty() || course.times.size() < 2 || course.times.back() == 0 ||
      std::ranges::max(shown) >= course.columns.size())
    return;
  const std::size_t framed =
      study.run.result.status == RunStatus::blow_up ? course.index_at(0.98 * course.times.back()) + 1 : SIZE_MAX;
  const auto range_of = [&](std::size_t species) { return hull(course.range(species, 0, framed), 0); };
  const auto name = [&](std::size_t species) { return page.math(study.model().species[species].symbol); };
  const int columns = std::min(static_cast<int>(page.style().width) - label_columns - 4, 64);

  // A strip for each species needs no colour to tell them apart, and gives each its own scale.
  page.heading("Against time");
  for (std::size_t i = 0; i < shown.size(); ++i) {
    DotCanvas strip(page, {0, course.times.back()}, with_margin(range_of(shown[i]), 0), columns,
                    shown.size() == 1 ? 8 : 4);
    strip.draw(paired(course.times, course.columns[shown[i]]), curve_inks[i]);
    page.verbatim(strip.text(page.painted(curve_inks[i], name(shown[i])), i + 1 == shown.size() ? "t" : ""));
  }
  if (study.independent.size() != 2) return;
  std::array<Interval, 2> ranges{range_of(shown[0]), range_of(shown[1])};
  for (const Equilibrium& point : study.equilibria.points) {
    for (std::size_t axis = 0; axis < 2; ++axis)
      ranges[axis] = hull(ranges[axis], point.state[shown[axis]].value_or(0));
  }
  const auto symbols = page.style().unicode ? std::array{"●", "○", "◎", "?"} : std::array{"@", "o", "c", "?"};
  page.heading("Phase plane", fmt::format("{} stable, {} unstable, {} neutral", symbols[0], symbols[1], symbols[2]));
  DotCanvas plane(page, with_margin(ranges[0], 0), with_margin(ranges[1], 0), std::min(columns, 44), 12);
  plane.draw(paired(course.columns[shown[0]], course.columns[shown[1]]), Ink::cyan);
  for (const Equilibrium& point : study.equilibria.points) {
    plane.mark({point.state[shown[0]].value_or(0), point.state[shown[1]].value_or(0)},
               symbols[static_cast<std::size_t>(point.verdict.stability)]);
  }
  page.verbatim(plane.text(name(shown[1]), name(shown[0])));
}

}  // namespace rxn
