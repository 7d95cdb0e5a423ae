#include "runtime/figure/picture_file.hpp"

#include "lang/exchange/plugin.hpp"
#include "lang/syntax/diagnostic.hpp"
#include "runtime/figure/cairo_plugin.hpp"
#include "runtime/figure/svg.hpp"

namespace rxn {

std::optional<PictureFormat> picture_format(std::string_view ending) {
  if (ending == ".svg") return PictureFormat::svg;
  if (ending == ".png") return PictureFormat::png;
  return ending == ".pdf" ? std::optional(PictureFormat::pdf) : std::nullopt;
}

std::string picture_file(const Figure& figure, PictureFormat format) {
  if (format == PictureFormat::svg) return svg_file(figure);
  auto* const draw = plugin_function<decltype(rxn_draw_with_cairo)>("rxnrun-cairo", "rxn_draw_with_cairo");
  std::string bytes;
  if (!draw(&figure, format == PictureFormat::pdf, &bytes))
    throw InputError("the picture could not be drawn: " + bytes);
  return bytes;
}

}  // namespace rxn
