#include "lang/exchange/sbml/translation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sbml/Model.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <sstream>
#include "lang/exchange/sbml/document.hpp"
#include "lang/exchange/sbml/math.hpp"
#include "lang/exchange/sbml/revision.hpp"
#include "lang/exchange/sbml/structure.hpp"
#include "lang/support/decimal.hpp"

namespace rxn::sbml {
namespace {

std::string string_text(const std::string& text) {
  std::string result = "\"";
  for (const char byte : text) {
    if (byte == '"' || byte == '\\') result += '\\';
    result += byte == '\n' || byte == '\r' ? ' ' : byte;
  }
  return result + '"';
}

class ModelTranslator {
 public:
  explicit ModelTranslator(const Model& model)
      : model_(model), algebraic_rules_(match_algebraic_rules(model)), looks_back_(has_delay(model)) {
    for (const Rule* rule : items<Rule>(model.getListOfRules())) {
      if (rule->isSetMath() && !rule->isAlgebraic())
        (rule->isRate() ? rate_rules_ : assignment_rules_)[rule->getVariable()] = rule;
    }
    for (const auto* assignment : items<InitialAssignment>(model.getListOfInitialAssignments())) {
      if (assignment->isSetMath()) initial_assignments_[assignment->getSymbol()] = assignment;
    }
    for (const Species* species : items<Species>(model.getListOfSpecies())) species_[species->getId()] = species;
    for (const ListOf* list :
         std::initializer_list<const ListOf*>{model.getListOfSpecies(), model.getListOfParameters(),
                                              model.getListOfCompartments(), model.getListOfReactions()}) {
      for (const SBase* element : items<SBase>(list)) ids_.insert(element->getId());
    }
  }

  void translate(Translation& translation) {
    add_heading();
    for (const auto* function : items<FunctionDefinition>(model_.getListOfFunctionDefinitions()))
      add_function(*function);
    for (const auto* compartment : items<Compartment>(model_.getListOfCompartments())) {
      const double size = compartment->isSetSize() ? compartment->getSize() : 1;
      define(*compartment, name_text(compartment->getId()), number_text(size));
      if (!has_rule(compartment->getId())) say(*compartment, "compartment " + name_text(compartment->getId()));
    }
    for (const Species* species : items<Species>(model_.getListOfSpecies())) {
      add_species(*species);
      translation.species.push_back(name_text(species->getId()));
      if (is_concentration(species->getId())) translation.concentrations.push_back(translation.species.back());
    }
    for (const auto* parameter : items<Parameter>(model_.getListOfParameters())) {
      define(*parameter, name_text(parameter->getId()),
             parameter->isSetValue() ? number_text(parameter->getValue()) : "nan()");
    }
    for (const Reaction* reaction : items<Reaction>(model_.getListOfReactions())) {
      add_reaction(*reaction);
      if (reaction->getReversible() || !reaction->isSetReversible())
        translation.reversible.push_back(name_text(reaction->getId()));
    }
    check_targets();
    for (const Constraint* constraint : items<Constraint>(model_.getListOfConstraints())) {
      if (constraint->isSetMath()) add_constraint(*constraint);
    }
    for (const Event* event : items<Event>(model_.getListOfEvents())) add_event(*event);
    // A model of constants alone is still a model.
    if (!has_dynamics_) say(model_, fresh_id("elapsed") + " := t");
    std::size_t line = 1;
    for (const auto& [number, statements] : lines_)
      translation.text += std::string(number - std::exchange(line, number), '\n') + statements;
  }

 private:
  [[noreturn]] static void refuse(const SBase& element, std::string message) {
    throw Refusal{element.getLine(), std::move(message)};
  }

  void say(const SBase& element, const std::string& statement) {
    // Flattening can bring in line numbers from a longer file.
    constexpr unsigned last_line = 10'000'000;
    lines_[std::clamp(element.getLine(), 1U, last_line)] += statement + "; ";
  }

