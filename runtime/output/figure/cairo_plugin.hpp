#pragma once

#include "lang/support/plugin.hpp"
#include "runtime/output/figure/figure.hpp"

/// Writes a PNG or a PDF into `bytes`, or gives false with the reason there. `spare_fonts` is a folder, or null.
RXN_PLUGIN_ENTRY bool rxn_draw_with_cairo(const rxn::Figure* figure, bool as_pdf, const char* spare_fonts,
                                          std::string* bytes);
