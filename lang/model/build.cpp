#include "lang/model/build.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/model/algebraic_rules.hpp"
#include "lang/model/expression_reader.hpp"
#include "lang/model/names.hpp"
#include "lang/model/unknown_names.hpp"
#include "lang/support/codes.hpp"
#include "lang/support/edits.hpp"
#include "lang/support/limits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

using syntax::Form;
using syntax::Node;

const Node* find_time(const Node& node) {
  if (node.form == Form::name && node.text() == "t") return &node;
  for (const Node& child : node.children) {
    if (const Node* found = find_time(child)) return found;
  }
  return nullptr;
}

class Builder {
 public:
  Builder(Program& program, ErrorList& errors, std::vector<Diagnostic>& warnings, std::set<std::string> implicit)
      : program_(program),
        errors_(errors),
        warnings_(warnings),
        names_(program, model_, errors, std::move(implicit)),
        reader_([this](const std::string& name, const Origin& origin) -> const Quantity& {
          return names_.quantity(name, origin);
        }) {}

  Model run() {
    model_.reactions.reserve(
        std::ranges::count(program_.statements(), Form::reaction, [](Scoped s) { return s.node->form; }));
    std::vector<std::pair<Scoped, Span>> unknown_calls;
    for (const Scoped statement : program_.statements()) {
      try {
        add(statement);
      } catch (const UnknownFunction& unknown) {
        unknown_calls.emplace_back(unknown.call, statement.node->span);
      } catch (const InputError& error) {
        errors_.add(error.diagnostics().front());
        if (reader_.is_past_limit()) errors_.throw_if_any();
        program_.excuse(statement.node->span);
      }
    }
    if (!unknown_calls.empty()) report(unknown_calls);
    start_from_histories();
    model_.sources = program_.sources();
    return std::move(model_);
  }

 private:
  /// Each call with its statement.
  void report(const std::vector<std::pair<Scoped, Span>>& unknown_calls) {
    const UnknownNames unknown(model_, program_);
    for (const auto& [call, statement] : unknown_calls) {
      // Its definition may be in a statement that had an error.
      if (!program_.excuses(canonical_name(call[0].node->text()))) errors_.add(unknown.explain_call(call));
    }
    for (const auto& [call, statement] : unknown_calls) program_.excuse(statement);
  }

  void add(Scoped statement) {
    switch (statement.node->form) {
      case Form::reaction: return add_reactions(statement);
      case Form::named_reaction: return add_named_reaction(statement);
      case Form::fast: return add_fast_reactions(statement);
      case Form::equation: return add_equation(statement);
      case Form::algebraic_rule: return add_algebraic_rule(statement);
      case Form::history: return add_history(statement);
      case Form::requirement: return add_requirement(statement);
      // Only `require(…)` is left of these.
      case Form::module_use:
        return model_.requirements.push_back({read_condition(statement[1], "require"), "", statement.origin()});
      case Form::value:
      case Form::start_value:
      case Form::held:
      case Form::formula: return add_definition(statement);
      case Form::compartment:
        if (statement.node->size() > 2) add_definition(statement);
        return;
      case Form::at: return add_event(statement, Event::Timing::at);
      case Form::every: return add_event(statement, Event::Timing::every);
      case Form::when: return add_event(statement, Event::Timing::when);
      case Form::start: return add_start(statement);
      case Form::title:
        require_first(statement, title_origin_, "the model has two titles");
        model_.title = syntax::string_value(*statement[0].node);
        return;
      case Form::end_time:
        require_first(statement, model_.end_time_origin, "the model has two end times");
        model_.end_time = read_fixed(statement[0], "write a number, as in simulate to 20");
        return;
      default: return;
    }
  }

  static void require_first(Scoped piece, Origin& first, std::string message) {
    if (first.span.source != nullptr) {
      throw InputError(
          piece.origin().error(std::move(message), "remove one").with_note(first.span, "the first is here"));
    }
    first = piece.origin();
  }

