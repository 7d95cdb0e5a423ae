#include "lang/syntax/habits.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <regex>
#include <set>

#include "lang/support/lazy.hpp"
#include "lang/support/unicode.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn::syntax {
namespace {

/// A line for each kind of quantity, with '=' between the spellings of one unit.
constexpr auto unit_table = std::to_array<std::string_view>(
    {"seconds=second=sec=s minutes=minute=min hours=hour=hr=h days=day=d weeks=week months=month years=year=yr ms",
     "mol mmol umol µmol μmol nmol M mM uM µM μM nM pM mg kg ug µg μg g", "mL=ml L", "km cm mm m"});

struct Unit {
  std::size_t kind;
  std::vector<std::string_view> spellings;
};

const std::vector<Unit>& units() {
  static const std::vector<Unit> all = [] {
    std::vector<Unit> listed;
    for (std::size_t kind = 0; kind < unit_table.size(); ++kind) {
      for (const std::string_view unit : split_outside_brackets(unit_table[kind], ' '))
        listed.push_back({kind, split_outside_brackets(unit, '=')});
    }
    return listed;
  }();
  return all;
}

std::string any_unit() {
  std::vector<std::string_view> spellings;
  for (const Unit& unit : units()) spellings.insert(spellings.end(), unit.spellings.begin(), unit.spellings.end());
  return fmt::format("(?:{})", fmt::join(spellings, "|"));
}

/// Says how sure a match is in this file, or that it is not the habit after all.
using Judge = std::optional<Certainty> (*)(const std::smatch&, const Vocabulary&);

std::optional<Certainty> sure_if(bool condition) { return condition ? Certainty::sure : Certainty::guess; }
std::optional<Certainty> only_if(bool condition) { return condition ? std::optional(Certainty::sure) : std::nullopt; }

std::optional<Certainty> always(const std::smatch& /*match*/, const Vocabulary& /*known*/) { return Certainty::sure; }
std::optional<Certainty> perhaps(const std::smatch& /*match*/, const Vocabulary& /*known*/) { return Certainty::guess; }
std::optional<Certainty> in_xpp(const std::smatch& /*match*/, const Vocabulary& known) {
  return only_if(known.dialect() == Dialect::xpp);
}
std::optional<Certainty> of_species(const std::smatch& match, const Vocabulary& known) {
  return only_if(known.is_species(match.str(1)));
}
std::optional<Certainty> of_no_species(const std::smatch& match, const Vocabulary& known) {
  return only_if(!known.is_species(match.str(1)));
}
std::optional<Certainty> names_nothing(const std::smatch& match, const Vocabulary& known) {
  const std::string text = match.str();
  return only_if(std::ranges::none_of(names_in(text),
                                      [&](std::string_view name) { return name.size() > 1 && known.defines(name); }));
}
std::optional<Certainty> perhaps_if_no_name(const std::smatch& match, const Vocabulary& known) {
  return names_nothing(match, known) ? std::optional(Certainty::guess) : std::nullopt;
}
std::optional<Certainty> lacks_e(const std::smatch& match, const Vocabulary& known) {
  return only_if(!known.defines(match.str(2)));
}

/// `x[0]` is a start, unless x has other indices.
std::optional<Certainty> is_not_indexed(const std::smatch& match, const Vocabulary& known) {
  const std::string name = match.str(1);
  return only_if(std::ranges::none_of(known.mentions(name), [&](std::size_t offset) {
    const std::string_view after = known.code().substr(offset + name.size());
    return after.size() > 1 && after[0] == '[' && is_digit(after[1]) && after[1] != '0';
  }));
}

/// Units can be dropped only where the file has no two for one kind of quantity.
std::optional<Certainty> has_one_set_of_units(const std::smatch& match, const Vocabulary& known) {
  const std::string written = match.str(2);
  if (std::ranges::any_of(names_in(written), [&](std::string_view name) { return known.defines(name); }))
    return std::nullopt;
  const auto is_used = [&](std::string_view spelling) {
    return !known.defines(spelling) && std::ranges::any_of(known.mentions(spelling), [&](std::size_t offset) {
      return !is_one_of(first_code(known.code().substr(offset + spelling.size())), U"([");
    });
  };
  std::set<std::size_t> kinds;
  return sure_if(std::ranges::all_of(units(), [&](const Unit& unit) {
    return std::ranges::none_of(unit.spellings, is_used) || kinds.insert(unit.kind).second;
  }));
}

std::optional<Certainty> is_remark(const std::smatch& match, const Vocabulary& known) {
  return known.explains(match.str(3)) ? std::nullopt : std::optional(Certainty::guess);
}

/// A second derivative makes x' a species of its own.
std::optional<Certainty> is_of_second_order(const std::smatch& match, const Vocabulary& known) {
  const std::string name = match.str(1);
  return only_if(std::ranges::any_of(known.mentions(name), [&](std::size_t offset) {
    const std::string_view after = known.code().substr(offset + name.size());
    return after.starts_with("''") || after.starts_with(fmt::format("' = v_{};", name));
  }));
}
std::optional<Certainty> has_free_velocity(const std::smatch& match, const Vocabulary& known) {
  return only_if(known.mentions("v_" + match.str(1) + match.str(2)).empty());
}

/// The characters that every match has, as they stand outside all brackets of the pattern. None if it has alternatives.
/// A zero byte stands for the start of the text.
std::string sure_characters(std::string_view pattern) {
  std::string sure;
  int depth = 0;
  bool is_in_class = false;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const bool is_escaped = pattern[i] == '\\';
    const char next = pattern[is_escaped ? ++i : i];
    const bool is_sign = !is_escaped && std::string_view("[](){}|.?*+$").find(next) != nowhere;
    if (is_in_class || (is_sign && next == '[')) {
      is_in_class = !is_sign || next != ']';
    } else if (is_sign) {
      if (next == '|' && depth == 0) return "";
      depth += next == '(' || next == '{' ? 1 : (next == ')' || next == '}' ? -1 : 0);
    } else if (depth == 0 && !(is_escaped && std::isalpha(static_cast<unsigned char>(next)) != 0) &&
               pattern.substr(i + 1, 1).find_first_of("?*{") == nowhere) {
      sure += is_escaped || next != '^' ? next : '\0';
    }
  }
  return sure;
}

