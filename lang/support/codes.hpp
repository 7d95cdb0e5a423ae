#pragma once

#include <string_view>

#include "lang/support/diagnostic.hpp"

namespace rxn {

/// In the order of the stages that find them; mending relies on that.
enum class Code : std::uint8_t {
  other,

  // The text has markup that hides its statements.
  syntax,
  latex,
  foreign_comment,

  // A statement is in another notation.
  foreign_notation,
  foreign_arrow,
  missing_rate,
  missing_times,
  sign_in_name,
  independent_variable,
  numbered_line,

  // A statement is not of the kind that was meant.
  derivative_as_value,
  split_assignments,
  condition_as_time,

  // A name is not known, or is used wrongly.
  unknown_function,
  delay,
  no_value,
  other_case,
  time_in_value,

  // The model runs, but is likely not the one that was meant.
  lost_exponent,
  missing_brackets,
  comma_in_number,
  euler_number,
  joined_lines,
  joined_coefficient,
  twin_names,
  word_for_nothing,
  frozen_value,
  whole_flux,
  unused_value,
  never_appears,
  drains_below_zero,

  // The model is not at fault.
  out_of_memory,
  internal_fault,
};

/// As scripts see it.
std::string_view code_name(Code code);

}  // namespace rxn
