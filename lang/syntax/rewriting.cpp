#include "lang/syntax/rewriting.hpp"

#include <fmt/format.h>

#include <utility>

#include "lang/support/unicode.hpp"
#include "lang/syntax/foreign_arrows.hpp"
#include "lang/syntax/habits.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn::syntax {
namespace {

/// Far more than a typed line needs. It stops repairs that undo each other.
constexpr int most_repairs = 300;

/// A statement with its comments, strings and long runs of blanks put aside, out of the way of any repair.
class Masked {
 public:
  explicit Masked(std::string_view statement) {
    const std::string code = without_comments(statement);
    for (std::size_t i = 0; i < statement.size();) {
      std::size_t end = i + 1;
      if (statement[i] == '#' || statement[i] == '"') {
        text += statement[i];
        end = std::min(code.find_first_not_of(' ', i + 1), code.size());
        text += inner_mark;
        inner_.push_back(statement.substr(i + 1, end - i - 1));
        if (statement[i] == '"' && end < code.size()) text += statement[end++];
      } else if (end = std::min(statement.find_first_not_of(" \t\v\f", i), statement.size()); end > i + 1) {
        text += blanks_mark;
        blanks_.push_back(statement.substr(i, end - i));
      } else {
        text += statement[i] == inner_mark || statement[i] == blanks_mark ? ' ' : statement[i];
        end = i + 1;
      }
      i = end;
    }
  }

  /// Nothing if a comment or string was lost.
  [[nodiscard]] std::optional<std::string> restored(std::string_view changed) const {
    if (std::ranges::count(changed, inner_mark) != std::ssize(inner_)) return std::nullopt;
    const bool keeps_blanks = std::ranges::count(changed, blanks_mark) == std::ssize(blanks_);
    auto inner = inner_.begin();
    auto blanks = blanks_.begin();
    std::string whole;
    for (const char& byte : changed) {
      if (byte == inner_mark) {
        whole += *inner++;
      } else if (byte == blanks_mark) {
        whole += keeps_blanks ? *blanks++ : " ";
      } else {
        whole += byte;
      }
    }
    return whole;
  }

  std::string text;

