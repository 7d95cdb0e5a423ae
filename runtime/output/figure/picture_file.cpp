#include "runtime/output/figure/picture_file.hpp"

#include "lang/support/diagnostic.hpp"
#include "lang/support/plugin.hpp"
#include "runtime/output/figure/cairo_plugin.hpp"
#include "runtime/output/figure/svg.hpp"

namespace rxn {

std::string picture_file(const Figure& figure, PictureFormat format) {
  if (format == PictureFormat::svg) return svg_file(figure);
#ifdef __EMSCRIPTEN__
  throw InputError("the engine in the browser draws only SVG");
#else
  auto* const draw = RXN_PLUGIN_FUNCTION("rxnrun-cairo", rxn_draw_with_cairo);
  std::string bytes;
  // Only the wheel brings fonts, as it cannot ask for a package of them.
  const std::filesystem::path fonts = own_file("rxnrun-fonts", "share/rxnrun");
  std::error_code ignored;
  const char* spare_fonts = std::filesystem::is_directory(fonts, ignored) ? fonts.c_str() : nullptr;
  if (!draw(&figure, format == PictureFormat::pdf, spare_fonts, &bytes))
    throw InputError("the picture could not be drawn: " + bytes);
  return bytes;
#endif
}

}  // namespace rxn
