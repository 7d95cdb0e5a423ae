#pragma once

#include <optional>

#include "lang/syntax/diagnostic.hpp"

namespace rxn::syntax {

/// Recognises a reaction as chemistry books and other programs write it (`A -> B; k`, `k, A --> B`, `A ⇌ B`), and
/// answers with the line as it would be written here. `line` runs from the statement's start to the line's end.
std::optional<Diagnostic> explain_foreign_arrow(Span line);

}  // namespace rxn::syntax
