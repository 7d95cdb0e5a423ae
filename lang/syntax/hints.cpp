#include "lang/syntax/hints.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/support/edits.hpp"
#include "lang/support/limits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/syntax/foreign_arrows.hpp"
#include "lang/syntax/foreign_comments.hpp"
#include "lang/syntax/latex.hpp"
#include "lang/syntax/renaming.hpp"
#include "lang/syntax/scanning.hpp"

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
    case Expected::colon:
      return {"':'", "write an event as at 10: R = R + 5, or when R > 5 after 1 unless undone: R = 0"};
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
  return leading_word(text).empty() ? text.substr(0, first_character(text).bytes) : leading_word(text);
}

/// The lines of `changed` that are new, on one line and without comments.
std::string as_advice(std::string_view old, std::string_view changed) {
  for (std::size_t last = 0; (last = changed.rfind('\n')) != nowhere && old.ends_with(changed.substr(last));) {
    old.remove_suffix(changed.size() - last);
    changed = changed.substr(0, last);
  }
  const std::string code = without_comments(changed);
  std::string advice;
  for (const char byte : holds(changed, "\n") ? std::string_view(code) : changed) {
    if (!holds(" \t\n", {&byte, 1})) {
      advice += byte;
    } else if (!advice.ends_with(' ')) {
      advice += ' ';
    }
  }
  return std::string(trim(advice));
}

}  // namespace

const Vocabulary& Explainer::vocabulary() {
  if (!vocabulary_) vocabulary_.emplace(source_.text());
  return *vocabulary_;
}

Span Explainer::span(std::size_t begin, std::size_t end) const {
  return {&source_, static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)};
}

std::size_t Explainer::line_end(std::size_t offset) const {
  return std::min(source_.text().find('\n', offset), source_.text().size());
}

Span Explainer::code_between(std::size_t begin, std::size_t end) {
  const std::string_view code = vocabulary().code().substr(begin, end - begin);
  return span(begin, begin + before_blanks(code.substr(0, code.find_last_not_of(" \t\n") + 1)).size());
}

Diagnostic Explainer::offer(Span place, Span statement, Rewriting rewriting) {
  const std::string_view after = code_between(statement.end, line_end(statement.end)).text();
  if (const std::size_t comment = rewriting.text.find('#');
      comment != nowhere && !holds(statement.text(), "#") && after.find_first_not_of("; ") != nowhere) {
    // A new comment would swallow the rest of the line.
    rewriting.text = before_blanks(std::string_view(rewriting.text).substr(0, comment));
  }
  std::string help = rewriting.text.empty() ? "remove it" : "write " + as_advice(statement.text(), rewriting.text);
  if (!rewriting.alternative.empty())
    help += fmt::format(", or {}, whichever is meant", as_advice(statement.text(), rewriting.alternative));
  return Diagnostic{place, std::move(rewriting.lesson), std::move(help)}.with_fix(
      rewriting.code, {difference(statement, rewriting.text)}, rewriting.certainty);
}

Explanation Explainer::explain_latex(Span line, Span found) {
  const PlainText plain = from_latex(line.text());
  if (!plain.unknown_command.empty()) {
    const bool is_here =
        plain.unknown_command.data() >= line.text().data() && plain.unknown_command.data() < line.text().end();
    return {Diagnostic{is_here ? Span::of(source_, plain.unknown_command) : found,
                       fmt::format("this is LaTeX, and its '{}' has no meaning in a model", plain.unknown_command),
                       "write the line in plain text, as in dx/dt = a*x - x^2/K"}
                .with_code(Code::latex),
            line};
  }
  // Plain text is worth having even if a fault is left in it.
  const std::optional<Rewriting> whole = rewrite(plain.text, vocabulary());
  const bool is_whole = whole && whole->certainty == Certainty::sure;
  return {offer(found, line,
                {Code::latex, "this is LaTeX, and a model is plain text", is_whole ? whole->text : plain.text}),
          line};
}

Diagnostic Explainer::explain_leading_operator(Span statement, Span found) {
  Diagnostic diagnostic{found, "a statement cannot start with an operator",
                        "to go on from the line above, put the operator at the end of that line"};
  const std::string_view code = vocabulary().code();
  const std::size_t above_end = code.substr(0, statement.begin).find_last_not_of(" \t\n") + 1;
  const std::string_view above = code.substr(0, above_end).substr(code.substr(0, above_end).rfind('\n') + 1);
  const std::string_view term = after_blanks(statement.text().substr(found.text().size()));
  const bool goes_on = !above.empty() && (continues_name(last_code(above)) || is_one_of(last_code(above), U")]²³")) &&
                       !holds_arrow(above) && !term.empty() && !holds(term, "=") && !holds_arrow(term);
  if (!goes_on) return std::move(diagnostic).with_code(Code::syntax);
  return std::move(diagnostic)
      .with_fix(Code::foreign_notation,
                {{above_end, above_end, fmt::format(" {}", found.text())},
                 {statement.begin, statement.end - term.size(), ""}},
                Certainty::sure);
}

