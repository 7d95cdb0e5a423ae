#include "runtime/output/figure/cairo_plugin.hpp"

#include <cairo-pdf.h>
#include <fontconfig/fontconfig.h>
#include <pango/pangocairo.h>

#include <filesystem>
#include <memory>
#include <mutex>
#include <numbers>

namespace rxn {
namespace {

constexpr double pixels_per_point = 2.5;

template <class Object, class Release>
auto owned(Object* object, Release release) {
  return std::unique_ptr<Object, Release>(object, release);
}

void set_colour(cairo_t* canvas, Colour colour, double opacity = 1) {
  const auto channel = [&](unsigned shift) { return (colour.light >> shift & 0xFFU) / 255.0; };
  cairo_set_source_rgba(canvas, channel(16), channel(8), channel(0), opacity);
}

void paint(cairo_t* canvas, const Path& path) {
  for (const Polyline& line : path.lines) {
    cairo_new_sub_path(canvas);
    for (const Point point : line) cairo_line_to(canvas, point.x, point.y);
    if (path.fill) cairo_close_path(canvas);
  }
  if (path.fill) {
    set_colour(canvas, *path.fill, path.opacity);
    cairo_fill_preserve(canvas);
  }
  const std::vector<double> dashes = dash_pattern(path.pen.dash, path.pen.width);
  cairo_set_dash(canvas, dashes.data(), static_cast<int>(dashes.size()), 0);
  cairo_set_line_width(canvas, path.pen.width);
  set_colour(canvas, path.pen.colour, path.opacity);
  cairo_stroke(canvas);
}

void paint(cairo_t* canvas, const Label& label) {
  const auto layout = owned(pango_cairo_create_layout(canvas), g_object_unref);
  const auto options = owned(cairo_font_options_create(), cairo_font_options_destroy);
  cairo_font_options_set_hint_metrics(options.get(), CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
  pango_cairo_context_set_font_options(pango_layout_get_context(layout.get()), options.get());
  pango_context_set_round_glyph_positions(pango_layout_get_context(layout.get()), FALSE);
  const auto attributes = owned(pango_attr_list_new(), pango_attr_list_unref);
  std::string text;
  for (const markup::Run& run : markup::runs(label.text)) {
    for (PangoAttribute* attribute :
         {pango_attr_family_new(Figure::font),
          pango_attr_size_new_absolute(pango_units_from_double(label.size * markup::scale(run.style))),
          pango_attr_rise_new(pango_units_from_double(label.size * markup::rise(run.style))),
          pango_attr_style_new(run.style == markup::italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL),
          pango_attr_weight_new(label.is_bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL)}) {
      attribute->start_index = text.size();
      attribute->end_index = text.size() + run.text.size();
      pango_attr_list_insert(attributes.get(), attribute);
    }
    text += run.text;
  }
  pango_layout_set_text(layout.get(), text.c_str(), -1);
  pango_layout_set_attributes(layout.get(), attributes.get());
  int width = 0;
  pango_layout_get_size(layout.get(), &width, nullptr);
  cairo_save(canvas);
  cairo_translate(canvas, label.at.x, label.at.y);
  if (label.is_turned) cairo_rotate(canvas, -std::numbers::pi / 2);
  cairo_move_to(canvas, -pango_units_to_double(width) * static_cast<int>(label.anchor) / 2, 0);
  set_colour(canvas, label.colour);
  pango_cairo_show_layout_line(canvas, pango_layout_get_line_readonly(layout.get(), 0));
  cairo_restore(canvas);
  cairo_new_path(canvas);
}

/// A system may have no fonts, or even no settings for them, of which fontconfig would complain.
void add_fonts(const char* folder) {
  const auto settings = owned(FcConfigCreate(), FcConfigDestroy);
  FcConfigParseAndLoad(settings.get(), nullptr, FcFalse);
  FcConfigSetCurrent(settings.get());
  for (const auto& entry : std::filesystem::directory_iterator(folder))
    FcConfigAppFontAddFile(settings.get(), reinterpret_cast<const FcChar8*>(entry.path().c_str()));
}

cairo_status_t append_bytes(void* bytes, const unsigned char* data, unsigned length) noexcept {
  try {
    static_cast<std::string*>(bytes)->append(reinterpret_cast<const char*>(data), length);
    return CAIRO_STATUS_SUCCESS;
  } catch (const std::exception&) {
    return CAIRO_STATUS_NO_MEMORY;
  }
}

cairo_status_t paint_figure(cairo_surface_t* surface, const Figure& figure, double scale) {
  const auto canvas = owned(cairo_create(surface), cairo_destroy);
  cairo_scale(canvas.get(), scale, scale);
  set_colour(canvas.get(), ink::paper);
  cairo_paint(canvas.get());
  cairo_set_line_cap(canvas.get(), CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join(canvas.get(), CAIRO_LINE_JOIN_ROUND);
  for (const auto& shape : figure.shapes) std::visit([&](const auto& each) { paint(canvas.get(), each); }, shape);
  return cairo_status(canvas.get());
}

}  // namespace
}  // namespace rxn

bool rxn_draw_with_cairo(const rxn::Figure* figure, bool as_pdf, const char* spare_fonts, std::string* bytes) {
  using namespace rxn;
  static std::once_flag has_fonts;
  if (spare_fonts != nullptr) std::call_once(has_fonts, add_fonts, spare_fonts);
  const auto pixels = [](double points) { return static_cast<int>(std::ceil(points * pixels_per_point)); };
  const auto surface =
      owned(as_pdf ? cairo_pdf_surface_create_for_stream(append_bytes, bytes, figure->width, figure->height)
                   : cairo_image_surface_create(CAIRO_FORMAT_RGB24, pixels(figure->width), pixels(figure->height)),
            cairo_surface_destroy);
  cairo_status_t status = paint_figure(surface.get(), *figure, as_pdf ? 1 : pixels_per_point);
  if (status == CAIRO_STATUS_SUCCESS && !as_pdf)
    status = cairo_surface_write_to_png_stream(surface.get(), append_bytes, bytes);
  cairo_surface_finish(surface.get());
  if (status == CAIRO_STATUS_SUCCESS) status = cairo_surface_status(surface.get());
  if (status != CAIRO_STATUS_SUCCESS) *bytes = cairo_status_to_string(status);
  return status == CAIRO_STATUS_SUCCESS;
}
