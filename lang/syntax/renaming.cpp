#include "lang/syntax/renaming.hpp"

#include <fmt/format.h>

#include "lang/support/edits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/syntax/foreign_arrows.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn::syntax {
namespace {

/// A name that stands more often than this was not typed by hand, and gets advice without edits.
constexpr std::size_t most_renamed = 500;

/// The `-6` of `IL-6` or the `+` of `H+`, given what follows the name. Empty if there is none.
std::string_view signed_ending(std::string_view after) {
  std::string_view rest = after;
  while (rest.starts_with('-') && !leading_word(rest.substr(1)).empty())
    rest.remove_prefix(1 + leading_word(rest.substr(1)).size());
  if (rest.size() < after.size()) {
    // In `A-k->B` it is an arrow.
    return rest.starts_with("->") || rest.starts_with('.') ? "" : after.substr(0, after.size() - rest.size());
  }
  if (rest.starts_with('^')) rest.remove_prefix(rest.size() > 1 && is_digit(rest[1]) ? 2 : 1);
  if (is_one_of(first_code(rest), U"²³")) rest.remove_prefix(first_character(rest).bytes);
  const char32_t sign = first_code(rest);
  if (!is_one_of(sign, U"+-⁺⁻−")) return "";
  while (first_code(rest) == sign) rest.remove_prefix(first_character(rest).bytes);
  const char32_t next = first_code(after_blanks(rest));
  const bool operand_follows = continues_name(next) || is_one_of(next, U"([.¹²³") || rest.starts_with('>');
  return operand_follows ? "" : after.substr(0, after.size() - rest.size());
}

/// `_6` for `-6`, and `_plus` for `+`.
std::string spelt_out(std::string_view ending) {
  std::string spelling;
  const bool is_hyphenated = ending.starts_with('-') && continues_name(last_code(ending));
  for (const char32_t code : code_points(ending)) {
    if (is_one_of(code, U"+⁺")) {
      spelling += "_plus";
    } else if (is_one_of(code, U"-⁻−")) {
      spelling += is_hyphenated ? "_" : "_minus";
    } else if (code != '^') {
      spelling += is_hyphenated ? to_utf8(code) : to_ascii(to_utf8(code));
    }
  }
  return spelling;
}

}  // namespace

std::optional<Diagnostic> rename_signed_name(Span stem_span, const Vocabulary& vocabulary) {
  std::string_view stem = stem_span.text();
  const std::string_view ending = signed_ending(vocabulary.code().substr(stem_span.end));
  if (ending.empty()) return std::nullopt;
  if (stem.starts_with('d') && vocabulary.code().substr(stem_span.end + ending.size()).starts_with("/dt"))
    stem.remove_prefix(1);
  const std::string spelling = spelt_out(ending);
  std::vector<Edit> edits;
  bool stands_alone = false;
  for (const std::string& word : {std::string(stem), fmt::format("d{}", stem)}) {
    const auto mentions = vocabulary.mentions(word);
    for (const std::size_t offset : mentions.size() > most_renamed ? mentions.first(0) : mentions) {
      const std::size_t at = offset + word.size();
      const std::string_view other = signed_ending(vocabulary.code().substr(at));
      if (other == ending) edits.push_back({at, at + ending.size(), spelling});
      stands_alone |= other.empty() && word == stem;
    }
  }
  std::ranges::sort(edits, {}, &Edit::begin);
  const std::string name = fmt::format("{}{}", stem, spelling);
  const bool is_sure = !stands_alone && vocabulary.mentions(name).empty();
  stem_span.end += ending.size();
  return Diagnostic{
      stem_span,
      fmt::format("a name cannot hold {}, as '{}{}' does: '+' and '-' are always operators or parts of an arrow",
                  continues_name(last_code(ending)) ? "a hyphen" : "a charge", stem, ending),
      fmt::format("call it {0} everywhere; a label keeps the spelling: species {0} \"{1}{2}\"", name, stem, ending)}
      .with_fix(Code::sign_in_name, std::move(edits), is_sure ? Certainty::sure : Certainty::guess);
}

