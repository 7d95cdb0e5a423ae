#include "lang/syntax/hints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "lang/syntax/foreign_arrows.hpp"
#include "lang/syntax/habits.hpp"
#include "lang/syntax/limits.hpp"
#include "lang/syntax/unicode.hpp"

namespace rxn::syntax {
namespace {

struct Wording {
  std::string_view wanted;
  std::string_view help;
};

Wording wording(Expected expected) {
  switch (expected) {
    case Expected::statement: return {"a reaction, an equation or a value", "write, say, A -k-> B, x' = -k*x or k = 2"};
    case Expected::statement_end: return {"the end of the statement", "put ';' or a new line between two statements"};
    case Expected::operand: return {"a number, a name or '('", ""};
    case Expected::closing_bracket: return {"a closing bracket", ""};
    case Expected::name: return {"a name", "a name starts with a letter"};
    case Expected::string: return {"text in quotes", "open and close it on one line, as in \"Rabbits and foxes\""};
    case Expected::equals: return {"'='", "write an equation as dx/dt = -k*x"};
    case Expected::colon: return {"':'", "write an event as at 10: R = R + 5"};
    case Expected::to: return {"'to'", "write simulate to 20"};
    case Expected::range: return {"a range", "write a = 4 in [0, 10]"};
    case Expected::assignment: return {"a name and its new value", "write R = 4, F = 3"};
    case Expected::species: return {"a species", "each side lists species, as in A + 2B -k-> C"};
    case Expected::side: return {"the species after the arrow", "write 0 for nothing, as in X -d-> 0"};
    case Expected::arrow: return {"an arrow, '=' or ':='", "write a reaction as A -k-> B and a value as k = 2"};
    case Expected::rate: return {"a rate", "write it inside the arrow, as in A -k-> B"};
    case Expected::arrow_head:
      return {"'->' after the rate", "write A -k-> B; a subtraction needs brackets: -(b - d)->"};
    case Expected::arrow_tail: return {"'-' after the rate", "write A <-k- B"};
    case Expected::flux_head: return {"'=>' after the flux", "write S =(V*S/(K + S))=> P"};
    case Expected::module_parameters: return {"the module's parameters", "write module growth(N, r) { N -r-> 2N }"};
    default: return {"'{'", "write module growth(N, r) { N -r-> 2N }"};
  }
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Where the statement ends, given that it goes at least as far as `fault`. Nothing if its brackets stay open.
std::optional<std::size_t> statement_end(std::string_view text, std::size_t begin, std::size_t fault) {
  constexpr int most_lines_past_fault = 20;
  int depth = 0;
  int lines = 0;
  for (std::size_t i = begin; i < text.size(); ++i) {
    if (text[i] == '#') i = std::min(text.find('\n', i), text.size() - 1);
    if (text[i] == '"') i = std::min(text.find_first_of("\"\n", i + 1), text.size() - 1);
    if (text[i] == '(' || text[i] == '[') ++depth;
    if (text[i] == ')' || text[i] == ']') --depth;
    if (i < fault) continue;
    const bool closes_module = text[i] == '}' && text.substr(begin, i - begin).find('{') == std::string_view::npos;
    if (depth <= 0 && (text[i] == '\n' || text[i] == ';' || closes_module)) return i;
    if (text[i] == '\n' && ++lines > most_lines_past_fault) break;
  }
  return depth <= 0 ? std::optional(text.size()) : std::nullopt;
}

std::string_view first_token(std::string_view text) {
  if (text.empty() || text[0] == '\n') return text.substr(0, 0);
  std::size_t length = first_character(text).bytes;
  if (!continues_name(first_character(text).code)) return text.substr(0, length);
  while (length < text.size() && continues_name(first_character(text.substr(length)).code)) {
    length += first_character(text.substr(length)).bytes;
  }
  return text.substr(0, length);
}

/// A broken statement, split where the grammar gave up.
struct Scene {
  const Source& source;
  Expected expected;
  std::string_view before;
  std::string_view rest;

  [[nodiscard]] Span found() const { return Span::of(source, first_token(rest)); }
  /// Offers the statement with `length` bytes at the fault replaced.
  [[nodiscard]] Diagnostic mend(std::string message, std::size_t length, std::string_view replacement) const {
    const std::string_view kept = replacement.starts_with('*') ? trim(before) : before;
    const std::string_view after = rest.substr(length, rest.find('#') - length);
    return {found(), std::move(message),
            fmt::format("write {}", trim(fmt::format("{}{}{}", kept, replacement, after)))};
  }
};

std::optional<Diagnostic> explain_slip(const Scene& scene) {
  const auto& [source, expected, before, rest] = scene;
  if (rest.empty()) return std::nullopt;
  const char32_t next = first_character(rest).code;
  if (rest.starts_with("//") || rest.starts_with("/*") || (before.empty() && next == '%') ||
      (before.ends_with('/') && (next == '/' || next == '*'))) {
    return Diagnostic{scene.found(), "a comment starts with '#'", "write # and then the comment"};
  }
  if (before.empty() && (next == '+' || next == '*' || next == '/' || is_minus(next))) {
    return Diagnostic{scene.found(), "a statement cannot start with an operator",
                      "to go on from the line above, put the operator at the end of that line"};
  }
  if (before.empty()) return std::nullopt;
  if (next == ',' && rest.size() > 1 && is_digit(before.back()) && is_digit(rest[1])) {
    return scene.mend("a number takes a decimal point, and no commas", 1, ".");
  }
  if (next == '*' && before.back() == '*') {
    return Scene{source, expected, before.substr(0, before.size() - 1), {rest.data() - 1, rest.size() + 1}}.mend(
        "a power is written with '^'", 2, "^");
  }
  const bool after_operand = expected == Expected::statement_end || expected == Expected::closing_bracket ||
                             expected == Expected::arrow_head || expected == Expected::flux_head;
  if (next == ',' && expected == Expected::statement_end) return scene.mend("statements are separated by ';'", 1, ";");
  if (next == '=' && (expected == Expected::colon || expected == Expected::closing_bracket) &&
      !rest.starts_with("=>")) {
    return scene.mend("a test for equality is written '=='", 1, "==");
  }
  if (rest.starts_with("&&")) return scene.mend("conditions are joined by 'and'", 2, "and");
  if (rest.starts_with("||")) return scene.mend("conditions are joined by 'or'", 2, "or");
  if (rest.starts_with("==") && expected == Expected::arrow) return scene.mend("a value is given with one '='", 2, "=");
  if (next == '=' && expected == Expected::statement_end && trim(before).ends_with(')') &&
      before.find('=') == std::string_view::npos) {
    return scene.mend("a function is defined with ':=', and a starting amount as X(0) = 1", 1, ":=");
  }
  if (next == ')' && expected == Expected::statement_end) return scene.mend("this ')' closes no bracket", 1, "");
  const bool in_reaction = before.find('>') != std::string_view::npos && expected == Expected::statement_end;
  const bool statement_follows = expected == Expected::statement_end && rest.find('=') != std::string_view::npos;
  if (after_operand && !in_reaction && !statement_follows && (starts_name(next) || next == '(') &&
      !before.starts_with("species") && !before.starts_with("use")) {
    return scene.mend("a product needs '*' between its factors", 0, "*");
  }
  return std::nullopt;
}

Diagnostic explain_generally(const Scene& scene) {
  const auto [wanted, help] = wording(scene.expected);
  const Span found = scene.found();
  const std::string what = found.text().empty() ? "the statement ends" : fmt::format("found '{}'", found.text());
  return {found, fmt::format("expected {}, but {}", wanted, what), std::string(help)};
}

}  // namespace

Explanation explain(const Source& source, std::size_t statement_begin, const Fault& fault) {
  const std::string_view text = source.text();
  const auto span = [&](std::size_t begin, std::size_t end) {
    return Span::of(source, text.substr(begin, end - begin));
  };
  const auto line_end = [&](std::size_t offset) { return std::min(text.find('\n', offset), text.size()); };
  const auto closed = statement_end(text, statement_begin, fault.offset);
  const std::size_t end = closed.value_or(line_end(fault.offset));
  const Span statement = span(statement_begin, end);
  const Scene scene{source, fault.expected, span(statement_begin, fault.offset).text(), span(fault.offset, end).text()};

  if (fault.expected == Expected::less_nesting) {
    return {{scene.found(), fmt::format("this is nested deeper than the limit of {} levels", limits::bracket_nesting),
             "give the inner parts names of their own"},
            statement};
  }
  if (fault.expected == Expected::shorter_statement) {
    return {{scene.found(), fmt::format("this statement has more than the limit of {} parts", limits::statement_parts),
             "split it, and give the parts names"},
            statement};
  }
  if (fault.open_bracket && !closed && (fault.offset >= line_end(*fault.open_bracket) || scene.rest.starts_with(';'))) {
    const std::size_t bracket = *fault.open_bracket;
    return {{span(bracket, bracket + 1), "this bracket is never closed",
             fmt::format("add the '{}'", text[bracket] == '(' ? ')' : ']')},
            span(statement_begin, line_end(bracket))};
  }
  if (const auto rewriting = undo_habits(trim(statement.text().substr(0, statement.text().find('#'))))) {
    return {{scene.found(), std::string(rewriting->lesson), "write " + rewriting->statement}, statement};
  }
  const Span to_line_end = span(statement_begin, line_end(statement_begin));
  if (auto arrow = explain_foreign_arrow(to_line_end)) return {std::move(*arrow), to_line_end};
  if (auto slip = explain_slip(scene)) return {std::move(*slip), statement};
  return {explain_generally(scene), statement};
}

}  // namespace rxn::syntax
