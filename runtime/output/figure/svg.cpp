#include "runtime/output/figure/svg.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

/// To two decimals. Whole numbers are much quicker to write than rounded doubles, and a picture has thousands.
char* write_hundredths(char* out, std::int64_t hundredths) {
  if (hundredths < 0) *out++ = '-';
  const std::int64_t whole = std::abs(hundredths) / 100;
  const std::int64_t rest = std::abs(hundredths) % 100;
  out = std::to_chars(out, out + std::numeric_limits<std::int64_t>::digits10, whole).ptr;
  return std::ranges::copy(std::array{'.', static_cast<char>('0' + rest / 10), static_cast<char>('0' + rest % 10)}, out)
      .out;
}

/// Each point after the first is given as a step from the one before, which is shorter.
void append_line(std::string& svg, const Polyline& line) {
  std::pair<std::int64_t, std::int64_t> last{0, 0};
  for (std::size_t i = 0; i < line.size(); ++i) {
    const auto hundredths = [](double value) { return std::llrint((value > 0 ? std::min(value, 1e9) : 0) * 100); };
    const std::pair here{hundredths(line[i].x), hundredths(line[i].y)};
    std::array<char, 64> text{i == 0 ? 'M' : (i == 1 ? 'l' : ' ')};
    char* end = write_hundredths(&text[1], here.first - last.first);
    *end++ = ',';
    svg.append(text.data(), write_hundredths(end, here.second - last.second));
    last = here;
  }
}

void append_shape(std::string& svg, const Path& path) {
  auto out = std::back_inserter(svg);
  svg += "<path d=\"";
  for (const Polyline& line : path.lines) {
    append_line(svg, line);
    if (path.fill) svg += 'Z';
  }
  svg += path.fill ? fmt::format(R"(" fill="#{:06x}")", path.fill->light) : R"(" fill="none")";
  if (path.pen.width > 0)
    fmt::format_to(out, R"( stroke="#{:06x}" stroke-width="{:g}")", path.pen.colour.light, path.pen.width);
  if (path.pen.dash != Dash::solid)
    fmt::format_to(out, R"( stroke-dasharray="{:.3g}")", fmt::join(dash_pattern(path.pen.dash, path.pen.width), " "));
  if (path.opacity < 1) fmt::format_to(out, R"( opacity="{:g}")", path.opacity);
  svg += "/>\n";
}

void append_shape(std::string& svg, const Label& label) {
  if (label.text.empty()) return;
  auto out = std::back_inserter(svg);
  fmt::format_to(
      out,
      R"svg(<text xml:space="preserve" transform="translate({:.2f} {:.2f}){}" font-size="{:g}" fill="#{:06x}" text-anchor="{}"{}>)svg",
      label.at.x, label.at.y, label.is_turned ? " rotate(-90)" : "", label.size, label.colour.light,
      std::array{"start", "middle", "end"}[static_cast<std::size_t>(label.anchor)],
      label.is_bold ? R"( font-weight="bold")" : "");
  double rise = 0;
  for (const auto& [style, text] : markup::runs(label.text)) {
    std::string attributes = style == markup::italic ? R"( font-style="italic")" : "";
    if (markup::rise(style) != rise)
      attributes +=
          fmt::format(R"( dy="{:.2f}")", (std::exchange(rise, markup::rise(style)) - markup::rise(style)) * label.size);
    if (markup::scale(style) < 1)
      attributes += fmt::format(R"( font-size="{:.2f}")", markup::scale(style) * label.size);
    svg += attributes.empty() ? xml_escaped(text) : fmt::format("<tspan{}>{}</tspan>", attributes, xml_escaped(text));
  }
  svg += "</text>\n";
}

}  // namespace

std::string svg_element(const Figure& figure) {
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:g}pt" height="{1:g}pt" viewBox="0 0 {0:g} {1:g}" role="img" aria-label="{2}" )"
      R"(font-family="{3}" stroke-linecap="round" stroke-linejoin="round">)"
      "\n<desc>{2}</desc>\n<rect width=\"100%\" height=\"100%\" fill=\"#{4:06x}\"/>\n",
      figure.width, std::ceil(figure.height), xml_escaped(figure.description), Figure::font, ink::paper.light);
  for (const auto& shape : figure.shapes) std::visit([&](const auto& each) { append_shape(svg, each); }, shape);
  return svg + "</svg>\n";
}

std::string svg_file(const Figure& figure) {
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + svg_element(figure);
}

std::string svg_theme() {
  std::vector<Colour> colours{ink::paper, ink::text, ink::faint, ink::grid};
  colours.insert(colours.end(), ink::series.begin(), ink::series.end());
  std::string rules = "@media screen and (prefers-color-scheme: dark) {\n";
  for (const Colour colour : colours) {
    rules +=
        fmt::format("svg [fill=\"#{0:06x}\"] {{ fill: #{1:06x}; }} svg [stroke=\"#{0:06x}\"] {{ stroke: #{1:06x}; }}\n",
                    colour.light, colour.dark);
  }
  return rules + "}\n";
}

}  // namespace rxn