std::optional<Diagnostic> explain_sign_in_name(Span statement, const Broken& broken) {
  const std::string_view text = broken.text;
  for (const std::string_view stem : names_in(text)) {
    const std::size_t begin = stem.begin() - text.begin();
    const std::size_t end = begin + stem.size();
    const std::string_view ending = signed_ending(text.substr(end));
    if (ending.empty() || is_minus(last_code(text.substr(0, begin)))) continue;
    const bool is_the_fault = end <= broken.fault.offset &&
                              broken.is_bettered_by(fmt::format("{}{}{}", text.substr(0, end), spelt_out(ending),
                                                                text.substr(end + ending.size())));
    // Another program's arrow is a second fault, which hides whether this is one.
    if (!is_the_fault && (!is_capital(stem[0]) || find_bare_arrow(text, broken.fault.offset).empty())) continue;
    auto renaming =
        rename_signed_name(Span::of(*statement.source, statement.text().substr(begin, stem.size())), broken.vocabulary);
    if (renaming && (is_the_fault || renaming->certainty == Certainty::sure)) return renaming;
  }
  return std::nullopt;
}

std::optional<Diagnostic> explain_independent_variable(Span statement, const Broken& broken) {
  const std::string_view text = broken.text;
  const std::string_view above = leading_word(text);
  const std::size_t slash = text.find('/');
  if (!above.starts_with('d') || slash == nowhere || slash > text.find('=')) return std::nullopt;
  const std::string_view below = leading_word(after_blanks(text.substr(slash + 1)));
  if (!below.starts_with('d') || below == "dt" || !is_name(below.substr(1))) return std::nullopt;
  const std::string_view variable = below.substr(1);
  const Vocabulary& vocabulary = broken.vocabulary;
  Diagnostic diagnostic{
      Span::of(*statement.source, statement.text().substr(below.begin() - text.begin(), below.size())),
      fmt::format("every derivative is over the time, which is always called 't', not '{}'", variable)};
  diagnostic.code = Code::independent_variable;
  const bool is_capital_t = variable == "T" && vocabulary.mentions("T").empty();
  if (vocabulary.defines(variable) ||
      (!is_capital_t && !(vocabulary.mentions("t").empty() && vocabulary.mentions("dt").empty()))) {
    diagnostic.help =
        fmt::format("'{}' is not the time here; give each quantity that changes an equation over t", variable);
    return diagnostic;
  }
  diagnostic.help = fmt::format("put t for '{}' everywhere", variable);
  if (vocabulary.mentions(variable).size() + vocabulary.mentions(below).size() > most_renamed) return diagnostic;
  std::vector<Edit> edits;
  for (const std::size_t offset : vocabulary.mentions(variable))
    edits.push_back({offset, offset + variable.size(), "t"});
  for (const std::size_t offset : vocabulary.mentions(below)) edits.push_back({offset + 1, offset + below.size(), "t"});
  // The variable may also hide in a product, as in `xy`.
  for (const std::string_view word : vocabulary.undefined_names()) {
    const auto ways =
        factorings(word, [&](std::string_view name) { return name == variable || vocabulary.defines(name); });
    if (word == variable || word == below || ways.empty() || std::ranges::count(ways[0], variable) == 0) continue;
    if (ways.size() > 1 || vocabulary.mentions(word).size() > most_renamed) return diagnostic;
    std::string renamed;
    for (const std::string_view factor : ways[0]) renamed += factor == variable ? "t" : factor;
    for (const std::size_t offset : vocabulary.mentions(word)) edits.push_back({offset, offset + word.size(), renamed});
  }
  std::ranges::sort(edits, {}, &Edit::begin);
  diagnostic.help = fmt::format("write {}", edited(statement, edits));
  if (edits.front().begin < statement.begin || edits.back().end > statement.end)
    diagnostic.help += fmt::format(", and t for '{}' in the other lines too", variable);
  return std::move(diagnostic).with_fix(Code::independent_variable, std::move(edits), Certainty::sure);
}

}  // namespace rxn::syntax