  /// What defines an unknown name would otherwise be dropped, and the name that was meant would stand still.
  void check_targets() const {
    const auto check = [&](const auto& definitions) {
      for (const auto& [id, element] : definitions) {
        if (!defined_.contains(id))
          refuse(*element, fmt::format("this defines '{}', which the model does not have", id));
      }
    };
    check(assignment_rules_);
    check(rate_rules_);
    check(initial_assignments_);
  }

  std::string fresh_id(std::string id) {
    while (!ids_.insert(id).second) id += '_';
    return id;
  }

  [[nodiscard]] bool has_rule(const std::string& id) const {
    return assignment_rules_.contains(id) || rate_rules_.contains(id) || algebraic_rules_.contains(id);
  }

  /// How fast it changes is not known.
  [[nodiscard]] bool follows_others(const std::string& id) const {
    return assignment_rules_.contains(id) || algebraic_rules_.contains(id);
  }
  static bool is_fast(const Reaction& reaction) { return reaction.isSetFast() && reaction.getFast(); }
  [[nodiscard]] const Species* find_species(const std::string& id) const {
    return species_.contains(id) ? species_.at(id) : nullptr;
  }

  [[nodiscard]] bool has_volume(const Species& species) const {
    const Compartment* compartment = model_.getCompartment(species.getCompartment());
    if (compartment == nullptr)
      refuse(species, fmt::format("the species '{}' is in no known compartment", species.getId()));
    return compartment->isSetSize() || compartment->getSpatialDimensionsAsDouble() != 0;
  }

  [[nodiscard]] bool is_concentration(const std::string& id) const {
    const Species* species = find_species(id);
    return species != nullptr && !species->getHasOnlySubstanceUnits() && has_volume(*species);
  }

  /// What the identifier stands for in a formula.
  [[nodiscard]] std::string meaning(const std::string& id) const {
    return is_concentration(id) ? "[" + name_text(id) + "]" : name_text(id);
  }

  [[nodiscard]] std::string math(const ASTNode& node, const SBase& element,
                                 const std::map<std::string, std::string>& locals = {}, const char* time = "t") const {
    // Nothing changes before the start, where a delay may look.
    const auto rate = [&](const std::string& id) {
      return looks_back_ ? fmt::format("if({} < 0, 0, {})", time, rate_of(id, element))
                         : "(" + rate_of(id, element) + ")";
    };
    return translate_math(
        node, {[&](const std::string& id) { return locals.contains(id) ? locals.at(id) : meaning(id); },
               [&](const std::string& id) { return locals.contains(id) ? "0" : rate(id); }, time, element.getLine()});
  }

  [[nodiscard]] std::string rate_of(const std::string& id, const SBase& asking) const {
    if (follows_others(id))
      refuse(asking, fmt::format("rateOf is not supported for '{}', which has an assignment or algebraic rule", id));
    if (!open_rates_.insert(id).second) refuse(asking, fmt::format("the rate of '{}' is defined in a circle", id));
    std::string rate = "0";
    if (rate_rules_.contains(id)) {
      rate = math(*rate_rules_.at(id)->getMath(), *rate_rules_.at(id));
    } else if (const Species* species = find_species(id)) {
      for (const Reaction* reaction : species->getBoundaryCondition() ? std::vector<const Reaction*>()
                                                                      : items<Reaction>(model_.getListOfReactions())) {
        for (const bool made : {false, true}) {
          for (const auto* reference :
               items<SpeciesReference>(made ? reaction->getListOfProducts() : reaction->getListOfReactants())) {
            if (reference->getSpecies() == id && is_fast(*reaction))
              refuse(asking, fmt::format("rateOf is not supported for '{}', which is in a fast reaction", id));
            if (reference->getSpecies() == id)
              rate +=
                  fmt::format(" {} ({})*{}", made ? '+' : '-', coefficient(*reference), name_text(reaction->getId()));
          }
        }
      }
      if (is_concentration(id))
        rate = fmt::format("({} - {}*({}))/{}", rate, meaning(id), rate_of(species->getCompartment(), asking),
                           name_text(species->getCompartment()));
    }
    open_rates_.erase(id);
    return rate;
  }

