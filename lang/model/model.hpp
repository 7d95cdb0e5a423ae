#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lang/support/diagnostic.hpp"
#include "lang/symbolic/expr.hpp"

namespace rxn {

/// Where something was written and, if that is inside a module, the use that brought it in.
struct Origin {
  Span span{};
  Span use{};

  [[nodiscard]] Diagnostic error(std::string message, std::string help = "") const;
  [[nodiscard]] Diagnostic warning(std::string message, std::string help = "") const;
};

/// An imported model may have a quantity called t or pi. Here it is written in backquotes.
inline std::string quoted_if_reserved(const std::string& name) {
  return name == "t" || name == "pi" ? "`" + name + "`" : name;
}

/// A parameter's name, or `R(0)` for the start of the species R.
inline std::string input_name(const Expr& symbol) { return symbol.name() + (symbol.is(Role::species) ? "(0)" : ""); }

struct Range {
  Expr least, greatest;
};

/// A species, parameter or formula.
struct Quantity {
  Expr symbol;
  /// A species' starting amount, a parameter's value, or a formula's expression. In the first two a species
  /// stands for its starting amount.
  std::optional<Expr> value{};
  std::string label{};
  std::optional<Range> range{};
  /// The symbol that gives the size of its compartment.
  std::optional<Expr> compartment{};
  /// Its value before the start, over the time and the parameters. Without one, it had its starting value.
  std::optional<Expr> history{};
  Origin first_mention{};
  Origin definition{};
  /// A species that cannot be negative, or a parameter that is a species held constant.
  bool is_amount = false;
  /// A held species whose value is a number of individuals, as in BioNetGen, and not a level.
  bool is_counted = false;
  /// A formula that is the name of a reaction, and stands for its net flux.
  bool names_reaction = false;

  [[nodiscard]] const std::string& name() const { return symbol.name(); }
  [[nodiscard]] Expr concentration() const { return compartment ? symbol / *compartment : symbol; }
};

struct Participant {
  /// A species, or the parameter of a held one.
  Expr symbol;
  Expr coefficient;
};

struct Change {
  std::size_t species;
  Expr amount;
};

/// Something that changes species: it adds `change.amount × flux` to each one's rate.
struct Reaction {
  enum class Law : std::uint8_t {
    mass_action,
    given_flux,
    /// `dx/dt = flux`, with x as its one product.
    equation,
  };

  Law law = Law::mass_action;
  std::vector<Participant> reactants{}, products{};
  /// What stood in the arrow.
  Expr rate{};
  Expr flux{};
  /// Products minus reactants, without zeros.
  std::vector<Change> changes{};
  Origin origin{};
  /// The formula that names it. The two directions of a reversible reaction share one, and come in that order.
  std::optional<Expr> name{};
  /// Its flux is a forward rate less a backward one, as that of a reversible reaction in SBML is.
  bool is_net = false;
  /// It is so much faster than the others that it is always at its equilibrium.
  bool is_fast = false;
};

/// An equation that holds at all times, and is not linear in the species that it determines.
struct AlgebraicRule {
  Expr unknown;
  /// It is kept at zero.
  Expr residual;
  Origin origin{};
};

/// A condition that a run should keep. It changes nothing.
struct RunRequirement {
  Expr condition;
  std::string message{};
  Origin origin{};
};

struct Assignment {
  /// A species or parameter.
  Expr target;
  Expr value;
};

/// A value from outside the text, for a parameter or a starting amount.
struct ValueChange {
  Expr target;
  Expr value;
  /// Where in the text it counts as being given, if anywhere.
  Origin definition{};
};

struct Event {
  enum class Timing : std::uint8_t { at, every, when };