std::size_t Explainer::foreign_end(std::size_t begin, std::size_t end, const Fault& fault) {
  const std::string_view code = vocabulary().code();
  if (code.substr(begin).starts_with("function ")) {
    // Antimony's function is a heading, one expression and `end`.
    constexpr std::size_t longest_function = 300;
    const std::size_t close = code.substr(begin, longest_function).find("\nend");
    if (close != nowhere) return std::max(end, begin + close + std::string_view("\nend").size());
  }
  if (!code.substr(end).starts_with(';') ||
      find_bare_arrow(code.substr(begin, end - begin), fault.offset - begin).empty())
    return end;
  std::size_t rate_end = std::min(code.find_first_of(";\n", end + 1), code.size());
  if (const auto closed = statement_end(code, end + 1, end + 1)) rate_end = *closed;
  const std::string_view rate = trim(code.substr(end + 1, rate_end - end - 1));
  const bool is_statement =
      find_outside_brackets(rate, "=") != nowhere || holds_arrow(rate) || rate.starts_with("simulate ");
  return rate.empty() || is_statement ? end : rate_end;
}

Explanation Explainer::explain(std::size_t begin, const Fault& fault) {
  const std::string_view text = source_.text();
  const auto closed = statement_end(text, begin, fault.offset);
  const std::size_t own_end = closed.value_or(line_end(fault.offset));
  const Span found = Span::of(source_, first_token(span(fault.offset, own_end).text()));
  const auto plainly = [&](Span place, std::string message, std::string_view help, std::size_t end) {
    return Explanation{Diagnostic{place, std::move(message), std::string(help)}.with_code(Code::syntax),
                       span(begin, end)};
  };
  if (fault.expected == Expected::less_nesting) {
    return plainly(found, fmt::format("this is nested deeper than the limit of {} levels", limits::bracket_nesting),
                   "give the inner parts names of their own", own_end);
  }
  if (fault.expected == Expected::shorter_statement) {
    return plainly(found, fmt::format("this statement has more than the limit of {} parts", limits::statement_parts),
                   "split it, and give the parts names", own_end);
  }

  const Span line = code_between(begin, line_end(fault.offset));
  if (auto comment = explain_foreign_comment(line, vocabulary())) return std::move(*comment);
  const std::string_view line_code = vocabulary().code().substr(begin, line.end - begin);
  if (!holds(line.text(), "#") && looks_like_latex(line_code)) return explain_latex(line, found);
  if (fault.open_bracket && !closed &&
      (fault.offset >= line_end(*fault.open_bracket) || text.substr(fault.offset).starts_with(';'))) {
    const std::size_t bracket = *fault.open_bracket;
    return plainly(span(bracket, bracket + 1), "this bracket is never closed",
                   fmt::format("add the '{}'", text[bracket] == '(' ? ')' : ']'), line_end(bracket));
  }

  const std::size_t end = foreign_end(begin, own_end, fault);
  const Span statement = code_between(begin, end);
  if (auto diagnostic = explain_by_mending(statement, fault, found)) return {std::move(*diagnostic), span(begin, end)};
  const auto [wanted, help] = wording(fault.expected);
  const std::string what = found.text().empty() ? "the statement ends" : fmt::format("found '{}'", found.text());
  return plainly(found, fmt::format("expected {}, but {}", wanted, what), help, end);
}

std::optional<Diagnostic> Explainer::explain_by_mending(Span statement, Fault fault, Span found) {
  const std::string code(vocabulary().code().substr(statement.begin, statement.end - statement.begin));
  fault.offset = std::min(fault.offset, statement.end) - statement.begin;
  if (code.size() <= longest_rewritten) {
    if (auto renaming = explain_independent_variable(statement, {code, fault, vocabulary()})) return renaming;
    if (auto renaming = explain_sign_in_name(statement, {code, fault, vocabulary()})) return renaming;
  }
  if (auto rewriting = rewrite(statement.text(), vocabulary()); rewriting && rewriting->text != statement.text()) {
    const bool is_arrow = rewriting->code == Code::foreign_arrow || rewriting->code == Code::missing_rate;
    const std::string_view arrow = is_arrow ? find_bare_arrow(statement.text(), fault.offset) : "";
    return offer(arrow.empty() ? found : Span::of(source_, arrow), statement, std::move(*rewriting));
  }
  const char32_t first = first_code(code);
  if (is_one_of(first, U"+*/") || (is_minus(first) && !holds_arrow(code)))
    return explain_leading_operator(statement, found);
  return std::nullopt;
}

}  // namespace rxn::syntax
