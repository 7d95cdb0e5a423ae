#include "lang/exchange/sbml_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include <cmath>
#include "lang/exchange/content_mathml.hpp"
#include "lang/exchange/portable_events.hpp"
#include "lang/exchange/sbml/translation.hpp"
#include "lang/model/values.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

class SbmlWriter {
 public:
  explicit SbmlWriter(const Model& model) : model_(model), values_(work_out_values(with_formulas_written_out(model))) {
    for (const Event& event : model.events) {
      for (const Assignment& assignment : event.assignments) facts_[assignment.target].changes = true;
    }
    for (const AlgebraicRule& rule : model.rules) facts_[rule.unknown].has_equation = true;
    for (std::size_t i = 1; i < model.reactions.size(); ++i) {
      const auto& name = model.reactions[i].name;
      if (name && name == model.reactions[i - 1].name) facts_[*name].names_pair = true;
    }
    for (const Reaction& reaction : model.reactions) {
      for (const Change& change : reaction.changes) facts_[model.species[change.species].symbol].changes = true;
      if (reaction.law == Reaction::Law::equation) facts_[reaction.products[0].symbol].has_equation = true;
      for (const auto* side : {&reaction.reactants, &reaction.products}) {
        for (const Participant& each : *side) facts_[each.symbol].is_species |= reaction.law != Reaction::Law::equation;
      }
    }
    // Names that SBML allows are kept, so they are claimed first.
    for (const bool kept : {true, false}) {
      for_each_quantity([&](const Quantity& quantity) {
        if (quantity.compartment) facts_[*quantity.compartment].is_compartment = true;
        Facts& facts = facts_[quantity.symbol];
        facts.is_species |= quantity.is_amount || quantity.compartment;
        if (kept == (to_ascii(quantity.name()) == quantity.name())) facts.id = fresh_id(quantity.name());
      });
    }
  }

