#pragma once

#include <span>

#include "lang/support/diagnostic.hpp"

namespace rxn {

inline Edit replacing(Span span, std::string text) { return {span.begin, span.end, std::move(text)}; }

/// The shortest edit, in whole characters, that makes the span read `text`.
Edit difference(Span span, std::string_view text);

/// The text with the edits made. They are in order and apart, and count their bytes from `origin` before the text.
/// Those that lie outside it are left out.
std::string edited(std::string_view text, std::span<const Edit> edits, std::size_t origin = 0);
inline std::string edited(Span span, std::span<const Edit> edits) { return edited(span.text(), edits, span.begin); }

}  // namespace rxn
