#include "runtime/output/plots/direction_field.hpp"

#include <algorithm>

namespace rxn {
namespace {

/// Arrows of one colour share two paths, since a browser's time goes by the number of paths.
void draw_arrows(Sheet& sheet, const std::vector<Heading>& tails, double length, Pen pen, double head) {
  if (tails.empty()) return;
  Path shafts{{}, pen};
  Path heads = arrowhead(tails.front(), head, pen.colour);
  heads.lines.clear();
  for (const auto& [from, direction] : tails) {
    shafts.lines.push_back({from, from + direction * (length - 0.7 * head)});
    heads.lines.push_back(arrowhead({from + direction * length, direction}, head, pen.colour).lines.front());
  }
  sheet.draw(std::move(shafts));
  sheet.draw(std::move(heads));
}

}  // namespace

void draw_direction_field(Sheet& sheet, const VectorField& field) {
  const Frame& frame = sheet.frame();
  const auto stretch = [](const Scale& scale, double value) {
    return (scale.page_high - scale.page_low) /
           (scale.is_logarithmic ? value * (std::log(scale.high) - std::log(scale.low)) : scale.high - scale.low);
  };
  // On the page, so that an arrow is tangent to the curves as they are drawn.
  const auto velocity = [&](const FieldSample& sample) {
    return Point{sample.rates.x * stretch(frame.x, sample.at.x), sample.rates.y * stretch(frame.y, sample.at.y)};
  };

  std::vector<Heading> arrows;
  std::vector<double> speeds;
  Series flow{Series::Kind::arrows, "flow", {}, {ink::faint, 0.7}};
  for (const FieldSample& sample : field.grid) {
    const Point rates = velocity(sample);
    if (!rates.unit().is_finite()) continue;
    arrows.push_back({frame(sample.at) - rates.unit() * 5.5, rates.unit()});
    speeds.push_back(rates.length());
    flow.add_arrow(sample.at, sample.rates);
  }
  std::vector<double> ranked = speeds;
  std::ranges::sort(ranked);
  // Fast is dark, and stays so in grey.
  constexpr std::pair shades{0.85, 0.2};
  constexpr std::size_t levels = 12;
  std::array<std::vector<Heading>, levels> by_speed;
  for (std::size_t i = 0; i < arrows.size(); ++i) {
    const std::size_t rank = std::ranges::lower_bound(ranked, speeds[i] * (1 - 1e-9)) - ranked.begin();
    by_speed[rank * levels / ranked.size()].push_back(arrows[i]);
  }
  for (std::size_t level = 0; level < levels; ++level) {
    const double shade = std::lerp(shades.first, shades.second, (static_cast<double>(level) + 0.5) / levels);
    draw_arrows(sheet, by_speed[level], 11, {ramp(shade), 0.7}, 4);
  }
  if (!arrows.empty()) sheet.add_key("flow, from slow to fast", shades);
  Series across{Series::Kind::arrows, "sign across", {}, {ink::series[0], 1.8}};
  Series up{Series::Kind::arrows, "sign up", {}, {ink::series[1], 1.8}};
  for (const FieldSample& region : field.regions) {
    const Point rates = velocity(region);
    const Point signs{std::copysign(1, rates.x), std::copysign(1, rates.y)};
    const Point corner = frame(region.at) - signs * 6;
    draw_arrows(sheet, {Heading{corner, {signs.x, 0}}}, 17, across.pen, 7.5);
    draw_arrows(sheet, {Heading{corner, {0, signs.y}}}, 17, up.pen, 7.5);
    across.add_arrow(region.at, {region.rates.x, 0});
    up.add_arrow(region.at, {0, region.rates.y});
  }
  for (const Series& each : {flow, across, up}) sheet.record(each);
}

}  // namespace rxn
