#pragma once

#include <cstdint>
#include <optional>
#include <string>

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

/// Nothing if each statement in the text follows the grammar.
std::optional<Fault> first_fault(const std::string& text);

}  // namespace rxn::syntax