 private:
  /// Both are blanks to the grammar and to a pattern.
  static constexpr char inner_mark = '\f';
  static constexpr char blanks_mark = '\v';
  std::vector<std::string_view> inner_, blanks_;
};

/// The statement that the fault is in, up to there. A repair may have made several of one.
std::string_view statement_so_far(const Broken& broken) {
  return after_blanks(broken.before().substr(broken.before().rfind(';') + 1));
}

/// Whether a word beside a missing '*' is likely a factor, and not prose or half of a name.
bool is_plausible_factor(std::string_view word, const Vocabulary& vocabulary) {
  constexpr std::size_t shortest_prose = 4;
  return word.size() < shortest_prose || !std::ranges::all_of(word.substr(1), is_small_letter) || is_greek_word(word) ||
         vocabulary.explains(word);
}

/// `A -k[A]-> B` is a rate law from a chemistry book, and so the whole flux.
std::optional<std::string> with_rate_law_as_flux(const Broken& broken) {
  const std::string_view before = broken.before();
  const std::size_t tail = before.rfind('-');
  const std::size_t head = broken.rest().find("->");
  if (broken.fault.expected != Expected::arrow_head || tail == nowhere || head == nowhere) return std::nullopt;
  const std::string_view species = leading_word(broken.rest().substr(1));
  if (std::ranges::count(names_in(before.substr(0, tail)), species) == 0) return std::nullopt;
  return fmt::format("{}=({}*{})=>{}", before.substr(0, tail), before_blanks(before.substr(tail + 1)),
                     broken.rest().substr(0, head), broken.rest().substr(head + 2));
}

/// Where the operand that the text ends with begins: a name, a number, a bracket or a call, with any powers.
std::size_t last_operand(std::string_view text) {
  int depth = 0;
  while (!text.empty()) {
    const char32_t last = last_code(text);
    depth += static_cast<int>(is_one_of(last, U")]")) - static_cast<int>(is_one_of(last, U"(["));
    if (depth < 0 || (depth == 0 && !continues_name(last) && !is_one_of(last, U"([.^²³"))) break;
    text.remove_suffix(std::min(text.size(), to_utf8(last).size()));
  }
  return text.size();
}

/// The function's name that the word ends with, as `ksin` does. Empty if the file gives the word a meaning.
std::string_view function_ending(std::string_view word, const Vocabulary& vocabulary) {
  const std::vector<std::string_view> names = names_in(word);
  if (names.empty() || vocabulary.explains(names.back())) return "";
  if (names.back().starts_with("log_")) return names.back();
  for (const std::string_view name : {"sin", "cos", "tan", "sinh", "cosh", "tanh", "sec", "csc", "cot", "exp", "log",
                                      "log10", "log2", "ln", "sqrt", "abs"}) {
    if (!names.back().ends_with(name)) continue;
    const std::string_view factors = names.back().substr(0, names.back().size() - name.size());
    if (code_points(factors).size() <= 1 || vocabulary.explains(factors)) return name;
  }
  return "";
}

/// What stands before the last power's sign, and the power with that sign. The power is empty if there is none.
std::pair<std::string_view, std::string_view> split_last_power(std::string_view text) {
  std::string_view base = text;
  while (is_one_of(last_code(base), U"⁻⁰¹²³⁴⁵⁶⁷⁸⁹")) base.remove_suffix(to_utf8(last_code(base)).size());
  if (const std::size_t sign = text.rfind('^'); base.size() == text.size() && sign != nowhere) {
    std::string_view exponent = text.substr(sign + 1);
    if (is_minus(first_code(exponent))) exponent.remove_prefix(first_character(exponent).bytes);
    if (!exponent.empty() && bracketed(exponent) == exponent) base = text.substr(0, sign);
  }
  return {base, text.substr(base.size())};
}

/// Books write sin(t)^2 as `sin^2(t)`, and asin(x) as `sin^-1(x)`.
std::optional<Rewriting> move_power_of_function(const Broken& broken) {
  const auto [base, power] = split_last_power(before_blanks(broken.before()));
  const std::string_view function = function_ending(trailing_word(base), broken.vocabulary);
  if (power.empty() || function.empty()) return std::nullopt;
  const std::string_view rest = broken.rest();
  const bool has_brackets = rest.starts_with('(') && closing_bracket(rest) != nowhere;
  const std::string_view argument = has_brackets ? rest.substr(0, closing_bracket(rest) + 1) : leading_word(rest);
  const std::string_view after = rest.substr(argument.size());
  const std::string_view next = after_blanks(after);
  const bool ends_argument = has_brackets
                                 ? !is_one_of(first_code(next), U"^²³")
                                 : next.empty() || is_minus(first_code(next)) || is_one_of(first_code(next), U"+),;") ||
                                       is_one_of(leading_word(next), {"sin", "cos"});
  if (argument.empty() || !ends_argument) return std::nullopt;
  const std::string call = has_brackets ? std::string(argument) : fmt::format("({})", argument);
  if (!holds(power, "-") && !holds(power, "−") && !holds(power, "⁻")) {
    return Rewriting{Code::foreign_notation, "the power of a function follows its argument",
                     fmt::format("{}{}{}{}", base, call, power, after)};
  }
  if (!is_one_of(power, {"^-1", "^(-1)", "^−1", "^(−1)", "⁻¹"}) || names_in(trailing_word(base)).back() != function ||
      !is_one_of(function, {"sin", "cos", "tan", "sinh", "cosh", "tanh"}))
    return std::nullopt;
  return Rewriting{Code::foreign_notation, "an inverse function has 'a' in front of its name",
                   fmt::format("{}a{}{}{}", base.substr(0, base.size() - function.size()), function, call, after)};
}

/// Whether the factor after a power may belong to its exponent, as in `2^2t`. That in `x^2y` does not.
bool may_be_exponential(std::string_view power, std::string_view factor, const Vocabulary& vocabulary) {
  const std::size_t sign = power.find('^');
  if (sign == nowhere) return false;
  const std::string_view base = power.substr(0, sign);
  return names_in(base).empty() || base == "e" || (base.ends_with('e') && !vocabulary.explains(base)) ||
         (factor == "t" && !vocabulary.is_species(base));
}

/// Two operands side by side.
std::optional<Rewriting> insert_times(const Broken& broken) {
  const Expected expected = broken.fault.expected;
  const std::string_view so_far = statement_so_far(broken);
  const bool ends_statement = expected == Expected::statement_end;
  const bool follows_expression = (ends_statement && !holds_arrow(so_far) &&
                                   !is_one_of(leading_word(so_far), {"species", "use", "signed", "title"})) ||
                                  expected == Expected::closing_bracket || expected == Expected::arrow_head ||
                                  expected == Expected::arrow_tail || expected == Expected::flux_head ||
                                  expected == Expected::colon;
  const std::string_view before = before_blanks(broken.before());
  const std::string_view rest = broken.rest();
  const std::string_view word = leading_word(rest);
  const bool starts_operand = !word.empty() || is_one_of(first_code(rest), U"([{√");
  if (!follows_expression || !starts_operand || before.empty() ||
      is_one_of(word, {"if", "then", "else", "in", "per", "to", "for", "with", "where", "when", "is", "mod"})) {
    return std::nullopt;
  }
  const std::size_t left_begin = last_operand(before);
  const std::string_view left = before.substr(left_begin);
  const std::string_view ahead = before_blanks(before.substr(0, left_begin));
  if (is_one_of(left, {"sin", "cos", "tan", "tanh", "exp", "log", "ln", "sqrt", "abs"})) return std::nullopt;
  // A function is no factor, with or without a power.
  if (!function_ending(trailing_word(split_last_power(before).first), broken.vocabulary).empty()) return std::nullopt;
  const bool is_call = !word.empty() && rest.substr(word.size()).starts_with('(');
  if ((is_digit(rest[0]) && is_digit(before.back())) ||
      !is_plausible_factor(trailing_word(before), broken.vocabulary) ||
      (!is_call && !is_plausible_factor(word, broken.vocabulary))) {
    return std::nullopt;
  }

  Rewriting product{Code::missing_times, "a product needs '*' between its factors", fmt::format("{}*{}", before, rest)};
  if (rest.starts_with('[') && rest.substr(1 + leading_word(rest.substr(1)).size()).starts_with(']')) {
    product.lesson = "square brackets give a concentration, not an index, and a product needs '*' before them";
    product.text = with_rate_law_as_flux(broken).value_or(product.text);
  }
  const bool is_spaced = before.size() < broken.before().size();
  const bool is_fraction = is_spaced && is_whole_number(left) && ahead.ends_with('/') &&
                           is_whole_number(trailing_word(ahead.substr(0, ahead.size() - 1)));
  const bool may_extend_exponent = !is_spaced && may_be_exponential(left, word, broken.vocabulary);
  const bool may_extend_divisor =
      is_one_of(last_code(ahead), U"/÷√") && !is_fraction && !(is_spaced && left.ends_with(')') && !word.empty());
  const bool has_signed_exponent =
      is_minus(last_code(ahead)) && holds(ahead.substr(ahead.size() - std::min<std::size_t>(ahead.size(), 2)), "^");
  if (may_extend_divisor || has_signed_exponent || (may_extend_exponent && !left.ends_with(')'))) {
    // Books differ on whether a/2b is a/(2*b), and e^2t is seldom e^2*t.
    product.certainty = Certainty::guess;
    const std::size_t open = may_extend_exponent ? left_begin + left.find('^') + 1 : left_begin;
    const std::size_t bracket = closing_bracket(rest.substr(word.size()));
    const std::size_t length = word.size() + (bracket == nowhere ? 0 : bracket + 1);
    product.alternative = fmt::format("{}({}*{}){}", before.substr(0, open), before.substr(open),
                                      rest.substr(0, length), rest.substr(length));
  }
  // `x 2` may have been x².
  if (is_digit(rest[0]) && !before.ends_with(')')) product.certainty = Certainty::guess;
  return product;
}

/// Two names side by side in a reaction: `n B` has a coefficient, and `A B` lacks a '+'.
std::optional<Rewriting> part_species(const Broken& broken) {
  const bool in_side = broken.fault.expected == Expected::arrow ||
                       (broken.fault.expected == Expected::statement_end && holds_arrow(statement_so_far(broken)));
  const std::string_view before = before_blanks(broken.before());
  std::string_view rest = broken.rest();
  const bool has_comma = rest.starts_with(',');
  if (has_comma || is_times(first_code(rest))) rest = after_blanks(rest.substr(first_character(rest).bytes));
  const std::string_view first = trailing_word(before);
  const std::string_view second = leading_word(rest);
  if (!in_side || !holds_arrow(broken.text) || names_in(first).empty() || !is_name(second)) return std::nullopt;

  // Before Catalyst's arrow, a comma follows the rate.
  if (has_comma && holds(broken.text, "-->")) return std::nullopt;

  const Vocabulary& known = broken.vocabulary;
  const std::string_view name = names_in(first).front();
  const std::string joined = fmt::format("{} + {}", before, rest);
  const std::string factor =
      name == first ? std::string(name) : fmt::format("{}*{}", first.substr(0, first.size() - name.size()), name);
  const std::string scaled = fmt::format("{}({}) {}", before.substr(0, before.size() - first.size()), factor, rest);
  // By custom a number's name is in small letters, and a species' is not.
  const bool looks_like_number =
      (lower_case(name) == name && lower_case(second) != second) || (name == "n" && known.has_value(name));
  if (!has_comma && !known.is_species(name) &&
      (looks_like_number || (known.has_value(name) && (known.is_species(second) || !known.has_value(second))))) {
    const bool is_sure = looks_like_number && (known.defines(name) || code_points(name).size() == 1);
    return Rewriting{Code::foreign_notation, "a coefficient that is a name goes in brackets", scaled,
                     is_sure ? Certainty::sure : Certainty::guess, is_sure ? "" : joined};
  }
  const bool is_sure = known.is_species(name) && known.is_species(second);
  return Rewriting{Code::foreign_notation, "species are joined by '+'", joined,
                   is_sure ? Certainty::sure : Certainty::guess,
                   known.has_value(name) && !known.is_species(name) && !has_comma ? scaled : ""};
}

/// Whether the text starts as a value, an equation or a formula does.
bool starts_definition(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == nowhere || !starts_name(first_code(text))) return false;
  const std::string_view marks = before_blanks(text.substr(0, equals).substr(leading_word(text).size()));
  return is_one_of(after_blanks(marks), {"", "'", ":", "(0)", "(t)", "/dt", "'(0)", "[0]", "'[t]"});
}

