#include "lang/syntax/foreign_arrows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <map>

#include "lang/support/unicode.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn::syntax {
namespace {

constexpr std::string_view rate_outside = "the rate belongs inside the arrow";
constexpr std::string_view two_arrows = "a two-way reaction is written as two arrows, each with its rate";

bool is_stroke(char32_t code) { return is_minus(code) || is_one_of(code, U"<>=→←↔⇌⇋⇄⇆⟶⟵⟷⇒⟹⟾⇐⟽⇔⟺↣↦⟼"); }

struct Arrow {
  bool forward = false;
  bool backward = false;
  /// Catalyst takes the rate of such an arrow for the whole flux.
  bool is_double = false;

  explicit Arrow(std::string_view strokes) {
    for (const char32_t code : code_points(strokes)) {
      const bool both_ways = is_one_of(code, U"↔⇌⇋⇄⇆⟷⇔⟺");
      forward |= both_ways || is_one_of(code, U">→⟶⇒⟹⟾↣↦⟼");
      backward |= both_ways || is_one_of(code, U"<←⟵⇐⟽");
      is_double |= is_one_of(code, U"=⇒⟹⟾⇐⟽⇔⟺");
    }
  }
};

std::string_view stripped(std::string_view text) { return before_blanks(after_blanks(text)); }

std::string_view unwrapped(std::string_view text) {
  text = stripped(text);
  return !text.empty() && closing_bracket(text) == text.size() - 1 ? stripped(text.substr(1, text.size() - 2)) : text;
}

bool could_be_side(std::string_view text) {
  return find_outside_brackets(text, "-<>=^;:,)]}") == nowhere && !holds_arrow(text) && !holds(text, "\n");
}

std::string_view or_nothing(std::string_view side) { return side.empty() || side == "Ø" ? "0" : side; }

/// How often each species stands in a side. Nothing unless each coefficient is a small whole number.
std::optional<std::map<std::string_view, int>> whole_coefficients(std::string_view side) {
  // Past this, n! does not fit a long.
  constexpr int largest = 12;
  std::map<std::string_view, int> counts;
  if (side.empty() || side == "0" || side == "∅") return counts;
  for (std::string_view term : split_outside_brackets(side, '+')) {
    int count = 1;
    const auto [end, error] = std::from_chars(term.data(), term.data() + term.size(), count);
    term = after_blanks(term.substr(end - term.data()));
    if (term.starts_with('*')) term = after_blanks(term.substr(1));
    if (!is_name(term) || error == std::errc::result_out_of_range || count > largest ||
        (counts[term] += count) > largest)
      return std::nullopt;
  }
  return counts;
}

bool is_sum(std::string_view rate) { return find_outside_brackets(rate, "+-<>") != nowhere || holds(rate, "−"); }

std::string as_factor(std::string_view rate) {
  const bool is_number = !rate.empty() && is_digit(rate[0]) && names_in(rate).empty() && !holds(rate, " ") &&
                         (holds(rate, "e-") || holds(rate, "e+"));
  return is_sum(rate) && !is_number ? bracketed(rate) : std::string(rate);
}

std::string rate_arrow(std::string_view rate, bool forward) {
  return fmt::format(fmt::runtime(forward ? "-{}->" : "<-{}-"), as_factor(rate));
}

std::string flux_arrow(std::string_view flux, bool forward) {
  return fmt::format(fmt::runtime(forward ? "=({})=>" : "<=({})="), unwrapped(flux));
}

std::size_t count_named(std::string_view rate, std::string_view side) {
  const std::vector<std::string_view> named = names_in(rate);
  return std::ranges::count_if(names_in(side),
                               [&](std::string_view name) { return std::ranges::count(named, name) > 0; });
}

/// A formula may, and so may names that are run together, as in `kA`.
bool may_hide_species(std::string_view name, const Vocabulary& vocabulary) {
  return vocabulary.is_formula(name) || (!vocabulary.defines(name) && vocabulary.explains(name));
}

/// A reaction, cut at its arrow.
struct Parts {
  std::string_view left;
  Arrow arrow;
  std::string_view right;
  const Vocabulary& vocabulary;
  std::string_view strokes;
};

std::optional<std::string> catalyst_arrow(std::string_view rate, std::string_view reactants, bool forward,
                                          const Parts& parts) {
  if (parts.arrow.is_double) return flux_arrow(rate, forward);
  // A coefficient may be a parameter, as in n*A.
  std::vector<std::string_view> numbered;
  std::vector<std::vector<std::string_view>> named;
  for (const std::string_view term : split_outside_brackets(reactants, '+')) {
    std::vector<std::string_view> factors = split_outside_brackets(term, '*');
    if (factors.size() == 2 && std::ranges::all_of(factors, is_name) && !parts.vocabulary.is_species(factors[0]) &&
        std::ranges::count(names_in(reactants), factors[1]) == 1) {
      named.push_back(std::move(factors));
    } else {
      numbered.push_back(term);
    }
  }
  const std::string others = fmt::format("{}", fmt::join(numbered, "+"));
  const auto counts = whole_coefficients(others);
  if (!counts) return std::nullopt;
  const std::string_view code = parts.vocabulary.code();
  constexpr std::string_view setting = "combinatoric_ratelaws";
  const bool divides = std::ranges::none_of(parts.vocabulary.mentions(setting), [&](std::size_t offset) {
    return code.substr(std::min(code.find_first_not_of(" =", offset + setting.size()), code.size()))
        .starts_with("false");
  });
  double divisor = 1;
  std::string amounts;
  for (const auto& [species, count] : *counts) {
    for (int n = 2; divides && n <= count; ++n) divisor *= n;
    amounts += count == 1 ? fmt::format("*{}", species) : fmt::format("*{}^{}", species, count);
  }
  std::string constant = divisor == 1 ? as_factor(rate) : fmt::format("{}/{}", as_factor(rate), divisor);
  for (const std::vector<std::string_view>& factors : named) {
    if (divides) constant += fmt::format("/factorial({})", factors[0]);
    amounts += fmt::format("*{}^{}", factors[1], factors[0]);
  }
  // On a single arrow, a rate that names its reactants would look like a slip.
  return count_named(rate, reactants) > 0 ? flux_arrow(constant + amounts, forward) : rate_arrow(constant, forward);
}

/// The members of a tuple, such as Catalyst's `(X, Y)`, or else the text alone.
std::vector<std::string_view> tuple_members(std::string_view text) {
  std::vector<std::string_view> members = split_outside_brackets(unwrapped(text), ',');
  return members.size() > 1 ? members : std::vector{stripped(text)};
}

std::optional<Rewriting> from_catalyst(const Parts& parts) {
  const std::vector<std::string_view> pieces = split_outside_brackets(parts.left, ',');
  if (pieces.size() != 2 || pieces[0].empty() || find_outside_brackets(pieces[0], "=:)") != nowhere)
    return std::nullopt;
  const bool two_way = parts.arrow.forward && parts.arrow.backward;
  const std::vector<std::string_view> directions =
      two_way ? tuple_members(pieces[0]) : std::vector{pieces[0], pieces[0]};
  if (directions.size() != 2) return std::nullopt;
  // Tuples bundle several reactions, which share whatever is no tuple.
  const std::array columns{tuple_members(directions[0]), tuple_members(directions[1]), tuple_members(pieces[1]),
                           tuple_members(parts.right)};
  const std::size_t count = std::ranges::max(columns, {}, [](const auto& column) { return column.size(); }).size();
  if (std::ranges::any_of(columns, [&](const auto& column) { return column.size() != 1 && column.size() != count; }))
    return std::nullopt;
  std::vector<std::string> reactions;
  for (std::size_t i = 0; i < count; ++i) {
    const auto member = [&](std::size_t column) { return columns[column][i % columns[column].size()]; };
    const std::string_view left = member(2);
    const std::string_view right = member(3);
    if (!could_be_side(left) || !could_be_side(right)) return std::nullopt;
    const auto back = parts.arrow.backward ? catalyst_arrow(member(1), right, false, parts) : "";
    const auto forth = parts.arrow.forward ? catalyst_arrow(member(0), left, true, parts) : "";
    if (!back || !forth) return std::nullopt;
    reactions.push_back(
        fmt::format("{} {}{}{} {}", or_nothing(left), *back, two_way ? " " : "", *forth, or_nothing(right)));
  }
  // Catalyst has no `->`, so in `A, B -> C` the comma may stand for '+'.
  if (parts.strokes == "->" && is_name(pieces[0]) && is_capital(pieces[0][0])) return std::nullopt;
  return Rewriting{Code::foreign_arrow,
                   fmt::format("{}; in Catalyst's notation it stands before the comma", rate_outside),
                   fmt::format("{}", fmt::join(reactions, "; "))};
}

/// A boundary species is held if it has a value. Otherwise it is a formula or a mere label, and is left out.
std::string antimony_side(std::string_view side, const Vocabulary& vocabulary, std::string& declarations) {
  std::vector<std::string> terms;
  for (const std::string_view term : split_outside_brackets(side, '+')) {
    const std::vector<std::string_view> names = names_in(term);
    if (!names.empty() && vocabulary.is_boundary(names.back())) {
      if (!vocabulary.has_value(names.back())) continue;
      if (holds(term, "$")) declarations += fmt::format("const {}; ", names.back());
    }
    std::erase(terms.emplace_back(term), '$');
  }
  return std::string(or_nothing(fmt::format("{}", fmt::join(terms, " + "))));
}

std::optional<Rewriting> from_antimony(const Parts& parts, std::string_view label) {
  const std::vector<std::string_view> pieces = split_outside_brackets(parts.right, ';');
  if (pieces.size() != 2 || !could_be_side(pieces[0]) || parts.arrow.backward) return std::nullopt;
  const std::string_view flux = pieces[1];
  std::string declarations;
  const std::string left = antimony_side(parts.left, parts.vocabulary, declarations);
  const std::string right = antimony_side(pieces[0], parts.vocabulary, declarations);
  const auto with = [&](const std::string& arrow) {
    return fmt::format("{}{}{} {} {}", declarations, label, left, arrow, right);
  };
  Rewriting rewriting{Code::foreign_arrow,
                      fmt::format("{}; after ';', as in Antimony, it is the whole flux", rate_outside),
                      with(flux_arrow(flux, true))};
  const bool is_constant = names_in(flux).empty() || (is_name(flux) && !may_hide_species(flux, parts.vocabulary));
  if (parts.vocabulary.dialect() != Dialect::antimony && is_constant && left != "0") {
    // Nothing else shows that this is Antimony, and by hand people put a rate constant there.
    rewriting.lesson = fmt::format(
        "{}: a double one for the whole flux, as Antimony means it, or a single one for mass action", rate_outside);
    rewriting.certainty = Certainty::guess;
    rewriting.alternative = with(rate_arrow(flux, true));
  }
  return rewriting;
}

/// The products, and the rates that follow them after ',', ';', '@', a bracket or just a space.
std::pair<std::string_view, std::string_view> split_rates(std::string_view right, const Vocabulary& vocabulary) {
  std::size_t mark = find_outside_brackets(right, ",;@");
  for (const std::string_view name : names_in(right.substr(0, mark))) {
    const std::string_view after = right.substr(name.end() - right.begin());
    const std::string_view next = after_blanks(after);
    if (next.size() == after.size() || !(continues_name(first_code(next)) || is_one_of(first_code(next), U"([")))
      continue;
    // In `n B` and in `C D`, the second name is a species.
    const std::string_view word = leading_word(next);
    if (!word.empty() && (vocabulary.is_species(word) || is_capital(word[0]))) continue;
    return {stripped(right.substr(0, right.size() - after.size())), unwrapped(next)};
  }
  if (const std::string_view after = after_blanks(right.substr(right.starts_with("0 ") ? 1 : right.size()));
      mark == nowhere)
    return {right.substr(0, 1), unwrapped(after)};
  return {stripped(right.substr(0, mark)), unwrapped(right.substr(mark + 1))};
}

std::optional<Rewriting> from_book(const Parts& parts, std::string_view label) {
  const auto [right, listed] = split_rates(parts.right, parts.vocabulary);
  std::vector<std::string_view> rates = split_outside_brackets(listed, ',');
  const bool two_way = parts.arrow.forward && parts.arrow.backward;
  if (listed.empty() || !could_be_side(right) || holds_arrow(listed) || rates.size() != (two_way ? 2 : 1))
    return std::nullopt;
  Rewriting rewriting{Code::foreign_arrow, std::string(two_way ? two_arrows : rate_outside), ""};
  std::string values;
  const auto arrow = [&](std::string_view rate, std::string_view reactants, bool forward) {
    if (const std::size_t equals = rate.find('='); equals != nowhere) {
      const std::string_view name = stripped(rate.substr(0, equals));
      const std::string_view value = stripped(rate.substr(equals + 1));
      // `k = 2` names the rate; `rate = k*A` only introduces it.
      const bool is_named = names_in(value).empty() && name != "rate" && parts.vocabulary.mentions(name).size() == 1;
      if (is_named) values += fmt::format("; {}", rate);
      if (parts.vocabulary.is_species(name)) rewriting.certainty = Certainty::guess;
      rate = is_named ? name : value;
    }
    const std::size_t named = count_named(rate, reactants);
    const bool hides_species =
        parts.vocabulary.is_species(rate) || std::ranges::any_of(names_in(rate), [&](std::string_view name) {
          return may_hide_species(name, parts.vocabulary);
        });
    if (named == 0 ? hides_species : named < names_in(reactants).size()) rewriting.certainty = Certainty::guess;
    return named > 0 ? flux_arrow(rate, forward) : rate_arrow(rate, forward);
  };
  const std::string forth = parts.arrow.forward ? arrow(rates.front(), parts.left, true) : "";
  const std::string back = parts.arrow.backward ? arrow(rates.back(), right, false) : "";
  rewriting.text = fmt::format("{}{} {}{}{} {}{}", label, or_nothing(parts.left), back, two_way ? " " : "", forth,
                               or_nothing(right), values);
  return rewriting;
}

/// `$X` anywhere but in a reaction of Antimony's.
std::optional<Rewriting> hold_boundary(const Broken& broken) {
  const std::string_view name = broken.rest().starts_with('$') ? leading_word(broken.rest().substr(1)) : "";
  if (!is_name(name)) return std::nullopt;
  const bool is_held = holds_arrow(broken.text) || broken.vocabulary.has_value(name);
  return Rewriting{
      Code::foreign_notation, "a species is held fixed by 'const', not by '$'",
      fmt::format("{}{}{}", is_held ? fmt::format("const {}; ", name) : "", broken.before(), broken.rest().substr(1))};
}

}  // namespace