  void add_heading() {
    if (model_.isSetName()) say(model_, "title " + string_text(model_.getName()));
    const XMLNode* annotation = model_.getAnnotation();
    for (unsigned i = 0; annotation != nullptr && i < annotation->getNumChildren(); ++i) {
      const XMLNode& child = annotation->getChild(i);
      if (child.getURI() == own_namespace)
        say(model_, "simulate to " + number_text(read_decimal(child.getAttrValue("to"))));
    }
  }

  void add_function(const FunctionDefinition& function) {
    if (function.getBody() == nullptr) return;
    std::vector<std::string> parameters;
    for (unsigned i = 0; i < function.getNumArguments(); ++i) {
      const char* name = function.getArgument(i)->getName();
      parameters.push_back(name_text(name == nullptr ? "" : name));
    }
    const auto name = [&](const std::string& id) {
      return std::ranges::count(parameters, name_text(id)) > 0 ? name_text(id) : meaning(id);
    };
    const auto no_rate = [&](const std::string&) -> std::string {
      refuse(function, "rateOf is not supported inside a function");
    };
    say(function, fmt::format("{}({}) := {}", function_text(function.getId()), fmt::join(parameters, ", "),
                              translate_math(*function.getBody(), {name, no_rate, "t", function.getLine()})));
  }

  /// Gives `target` the element's rule, and its initial assignment or else `value`.
  void define(const SBase& element, const std::string& target, const std::string& value,
              const std::string& prefix = "") {
    const std::string& id = element.getId();
    defined_.insert(id);
    has_dynamics_ = has_dynamics_ || has_rule(id);
    if (assignment_rules_.contains(id))
      return say(*assignment_rules_[id],
                 target + " := " + math(*assignment_rules_[id]->getMath(), *assignment_rules_[id]));
    if (rate_rules_.contains(id)) say(*rate_rules_[id], rate_equation(id, target));
    if (const auto rule = algebraic_rules_.find(id); rule != algebraic_rules_.end())
      say(*rule->second, fmt::format("solve {}: 0 = {}", name_text(id), math(*rule->second->getMath(), *rule->second)));
    const auto initial = initial_assignments_.find(id);
    if (initial == initial_assignments_.end())
      return say(element, prefix + target + " = " + (algebraic_rules_.contains(id) && value == "nan()" ? "1" : value));
    // Before the start, an initial assignment holds at every time.
    if (looks_back_ && !algebraic_rules_.contains(id) && follows_time(id))
      say(*initial->second, "history " + target + " = " + math(*initial->second->getMath(), *initial->second));
    say(*initial->second, prefix + target + " = " + math(*initial->second->getMath(), *initial->second, {}, "0"));
  }

  /// Whether its initial assignment has the time in it, or something that changes with the time before the start.
  bool follows_time(const std::string& id) {
    const auto [known, added] = follows_time_.try_emplace(id, false);
    if (!added || (!initial_assignments_.contains(id) && !assignment_rules_.contains(id))) return known->second;
    const ASTNode& value =
        *(assignment_rules_.contains(id) ? assignment_rules_[id]->getMath() : initial_assignments_[id]->getMath());
    return known->second = has_node(value, [&](const ASTNode& node) {
             return node.getType() == AST_NAME_TIME || (node.getType() == AST_NAME && follows_time(node.getName()));
           });
  }