/// The sign that the grammar stopped at is the wrong one, or one too many.
std::optional<Rewriting> replace_sign(const Broken& broken) {
  const Expected expected = broken.fault.expected;
  const std::string_view rest = broken.rest();
  const std::string_view so_far = statement_so_far(broken);
  const auto with = [&](std::string lesson, std::size_t length, std::string_view sign) {
    const std::string_view before =
        sign.starts_with(';') || sign.empty() ? before_blanks(broken.before()) : broken.before();
    return Rewriting{Code::foreign_notation, std::move(lesson),
                     fmt::format("{}{}{}", before, sign, rest.substr(length))};
  };
  if (expected == Expected::statement_end) {
    if (rest == "," || rest == ".") return with("a statement ends with no punctuation", 1, "");
    const std::string_view next = rest.starts_with(',') ? after_blanks(rest.substr(1)) : rest;
    if (starts_definition(next) || (rest.starts_with(',') && holds_arrow(next))) {
      return with("statements are separated by ';'", rest.size() - next.size(),
                  so_far.starts_with("const ") ? "; const " : "; ");
    }
    if (rest.starts_with(')')) {
      Rewriting removal = with("this ')' closes no bracket", 1, "");
      removal.certainty = Certainty::guess;
      return removal;
    }
  }
  if (rest.starts_with("==") &&
      (expected == Expected::arrow || expected == Expected::equals || expected == Expected::statement_end))
    return with("a value or an equation is given with one '='", 2, "=");
  if (rest.starts_with('=') && !rest.starts_with("=>") &&
      (expected == Expected::colon || expected == Expected::closing_bracket))
    return with("a test for equality is written '=='", 1, "==");
  return std::nullopt;
}

