#pragma once

#include "runtime/figure/figure.hpp"

/// Writes a PNG or a PDF into `bytes`, or gives false with the reason there.
extern "C" bool rxn_draw_with_cairo(const rxn::Figure* figure, bool as_pdf, std::string* bytes);
