#include "lang/model/twins.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/model/mentions.hpp"
#include "lang/support/codes.hpp"
#include "lang/support/edits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/transform.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn {
namespace {

/// Every pair is compared, and a model with more was not typed by hand.
constexpr std::size_t most_species_compared = 200;
/// Shorter names are symbols, in which one letter or its case is a real difference: p and P, or E and ES.
constexpr std::size_t shortest_word = 3;
constexpr std::size_t shortest_misspelt = 6;

bool is_plural_of(const std::string& plural, const std::string& singular) {
  if (singular.size() < shortest_word) return false;
  for (const auto& [one, many] :
       std::initializer_list<std::pair<std::string_view, std::string_view>>{{"", "s"},
                                                                            {"", "es"},
                                                                            {"y", "ies"},
                                                                            {"f", "ves"},
                                                                            {"ouse", "ice"},
                                                                            {"um", "a"},
                                                                            {"a", "ae"},
                                                                            {"oose", "eese"}}) {
    if (singular.ends_with(one) && plural.ends_with(many) &&
        std::string_view(singular).substr(0, singular.size() - one.size()) ==
            std::string_view(plural).substr(0, plural.size() - many.size())) {
      return true;
    }
  }
  return false;
}

enum class Typo : std::uint8_t { none, wrong_letter, dropped_or_swapped };

/// Only inside a word, since prefixes, suffixes, digits and capitals tell related molecules apart.
Typo typo_between(std::string_view a, std::string_view b) {
  if (a.size() < b.size()) std::swap(a, b);
  if (a.size() < shortest_misspelt || a.size() > b.size() + 1) return Typo::none;
  const std::size_t at = std::ranges::mismatch(a, b).in1 - a.begin();
  if (at == 0 || at + 1 >= a.size() || !std::ranges::all_of(a.substr(1), is_small_letter) || !is_small_letter(b[at]))
    return Typo::none;
  if (a.size() > b.size()) return a.substr(at + 1) == b.substr(at) ? Typo::dropped_or_swapped : Typo::none;
  if (a.substr(at + 1) == b.substr(at + 1)) return Typo::wrong_letter;
  return a[at] == b[at + 1] && a[at + 1] == b[at] && a.substr(at + 2) == b.substr(at + 2) ? Typo::dropped_or_swapped
                                                                                          : Typo::none;
}

class TwinFinder {
 public:
  TwinFinder(const Model& model, const Program& program) : model_(model), mentions_(program.own_file()) {
    for (const Quantity& species : model.species) {
      const std::string plain = plain_spelling(species.name());
      spellings_.push_back({plain, lower_case(plain)});
    }
  }

  /// A species that the user has declared, or given a start or an equation, is meant.
  [[nodiscard]] bool only_reacts(const Quantity& species) const {
    const auto mentions = mentions_.of(species.name());
    return !mentions.empty() && !species.value && std::ranges::none_of(mentions, [](const Mentions::Mention& mention) {
      const syntax::Form form = mention.parent->form;
      return form == syntax::Form::labelled_name || form == syntax::Form::names ||
             form == syntax::Form::signed_species ||
             (form == syntax::Form::equation && mention.name == &(*mention.parent)[0]);
    });
  }

