#include "lang/model/unknown_names.hpp"

#include <fmt/args.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "lang/model/twins.hpp"
#include "lang/support/edits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/transform.hpp"
#include "lang/syntax/habits.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn {
namespace {

using syntax::Form;
using syntax::Node;

/// A function of another program, in terms of those here. Each argument is bracketed as it needs.
struct ForeignFunction {
  std::string_view name;
  std::size_t arity;
  std::string_view meaning;
  Certainty certainty = Certainty::sure;
};

constexpr auto foreign_functions = std::to_array<ForeignFunction>({
    {"pow", 2, "{0}^{1}"},
    {"power", 2, "{0}^{1}"},
    {"sqr", 1, "{0}^2", Certainty::guess},
    {"mod", 2, "({0} - {1}*floor({0}/{1}))"},
    // Programs differ on halves.
    {"round", 1, "floor({0} + 0.5)", Certainty::guess},
    {"ceiling", 1, "ceil({0})"},
    {"sign", 1, "(({0} > 0) - ({0} < 0))"},
    {"sgn", 1, "(({0} > 0) - ({0} < 0))"},
    {"heaviside", 1, "if({0} >= 0, 1, 0)"},
    {"heav", 1, "if({0} >= 0, 1, 0)"},
    {"step", 1, "if({0} >= 0, 1, 0)"},
    {"ifelse", 3, "if({0}, {1}, {2})"},
    {"piecewise", 3, "if({1}, {0}, {2})"},
    {"piecewise", 5, "if({1}, {0}, if({3}, {2}, {4}))"},
    {"log2", 1, "(log({0})/log(2))"},
    {"log_2", 1, "(log({0})/log(2))"},
    {"log_10", 1, "log10({0})"},
    {"arcsin", 1, "asin({0})"},
    {"arccos", 1, "acos({0})"},
    {"arctan", 1, "atan({0})"},
    // Catalyst's rate laws.
    {"mm", 3, "({1}*{0}/({0} + {2}))"},
    {"mmr", 3, "({1}*{2}/({0} + {2}))"},
    {"hill", 4, "({1}*{0}^{3}/({0}^{3} + {2}^{3}))"},
    {"hillr", 4, "({1}*{2}^{3}/({0}^{3} + {2}^{3}))"},
});

bool is_built_in(std::string_view name) {
  return name == "sqrt" || name == "ln" || std::ranges::any_of(all_functions(), [&](const FunctionInfo& function) {
           return function.name == name && function.arity > 0 && !is_condition(function.function);
         });
}

bool never(std::string_view /*name*/) { return false; }

bool mentions_time(const Node& expression) {
  bool found = expression.text() == "t";
  for_each_descendant(expression, [&](const Node& node, const Node&) { found |= node.text() == "t"; });
  return found;
}

/// What binds more tightly than '*' on the left of a word.
enum class Binding : std::uint8_t { none, divisor, exponent_of_e, other };

Binding binding_of(Span word) {
  std::string_view before = before_blanks(text_before(word));
  if (is_one_of(last_code(before), U"/÷")) return Binding::divisor;
  if (last_code(before) == U'√') return Binding::other;
  if (is_minus(last_code(before))) before.remove_suffix(to_utf8(last_code(before)).size());
  if (!before.ends_with('^')) return Binding::none;
  return before.ends_with("e^") ? Binding::exponent_of_e : Binding::other;
}

bool is_raised(Span span) { return is_one_of(first_code(after_blanks(text_after(span))), U"^²³⁴⁻"); }

Certainty weaker(Certainty a, bool is_sure) { return is_sure ? a : Certainty::guess; }

Diagnostic offering(Diagnostic diagnostic, Code code, std::string help, std::vector<Edit> edits, Certainty certainty) {
  diagnostic.help = std::move(help);
  diagnostic.advice = {};
  return std::move(diagnostic).with_fix(code, std::move(edits), certainty);
}

std::optional<Diagnostic> as_foreign_function(const Node& call, Diagnostic diagnostic) {
  const std::string name = lower_case(call[0].text());
  const auto* function = std::ranges::find_if(foreign_functions, [&](const ForeignFunction& each) {
    return each.name == name && each.arity == call.size() - 1;
  });
  if (function == foreign_functions.end()) return std::nullopt;
  fmt::dynamic_format_arg_store<fmt::format_context> arguments;
  const bool is_only_renamed = function->meaning.find_first_of("^*/+>") == nowhere;
  for (const Node& argument : std::span(call.children).subspan(1))
    arguments.push_back(is_only_renamed ? std::string(argument.text()) : bracketed(argument.text()));
  std::string text = fmt::vformat(function->meaning, arguments);
  if (is_raised(call.span) && !function->meaning.ends_with(')')) text = bracketed(text);
  return offering(std::move(diagnostic), Code::unknown_function, "write " + text, {replacing(call.span, text)},
                  function->certainty);
}

/// Each `e^x` as `exp(x)`, if e stands nowhere else.
std::vector<Edit> as_exponentials(std::span<const Mentions::Mention> mentions) {
  std::vector<Edit> edits;
  for (const auto& [name, power] : mentions) {
    if (power->form != Form::power || &(*power)[0] != name || name->span.begin != power->span.begin) return {};
    const Node& exponent = (*power)[1];
    if (exponent.form == Form::raised_exponent) return {};
    edits.push_back({power->span.begin, exponent.span.begin, "exp("});
    edits.push_back({exponent.span.end, power->span.end, ")"});
  }
  std::ranges::stable_sort(edits, {}, &Edit::begin);
  return edits;
}

/// The `/tau` after `e^-t`, which may have been meant as part of the exponent. Empty if there is no such doubt.
std::string_view doubtful_tail(const Node& power) {
  const std::string_view exponent = after_blanks(power.text().substr(power.text().find('^') + 1));
  const std::string_view after = text_after(power.span);
  std::string_view rest = after_blanks(after);
  const bool divides = is_one_of(first_code(rest), U"/÷∕⁄");
  if (exponent.starts_with('(') || !(divides || (is_times(first_code(rest)) && !exponent.ends_with(')')))) return "";
  rest = after_blanks(rest.substr(first_character(rest).bytes));
  const std::string_view operand = rest;
  if (!divides && is_built_in(leading_word(rest))) return "";
  while (!rest.empty()) {
    if (const std::size_t close = closing_bracket(rest); close != nowhere) {
      rest.remove_prefix(close + 1);
    } else if (continues_name(first_code(rest)) || is_one_of(first_code(rest), U".^²³√") ||
               (is_minus(first_code(rest)) && (rest.data() == operand.data() || *(rest.data() - 1) == '^'))) {
      rest.remove_prefix(first_character(rest).bytes);
    } else {
      break;
    }
  }
  // Nobody nests them, so e^x/(1 + e^x) has one reading.
  const std::string_view tail = after.substr(0, after.size() - rest.size());
  return std::ranges::count(names_in(tail), "e") > 0 ? "" : tail;
}

std::vector<Edit> renaming(std::span<const Mentions::Mention> mentions, const std::string& name) {
  std::vector<Edit> edits;
  for (const Mentions::Mention& mention : mentions) edits.push_back(replacing(mention.name->span, name));
  return edits;
}

}  // namespace

