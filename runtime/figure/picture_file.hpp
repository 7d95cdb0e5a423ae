#pragma once

#include "runtime/figure/figure.hpp"

namespace rxn {

enum class PictureFormat : std::uint8_t { svg, png, pdf };

/// From an ending such as ".png".
std::optional<PictureFormat> picture_format(std::string_view ending);
/// The file's bytes. Throws InputError if the plug-in for PNG and PDF is missing or fails.
std::string picture_file(const Figure& figure, PictureFormat format);

}  // namespace rxn