  static Diagnostic time_error(Scoped time, std::string help) {
    return time.origin()
        .error("this is worked out once, so it cannot depend on the time 't'", std::move(help))
        .with_code(Code::time_in_value);
  }

  Expr read_fixed(Scoped expression, std::string help) {
    if (const Node* time = find_time(*expression.node))
      throw InputError(time_error({time, expression.scope}, std::move(help)));
    return reader_.read(expression);
  }

  /// Only a plain parameter can become a formula.
  Expr read_value(Scoped statement, const Expr& symbol) {
    const Node& node = *statement.node;
    const Node* time = find_time(node[1]);
    if (time == nullptr) return reader_.read(statement[1]);
    if (node.form != Form::value || node.size() > 2 || !symbol.is(Role::parameter) ||
        model_.quantity(symbol).is_amount) {
      throw InputError(
          time_error({time, statement.scope},
                     fmt::format("give the formula a name of its own, as in input := {}, and use that in a rate",
                                 node[1].text())));
    }
    const std::size_t sign = node.span.begin + node.text().find('=');
    const std::vector<Edit> fix{{sign, sign + 1, ":="}};
    throw InputError(
        time_error({time, statement.scope}, "for a formula that holds at all times, write " + edited(node.span, fix))
            .with_fix(Code::time_in_value, fix, Certainty::sure));
  }

  /// What `[S] = value` makes the amount.
  Expr as_amount(Scoped target, const Expr& value) {
    const auto& compartment = names_.target(target).compartment;
    return target.node->form == Form::concentration && compartment ? value * *compartment : value;
  }

  std::vector<Participant> read_side(Scoped side, bool is_mass_action) {
    std::vector<Participant> participants;
    for (std::size_t i = 0; i < side.node->size(); ++i) {
      const Scoped name = side[i][side[i].node->size() - 1];
      if (Names::is_nothing(name)) continue;
      const Expr coefficient = side[i].node->size() > 1 ? reader_.read(side[i][0]) : 1;
      if (is_mass_action && coefficient.is(Kind::number) &&
          (coefficient.value().sign() < 0 || coefficient.value() > limits::power_exponent)) {
        refuse(side[i][0], fmt::format("a coefficient must lie between 0 and the limit of {}", limits::power_exponent));
      }
      participants.push_back({names_.target(name).symbol, coefficient});
    }
    return participants;
  }

  void add_reactions(Scoped statement) {
    std::size_t left = 0;
    for (std::size_t right = 1; right < statement.node->size(); ++right) {
      if (statement[right].node->form != Form::side) continue;
      warn_of_joined_lines(statement[right - 1], statement[right]);
      for (const bool forward : {true, false}) {
        for (std::size_t arrow = left + 1; arrow < right; ++arrow) {
          const Form form = statement[arrow].node->form;
          if (forward != (form == Form::forward_rate || form == Form::forward_flux)) continue;
          Origin origin = statement[left].origin();
          origin.span.end = statement[right].node->span.end;
          const bool mass_action = form == Form::forward_rate || form == Form::backward_rate;
          model_.add_reaction({.law = mass_action ? Reaction::Law::mass_action : Reaction::Law::given_flux,
                               .reactants = read_side(statement[forward ? left : right], mass_action),
                               .products = read_side(statement[forward ? right : left], mass_action),
                               .rate = reader_.read(statement[arrow][0]),
                               .origin = origin});
        }
      }
      left = right;
    }
  }

  void add_named_reaction(Scoped statement) {
    const auto& parts = statement[1].node->children;
    const Expr name = names_.target(statement[0]).symbol;
    if (std::ranges::count(parts, Form::side, &Node::form) > 2)
      refuse(statement[0], "a name is for one reaction, not a chain", "write each step on its own line");
    require_first(statement[0], model_.quantity(name).definition, fmt::format("'{}' is defined twice", name.name()));
    const std::size_t first = model_.reactions.size();
    add_reactions(statement[1]);
    const bool is_reversible = model_.reactions.size() > first + 1;
    model_.quantity(name).value = model_.reactions[first].flux - (is_reversible ? model_.reactions.back().flux : 0);
    model_.reactions[first].name = model_.reactions.back().name = name;
  }

