#pragma once

#include "lang/support/plugin.hpp"
#include "runtime/output/figure/figure.hpp"

/// Writes a PNG or a PDF into `bytes`, or gives false with the reason there.
RXN_PLUGIN_ENTRY bool rxn_draw_with_cairo(const rxn::Figure* figure, bool as_pdf, std::string* bytes);
