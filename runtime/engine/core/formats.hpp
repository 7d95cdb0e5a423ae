#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "runtime/output/figure/picture_file.hpp"

namespace rxn::engine {

/// `columns` is a table as numbers, for a front that wants no CSV. `data` is what a picture shows, as JSON.
enum class Format : std::uint8_t { text, json, html, latex, csv, columns, svg, png, pdf, data, rxn, sbml };

struct FormatFacts {
  Format format;
  /// In a request, and in a sentence.
  std::string_view name, title;
  /// Of a file's name. The usual one is first, and either may be empty.
  std::array<std::string_view, 2> endings;
  std::string_view media_type;
  bool is_binary = false;
};

std::span<const FormatFacts> all_formats();
const FormatFacts& facts_of(Format format);
/// From an ending in lower case, such as ".png".
std::optional<Format> format_with_ending(std::string_view ending);
std::optional<PictureFormat> picture_format(Format format);
/// A picture's file, or its data.
bool comes_from_figure(Format format);
/// In such a format. Throws InputError.
std::string figure_as(const Figure& figure, Format format);

}  // namespace rxn::engine
