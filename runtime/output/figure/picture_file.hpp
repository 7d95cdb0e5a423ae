#pragma once

#include "runtime/output/figure/figure.hpp"

namespace rxn {

enum class PictureFormat : std::uint8_t { svg, png, pdf };

/// The file's bytes. Throws InputError if the plug-in for PNG and PDF is missing or fails.
std::string picture_file(const Figure& figure, PictureFormat format);

}  // namespace rxn
