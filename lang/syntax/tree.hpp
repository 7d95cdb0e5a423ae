#pragma once

#include <cstdint>
#include <vector>

#include "lang/support/source.hpp"

namespace rxn::syntax {

/// Each form with its children. Brackets in a comment mark what is optional.
enum class Form : std::uint8_t {
  // Leaves, whose meaning is their text.
  number,
  name,
  string,
  comparator,
  raised_exponent,
  from_start,
  as_triggered,
  unless_undone,

  // Expressions.
  concentration,  // name
  sum,            // terms, where a subtracted one is a negation
  product,        // factors, where a divisor is a reciprocal
  negation,       // operand
  reciprocal,     // operand
  power,          // base, exponent
  square_root,    // operand
  comparison,     // operands with a comparator between each two
  both,           // operands of `and`
  either,         // operands of `or`
  opposite,       // operand of `not`
  call,           // name, arguments

  // Parts of statements. A target is a name or a concentration.
  participant,  // [coefficient], name
  side,         // participants
  forward_rate,
  backward_rate,
  forward_flux,
  backward_flux,  // expression
  range,          // least, greatest
  assignment,     // target, expression
  after,
  priority,       // expression
  labelled_name,  // name, [string]
  names,          // names
  body,           // statements

  // Statements.
  reaction,        // sides with one or two arrows between each two
  named_reaction,  // name, reaction
  fast,            // reaction or named reaction
  algebraic_rule,  // name, left, right
  history,         // target, expression
  requirement,     // condition, [string]
  equation,        // target, expression
  value,           // target, expression, [range]
  start_value,     // the same, written X(0) = …
  held,            // target, [expression, [range]]
  formula,         // target, expression
  function,        // name, names, expression
  species,         // labelled names
  signed_species,  // names
  compartment,     // name, [size], names
  title,           // string
  end_time,        // expression
  start,           // assignments
  at,
  every,       // expression, options, assignments
  when,        // condition, options, assignments
  module,      // name, names, body
  module_use,  // name, arguments
  use,         // name or string
  module_end,  // only between the grammar and the parser
};

struct Node {
  Form form;
  Span span;
  std::vector<Node> children{};

  [[nodiscard]] const Node& operator[](std::size_t position) const { return children[position]; }
  [[nodiscard]] std::size_t size() const { return children.size(); }
  [[nodiscard]] std::string_view text() const { return span.text(); }
};

/// The text between a string's quotes, where `\"` and `\\` stand for their second character.
std::string string_value(const Node& string);

}  // namespace rxn::syntax