UnknownNames::UnknownNames(const Model& model, const Program& program)
    : model_(model), program_(program), mentions_(program.own_file()) {
  for (const auto* list : {&model.parameters, &model.species, &model.formulas}) {
    for (const Quantity& each : *list) {
      if (!each.value && each.symbol.is(Role::parameter) && each.definition.span.source == nullptr) continue;
      defined_names_.push_back(each.name());
      defined_.emplace(each.name(), &each);
    }
  }
}

const Quantity* UnknownNames::defined(std::string_view name) const {
  const auto found = defined_.find(canonical_name(name));
  return found == defined_.end() ? nullptr : found->second;
}

std::optional<UnknownNames::Product> UnknownNames::as_product(const Node& word,
                                                              bool (*is_function)(std::string_view)) const {
  const std::string_view text = word.text();
  if (is_greek_word(text) && defined(text) == nullptr) return std::nullopt;
  const Node* statement = statement_at(program_.own_file(), word.span);
  const auto is_local = [&](std::string_view name) {
    return statement != nullptr && statement->form == Form::function &&
           std::ranges::count((*statement)[1].children, name, &Node::text) > 0;
  };
  const auto ways = syntax::factorings(text, [&](std::string_view name) {
    const bool is_last = name.end() == text.end();
    return defined(name) != nullptr || is_local(name) || is_one_of(name, {"t", "pi", "π"}) ||
           (is_last && (is_function(name) || (name == "e" && is_raised(word.span))));
  });
  if (ways.empty()) return std::nullopt;
  const std::vector<std::string_view>& factors = ways[0];
  // A forgotten value can spell a product by chance, as Km does. A true one has a variable, or a value with no other
  // use.
  const bool has_evidence =
      factors.size() == 1 || std::ranges::any_of(factors, [&](std::string_view name) {
        const Quantity* quantity = defined(name);
        return quantity == nullptr || !quantity->symbol.is(Role::parameter) || mentions_.of(name).size() == 1;
      });
  const bool is_plain_word =
      std::ranges::count(std::span(factors).first(factors.size() - 1), "t") > 0 && factors.size() > 2;
  const bool is_unique = ways.size() == 1 || factors.size() == 1;
  return Product{factors, is_unique && has_evidence && !is_plain_word ? Certainty::sure : Certainty::guess};
}

