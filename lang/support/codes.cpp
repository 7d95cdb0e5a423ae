#include "lang/support/codes.hpp"

namespace rxn {

std::string_view code_name(Code code) {
  switch (code) {
    case Code::other: return "other";
    case Code::syntax: return "syntax";
    case Code::latex: return "latex";
    case Code::foreign_comment: return "foreign_comment";
    case Code::foreign_notation: return "foreign_notation";
    case Code::foreign_arrow: return "foreign_arrow";
    case Code::missing_rate: return "missing_rate";
    case Code::missing_times: return "missing_times";
    case Code::sign_in_name: return "sign_in_name";
    case Code::independent_variable: return "independent_variable";
    case Code::derivative_as_value: return "derivative_as_value";
    case Code::split_assignments: return "split_assignments";
    case Code::numbered_line: return "numbered_line";
    case Code::condition_as_time: return "condition_as_time";
    case Code::unknown_function: return "unknown_function";
    case Code::delay: return "delay";
    case Code::no_value: return "no_value";
    case Code::other_case: return "other_case";
    case Code::time_in_value: return "time_in_value";
    case Code::lost_exponent: return "lost_exponent";
    case Code::missing_brackets: return "missing_brackets";
    case Code::comma_in_number: return "comma_in_number";
    case Code::euler_number: return "euler_number";
    case Code::joined_lines: return "joined_lines";
    case Code::joined_coefficient: return "joined_coefficient";
    case Code::twin_names: return "twin_names";
    case Code::word_for_nothing: return "word_for_nothing";
    case Code::frozen_value: return "frozen_value";
    case Code::whole_flux: return "whole_flux";
    case Code::unused_value: return "unused_value";
    case Code::never_appears: return "never_appears";
    case Code::drains_below_zero: return "drains_below_zero";
    case Code::out_of_memory: return "out_of_memory";
    case Code::internal_fault: return "internal_fault";
  }
  return "other";
}

}  // namespace rxn
