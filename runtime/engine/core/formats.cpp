#include "runtime/engine/core/formats.hpp"

#include <algorithm>

#include "runtime/output/report/picture_data.hpp"

namespace rxn::engine {

std::span<const FormatFacts> all_formats() {
  static constexpr auto formats = std::to_array<FormatFacts>({
      {Format::text, "text", "text", {".txt"}, "text/plain"},
      {Format::json, "json", "JSON", {".json"}, "application/json"},
      {Format::html, "html", "HTML", {".html", ".htm"}, "text/html"},
      {Format::latex, "latex", "LaTeX", {".tex"}, "application/x-tex"},
      {Format::csv, "csv", "CSV", {".csv"}, "text/csv"},
      {Format::columns, "columns", "columns", {}, "application/json"},
      {Format::svg, "svg", "SVG", {".svg"}, "image/svg+xml"},
      {Format::png, "png", "PNG", {".png"}, "image/png", true},
      {Format::pdf, "pdf", "PDF", {".pdf"}, "application/pdf", true},
      {Format::data, "data", "a picture's data", {}, "application/json"},
      {Format::rxn, "rxn", ".rxn text", {".rxn"}, "text/plain"},
      {Format::sbml, "sbml", "SBML", {".xml", ".sbml"}, "application/sbml+xml"},
  });
  return formats;
}

const FormatFacts& facts_of(Format format) { return *std::ranges::find(all_formats(), format, &FormatFacts::format); }

std::optional<Format> format_with_ending(std::string_view ending) {
  for (const FormatFacts& facts : all_formats()) {
    if (!ending.empty() && std::ranges::count(facts.endings, ending) > 0) return facts.format;
  }
  return std::nullopt;
}

std::optional<PictureFormat> picture_format(Format format) {
  if (format == Format::svg) return PictureFormat::svg;
  if (format == Format::png) return PictureFormat::png;
  return format == Format::pdf ? std::optional(PictureFormat::pdf) : std::nullopt;
}

bool comes_from_figure(Format format) { return format == Format::data || picture_format(format); }

std::string figure_as(const Figure& figure, Format format) {
  const auto picture = picture_format(format);
  return picture ? picture_file(figure, *picture) : picture_data(figure);
}

}  // namespace rxn::engine