bool UnknownNames::is_sole_reactant(const Expr& rate_symbol, std::span<const std::string_view> factors) const {
  return std::ranges::any_of(model_.reactions, [&](const Reaction& reaction) {
    return reaction.law == Reaction::Law::mass_action && reaction.reactants.size() == 1 &&
           reaction.rate == rate_symbol && std::ranges::count(factors, reaction.reactants[0].symbol.name()) > 0;
  });
}

std::optional<Diagnostic> UnknownNames::as_other_spelling(const std::string& name, Diagnostic diagnostic) const {
  constexpr std::size_t most_compared = 2000;
  const std::span names = std::span(defined_names_).first(std::min(defined_names_.size(), most_compared));
  const std::string plain = plain_spelling(name);
  const auto is_same = [&](const std::string& other) { return plain_spelling(other) == plain; };
  if (const auto same = std::ranges::find_if(names, is_same); same != names.end()) {
    return offering(std::move(diagnostic), Code::no_value, fmt::format("did you mean '{}'? Spell it in one way", *same),
                    renaming(mentions_.of(name), *same),
                    weaker(Certainty::sure, std::ranges::count_if(names, is_same) == 1));
  }
  const std::string closest = closest_name(name, defined_names_);
  if (closest.empty() || lower_case(closest) != lower_case(name)) return std::nullopt;
  return offering(std::move(diagnostic), Code::other_case,
                  fmt::format("did you mean '{}'? Capital and small letters differ", closest),
                  renaming(mentions_.of(name), closest), Certainty::guess);
}