struct Habit {
  /// In the pattern, NAME is a name in any alphabet, and NUMBER, MINUS, FUNCTION and UNIT are what they say.
  Habit(std::string_view rule, std::string pattern, const char* instead, Judge how_sure = always,
        const char* or_else = nullptr)
      : lesson(rule), replacement(instead), alternative(or_else), judge(how_sure) {
    static const auto macros = std::to_array<std::pair<std::string_view, std::string>>(
        {{"NAME", R"([^\x00-@\[-^`{-\x7f][^\x00-/:-@\[-^`{-\x7f]*)"},
         {"NUMBER", R"(-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"},
         {"FUNCTION", R"((?:(?:arc)?(?:sin|cos|tan)h?|exp|log|log_?10|log_?2|ln|sqrt|abs))"},
         {"MINUS", "(?:-|−|–)"},
         {"UNIT", any_unit() + R"((?:\^?\(?(?:-|−)?\d\)?|⁻¹|⁻²)?)"}});
    for (const auto& [macro, meaning] : macros) {
      for (std::size_t at = 0; (at = pattern.find(macro, at)) != nowhere; at += meaning.size())
        pattern.replace(at, macro.size(), meaning);
    }
    needed = sure_characters(pattern);
    is_anchored = std::erase(needed, '\0') > 0;
    source = std::move(pattern);
  }

  /// The library's matcher is slow to make and to run, and most habits can be ruled out without it.
  [[nodiscard]] std::sregex_iterator first_match(const std::string& text) const {
    if (needed.find_first_not_of(text) != nowhere) return {};
    return {text.begin(), text.end(), form.get([&] { return std::regex(source); }),
            is_anchored ? std::regex_constants::match_continuous : std::regex_constants::match_default};
  }

  std::string_view lesson;
  std::string source, needed;
  bool is_anchored;
  Lazy<std::regex> form;
  const char* replacement;
  const char* alternative;
  Judge judge;
};