/// Advice can show only one choice between two readings, so it stops short of a second.
std::optional<Rewriting> repaired(std::string text, const Vocabulary& vocabulary, bool has_choice) {
  std::optional<Rewriting> whole;
  std::size_t least_left = SIZE_MAX;
  for (int repairs = 0, idle = 0; repairs < most_repairs; ++repairs) {
    const std::optional<Fault> fault = first_fault(text);
    const auto finished = [&] {
      if (!whole) whole = Rewriting{Code::syntax, "", ""};
      whole->text = text;
      return whole;
    };
    if (!fault) return finished();
    if (fault->offset > text.size()) break;
    // Repairs that leave ever more to read are feeding on each other.
    constexpr int most_idle_repairs = 8;
    idle = text.size() - fault->offset < least_left ? 0 : idle + 1;
    least_left = std::min(least_left, text.size() - fault->offset);
    if (idle > most_idle_repairs) break;
    std::optional<Rewriting> step;
    for (const auto repair : {translate_reaction, undo_habit, replace_sign, supply_rate, part_species,
                              move_power_of_function, insert_times}) {
      if ((step = repair({text, *fault, vocabulary}))) break;
    }
    if (!step) break;
    if (!step->alternative.empty() && std::exchange(has_choice, true)) return finished();
    text = step->text;
    if (!whole) whole = step;
    if (step->certainty == Certainty::guess) whole->certainty = Certainty::guess;
    if (whole->alternative.empty()) whole->alternative = step->alternative;
  }
  return std::nullopt;
}

}  // namespace

bool Broken::is_bettered_by(const std::string& changed) const {
  const std::optional<Fault> next = first_fault(changed);
  return !next || changed.size() - next->offset < rest().size();
}

std::optional<Rewriting> rewrite(std::string_view statement, const Vocabulary& vocabulary) {
  if (statement.size() > longest_rewritten) return std::nullopt;
  const Masked masked(statement);
  std::optional<Rewriting> whole = repaired(masked.text, vocabulary, false);
  const auto text = whole ? masked.restored(whole->text) : std::nullopt;
  if (!text) return std::nullopt;
  whole->text = *text;
  const auto other = whole->alternative.empty() ? std::nullopt : repaired(whole->alternative, vocabulary, true);
  whole->alternative = other ? masked.restored(other->text).value_or("") : "";
  return whole;
}

}  // namespace rxn::syntax