Diagnostic UnknownNames::explain_value(const Quantity& parameter) const {
  const Origin& origin = parameter.first_mention;
  if (origin.use.source != nullptr) {
    return origin
        .error(fmt::format("'{}' has no value", origin.span.text()),
               "a module's other names are private: give it a value inside, or pass it as an argument")
        .with_code(Code::no_value);
  }
  const std::string& name = parameter.name();
  Diagnostic diagnostic =
      origin.error(fmt::format("'{}' has no value", name), fmt::format("add a line such as {} = 1", name));
  diagnostic.advice = {", or run with {}", {Control::option("set", name + "=1")}};
  diagnostic.code = Code::no_value;
  const auto mentions = mentions_.of(name);
  const bool is_only_read = origin.span.source == &program_.own_source() && !mentions.empty() &&
                            std::ranges::none_of(mentions, [](const Mentions::Mention& mention) {
                              const Form form = mention.parent->form;
                              return form == Form::held || form == Form::participant || form == Form::names ||
                                     form == Form::concentration ||
                                     (form == Form::assignment && mention.name == &(*mention.parent)[0]);
                            });
  if (is_only_read) {
    if (name == "time")
      return offering(diagnostic, Code::no_value, "the time is 't'", renaming(mentions, "t"), Certainty::sure);
    if (std::vector<Edit> edits = name == "e" ? as_exponentials(mentions) : std::vector<Edit>(); !edits.empty()) {
      for (const Mentions::Mention& mention : mentions) {
        const std::string_view tail = doubtful_tail(*mention.parent);
        if (tail.empty()) continue;
        return offering(
            diagnostic, Code::no_value,
            fmt::format("for a power of Euler's number, write exp({0}{1}) or exp({0}){1}, whichever is meant",
                        (*mention.parent)[1].text(), tail),
            std::move(edits), Certainty::guess);
      }
      const std::string help = "for a power of Euler's number, write " + edited(mentions[0].parent->span, edits);
      return offering(diagnostic, Code::no_value, help, std::move(edits), Certainty::sure);
    }
    if (auto other = as_other_spelling(name, diagnostic)) return *other;
    if (const auto product = as_product(*mentions[0].name, never)) {
      const std::string text = fmt::format("{}", fmt::join(product->factors, "*"));
      // kA may be the rate constant of A.
      Certainty certainty = weaker(product->certainty, !is_sole_reactant(parameter.symbol, product->factors));
      std::vector<Edit> edits;
      for (const Mentions::Mention& mention : mentions) {
        const Binding binding = binding_of(mention.name->span);
        certainty = weaker(certainty,
                           binding == Binding::none || (binding != Binding::other && !is_raised(mention.name->span)));
        edits.push_back(replacing(mention.name->span, binding == Binding::none ? text : bracketed(text)));
      }
      Diagnostic offer =
          offering(diagnostic, Code::no_value, "for a product, write " + edits[0].text, edits, certainty);
      if (certainty != Certainty::sure) {
        offer.help += "; otherwise " + diagnostic.help;
        offer.advice = diagnostic.advice;
      }
      return offer;
    }
  }

  // k1 and k2 are more likely two rates than one that is misspelt.
  const auto stem = [](const std::string& text) { return text.substr(0, text.find_last_not_of("0123456789") + 1); };
  const std::string closest = closest_name(name, defined_names_);
  const Quantity* base = defined(stem(name));
  if (name == "e") {
    diagnostic.advice.append("; for Euler's number write exp(1), and for its powers exp(x)");
  } else if (name == "T") {
    diagnostic.advice.append("; the time is 't'");
  } else if (base != nullptr && base->symbol.is(Role::species) &&
             is_one_of(name.substr(stem(name).size()), {"2", "3", "4"})) {
    diagnostic.advice.append(fmt::format("; for a power, write {}^{}", stem(name), name.back()));
  } else if (const std::string_view after = text_after(origin.span);
             after.starts_with('-') && is_digit(after.size() > 1 ? after[1] : ' ')) {
    diagnostic.advice.append(
        fmt::format("; a name cannot hold a hyphen, so for one name write {}_{}", name, leading_word(after.substr(1))));
  } else if (syntax::is_unit(name) && binding_of(origin.span) == Binding::divisor && name.size() > 1) {
    diagnostic.help = "numbers carry no units, so keep to one set of them and leave them out";
    diagnostic.advice = {};
  } else if (!closest.empty() && stem(closest) != stem(name)) {
    diagnostic.help =
        fmt::format("'{}' has one; are the two meant to be the same? If not, {}", closest, diagnostic.help);
  }
  return diagnostic;
}

