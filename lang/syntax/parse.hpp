#pragma once

#include <vector>

#include "lang/support/diagnostic.hpp"
#include "lang/syntax/tree.hpp"

namespace rxn::syntax {

struct File {
  std::vector<Node> statements;
  /// The statements that had an error. What they mention should cause no further errors.
  std::vector<Span> skipped;
};

/// Reads on after an error, so that one pass finds them all. The tree refers to `source`.
File parse(const Source& source, ErrorList& errors);

/// A source that holds one expression. Throws InputError.
Node parse_expression(const Source& source);

}  // namespace rxn::syntax
