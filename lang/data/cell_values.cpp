#include "lang/data/cell_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <vector>

#include "lang/support/decimal.hpp"
#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

constexpr std::size_t longest_value = 400;
constexpr std::string_view digits = "0123456789";
constexpr double hours_in_a_day = 24, minutes_in_an_hour = 60;

std::string_view take_while(std::string_view& text, std::string_view allowed) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(allowed));
  text.remove_prefix(taken.size());
  return taken;
}

bool take(std::string_view& text, std::string_view any_of) {
  if (text.empty() || any_of.find(text.front()) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

/// With one minus sign, one space and one apostrophe.
std::string in_plain_signs(std::string_view cell) {
  std::string plain;
  for (char32_t code : code_points(cell)) {
    // East Asian keyboards have wide forms of ASCII.
    if (code >= U'！' && code <= U'～') code -= U'！' - U'!';
    plain += is_minus(code) ? "-" : (is_blank(code) ? " " : (code == U'’' ? "'" : to_utf8(code)));
  }
  return plain;
}

/// The digits before the decimal mark. Nothing if they are parted other than by thousands.
std::optional<std::string> take_whole_part(std::string_view& text, char decimal_mark) {
  constexpr std::size_t group = 3;
  std::string whole(take_while(text, digits));
  const bool can_be_parted = !whole.empty() && whole.size() <= group && whole.front() != '0';
  while (take(text, decimal_mark == '.' ? ", '" : ". '")) {
    const std::string_view next = take_while(text, digits);
    if (!can_be_parted || next.size() != group) return std::nullopt;
    whole += next;
  }
  return whole;
}

/// From 1; or 0.
unsigned month_named(std::string_view word) {
  static constexpr auto months =
      std::to_array<std::string_view>({"january", "february", "march", "april", "may", "june", "july", "august",
                                       "september", "october", "november", "december"});
  for (unsigned i = 0; i < months.size(); ++i) {
    if (word.size() >= 3 && months[i].starts_with(word)) return i + 1;
  }
  return 0;
}

/// Takes a time such as 14:30:05 or 2:30 pm off the end, as a share of the day.
std::optional<double> take_time_of_day(std::string& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) return 0;
  const std::size_t gap = text.find_last_not_of(digits, colon - 1);
  if (colon == 0 || gap == std::string::npos) return std::nullopt;
  std::string_view rest = std::string_view(text).substr(gap + 1);
  double hours = 0;
  double unit = 1;
  do {
    const double part = read_decimal(std::string(take_while(rest, "0123456789.")));
    if (part > (unit == 1 ? hours_in_a_day : minutes_in_an_hour)) return std::nullopt;
    hours += unit * part;
    unit /= minutes_in_an_hour;
  } while (take(rest, ":"));
  rest = trim(rest);
  constexpr double noon = hours_in_a_day / 2;
  const bool is_of_half_day = rest == "am" || rest == "pm";
  if (is_of_half_day) hours = std::fmod(hours, noon) + (rest == "pm" ? noon : 0);
  if (!is_of_half_day && !rest.empty() && rest != "z" && rest != "+00:00") return std::nullopt;
  text.resize(gap);
  return hours / hours_in_a_day;
}

struct DateParts {
  std::vector<std::string_view> numbers;
  unsigned named_month = 0;
};

std::optional<DateParts> date_parts(std::string_view text) {
  DateParts parts;
  while (!text.empty()) {
    const std::string_view number = take_while(text, digits);
    const std::string_view word = take_while(text, "abcdefghijklmnopqrstuvwxyz");
    if (number.size() > 4 || (number.empty() && word.empty())) return std::nullopt;
    if (!number.empty()) parts.numbers.push_back(number);
    const bool is_ordinal = word == "st" || word == "nd" || word == "rd" || word == "th";
    if (!word.empty() && !is_ordinal && (parts.named_month != 0 || (parts.named_month = month_named(word)) == 0))
      return std::nullopt;
    take_while(text, "-/., ");
  }
  return parts;
}

}  // namespace

