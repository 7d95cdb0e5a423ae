#pragma once

#include <optional>
#include <string>

/// What the text of one cell can mean. Where that is in doubt, the rest of its table decides.
namespace rxn {

/// Empty, or a word such as NA.
bool is_missing(std::string_view cell);

/// `decimal_mark` is a point or a comma. The other, a space or an apostrophe may part thousands. Only finite numbers
/// count.
std::optional<double> number_in(std::string_view cell, char decimal_mark);

enum class DateOrder : std::uint8_t { day_first, month_first };

/// In days from 1 January 1970, with any time of day. The order matters only for a date such as 3/4/2020.
std::optional<double> date_in(std::string_view cell, DateOrder order);

/// As in 1978-01-22.
std::string date_text(double days);

}  // namespace rxn