std::string_view find_bare_arrow(std::string_view text, std::size_t offset) {
  int depth = 0;
  for (std::size_t begin = 0; begin < text.size();) {
    std::size_t end = begin;
    while (is_stroke(first_code(text.substr(end)))) end += first_character(text.substr(end)).bytes;
    const std::string_view strokes = text.substr(begin, end - begin);
    const Arrow arrow(strokes);
    if (depth <= 0 && end >= offset && (arrow.forward || arrow.backward) && !is_one_of(strokes, {"<", ">", ">=", "<-"}))
      return strokes;
    depth += static_cast<int>(text[begin] == '(') - static_cast<int>(text[begin] == ')');
    begin = std::max(end, begin + first_character(text.substr(begin)).bytes);
  }
  return {};
}

std::optional<Rewriting> translate_reaction(const Broken& broken) {
  const std::string_view text = broken.text;
  const std::string_view strokes = find_bare_arrow(text, broken.fault.offset);
  if (strokes.empty()) return hold_boundary(broken);
  const std::size_t begin = strokes.data() - text.data();
  Parts parts{stripped(text.substr(0, begin)), Arrow(strokes), stripped(text.substr(begin + strokes.size())),
              broken.vocabulary, strokes};
  if (auto rewriting = from_catalyst(parts)) return rewriting;
  std::string label;
  if (const std::size_t colon = parts.left.find(':');
      colon != nowhere && is_name(stripped(parts.left.substr(0, colon)))) {
    label = fmt::format("{}: ", stripped(parts.left.substr(0, colon)));
    parts.left = stripped(parts.left.substr(colon + 1));
  }
  if (!could_be_side(parts.left) || strokes == "<=") return hold_boundary(broken);
  if (auto rewriting = from_antimony(parts, label)) return rewriting;
  if (auto rewriting = from_book(parts, label)) return rewriting;
  return hold_boundary(broken);
}