  void add_fast_reactions(Scoped statement) {
    const std::size_t first = model_.reactions.size();
    add(statement[0]);
    for (Reaction& reaction : std::span(model_.reactions).subspan(first)) reaction.is_fast = true;
  }

  /// A forgotten product would otherwise silently chain two reactions.
  void warn_of_joined_lines(Scoped arrow, Scoped side) {
    const Span span = side.node->span;
    if (span.source->text()[span.begin - 1] != '\n' || warnings_.size() >= limits::reported_warnings) return;
    warnings_.push_back(arrow.origin()
                            .warning("this arrow ends its line, so the reaction goes on in the next",
                                     "write 0 for no product, or indent the next line")
                            .with_code(Code::joined_lines));
  }

  void add_equation(Scoped statement) {
    const Quantity species = names_.target(statement[0]);
    if (statement[0].node->form == Form::concentration && species.compartment && species.compartment->varies()) {
      refuse(statement[0], "a concentration in a compartment that changes size cannot have an equation",
             fmt::format("give the equation for the amount, {}", species.name()));
    }
    model_.add_reaction({.law = Reaction::Law::equation,
                         .products = {{species.symbol, 1}},
                         .rate = as_amount(statement[0], reader_.read(statement[1])),
                         .origin = statement.origin()});
  }

  void add_algebraic_rule(Scoped statement) {
    const Quantity unknown = names_.target(statement[0]);
    if (unknown.symbol.is(Role::parameter) || unknown.names_reaction ||
        std::ranges::count(model_.rules, unknown.symbol, &AlgebraicRule::unknown) > 0)
      refuse(statement[0], fmt::format("'{}' is defined twice", unknown.name()), "remove one");
    const Expr left = reader_.read(statement[1]);
    model_.rules.push_back({unknown.symbol, left - reader_.read(statement[2]), statement.origin()});
  }

  void add_history(Scoped statement) {
    const Expr symbol = names_.target(statement[0]).symbol;
    const Expr value = as_amount(statement[0], reader_.read(statement[1]));
    if (symbol.is(Role::formula))
      refuse(statement[0], fmt::format("'{}' is a formula, so its past is that of the names in it", symbol.name()));
    if (value.has_delay()) refuse(statement[1], "a delay is not supported in a history");
    require_first(statement[0], histories_[symbol], fmt::format("'{}' has two histories", symbol.name()));
    model_.quantity(symbol).history = value;
  }

  void start_from_histories() {
    for (const auto& [symbol, origin] : histories_) {
      const Quantity& quantity = model_.quantity(symbol);
      if (!quantity.value)
        model_.set_value({symbol, substitute(quantity.history.value_or(0), Expr::time(), 0), origin});
    }
  }

  void add_requirement(Scoped statement) {
    model_.requirements.push_back({read_condition(statement[0], "require"),
                                   statement.node->size() > 1 ? syntax::string_value(*statement[1].node) : "",
                                   statement.origin()});
  }

  void add_definition(Scoped statement) {
    const Form form = statement.node->form;
    const Expr symbol = names_.target(statement[0]).symbol;
    const std::string& name = symbol.name();
    if (statement.node->size() == 1) return;
    if (symbol.is(Role::formula) && names_.has_algebraic_rule(symbol)) {
      if (form == Form::formula) refuse(statement[0], fmt::format("'{}' is defined twice", name), "remove one");
      // A first guess, which a linear equation does not need.
      return;
    }
    if (form == Form::start_value && !symbol.is(Role::species) && !program_.excuses(name)) {
      std::vector<std::string> species;
      for (const Quantity& each : model_.species) species.push_back(each.name());
      refuse(
          statement[0], fmt::format("'{}' is in no reaction and has no equation, so it has no starting amount", name),
          suggest_name(name, species, fmt::format("for a parameter, write {} = {}", name, statement[1].node->text())));
    }
    require_first(statement[0], model_.quantity(symbol).definition, fmt::format("'{}' is given a value twice", name));
    const Expr value = form == Form::formula ? reader_.read(statement[1]) : read_value(statement, symbol);
    model_.quantity(symbol).value = as_amount(statement[0], value);
    if (statement.node->children.back().form != Form::range) return;
    const Range range{as_amount(statement[0], read_fixed(statement[2][0], "")),
                      as_amount(statement[0], read_fixed(statement[2][1], ""))};
    model_.quantity(symbol).range = range;
  }