  std::string write() {
    for_each_quantity([&](const Quantity& quantity) { add_quantity(quantity); });
    for (const Reaction& reaction : model_.reactions) add_reaction(reaction);
    for (const AlgebraicRule& rule : model_.rules)
      add("Rules", fmt::format("<algebraicRule>{}</algebraicRule>", math(rule.residual)));
    for (const auto& [condition, message, origin] : model_.requirements) {
      add("Constraints",
          fmt::format("<constraint>{}{}</constraint>", math(condition),
                      message.empty()
                          ? ""
                          : fmt::format(R"(<message><p xmlns="http://www.w3.org/1999/xhtml">{}</p></message>)",
                                        xml_escaped(message))));
    }
    for (std::size_t i = 0; i < model_.events.size(); ++i) {
      Event event = model_.events[i];
      // SBML leaves the order to chance, except by priorities. Those without one come after any that have one.
      constexpr int below_all = -1'000'000'000;
      const bool has_any =
          std::ranges::any_of(model_.events, [](const Event& each) { return each.priority.has_value(); });
      if (!event.priority && model_.events.size() > 1)
        event.priority = (has_any ? below_all : 0) + static_cast<int>(model_.events.size() - i);
      for (const Event& each : without_equations(event)) add_event(each, i);
    }
    std::string xml = fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<sbml xmlns=\"http://www.sbml.org/sbml/level3/version{0}/core\" "
        "level=\"3\" version=\"{0}\">\n",
        has_fast_ ? 1 : 2);
    xml += fmt::format("  <model{}>\n", name_attribute(model_.title));
    if (model_.end_time) {
      const double end = values_.at_start(*with_formulas_written_out(model_).end_time);
      xml += fmt::format("    <annotation><rxnrun:simulate xmlns:rxnrun=\"{}\" to=\"{}\"/></annotation>\n",
                         sbml::own_namespace, end);
    }
    for (const char* name : {"Compartments", "Species", "Parameters", "InitialAssignments", "Rules", "Constraints",
                             "Reactions", "Events"}) {
      if (!lists_[name].empty()) xml += fmt::format("    <listOf{0}>\n{1}    </listOf{0}>\n", name, lists_[name]);
    }
    return xml + "  </model>\n</sbml>\n";
  }

 private:
  struct Facts {
    std::string id;
    bool is_species = false, is_compartment = false, has_equation = false, changes = false, names_pair = false;
  };

  template <class Visit>
  void for_each_quantity(Visit visit) const {
    for (const auto* list : {&model_.species, &model_.parameters, &model_.formulas})
      std::ranges::for_each(*list, visit);
  }

  static std::string name_attribute(const std::string& name) {
    return name.empty() ? "" : fmt::format(" name=\"{}\"", xml_escaped(name));
  }

  std::string fresh_id(const std::string& wish) {
    std::string id = to_ascii(wish);
    std::erase_if(id, [](char byte) { return std::isalnum(static_cast<unsigned char>(byte)) == 0 && byte != '_'; });
    if (!is_name(id)) id.insert(0, "_");
    while (!ids_.insert(id).second) id += '_';
    return id;
  }

  void add(const char* list, const std::string& element) { lists_[list] += "      " + element + '\n'; }

  std::string math(const Expr& expr) {
    // Version 1 has no min and max.
    const Replacement spell_out = [&](const Expr& part) -> std::optional<Expr> {
      if (!has_fast_ || !part.is_piecewise()) return part;
      if (!part.is(Function::min) && !part.is(Function::max)) return std::nullopt;
      const Expr first = replace(part[0], spell_out), second = replace(part[1], spell_out);
      return call(Function::if_else,
                  {call(part.is(Function::min) ? Function::less : Function::greater, {first, second}), first, second});
    };
    return content_mathml(replace(expr, spell_out), [&](const Expr& symbol) { return facts_[symbol].id; });
  }

  /// Gives the attribute for a plain number; anything else becomes an initial assignment or a rule.
  std::string define(const std::string& id, std::string_view attribute, const Expr& value, bool is_rule) {
    if (is_rule) {
      add("Rules", fmt::format("<assignmentRule variable=\"{}\">{}</assignmentRule>", id, math(value)));
    } else if (!value.is(Kind::number)) {
      add("InitialAssignments",
          fmt::format("<initialAssignment symbol=\"{}\">{}</initialAssignment>", id, math(value)));
    }
    return is_rule || !value.is(Kind::number) ? "" : fmt::format(" {}=\"{}\"", attribute, value.value().to_double());
  }

  void add_quantity(const Quantity& quantity) {
    const Facts facts = facts_[quantity.symbol];
    if (quantity.names_reaction && !facts.names_pair) return;
    const bool is_rule = quantity.symbol.is(Role::formula);
    // An algebraic rule may be taken to determine whatever is not constant.
    const bool is_constant = !facts.changes && !facts.has_equation &&
                             (quantity.symbol.is(Role::parameter) || (!is_rule && !model_.rules.empty()));
    // SBML reads an initial assignment as the history too.
    Expr start = quantity.value.value_or(0);
    if (const auto& history = quantity.history) {
      start = substitute(*history, Expr::time(), 0) == start
                  ? *history
                  : call(Function::if_else, {call(Function::less, {Expr::time(), 0}), *history, start});
    }
    const std::string label =
        quantity.label.empty() && to_ascii(quantity.name()) != quantity.name() ? quantity.name() : quantity.label;
    const auto attributes = [&](std::string_view value) {
      return fmt::format("id=\"{}\"{}{} constant=\"{}\"", facts.id, name_attribute(label),
                         define(facts.id, value, start, is_rule), is_constant);
    };
    if (facts.is_compartment && facts.is_species) {
      throw InputError(quantity.first_mention.error(
          fmt::format("'{}' is both a species and a compartment, which is not supported in SBML", quantity.name())));
    }
    if (facts.is_compartment)
      return add("Compartments", fmt::format("<compartment {} spatialDimensions=\"3\"/>", attributes("size")));
    if (!facts.is_species) return add("Parameters", fmt::format("<parameter {}/>", attributes("value")));
    if (!quantity.compartment && everywhere_.empty()) {
      everywhere_ = fresh_id("vessel");
      add("Compartments",
          fmt::format(R"(<compartment id="{}" size="1" constant="true" spatialDimensions="3"/>)", everywhere_));
    }
    add("Species",
        fmt::format(R"(<species {} compartment="{}" hasOnlySubstanceUnits="true" boundaryCondition="{}"/>)",
                    attributes("initialAmount"), quantity.compartment ? facts_[*quantity.compartment].id : everywhere_,
                    !quantity.symbol.is(Role::species) || facts.has_equation || is_constant));
  }

  std::string references(const char* list, const std::string& reaction, const std::vector<Participant>& side) {
    std::string text;
    for (const auto& [symbol, coefficient] : side) {
      const std::string& species = facts_[symbol].id;
      const std::string id = coefficient.is(Kind::number) ? "" : fresh_id(reaction + "_" + species);
      const bool changes =
          coefficient.varies() ||
          std::ranges::any_of(symbols(coefficient, Role::parameter), [&](const Expr& p) { return facts_[p].changes; });
      text +=
          fmt::format(R"(<speciesReference{} species="{}"{} constant="{}"/>)", id.empty() ? "" : " id=\"" + id + "\"",
                      species, define(id, "stoichiometry", coefficient, changes), !changes);
    }
    return side.empty() ? "" : fmt::format("        <listOf{0}>{1}</listOf{0}>\n", list, text);
  }

  void add_reaction(const Reaction& reaction) {
    const Expr& flux = reaction.flux;
    if (reaction.law == Reaction::Law::equation) {
      return add("Rules", fmt::format("<rateRule variable=\"{}\">{}</rateRule>", facts_[reaction.products[0].symbol].id,
                                      math(flux)));
    }
    std::string id = reaction.name ? facts_[*reaction.name].id : fresh_id(fmt::format("reaction{}", ++unnamed_));
    // The two directions stay apart, as each has its own noise.
    if (reaction.name && facts_[*reaction.name].names_pair) {
      const bool is_second = &reaction != model_.reactions.data() && (&reaction - 1)->name == reaction.name;
      id = fresh_id(id + (is_second ? "_backward" : "_forward"));
    }
    std::string modifiers;
    visit(flux, [&](const Expr& part) {
      const bool is_listed = std::ranges::count(reaction.reactants, part, &Participant::symbol) +
                                 std::ranges::count(reaction.products, part, &Participant::symbol) >
                             0;
      if (part.is(Kind::symbol) && facts_[part].is_species && !is_listed)
        modifiers += fmt::format("<modifierSpeciesReference species=\"{}\"/>", facts_[part].id);
      return true;
    });
    std::string element = fmt::format("<reaction id=\"{}\" reversible=\"{}\"{}>\n", id, reaction.is_net,
                                      has_fast_ ? fmt::format(R"( fast="{}")", reaction.is_fast) : "");
    element += references("Reactants", id, reaction.reactants);
    element += references("Products", id, reaction.products);
    if (!modifiers.empty()) element += fmt::format("        <listOfModifiers>{}</listOfModifiers>\n", modifiers);
    add("Reactions", element + fmt::format("        <kineticLaw>{}</kineticLaw>\n      </reaction>", math(flux)));
  }

  Expr add_helper(const std::string& name, const Expr& value, bool is_constant) {
    Expr symbol = Expr::symbol(Role::local, ids_.size(), name);
    const std::string id = facts_[symbol].id = fresh_id(name);
    add("Parameters",
        fmt::format(R"(<parameter id="{}"{} constant="{}"/>)", id, define(id, "value", value, false), is_constant));
    return symbol;
  }

  void add_event(Event event, std::size_t place) {
    if (event.timing != Event::Timing::when) {
      // The time is worked out once, whatever happens later to the names in it.
      Expr time = event.trigger.is_constant() ? event.trigger : add_helper("event_time", event.trigger, true);
      if (event.timing == Event::Timing::every) {
        const Expr count = add_helper("event_number", 1, false);
        event.assignments.push_back({count, count + 1});
        time = count * time;
        // In floating point, 3·0.1 is past 0.3. A whole number of ticks over the ticks in a unit is not.
        const Rational interval =
            Rational::from_double(values_.at_start(with_formulas_written_out(model_).events[place].trigger));
        constexpr int digits = 8;
        const Rational ticks =
            Rational::from_double(std::pow(10.0, digits - std::floor(std::log10(interval.to_double()))));
        if (!interval.is_integer() && (interval * ticks).is_integer()) {
          const Expr in_unit = add_helper("event_ticks", ticks, true);
          time = call(Function::floor, {time * in_unit + Rational(1, 2)}) / in_unit;
        }
      }
      event.trigger = call(Function::greater_equal, {Expr::time(), time});
      event.from_start = true;
    }
    std::string element = fmt::format(
        "<event useValuesFromTriggerTime=\"{}\">\n        <trigger initialValue=\"{}\" "
        "persistent=\"{}\">{}</trigger>\n",
        event.as_triggered, !event.from_start, !event.unless_undone, math(event.trigger));
    if (event.priority) element += fmt::format("        <priority>{}</priority>\n", math(*event.priority));
    if (event.wait) element += fmt::format("        <delay>{}</delay>\n", math(*event.wait));
    element += "        <listOfEventAssignments>\n";
    for (const auto& [target, value] : event.assignments) {
      element += fmt::format("          <eventAssignment variable=\"{}\">{}</eventAssignment>\n", facts_[target].id,
                             math(value));
    }
    add("Events", element + "        </listOfEventAssignments>\n      </event>");
  }

  const Model& model_;
  Values values_;
  bool has_fast_ = std::ranges::any_of(model_.reactions, &Reaction::is_fast);
  ExprMap<Facts> facts_;
  std::set<std::string> ids_;
  std::map<std::string, std::string> lists_;
  /// The compartment of the species that have none.
  std::string everywhere_;
  std::size_t unnamed_ = 0;
};

}  // namespace

std::string write_sbml(const Model& model) { return SbmlWriter(model).write(); }

}  // namespace rxn
