#include "lang/exchange/sbml/structure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <set>

#include "lang/exchange/sbml/translation.hpp"
#include "lang/support/limits.hpp"

namespace rxn::sbml {
namespace {

/// Those that are not constant, and that no reaction or other kind of rule changes.
std::set<std::string> undetermined(const Model& model) {
  std::set<std::string> ids;
  const auto add = [&](const auto* quantity) {
    if (!quantity->getConstant() || model.getLevel() == 1) ids.insert(quantity->getId());
  };
  std::ranges::for_each(items<Species>(model.getListOfSpecies()), add);
  std::ranges::for_each(items<Parameter>(model.getListOfParameters()), add);
  std::ranges::for_each(items<Compartment>(model.getListOfCompartments()), add);
  for (const Reaction* reaction : items<Reaction>(model.getListOfReactions())) {
    for (const ListOf* side : {reaction->getListOfReactants(), reaction->getListOfProducts()}) {
      for (const auto* reference : items<SpeciesReference>(side)) {
        if (model.getLevel() >= 3 && reference->isSetId()) add(reference);
        const Species* species = model.getSpecies(reference->getSpecies());
        if (species != nullptr && !species->getBoundaryCondition()) ids.erase(species->getId());
      }
    }
  }
  for (const Rule* rule : items<Rule>(model.getListOfRules())) {
    if (!rule->isAlgebraic() && rule->isSetMath()) ids.erase(rule->getVariable());
  }
  return ids;
}

class Matching {
 public:
  explicit Matching(const Model& model) : model_(model), free_(undetermined(model)) {
    for (const Event* event : items<Event>(model.getListOfEvents())) {
      for (const auto* assignment : items<EventAssignment>(event->getListOfEventAssignments()))
        assigned_.insert(assignment->getVariable());
    }
  }

  bool add(const Rule& rule) {
    std::vector<std::string>& names = candidates_[&rule];
    std::set<std::string> seen;
    for (std::vector formulas{rule.getMath()}; !formulas.empty();) {
      const ASTNode* formula = formulas.back();
      formulas.pop_back();
      has_node(*formula, [&](const ASTNode& node) {
        if (node.getType() != AST_NAME || !seen.insert(node.getName()).second) return false;
        if (free_.contains(node.getName())) names.emplace_back(node.getName());
        const Rule* inner = model_.getAssignmentRuleByVariable(node.getName());
        if (inner != nullptr && inner->isSetMath()) formulas.push_back(inner->getMath());
        // A concentration has the size of its compartment in it.
        const Species* species = model_.getSpecies(node.getName());
        if (species != nullptr && !species->getHasOnlySubstanceUnits() && free_.contains(species->getCompartment()))
          names.push_back(species->getCompartment());
        return false;
      });
    }
    std::ranges::stable_sort(names, {}, [&](const std::string& id) { return unlikeliness(id); });
    tried_.clear();
    return augment(rule);
  }

  std::map<std::string, const Rule*> rules;

 private:
  /// Where the file leaves a choice, what it gives a value in some other way is the less likely to be meant.
  [[nodiscard]] int unlikeliness(const std::string& id) const {
    const Species* species = model_.getSpecies(id);
    return (assigned_.contains(id) ? 8 : 0) + (model_.getInitialAssignmentBySymbol(id) != nullptr ? 4 : 0) +
           (model_.getCompartment(id) != nullptr ? 2 : 0) +
           (species != nullptr && species->getBoundaryCondition() ? 1 : 0);
  }

  bool augment(const Rule& rule) {
    const std::vector<std::string>& names = candidates_[&rule];
    auto found = std::ranges::find_if(
        names, [&](const std::string& id) { return !rules.contains(id) && !assigned_.contains(id); });
    if (found == names.end()) {
      found = std::ranges::find_if(names, [&](const std::string& id) {
        return tried_.insert(id).second && (!rules.contains(id) || augment(*rules[id]));
      });
    }
    if (found != names.end()) rules[*found] = &rule;
    return found != names.end();
  }

  const Model& model_;
  std::set<std::string> free_, assigned_, tried_;
  std::map<const Rule*, std::vector<std::string>> candidates_;
};

}  // namespace

bool has_node(const ASTNode& root, const std::function<bool(const ASTNode&)>& test) {
  if (test(root)) return true;
  for (unsigned i = 0; i < root.getNumChildren(); ++i) {
    if (has_node(*root.getChild(i), test)) return true;
  }
  return false;
}

bool has_delay(const Model& model) {
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): libSBML has no way to list the elements of a constant model
  const std::unique_ptr<List> elements(const_cast<Model&>(model).getAllElements());
  const auto is_delay = [](const ASTNode& node) { return node.getType() == AST_FUNCTION_DELAY; };
  while (elements->getSize() > 0) {
    const ASTNode* math = static_cast<const SBase*>(elements->remove(0))->getMath();
    if (math != nullptr && has_node(*math, is_delay)) return true;
  }
  return false;
}

std::map<std::string, const Rule*> match_algebraic_rules(const Model& model) {
  std::vector<const Rule*> rules = items<Rule>(model.getListOfRules());
  std::erase_if(rules, [](const Rule* rule) { return !rule->isAlgebraic() || !rule->isSetMath(); });
  if (rules.empty()) return {};
  if (rules.size() > limits::implicit_equations) {
    throw Refusal{rules.back()->getLine(), fmt::format("more than the limit of {} algebraic rules are not supported",
                                                       limits::implicit_equations)};
  }
  Matching matching(model);
  for (const Rule* rule : rules) {
    if (matching.add(*rule)) continue;
    throw Refusal{rule->getLine(),
                  "this algebraic rule has nothing left to determine, and an overdetermined model is "
                  "not supported: all that is in it is constant, or has a reaction or another rule"};
  }
  return std::move(matching.rules);
}

}  // namespace rxn::sbml