  Timing timing = Timing::at;
  /// The time, the interval or the condition.
  Expr trigger;
  /// A condition that is already true at the start counts as turning true.
  bool from_start = false;
  /// Its right-hand sides are read when it is triggered, and not when it fires.
  bool as_triggered = false;
  /// It does not fire if its condition has turned false again by then.
  bool unless_undone = false;
  std::vector<Assignment> assignments{};
  Origin origin{};
  /// How long after it is triggered it fires.
  std::optional<Expr> wait{};
  /// Of the events that are due at one moment, that with the highest fires first.
  std::optional<Expr> priority{};
};

/// What every front end makes. A symbol's index is its position in the list of its role.
struct Model {
  std::string title;
  std::vector<Quantity> species, parameters, formulas;
  std::vector<Reaction> reactions;
  std::vector<Event> events;
  std::vector<AlgebraicRule> rules;
  std::vector<RunRequirement> requirements;
  /// Once the rules and the fast reactions have been made into rates: a flow that comes to rest where they hold. See
  /// `with_index_reduced`.
  std::vector<Reaction> settling;
  /// Their rates are one step of Newton's method towards there.
  std::vector<Reaction> projection;
  /// Further starting points for the pictures.
  std::vector<std::vector<Assignment>> starts;
  std::optional<Expr> end_time;
  Origin end_time_origin;
  /// Keeps the spans valid. The model's own file is first.
  std::vector<std::shared_ptr<const Source>> sources;

  /// Appends a quantity and gives its symbol.
  Expr add(Role role, std::string name, Origin first_mention = {});
  [[nodiscard]] Quantity& quantity(const Expr& symbol);
  [[nodiscard]] const Quantity& quantity(const Expr& symbol) const;
  [[nodiscard]] const Quantity* find(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> names() const;
  void set_value(const ValueChange& change);

  /// Whether a rate looks back in time.
  [[nodiscard]] bool has_delayed_rates() const;
  /// Whether a rate, an event or a formula does.
  [[nodiscard]] bool has_delays() const;
  /// Whether its future needs more than its present state: a rate or an event looks back, or an event waits.
  [[nodiscard]] bool has_memory() const;
  /// Algebraic rules or fast reactions.
  [[nodiscard]] bool has_implicit_parts() const;

  /// rate·ΠXⁿ. In a compartment of size V it is V·rate·Π[X]ⁿ, where V belongs to the first participant that has one.
  [[nodiscard]] Expr mass_action_flux(const Expr& rate, const std::vector<Participant>& reactants,
                                      const std::vector<Participant>& products) const;
  /// Joins repeated participants, and works out the flux and the net changes.
  void add_reaction(Reaction reaction);

  /// Calls `visitor(expression, origin)` on each expression, which it may replace.
  template <class Visitor>
  void for_each_expression(Visitor visitor);
};

template <class Visitor>
void Model::for_each_expression(Visitor visitor) {
  for (auto* list : {&species, &parameters, &formulas}) {
    for (Quantity& each : *list) {
      if (each.value) visitor(*each.value, each.definition);
      if (each.compartment) visitor(*each.compartment, each.first_mention);
      if (each.history) visitor(*each.history, each.first_mention);
      if (!each.range) continue;
      visitor(each.range->least, each.definition);
      visitor(each.range->greatest, each.definition);
    }
  }
  for (Reaction& reaction : reactions) {
    visitor(reaction.rate, reaction.origin);
    visitor(reaction.flux, reaction.origin);
    for (Participant& reactant : reaction.reactants) visitor(reactant.coefficient, reaction.origin);
    for (Participant& product : reaction.products) visitor(product.coefficient, reaction.origin);
    for (Change& change : reaction.changes) visitor(change.amount, reaction.origin);
  }
  for (Event& event : events) {
    visitor(event.trigger, event.origin);
    for (Assignment& assignment : event.assignments) visitor(assignment.value, event.origin);
    if (event.wait) visitor(*event.wait, event.origin);
    if (event.priority) visitor(*event.priority, event.origin);
  }
  for (AlgebraicRule& rule : rules) visitor(rule.residual, rule.origin);
  for (RunRequirement& requirement : requirements) visitor(requirement.condition, requirement.origin);
  for (auto& start : starts) {
    for (Assignment& assignment : start) visitor(assignment.value, Origin{});
  }
  if (end_time) visitor(*end_time, end_time_origin);
}

}  // namespace rxn
