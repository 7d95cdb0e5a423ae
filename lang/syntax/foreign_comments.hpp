#pragma once

#include "lang/syntax/hints.hpp"

namespace rxn::syntax {

/// A comment that starts with `//`, `/*` or `%`, in a line that runs from a broken statement's start.
std::optional<Explanation> explain_foreign_comment(Span line, const Vocabulary& vocabulary);

}  // namespace rxn::syntax