std::optional<Rewriting> supply_rate(const Broken& broken) {
  const std::string_view text = broken.text;
  const std::string_view strokes = find_bare_arrow(text, broken.fault.offset);
  if (strokes.empty() || strokes == "<=") return std::nullopt;
  const std::size_t begin = strokes.data() - text.data();
  if (begin > broken.fault.offset) return std::nullopt;
  const std::string_view before = text.substr(0, begin);
  const std::string_view after = text.substr(begin + strokes.size());
  const auto guess = [](std::string_view lesson, std::string changed) {
    return Rewriting{Code::missing_rate, std::string(lesson), std::move(changed), Certainty::guess};
  };
  if (const std::size_t tail = before.rfind("<-"); broken.fault.expected == Expected::arrow_tail && tail != nowhere) {
    return guess("a two-way arrow needs a rate for each direction",
                 fmt::format("{}<-k_back- {}", text.substr(0, tail), text.substr(tail + 1)));
  }
  if (broken.fault.expected != Expected::rate && broken.fault.expected != Expected::arrow && !before.empty() &&
      broken.fault.expected != Expected::statement_end) {
    return std::nullopt;
  }
  const std::vector<std::string_view> taken = names_in(text);
  std::string rate = "k";
  for (int n = 2; std::ranges::count(taken, rate) > 0; ++n) rate = fmt::format("k{}", n);
  const Arrow arrow(strokes);
  const bool two_way = arrow.forward && arrow.backward;
  return guess(two_way ? two_arrows : "this arrow has no rate",
               fmt::format("{}{}{}{}", before, two_way ? fmt::format("<-{}_back- ", rate) : "",
                           rate_arrow(rate, arrow.forward), after));
}

}  // namespace rxn::syntax