std::vector<Habit> make_habits() {
  constexpr std::string_view choice = "a choice is written if(condition, a, b)";
  constexpr std::string_view derivative = "an equation starts with dx/dt or x'";
  constexpr std::string_view second_order = "an equation of second order is written as two of first order";
  constexpr std::string_view round = "only round brackets group";
  constexpr std::string_view keyword = "a value needs no keyword";
  constexpr std::string_view value = "a value is given with '='";
  constexpr std::string_view frame = "this belongs to another program, and a model needs nothing around it";
  constexpr std::string_view digits = "a number takes no commas or spaces, and its decimals follow a point";
  constexpr std::string_view ten = "a power of ten is written with 'e'";
  constexpr std::string_view end = "a run starts at 0, and only its end is given, with 'simulate to'";
  constexpr std::string_view declared = "'species' lists names, and values are statements of their own";
  constexpr std::string_view two_way = "a two-way reaction is written as two arrows, each with its rate";
  constexpr std::string_view brackets = "a function takes its argument in round brackets";
  constexpr std::string_view unnumbered = "a statement takes no number or bullet";
  return {
      {unnumbered, R"(^(?:\d{1,3}[.):]|[(\[]\d{1,3}[)\]]|\(?(?:[a-z]|[ivx]{2,4}|R\d+)\)|(?:[a-z]|R\d+)\.)\s+(?=\S))",
       ""},
      {unnumbered, "^(?:[-*+>]\\s|(?:–|—|•|◦|▪|‣|·|●|○|■|⁃|\uF0B7)|o\t)\\s*(?=[^=>]*[=>]|.*→|simulate)", ""},
      {unnumbered, R"(\s+\(\d{1,2}(?:\.\d{1,2})?[a-z]?\)$)", ""},
      {frame,
       R"(^(?:```\w*|end(?:\s[\w\s]*)?|done|model\s+\*?NAME(?:\(\))?|using\s+(?:Catalyst|Differ|Ordinary|Plots|Model).*)$)",
       "# $&"},
      {frame, R"(^(?:NAME\s*=\s*)?@reaction_network(?:\s+NAME)?\s+begin$|^@(?:parameters|species|variables)\s[^=]*$)",
       "# $&"},
      {frame, R"(^@combinatoric_ratelaws\s+(?:true|false)$|^NAME\s+is\s+"\s"$)", "# $&"},
      {end, R"(^@\s(?:.*[\s,])?(?:total|TOTAL)\s*=\s*(NUMBER).*)", "simulate to $1 # $&"},
      {frame, R"(^@\s.*|^d$)", "# $&", in_xpp},

      {"a condition compares with '=='", R"(^(require\s[^=<>!]+)=(?!=))", "$1=="},
      {"'solve' names its unknown first, as in solve y: y^2 = x", R"(^solve\s+(?![^:]*:)(?=[^=]*?(NAME)))",
       "solve $1: ", perhaps},
      {"'after' goes before the ':'", R"(^(when\s[^:]+):(.+?)(\safter\s.+)$)", "$1$3:$2"},
      {"an event's wait is given with 'after'", R"(^(when\s[^:]+\s)(?:delay|wait)\s)", "$1after "},
      {"an event at a time needs no wait", R"(^(at\s[^:]+\s)after\s)", "$1+ "},

      {"an arrow has one '-' on each side of its rate", R"(-+\s*([^-<>\s][^-<>]*?)\s*-*>)", "-$1->"},
      {two_way, R"((?:<-*>|<=>|⇌|⇄|↔)\[(NAME|[\d.]+)\]\s*\[(NAME|[\d.]+)\]\s*)", "<-$2- -$1-> "},
      {two_way, R"((?:<-*>|<=>|⇌|⇄|↔)\[([^\]]+)\]\s*\[([^\]]+)\]\s*)", "<-($2)- -($1)-> "},
      {"the rate belongs inside the arrow", R"((?:-+>|→)\s*[\[{]([\w.*/^ ]+|NAME)[\]}]\s*(?=[^-+\s]))", "-$1-> "},
      {"a reaction that makes nothing ends in 0", R"(([-=]>)(?=\s*$|[ \t\v]*(?:#\s)?\n\s*(?:NAME\s*['=]|simulate)))",
       "$1 0"},
      {"a reaction that uses nothing starts from 0", R"(^(?:-[^-<>\s]+->|=\())", "0 $&"},
      {"a reaction is written with an arrow", R"(^([^=<>'*/]+\+[^=<>'*/]+)=([^=<>'*/]+)$)", "$1-k->$2", perhaps},

      {derivative, R"(^d(NAME)\(t\)\s*/\s*dt)", "d$1/dt"},
      {derivative, R"(^\(?d/dt\)?\s*(?:[(\[](NAME)(?:\(t\))?[)\]]|(NAME)(?:\(t\))?))", "d$1$2/dt"},
      {derivative, R"(^∂\s*(NAME)\s*/\s*∂\s*t\b)", "d$1/dt"},
      {derivative, R"(^\(d(NAME)\)\s*/\s*\(?dt\)?)", "d$1/dt"},
      {derivative, R"(^diff\((NAME)(?:\(t\))?,\s*t\))", "d$1/dt"},
      {derivative, R"(^D\((NAME)\)\s*~)", "d$1/dt ="},
      {derivative, R"(^(NAME''?)(?:\(t\)|\[t\]))", "$1"},
      {derivative, R"(^(NAME'|dNAME/dt)\s*(?::=|:|<-))", "$1 ="},
      {second_order, R"(^(?:(NAME)(?:''|″|′′)|d(?:\^?2|²)\s*(NAME)\s*/\s*dt(?:\^?2|²))\s*=)",
       "$1$2' = v_$1$2; v_$1$2' =", has_free_velocity},
      {second_order, R"((NAME)(?:'|′)(?!'|\s*=))", "v_$1", is_of_second_order},

      {keyword,
       R"(^(?:init|INIT|initial|par|params?|parameters?|number|let|var|set|double|float|int)\s+(?=NAME\s*(?:\(0\)\s*)?=))",
       ""},
      {keyword, R"(^[pi]\s+(?=NAME\s*=))", "", in_xpp},
      {keyword, R"(^@(?:parameters|species)\s+)", ""},
      {"a formula is written with ':='", R"(^aux\s+(NAME)\s*=\s*)", "$1 := "},
      {declared, R"(^(?:(const)|var)\s+species\s+(?=NAME\s*(?:=[^,]*)?$))", "$1 "},
      {declared, R"(\bspecies\s+((?:NAME\s*,\s*)*)(NAME)\s*=\s*([^,;]+),\s*)", "species $1$2; $2 = $3; species "},
      {declared, R"(\bspecies\s+((?:NAME\s*,\s*)*)(NAME)\s*=)", "species $1$2; $2 ="},
      {"each held species has a 'const' of its own", R"((\bconst\s+NAME)\s*,\s*)", "$1; const "},
      {value, R"(^(NAME)\s*(?::|<-)\s*(?=-?[\d.][^>]*$))", "$1 = "},
      {value, R"(^NAME\s*=\s*[\[(]\s*:(NAME)\s*=>(.*)[\])]$)", "$1 =$2"},
      {value, R"(,\s*:(NAME)\s*=>)", "; $1 ="},
      {"a starting amount is written X(0) = 1", R"((\[NAME\])_?(?:0|₀)(?=\s*=))", "$1(0)"},
      {"a starting amount takes round brackets", R"((NAME)\[0\](?=\s*=))", "$1(0)", is_not_indexed},
      {"a starting amount is written X(0) = 1", R"((NAME)\(t(?:\s*=\s*0)?\)(?=\s*=\s*NUMBER(?:$|[\s;,]+[^-+*/^\s])))",
       "$1(0)", of_species},
      {"a formula of the time is written with ':='", R"((NAME)\(t\)\s*=(?!=)\s*)", "$1 := ", of_no_species},
      {"a function is defined with ':='", R"((NAME)(\(NAME(?:\s*,\s*NAME)*\))\s*=(?!=)\s*)", "$1$2 := ", of_no_species},
      {"a function is defined with ':='", R"(^function\s+(NAME\([^)]*\))\s*([^;\n]+?)[;\s]+end$)", "$1 := $2"},
      {"a name takes no '(t)' or '[t]'", R"((NAME)\[t\])", "$1"},
      {"a name has no index, so make it part of the name", R"((NAME)\[(\d+)\])", "$1_$2"},
      {"a name has no index, so make it part of the name", R"(^(NAME)\[(NAME)\](?=\s*=))", "$1_$2", perhaps},
      {"a name has no spaces", R"(^(NAME) (NAME)(?=\s*=[^(>:][^:]*$))", "$1_$2", perhaps},

      {digits, R"((^|[^.\w])([1-9]\d{0,2}),(\d{3}),(\d{3}),(\d{3})\b)", "$1$2$3$4$5"},
      {digits, R"((^|[^.\w])([1-9]\d{0,2}),(\d{3})(?:,(\d{3})\b|(?=\.\d)))", "$1$2$3$4"},
      {digits, R"((^|[^.\w])([1-9]\d{0,2}),(\d{3})(?!\d))", "$1$2$3", perhaps, "$1$2.$3"},
      {digits, R"((^|[^.\w])([1-9]\d*)(?: |'|\xc2\xa0|\xe2\x80[\x89\xaf])(\d{3})\b)", "$1$2$3"},
      {digits, R"((^|[^.\w])(\d+),(\d))", "$1$2.$3"},
      {ten, R"((\d)\s*[xX]\s*10(?:\^(\d+)|\^\((\d+)\))(?![\d.]))", "$1e$2$3", names_nothing},
      {ten, R"((\d)\s*[xX]\s*10(?:\^?MINUS(\d+)|\^\(MINUS(\d+)\))(?![\d.]))", "$1e-$2$3", names_nothing},
      {ten, R"((\d)\s*[xX]\s*10([1-9]\d?)(?![\w.^]))", "$1e$2", perhaps_if_no_name},
      {ten, R"((\d)\s*(?:×|·|\*)\s*10MINUS(\d+)(?=\s*MINUS?(?:>|→)))", "$1e-$2"},
      {"a product is written with '*'", R"((\d)\s*[xX]\s*(?=10(?:⁻|¹|²|³|⁴|⁵|⁶|⁷|⁸|⁹)))", "$1*"},
      {ten, R"((\d)\s+([eE])([-+]?\d+)\b)", "$1e$3", lacks_e},
      {ten, R"((\d)([eE])\^([-+]?\d+)\b)", "$1e$3", perhaps, "$1*exp($3)"},
      {"a percentage is written as a fraction", R"((=\s*NUMBER)\s*%$)", "$1/100"},
      {"numbers carry no units, so keep to one set of them",
       R"(((?:[^'\s]\s*=|\bto)\s*NUMBER)(?:\s+|(?=[a-zA-Z]{2}))([(\[]?(?:1?/\s*|per\s+)?UNIT(?:(?:\s*(?:[*/]|·|per)\s*|\s)\(?UNIT\)?)*[)\]]?)$)",
       "$1 # $2", has_one_set_of_units},
      {"numbers carry no units, so keep to one set of them", R"((^(?:at|every)\s+NUMBER)\s*(UNIT)(?=\s*:))", "$1",
       has_one_set_of_units},
      {"words after a value go in a comment", R"((^NAME\s*=\s*NUMBER)\s+(([a-zA-Z]{3,})[a-zA-Z ]*)$)", "$1 # $2",
       is_remark},

      {"a power is written with '^'", R"(\*\*|\.\^)", "^"},
      {"an operator takes no '.'", R"(\.([*/]))", "$1"},
      {"conditions are joined by 'and'", R"(\s*&&\s*)", " and "},
      {"conditions are joined by 'or'", R"(\s*\|\|\s*)", " or "},
      {"a remainder is written with floor()", R"(((?:[=(,+<>]|^when)\s*)t\s*%\s*([\w.]+)(?![\w.^(]))",
       "$1(t - $2*floor(t/$2))"},
      {"a function needs no prefix", R"(\b(?:np|numpy|math|Math)\.)", ""},
      {brackets, R"(\b(Sin|Cos|Tan|Tanh|Exp|Log|Sqrt|Abs|Min|Max|exp)\[((?:[^\[\]]|\[t\])*)\])", "$1($2)"},
      {brackets,
       R"(\b(FUNCTION)\s+([\d.]+)\s*((?!sin|cos)NAME(?: (?!sin|cos|tan|exp|log|ln)NAME)*)(?=\s*(?:$|[-+),])))",
       "$1($2*$3)"},
      {brackets, R"(\b(FUNCTION)\s+(NAME(?: (?!sin|cos|tan|exp|log|ln)NAME)*|[\d.]+)(?=\s*(?:$|[-+),]|sin|cos)))",
       "$1($2)"},
      {brackets, R"(\b(FUNCTION)\s+(NAME|[\d.]+)(?=\s*[*/]))", "$1($2)", perhaps},
      {round, R"(\[((?:[^\[\],]|\[NAME\])*(?:[-+*/^]|−)(?:[^\[\],]|\[NAME\])*)\])", "($1)"},
      {round, R"(\{([^{}=]*)\})", "($1)"},
      {"an absolute value is written abs()", R"(([^\w)\s]\s*)\|([^|]+)\|)", "$1abs($2)"},
      {"an absolute value is written abs()", R"(\|([^|]+)\|)", "*abs($1)"},
      {"a factorial is written factorial()", R"((^|[^.\w])(NAME|\d+)!(?![=!]))", "$1factorial($2)"},
      {choice, R"(\bif\s*\((.+?)\)\s*then\s*\((.+?)\)\s*else\s*\()", "if($1, $2, "},
      {choice, R"((=\s*)if\s+(.+?)\s+then\s+(.+?)\s+else\s+(.+))", "$1if($2, $3, $4)"},
      {choice, R"(^([^=]+=)\s*([^?]+?)\s*\?\s*([^:?]+?)\s*:\s*(.+))", "$1 if($2, $3, $4)"},
      {choice, R"(^([^=]+=)\s*(.+?)\sif\s(.+?)\selse\s(.+))", "$1 if($3, $2, $4)"},

      {"'at' takes just the time", R"(^at\s+(?:t\s*=|time\s*=?)\s*(?=[\w.]))", "at "},
      {"an event takes no name", R"(^NAME\s*:\s*(?=(?:at|when)\b))", ""},
      {"an event starts with 'when'", R"(^if\s+(.+?)\s*(?::|\bthen\b)\s*)", "when $1: "},
      {"an event has ':' before what it does", R"(^((?:when|at|every)\s[^:]+?)(?:\s+then|\s+do|,)?\s+(NAME\s*=[^=]))",
       "$1: $2"},
      {"a new value is written out in full", R"(([:,]\s*)(NAME)\s*([-+*/])=\s*(NAME|[\d.]+)(?=\s*(,|$)))",
       "$1$2 = $2 $3 $4"},
      {"a new value is written out in full", R"(([:,]\s*)(NAME)\s*([-+*/])=\s*([^,]+))", "$1$2 = $2 $3 ($4)"},

      {end,
       R"(^(?:[sS]imulate|[rR]un)\s+(?:(?:from\s+)?0\s+)?(?:(?:to|until|for)\s+)?(?=[\d.]+(?:\s*[a-zA-Z]+|[eE]\d+)?$))",
       "simulate to "},
      {end, R"(^tspan\s*=\s*[(\[]\s*0\.?0*\s*[,\s]\s*(NUMBER)\s*[)\]]$)", "simulate to $1"},
      {"a title goes in quotes", R"(^[tT]itle:?\s+([^"]+)$)", "title \"$1\""},
      {"a library comes in with 'use'", R"(^(?:import|include|using|load)\s+(?=ecology|epidemics|genes|kinetics|"))",
       "use "},
      {"names are separated by commas", R"(^(species\s+(?:NAME,\s*)*NAME)\s+(?!in\b)(?=NAME))", "$1, "},
      {"words that are no statement go in a comment", R"(^[A-Z][a-z]+(?:(?: [A-Za-z]+){2,}[.:]?|(?: [a-z]+)?:)$)",
       "# $&", names_nothing},
  };
}

}  // namespace

std::optional<Rewriting> undo_habit(const Broken& broken) {
  // The library's matcher recurses for each character.
  constexpr std::size_t longest = 400;
  const std::string& text = broken.text;
  if (text.size() > longest) return std::nullopt;
  static const std::vector<Habit> habits = make_habits();
  for (const Habit& habit : habits) {
    for (std::sregex_iterator match = habit.first_match(text);
         match != std::sregex_iterator() && static_cast<std::size_t>(match->position()) <= broken.fault.offset;
         ++match) {
      const auto with = [&](const char* replacement) {
        return text.substr(0, match->position()) + match->format(replacement) + match->suffix().str();
      };
      const std::optional<Certainty> certainty = habit.judge(*match, broken.vocabulary);
      if (!certainty || !broken.is_bettered_by(with(habit.replacement))) continue;
      return Rewriting{Code::foreign_notation, std::string(habit.lesson), with(habit.replacement), *certainty,
                       habit.alternative == nullptr ? "" : with(habit.alternative)};
    }
  }
  return std::nullopt;
}

bool is_unit(std::string_view word) {
  return std::ranges::any_of(units(), [&](const Unit& unit) { return std::ranges::count(unit.spellings, word) > 0; });
}

}  // namespace rxn::syntax