  void add_constraint(const Constraint& constraint) {
    std::string message;
    const std::function<void(const XMLNode&)> gather = [&](const XMLNode& node) {
      std::istringstream text(node.getCharacters());
      for (std::string word; text >> word;) message += (message.empty() ? "" : " ") + word;
      for (unsigned i = 0; i < node.getNumChildren(); ++i) gather(node.getChild(i));
    };
    if (constraint.isSetMessage()) gather(*constraint.getMessage());
    say(constraint, fmt::format("require {} {}", condition_text(*constraint.getMath(), constraint),
                                message.empty() ? "" : string_text(message)));
  }

  [[nodiscard]] std::string condition_text(const ASTNode& node, const SBase& element) const {
    const bool is_condition = node.isRelational() || (node.isLogical() && node.getNumChildren() != 1);
    return fmt::format("({}){}", math(node, element), is_condition ? "" : " != 0");
  }

  [[nodiscard]] std::string rate_equation(const std::string& id, const std::string& target) const {
    const std::string rate = rate_of(id, *rate_rules_.at(id));
    if (!target.starts_with('[')) return target + "' = " + rate;
    const std::string& size = find_species(id)->getCompartment();
    return fmt::format("{}' = {}*({}) + {}*({})", name_text(id), name_text(size), rate, target,
                       rate_of(size, *rate_rules_.at(id)));
  }

  void add_species(const Species& species) {
    const std::string& id = species.getId();
    const std::string name = name_text(id);
    const std::string size = name_text(species.getCompartment());
    const bool is_held = !has_rule(id) && (species.getBoundaryCondition() || species.getConstant());
    has_dynamics_ = has_dynamics_ || !is_held;
    say(species, fmt::format("species {0} {1}; signed {0}", name,
                             species.isSetName() && species.getName() != id ? string_text(species.getName()) : ""));
    if (has_volume(species)) say(species, fmt::format("compartment {}: {}", size, name));
    const bool given_per_volume = !species.isSetInitialAmount() && species.isSetInitialConcentration();
    std::string value = number_text(given_per_volume ? species.getInitialConcentration()
                                                     : (species.isSetInitialAmount() ? species.getInitialAmount() : 0));
    if (has_volume(species) && given_per_volume != is_concentration(id))
      value = fmt::format("({}){}{}", value, given_per_volume ? '*' : '/', size);
    std::string target = meaning(id);
    if (is_concentration(id) && rate_rules_.contains(id) && follows_others(species.getCompartment())) {
      // How fast that compartment grows is not known, so the concentration itself is what is integrated.
      target = stand_ins_[id] = fresh_id(id + "_concentration");
      say(species, meaning(id) + " := " + target);
    }
    define(species, target, value, is_held ? "const " : "");
  }

  [[nodiscard]] std::string coefficient(const SpeciesReference& reference) const {
    std::string text = number_text(std::isnan(reference.getStoichiometry()) ? 1 : reference.getStoichiometry());
    if (reference.getDenominator() != 1) text += fmt::format("/{}", reference.getDenominator());
    if (reference.isSetStoichiometryMath() && reference.getStoichiometryMath()->isSetMath())
      text = math(*reference.getStoichiometryMath()->getMath(), reference);
    if (reference.isSetId() && model_.getLevel() >= 3) text = name_text(reference.getId());
    const Species* species = find_species(reference.getSpecies());
    const std::string factor =
        species->isSetConversionFactor() ? species->getConversionFactor() : model_.getConversionFactor();
    return factor.empty() ? text : fmt::format("({})*{}", text, name_text(factor));
  }