bool is_missing(std::string_view cell) {
  static constexpr auto words =
      std::to_array<std::string_view>({"", "na", "n/a", "#n/a", "n.a.", "<na>", "nan", "nd", "n.d.", "null", "none",
                                       "missing", "-", "--", "–", "—", ".", "?"});
  constexpr std::size_t longest_word = 7;
  return cell.size() <= longest_word && std::ranges::count(words, lower_case(cell)) > 0;
}

std::optional<double> number_in(std::string_view cell, char decimal_mark) {
  if (cell.size() > longest_value) return std::nullopt;
  const std::string plain = is_ascii(cell) ? std::string(cell) : in_plain_signs(cell);
  std::string_view text = plain;
  const bool is_negative = text.starts_with('-');
  take(text, "+-");
  const auto whole = take_whole_part(text, decimal_mark);
  const std::string_view fraction = take(text, {&decimal_mark, 1}) ? take_while(text, digits) : "";
  const std::string_view exponent = text;
  if (take(text, "eE")) {
    take(text, "+-");
    if (take_while(text, digits).empty()) return std::nullopt;
  }
  if (!whole || (whole->empty() && fraction.empty()) || !text.empty()) return std::nullopt;
  const double size = read_decimal(fmt::format("0{}.{}0{}", *whole, fraction, exponent));
  return std::isfinite(size) ? std::optional(is_negative ? -size : size) : std::nullopt;
}

std::optional<double> date_in(std::string_view cell, DateOrder order) {
  if (cell.size() > longest_value || number_in(cell, '.') || number_in(cell, ',')) return std::nullopt;
  std::string text = lower_case(in_plain_signs(cell));
  const auto time_of_day = take_time_of_day(text);
  const auto parts = time_of_day ? date_parts(text) : std::nullopt;
  if (!time_of_day || !parts || parts->numbers.empty() || text.find(',') < text.find(' ')) return std::nullopt;
  std::vector<int> numbers;
  for (const std::string_view number : parts->numbers) numbers.push_back(std::stoi(std::string(number)));
  const bool is_year_first = parts->numbers.front().size() == 4;
  const bool has_whole_year = is_year_first || parts->numbers.back().size() == 4;
  const std::size_t count = numbers.size() + (parts->named_month != 0 ? 1 : 0);
  if (count > 3 || count < (has_whole_year ? 2 : 3) || (!has_whole_year && parts->numbers.back().size() != 2))
    return std::nullopt;
  int year = is_year_first ? numbers.front() : numbers.back();
  // As POSIX reads a year of two digits.
  constexpr int first_of_last_century = 69;
  if (!has_whole_year) year += year < first_of_last_century ? 2000 : 1900;
  numbers.erase(is_year_first ? numbers.begin() : numbers.end() - 1);
  // From here they are the month and then the day.
  const bool has_points = text.find('.') != std::string::npos;
  if (parts->named_month != 0) {
    numbers.insert(numbers.begin(), static_cast<int>(parts->named_month));
  } else if (!is_year_first && (has_points || order == DateOrder::day_first)) {
    std::ranges::reverse(numbers);
  }
  numbers.resize(2, 1);
  constexpr int beyond_any_month = 32;
  const std::chrono::year_month_day date =
      std::chrono::year(year) / std::min(numbers[0], beyond_any_month) / std::min(numbers[1], beyond_any_month);
  if (!date.ok()) return std::nullopt;
  return static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) + *time_of_day;
}

std::string date_text(double days) {
  constexpr double minutes_in_a_day = hours_in_a_day * minutes_in_an_hour;
  const double all_minutes = std::round(days * minutes_in_a_day);
  const double whole = std::floor(all_minutes / minutes_in_a_day);
  const double minutes = all_minutes - whole * minutes_in_a_day;
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(static_cast<int>(whole)))};
  const std::string day = fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                                      static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  return minutes == 0 ? day
                      : fmt::format("{} {:02.0f}:{:02.0f}", day, std::floor(minutes / minutes_in_an_hour),
                                    std::fmod(minutes, minutes_in_an_hour));
}

}  // namespace rxn
