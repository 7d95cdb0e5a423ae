#pragma once

#include <sbml/SBMLTypes.h>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace rxn::sbml {

template <class Item>
std::vector<const Item*> items(const ListOf* list) {
  std::vector<const Item*> all;
  for (unsigned i = 0; i < list->size(); ++i) all.push_back(static_cast<const Item*>(list->get(i)));
  return all;
}

bool has_node(const ASTNode& root, const std::function<bool(const ASTNode&)>& test);

/// Whether any formula of the model has the function `delay`.
bool has_delay(const Model& model);

/// SBML does not say which quantity an algebraic rule determines. This finds one for each, among those that nothing
/// else determines, as a maximum bipartite matching. Throws Refusal if there is none.
std::map<std::string, const Rule*> match_algebraic_rules(const Model& model);

}  // namespace rxn::sbml