  [[nodiscard]] std::optional<Diagnostic> as_twin(const Quantity& odd) const {
    for (const Quantity& other : model_.species) {
      if (&other == &odd || !are_twins(odd, other)) continue;
      // Of two that are alike in all else, the rarer or the later is the slip.
      const auto standing = [&](const Quantity& each) {
        return std::tuple(!only_reacts(each), is_ascii(each.name()), mentions_.of(each.name()).size(),
                          ~each.symbol.index());
      };
      if (standing(odd) > standing(other)) continue;
      return warning(
          odd, Code::twin_names,
          fmt::format("'{}' and '{}' are two different species{}", odd.name(), other.name(),
                      is_ascii(odd.name()) == is_ascii(other.name()) ? "" : ": one has a sign from another alphabet"),
          fmt::format("if they are one, write '{}' throughout; if not, add the line: species {}", other.name(),
                      odd.name()),
          other.name(), Certainty::guess);
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Diagnostic> as_nothing(const Quantity& odd) const {
    const bool is_sign = is_one_of(odd.name(), {"Ø", "ø"});
    if (!is_sign && !is_one_of(lower_case(odd.name()), {"nothing", "null", "none", "nil", "emptyset"}))
      return std::nullopt;
    const bool is_whole_side = std::ranges::all_of(mentions_.of(odd.name()), [](const Mentions::Mention& mention) {
      return mention.parent->form == syntax::Form::participant && mention.parent->size() == 1 &&
             !before_blanks(text_before(mention.name->span)).ends_with('+') &&
             !after_blanks(text_after(mention.name->span)).starts_with('+');
    });
    if (!is_whole_side) return std::nullopt;
    return warning(odd, Code::word_for_nothing, fmt::format("'{}' is read as the name of a species", odd.name()),
                   "for nothing, write 0", "0", Certainty::sure);
  }

  [[nodiscard]] std::optional<Diagnostic> as_coefficient(const Quantity& odd) const {
    const std::string& name = odd.name();
    const bool is_bare = std::ranges::all_of(mentions_.of(name), [](const Mentions::Mention& mention) {
      return mention.parent->form == syntax::Form::participant && mention.parent->size() == 1;
    });
    for (const Quantity& number : model_.parameters) {
      if (!is_bare || !name.starts_with(number.name()) || !number.value || mentions_.of(number.name()).size() != 1)
        continue;
      const std::string rest = name.substr(number.name().size());
      if (!is_name(rest) || !is_capital(rest[0])) continue;
      const std::string text = fmt::format("({}) {}", number.name(), rest);
      return warning(odd, Code::joined_coefficient, fmt::format("'{}' is read as the name of one species", name),
                     "for a coefficient, write " + text, text,
                     model_.find(rest) != nullptr || number.name() == "n" ? Certainty::sure : Certainty::guess);
    }
    return std::nullopt;
  }

 private:
  struct Spelling {
    std::string plain, folded;
  };

  [[nodiscard]] Diagnostic warning(const Quantity& odd, Code code, std::string message, std::string help,
                                   const std::string& text, Certainty certainty) const {
    std::vector<Edit> edits;
    for (const Mentions::Mention& mention : mentions_.of(odd.name()))
      edits.push_back(replacing(mention.name->span, text));
    const Origin first{mentions_.of(odd.name()).front().name->span};
    return first.warning(std::move(message), std::move(help)).with_fix(code, std::move(edits), certainty);
  }

  [[nodiscard]] bool are_twins(const Quantity& odd, const Quantity& other) const {
    const Spelling& a = spellings_[odd.symbol.index()];
    const Spelling& b = spellings_[other.symbol.index()];
    // After a capital, as in ERKs, an s is a mark and no plural.
    const auto is_plural = [](const Spelling& many, const Spelling& one) {
      return !one.plain.empty() && is_small_letter(one.plain.back()) && many.plain.size() > 1 &&
             is_small_letter(many.plain[many.plain.size() - 2]) && is_small_letter(many.plain.back()) &&
             is_plural_of(many.folded, one.folded);
    };
    const bool is_same_word = a.plain == b.plain || is_plural(a, b) || is_plural(b, a);
    const bool differs_in_case = a.folded == b.folded;
    const Typo typo = typo_between(a.plain, b.plain);
    if (!is_same_word && !differs_in_case && typo == Typo::none) return false;

    bool is_made = false, is_used = false, shares_side = false, is_converted = false, is_offspring = false;
    for (const Reaction& reaction : model_.reactions) {
      const auto count = [](const std::vector<Participant>& side, const Quantity& species) {
        const auto found = std::ranges::find(side, species.symbol, &Participant::symbol);
        return found == side.end() ? Expr(0) : found->coefficient;
      };
      const Expr made = count(reaction.products, odd);
      const bool is_reactant = !count(reaction.reactants, odd).is_zero();
      const bool other_reacts = !count(reaction.reactants, other).is_zero();
      const bool other_is_made = !count(reaction.products, other).is_zero();
      is_made |= !made.is_zero() && !is_reactant;
      is_used |= is_reactant || contains(reaction.rate, odd.symbol);
      shares_side |= (is_reactant && other_reacts) || (!made.is_zero() && other_is_made);
      is_converted |= (other_reacts && !made.is_zero()) || (is_reactant && other_is_made);
      is_offspring |= other_reacts && !other_is_made && !made.is_zero() && !made.is_one();
    }
    if (is_same_word) return true;
    // A gene and its protein differ in case, and nitrite turns into nitrate. A slip is a dead end or has no source.
    if (shares_side || (is_made && is_used)) return false;
    if (differs_in_case) return is_offspring || (a.folded.size() >= shortest_word && !is_converted);
    return typo == Typo::dropped_or_swapped || is_offspring || (!is_converted && !is_made);
  }

  const Model& model_;
  Mentions mentions_;
  std::vector<Spelling> spellings_;
};

}  // namespace

std::string plain_spelling(std::string_view name) {
  constexpr std::u32string_view doubles = U"АВЕКМНОРСТХаеорсухΑΒΕΖΗΙΚΜΝΟΡΤΥΧο";
  constexpr std::string_view latin = "ABEKMHOPCTXaeopcyxABEZHIKMNOPTYXo";
  std::string plain;
  for (const char32_t code : code_points(name)) {
    const std::size_t found = doubles.find(code);
    const bool is_sign = !greek_name(code).empty() || (code >= U'₀' && code <= U'₉');
    if (code != '_')
      plain += found != nowhere ? std::string(1, latin[found]) : is_sign ? to_ascii(to_utf8(code)) : to_utf8(code);
  }
  // X_1_11 and X_11_1 are not the same, nor are A and A_.
  return std::ranges::count(name, '_') > 1 || name.ends_with('_') || name.starts_with('_') ? std::string(name) : plain;
}

void warn_of_twins(const Model& model, const Program& program, std::vector<Diagnostic>& warnings) {
  if (model.species.size() > most_species_compared) return;
  const TwinFinder finder(model, program);
  for (const Quantity& species : model.species) {
    if (!finder.only_reacts(species)) continue;
    for (const auto reading : {&TwinFinder::as_twin, &TwinFinder::as_nothing, &TwinFinder::as_coefficient}) {
      if (auto warning = (finder.*reading)(species)) warnings.push_back(std::move(*warning));
    }
  }
}

}  // namespace rxn
