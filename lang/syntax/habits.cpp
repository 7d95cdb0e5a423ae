#include "lang/syntax/habits.hpp"

#include <regex>
#include <vector>

#include "lang/syntax/parse.hpp"

namespace rxn::syntax {
namespace {

struct Habit {
  /// NAME in the pattern stands for a name in any alphabet.
  Habit(std::string_view rule, const char* pattern, const char* instead)
      : lesson(rule),
        form(std::regex_replace(pattern, std::regex("NAME"), R"([^\x00-@\[-^`{-\x7f][^\x00-/:-@\[-^`{-\x7f]*)")),
        replacement(instead) {}

  std::string_view lesson;
  std::regex form;
  const char* replacement;
};

std::vector<Habit> make_habits() {
  constexpr std::string_view choice = "a choice is written if(condition, a, b)";
  constexpr std::string_view derivative = "an equation starts with dx/dt or x'";
  constexpr std::string_view plus = "species are joined by '+'";
  constexpr std::string_view round = "only round brackets group";
  return {
      {"an arrow has one '-' on each side of its rate", R"(-+\s*([^-<>\s][^-<>]*?)\s*-*>)", "-$1->"},
      {"the rate belongs inside the arrow", R"(-+>\s*[\[{]([^\]}]+)[\]}]\s*)", "-$1-> "},
      {"a reaction that makes nothing ends in 0", R"(([-=]>)[ \t]*\n\s*(NAME\s*['=]|simulate)[^]*)", "$1 0"},
      {"a reaction is written with an arrow", R"(^([^=<>]+\+[^=<>]+)=([^=<>]+)$)", "$1-k->$2"},
      {plus, R"(^(NAME)(?:\s*[*,]\s*|\s+)(NAME\s*[-<]))", "$1 + $2"},
      {plus, R"((>\s*NAME)(?:\s*\*\s*|\s+)(NAME)$)", "$1 + $2"},

      {derivative, R"(^d(NAME)\(t\)\s*/\s*dt)", "d$1/dt"},
      {derivative, R"(^d/dt\s*\(?(NAME)(\(t\))?\)?)", "d$1/dt"},
      {derivative, R"(^(NAME)'\(t\))", "$1'"},
      {"the time is always called 't'", R"(^d(NAME)\s*/\s*dNAME)", "d$1/dt"},
      {"an equation of second order is written as two of first order",
       R"(^(?:(NAME)''|d(?:\^?2|²)(NAME)\s*/\s*dt(?:\^?2|²))\s*=)", "$1$2' = v_$1$2; v_$1$2' ="},

      {"a value needs no keyword", R"(^(?:init|par|param|parameter|let|var|set|double|float|int)\s+(NAME\s*=))", "$1"},
      {"statements are separated by ';'", R"(,\s*(NAME\s*=))", "; $1"},
      {"a value is given with '='", R"(^(NAME)\s*(?::|<-)\s*([\d.]))", "$1 = $2"},
      {"a starting amount takes round brackets", R"(^(NAME)\[0\])", "$1(0)"},
      {"a number takes no commas or spaces, and its decimals follow a point", R"((^|[^.\w])([1-9]\d*)[, ](\d{3})\b)",
       "$1$2$3"},
      {"a power of ten is written with 'e'", R"((\d)\s*[xX]\s*10\^\(?(-?\d+)\)?)", "$1e$2"},
      {"a percentage is written as a fraction", R"((\d)\s*%$)", "$1/100"},
      {"numbers carry no units, so keep to one set of them",
       R"((\d)\s+(?:(?:second|minute|hour|day|week|month|year)s?|sec|min|mol|(?:m|n|u|µ|μ)M|mg|kg|m[lL])\b)", "$1"},

      {"a remainder is written with floor()", R"(\bt\s*%\s*([\w.]+))", "(t - $1*floor(t/$1))"},
      {"a comment starts with '#'", R"(\s%(?=\s*NAME))", " #"},
      {"a function needs no prefix", R"(\b(?:np|numpy|math|Math)\.)", ""},
      {"a function takes its argument in brackets", R"(\b(sin|cos|tan|tanh|exp|log|ln|sqrt|abs)\s+(NAME))", "$1($2)"},
      {round, R"(\[([^\],]*[-+*/^][^\],]*)\])", "($1)"},
      {round, R"(\{([^{}]*)\})", "($1)"},
      {"an absolute value is written abs()", R"(\|([^|]+)\|)", "abs($1)"},
      {"a factorial is written factorial()", R"((NAME|\d+)!(?!=))", "factorial($1)"},
      {choice, R"(\bif\s+(.+?)\s+then\s+(.+?)\s+else\s+(.+))", "if($1, $2, $3)"},
      {choice, R"(^([^=]+=) ?([^?]+?) ?\? ?([^:?]+?) ?: ?(.+))", "$1 if($2, $3, $4)"},
      {choice, R"(^([^=]+=) ?(.+?) if (.+?) else (.+))", "$1 if($3, $2, $4)"},

      {"'at' takes just the time", R"(^at\s+(?:t\s*=|time\s*=?)\s*)", "at "},
      {"an event starts with 'when'", R"(^if\s+(.+?)\s*(?::|\bthen\b)\s*)", "when $1: "},
      {"an event has ':' before what it does", R"(^((?:when|at|every)\s[^:]+?)(?:\s+then|\s+do|,)?\s+(NAME\s*=[^=]))",
       "$1: $2"},
      {"a new value is written out in full", R"((NAME)\s*([-+*/])=\s*(NAME|[\d.]+)(?=\s*(,|$)))", "$1 = $1 $2 $3"},

      {"a run starts at 0, and only its end is given",
       R"(^(?:[sS]imulate|[rR]un)\s+(?:(?:from\s+)?0\s+)?(?:(?:to|until|for)\s+)?([\d.]))", "simulate to $1"},
      {"a title goes in quotes", R"(^title:?\s+([^"]+)$)", "title \"$1\""},
      {"a library comes in with 'use'", R"(^(?:import|include|using|load)\s+)", "use "},
      {"names are separated by commas", R"(^(species\s+(?:NAME,\s*)*NAME)\s+(?=NAME))", "$1, "},
      {"words that are no statement go in a comment", R"(^[A-Z][a-z]+(?: [A-Za-z]+){2,}\.?$)", "# $&"},
  };
}

}  // namespace

std::optional<Rewriting> undo_habits(std::string_view statement) {
  // The library's matcher recurses for each character, and backtracks without end in a run of blanks.
  constexpr std::size_t longest = 160;
  if (statement.size() > longest) return std::nullopt;
  static const std::vector<Habit> habits = make_habits();
  const auto rewritings = [](const std::string& text) {
    std::vector<Rewriting> all;
    for (const Habit& habit : habits) {
      std::string changed = std::regex_replace(text, habit.form, habit.replacement);
      if (changed != text) all.push_back({habit.lesson, std::move(changed)});
    }
    return all;
  };
  const std::vector<Rewriting> once =
      rewritings(std::regex_replace(std::string(statement), std::regex(R"([ \t]+)"), " "));
  for (const Rewriting& first : once) {
    if (parses(first.statement)) return first;
  }
  for (const Rewriting& first : once) {
    for (const Rewriting& second : rewritings(first.statement)) {
      if (parses(second.statement)) return Rewriting{first.lesson, second.statement};
    }
  }
  return std::nullopt;
}

}  // namespace rxn::syntax