  void add_reaction(const Reaction& reaction) {
    has_dynamics_ = true;
    std::array<std::vector<std::string>, 2> sides;
    for (const bool made : {false, true}) {
      for (const auto* reference :
           items<SpeciesReference>(made ? reaction.getListOfProducts() : reaction.getListOfReactants())) {
        if (find_species(reference->getSpecies()) == nullptr)
          refuse(*reference, fmt::format("there is no species '{}'", reference->getSpecies()));
        if (reference->isSetId() && model_.getLevel() >= 3) {
          define(*reference, name_text(reference->getId()),
                 number_text(std::isnan(reference->getStoichiometry()) ? 1 : reference->getStoichiometry()));
        }
        if (has_rule(reference->getSpecies())) continue;
        sides[made ? 1 : 0].push_back(
            fmt::format("({}) {}", coefficient(*reference), name_text(reference->getSpecies())));
      }
    }
    std::string flux = "0";
    if (const KineticLaw* law = reaction.getKineticLaw(); law != nullptr && law->isSetMath()) {
      std::map<std::string, std::string> locals;
      for (unsigned i = 0; i < law->getNumParameters(); ++i) {
        const Parameter& local = *law->getParameter(i);
        say(local, fmt::format("{} = {}", locals[local.getId()] = fresh_id(local.getId() + "_" + reaction.getId()),
                               local.isSetValue() ? number_text(local.getValue()) : "nan()"));
      }
      flux = math(*law->getMath(), *law, locals);
    }
    const auto side = [](const std::vector<std::string>& parts) {
      return parts.empty() ? "0" : fmt::format("{}", fmt::join(parts, " + "));
    };
    say(reaction, fmt::format("{}{}: {} =({})=> {}", is_fast(reaction) ? "fast " : "", name_text(reaction.getId()),
                              side(sides[0]), flux, side(sides[1])));
  }

  /// What the identifier stands for once these assignments are made, if they change it. Rules are followed.
  std::optional<std::string> after(const std::string& id, std::map<std::string, std::string>& assigned,
                                   std::set<std::string>& seen) const {
    if (seen.insert(id).second && assignment_rules_.contains(id)) {
      const Rule& rule = *assignment_rules_.at(id);
      bool changes = false;
      has_node(*rule.getMath(), [&](const ASTNode& node) {
        changes = (node.getType() == AST_NAME && after(node.getName(), assigned, seen)) || changes;
        return false;
      });
      if (changes) assigned[id] = "(" + math(*rule.getMath(), rule, assigned) + ")";
    }
    return assigned.contains(id) ? std::optional(assigned[id]) : std::nullopt;
  }

  /// A jump in a volume leaves the amounts in it as they are, so the concentrations that are integrated must jump too.
  /// Returns whether any does.
  bool keep_amounts(const Event& event, std::map<std::string, std::string>& assigned) const {
    std::map<std::string, std::string> all = assigned;
    std::set<std::string> seen;
    bool adds = false;
    for (const auto& [id, stand_in] : stand_ins_) {
      const std::string& volume = find_species(id)->getCompartment();
      const auto resized = after(volume, all, seen);
      const auto is_assigned = [&](const ASTNode& node) {
        return node.getType() == AST_NAME && after(node.getName(), all, seen);
      };
      if (algebraic_rules_.contains(volume) && has_node(*algebraic_rules_.at(volume)->getMath(), is_assigned))
        refuse(event,
               fmt::format("this event's change to '{}', in which '{}' has a rate rule, is not supported", volume, id));
      if (!resized) continue;
      assigned[id] =
          fmt::format("{}*{}/{}", assigned.contains(id) ? assigned[id] : stand_in, name_text(volume), *resized);
      adds = true;
    }
    return adds;
  }