  std::vector<Assignment> read_assignments(Scoped statement) {
    std::vector<Assignment> assignments;
    for (std::size_t i = 0; i < statement.node->size(); ++i) {
      if (statement[i].node->form != Form::assignment) continue;
      const Scoped target = statement[i][0];
      const Expr symbol = names_.target(target).symbol;
      if (symbol.is(Role::formula)) {
        refuse(target, fmt::format("'{}' is a formula, so it cannot be assigned", symbol.name()),
               "assign to the names in it");
      }
      if (statement.node->form == Form::start && !symbol.is(Role::species) && !program_.excuses(symbol.name())) {
        refuse(target, fmt::format("'start' sets species, and '{}' is not one", symbol.name()),
               suggest_name(symbol.name(), model_.names()));
      }
      if (std::ranges::find(assignments, symbol, &Assignment::target) != assignments.end()) {
        refuse(target, fmt::format("'{}' is assigned twice at once", symbol.name()), "remove one");
      }
      assignments.push_back({symbol, as_amount(target, reader_.read(statement[i][1]))});
    }
    return assignments;
  }

  void add_start(Scoped statement) { model_.starts.push_back(read_assignments(statement)); }

  Expr read_condition(Scoped expression, std::string_view word) {
    Expr condition = reader_.read(expression);
    const bool is_test =
        (condition.is(Kind::call) && (is_condition(condition.function()) || condition.is(Function::if_else))) ||
        condition.is(Role::formula) || condition.is_zero() || condition.is_one();
    if (is_test) return condition;
    refuse(expression, fmt::format("'{}' needs a condition", word),
           fmt::format("compare it with something, as in {} {} > 0", word, expression.node->text()));
  }

  void add_event(Scoped statement, Event::Timing timing) {
    Event event{timing, timing == Event::Timing::when ? read_condition(statement[0], "when")
                                                      : read_fixed(statement[0], "write a time, as in at 10: R = 5")};
    for (std::size_t i = 1; i < statement.node->size(); ++i) {
      const Form form = statement[i].node->form;
      event.from_start |= form == Form::from_start;
      event.as_triggered |= form == Form::as_triggered;
      event.unless_undone |= form == Form::unless_undone;
      if (form != Form::after && form != Form::priority) continue;
      std::optional<Expr>& option = form == Form::after ? event.wait : event.priority;
      if (option) refuse(statement[i], "the event has this option twice", "remove one");
      option = reader_.read(statement[i][0]);
    }
    if (event.wait == Expr(0)) event.wait.reset();
    event.assignments = read_assignments(statement);
    event.origin = statement.origin();
    model_.events.push_back(std::move(event));
  }

  Program& program_;
  ErrorList& errors_;
  std::vector<Diagnostic>& warnings_;
  Model model_;
  Names names_;
  ExpressionReader reader_;
  Origin title_origin_;
  ExprMap<Origin> histories_;
};

}  // namespace

Model build_model(Program& program, ErrorList& errors, std::vector<Diagnostic>& warnings) {
  // Whether an unknown can be a formula shows only once its equation has been read.
  std::set<std::string> implicit;
  for (const std::size_t earlier_warnings = warnings.size();; warnings.resize(earlier_warnings)) {
    Model model = Builder(program, errors, warnings, implicit).run();
    if (!errors.empty()) return model;
    std::set<std::string> unsolved = solve_linear_rules(model);
    if (unsolved.empty()) return model;
    implicit.merge(unsolved);
  }
}

}  // namespace rxn
