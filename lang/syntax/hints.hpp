#pragma once

#include <cstdint>
#include <optional>

#include "lang/syntax/diagnostic.hpp"

namespace rxn::syntax {

enum class Expected : std::uint8_t {
  statement,
  statement_end,
  operand,
  closing_bracket,
  name,
  string,
  equals,
  colon,
  to,
  range,
  assignment,
  species,
  side,
  arrow,
  rate,
  arrow_head,
  arrow_tail,
  flux_head,
  module_parameters,
  module_body,
  less_nesting,
  shorter_statement,
};

/// Where the grammar gave up, and what it wanted there.
struct Fault {
  Expected expected;
  std::uint32_t offset;
  std::optional<std::uint32_t> open_bracket;
};

struct Explanation {
  Diagnostic diagnostic;
  /// The broken statement. Parsing goes on after it.
  Span statement;
};

/// Guesses what the user meant, and says how to write that.
Explanation explain(const Source& source, std::size_t statement_begin, const Fault& fault);

}  // namespace rxn::syntax