  [[nodiscard]] std::string assignments_text(const std::map<std::string, std::string>& assigned) const {
    std::vector<std::string> parts;
    for (const auto& [id, value] : assigned)
      parts.push_back((stand_ins_.contains(id) ? stand_ins_.at(id) : meaning(id)) + " = " + value);
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  [[nodiscard]] bool needs_present_volumes(const Event& event, std::map<std::string, std::string> assigned) const {
    const auto is_in_changing_volume = [&](const auto& entry) {
      return is_concentration(entry.first) &&
             !model_.getCompartment(find_species(entry.first)->getCompartment())->getConstant();
    };
    return std::ranges::any_of(assigned, is_in_changing_volume) || keep_amounts(event, assigned);
  }

  /// Values that are read at the trigger meet the volumes of a later time. So the event only stores them, and sets off
  /// a second that assigns them at once. Gives the assignments of the first.
  std::map<std::string, std::string> passed_on(const Event& event, const std::map<std::string, std::string>& assigned) {
    const std::string flag = fresh_id("is_due");
    std::map<std::string, std::string> first{{flag, "1"}}, second{{flag, "0"}};
    for (const auto& [id, value] : assigned) first[second[id] = fresh_id(id + "_next")] = value;
    for (const auto& [id, value] : first) say(event, id + " = 0");
    keep_amounts(event, second);
    say(event, fmt::format("when {} > 0 priority infinity(): {}", flag, assignments_text(second)));
    return first;
  }

  void add_event(const Event& event) {
    if (!event.isSetTrigger() || !event.getTrigger()->isSetMath()) return;
    std::map<std::string, std::string> assigned;
    bool reads_values = false;
    for (const auto* assignment : items<EventAssignment>(event.getListOfEventAssignments())) {
      if (!assignment->isSetMath()) continue;
      const std::string& id = assignment->getVariable();
      reads_values = reads_values || !assignment->getMath()->isNumber();
      assigned[id] = "(" + math(*assignment->getMath(), *assignment) + ")";
    }
    if (assigned.empty()) return;
    const bool waits = event.isSetDelay() && event.getDelay()->isSetMath();
    const bool reads_early = event.getUseValuesFromTriggerTime() || !event.isSetUseValuesFromTriggerTime();
    if (waits && reads_early && needs_present_volumes(event, assigned)) {
      assigned = passed_on(event, assigned);
    } else {
      reads_values = keep_amounts(event, assigned) || reads_values;
    }
    has_dynamics_ = true;
    const Trigger& trigger = *event.getTrigger();
    std::string options;
    if (model_.getLevel() >= 3 && trigger.isSetInitialValue() && !trigger.getInitialValue()) options += " from start";
    if (waits) options += fmt::format(" after ({})", math(*event.getDelay()->getMath(), *event.getDelay()));
    if (event.isSetPriority() && event.getPriority()->isSetMath())
      options += fmt::format(" priority ({})", math(*event.getPriority()->getMath(), *event.getPriority()));
    // Otherwise nothing can come between its trigger and its firing.
    if (waits || model_.getNumEvents() > 1) {
      if (reads_values && reads_early) options += " as triggered";
      if (model_.getLevel() >= 3 && trigger.isSetPersistent() && !trigger.getPersistent()) options += " unless undone";
    }
    say(event,
        fmt::format("when {}{}: {}", condition_text(*trigger.getMath(), trigger), options, assignments_text(assigned)));
  }

  const Model& model_;
  std::map<std::string, const Rule*> assignment_rules_, rate_rules_, algebraic_rules_;
  bool looks_back_;
  std::map<std::string, bool> follows_time_;
  std::map<std::string, const InitialAssignment*> initial_assignments_;
  std::map<std::string, const Species*> species_;
  std::map<std::string, std::string> stand_ins_;
  std::set<std::string> ids_, defined_;
  mutable std::set<std::string> open_rates_;
  std::map<std::size_t, std::string> lines_;
  bool has_dynamics_ = false;
};

}  // namespace
}  // namespace rxn::sbml

void rxn_translate_sbml(const rxn::sbml::Request* request, rxn::sbml::Translation* translation) {
  using namespace rxn::sbml;
  try {
    const auto document = read_flat_document(*request, translation->warnings);
    if (request->revision != nullptr) {
      translation->text = revised(*document, *request->revision);
    } else {
      ModelTranslator(*document->getModel()).translate(*translation);
    }
  } catch (const Refusal& refusal) {
    translation->error = refusal.message;
    translation->error_line = refusal.line;
  }
}