Diagnostic UnknownNames::explain_call(Scoped scoped) const {
  const Node& call = *scoped.node;
  const std::string name = canonical_name(call[0].text());
  std::vector<std::string> functions = scoped.scope->visible_names(&Scope::functions);
  functions.insert(functions.end(), {"sqrt", "ln"});
  for (const FunctionInfo& function : all_functions()) {
    if (!is_condition(function.function)) functions.emplace_back(function.name);
  }
  Diagnostic diagnostic =
      scoped[0].origin().error(fmt::format("there is no function '{}'", name), Program::advise(name, functions));
  diagnostic.code = Code::unknown_function;
  // Inside a module, the names are not the model's.
  const bool is_models_own = scoped.scope == &program_.top();
  const auto product = is_models_own && call.size() == 2 ? as_product(call[0], is_built_in) : std::nullopt;
  if (defined(name) == nullptr) {
    if (auto foreign = as_foreign_function(call, diagnostic)) return *foreign;
    if (const std::string lower = lower_case(name); is_built_in(lower))
      return offering(diagnostic, Code::unknown_function, fmt::format("did you mean '{}'?", lower),
                      {replacing(call[0].span, lower)}, Certainty::sure);
  }
  if (call.size() != 2) {
    return diagnostic;
  }

  const Node& argument = call[1];
  const std::string_view brackets = call.text().substr(call[0].text().size());
  if (const std::string_view before = text_before(call.span); before.ends_with('^')) {
    const std::string_view base = trailing_word(before.substr(0, before.size() - 1));
    if (is_built_in(base) && defined(base) == nullptr) {
      const std::string text = fmt::format("{}^{}", after_blanks(brackets), call[0].text());
      return offering(diagnostic, Code::unknown_function,
                      fmt::format("the power of a function follows its argument: write {}{}", base, text),
                      {{call.span.begin - 1, call.span.end, text}}, weaker(Certainty::sure, !is_raised(call.span)));
    }
  }
  if (!product) {
    if (diagnostic.help.empty())
      diagnostic.help = fmt::format(
          "define it, as in {0}(x) := x^2; or, for a product, give {0} a value and write {0}*{1}", name, brackets);
    return diagnostic;
  }
  const std::string factors = fmt::format("{}", fmt::join(product->factors, "*"));
  const Binding binding = binding_of(call.span);
  const auto offer = [&](std::string_view help, const std::string& text, Code code, bool is_sure) {
    return offering(diagnostic, code, fmt::format(fmt::runtime(help), text), {difference(call.span, text)},
                    weaker(product->certainty, is_sure));
  };
  const Quantity* last = defined(product->factors.back());
  if (last == nullptr && is_built_in(product->factors.back()))
    return offer("for a product, write {}", factors + std::string(brackets), Code::missing_times,
                 binding == Binding::none);
  const bool changes = last != nullptr && !last->symbol.is(Role::parameter);
  if (argument.text() == "t") {
    return offer(changes ? "write just {}" : "write just {0}; or, for a product, {0}*t", factors,
                 Code::unknown_function, changes && (binding == Binding::none || product->factors.size() == 1));
  }
  const bool is_shifted_time = argument.form == Form::sum && argument[0].text() == "t";
  if (changes && (is_shifted_time || (mentions_time(argument) && argument.form == Form::product))) {
    diagnostic.message = fmt::format("'{}' reads as the value of {} at another time", call.text(), last->name());
    const bool has_plain_lag = is_shifted_time && argument.size() == 2 && argument[1].form == Form::negation;
    return offering(diagnostic, Code::delay,
                    fmt::format("write delay({}, {})", last->name(), has_plain_lag ? argument[1][0].text() : "lag"), {},
                    Certainty::guess);
  }
  if (argument.form == Form::number) {
    const Node* statement = statement_at(program_.own_file(), call.span);
    const std::string_view line_rest = after_blanks(text_after(call.span));
    const bool ends_line = line_rest.empty() || is_one_of(first_code(line_rest), U"\n#");
    if (brackets.starts_with(' ') && ends_line && is_whole_number(argument.text()))
      return offer("an equation takes no number: write just {}", std::string(call[0].text()), Code::numbered_line,
                   true);
    if (changes && argument.text() == "0") {
      if (statement != nullptr && (statement->form == Form::value || statement->form == Form::start_value))
        return offer("in a value, {} alone is the starting amount", factors, Code::unknown_function,
                     product->factors.size() == 1);
      diagnostic.help =
          fmt::format("to use the starting amount, add the line {0}_0 = {0}, and write {0}_0", last->name());
      return diagnostic;
    }
    if (changes)
      return offering(diagnostic, Code::unknown_function, "a name has no index, and a product needs '*'", {},
                      Certainty::guess);
  }
  if (binding != Binding::none) {
    return offering(diagnostic, Code::missing_times,
                    fmt::format("for a product, write {0}*{1} or ({0}*{1}), whichever is meant", factors, brackets), {},
                    Certainty::guess);
  }
  // b(N) may only say that b depends on N.
  const bool may_be_function =
      last != nullptr && ((argument.form == Form::name && last->symbol.is(Role::formula)) ||
                          (last->value && last->value->varies()) || argument.form == Form::number);
  const auto is_time = [](const Node& term) { return (term.form == Form::negation ? term[0] : term).text() == "t"; };
  const bool may_be_time =
      changes && (is_time(argument) || (argument.form == Form::sum && std::ranges::any_of(argument.children, is_time)));
  return offer(
      may_be_time ? "for an earlier value, use delay(name, lag); for a product, write {}" : "for a product, write {}",
      fmt::format("{}*{}", factors, after_blanks(brackets)), Code::missing_times,
      !may_be_time && (!may_be_function || argument.form == Form::sum));
}

void report_missing_values(const Model& model, const Program& program, ErrorList& errors) {
  std::optional<UnknownNames> unknown;
  for (const Quantity& parameter : model.parameters) {
    if (parameter.value || parameter.name() == "π" || program.excuses(parameter.name())) continue;
    // Its definition had an error.
    if (parameter.definition.span.source != nullptr) continue;
    if (!unknown) unknown.emplace(model, program);
    errors.add(unknown->explain_value(parameter));
  }
}

}  // namespace rxn
