#pragma once

#include <unordered_map>

#include <set>
#include "lang/model/program.hpp"

namespace rxn {

/// The first pass over a program: which names are species, formulas and held species. Every other is a parameter.
class Names {
 public:
  /// The unknown of an algebraic rule is a formula, or a species if it is among the `implicit`.
  Names(const Program& program, Model& model, ErrorList& errors, std::set<std::string> implicit);

  /// A name that is new becomes a parameter. The reference lasts until the next call.
  Quantity& quantity(const std::string& name, const Origin& origin);
  /// What a statement defines or assigns to. Throws InputError for `t`, `pi` and a module's argument that is no name.
  Quantity& target(Scoped name_or_concentration);
  /// A module may be given 0 for a species, to mean nothing.
  static bool is_nothing(Scoped name);

  [[nodiscard]] bool has_algebraic_rule(const Expr& symbol) const { return solved_.contains(symbol.name()); }

 private:
  Quantity& declare(Scoped name, Role role);
  void declare_fixed(Scoped statement);
  void declare_listed(Scoped statement);
  void declare_changing(Scoped statement);
  void declare_reacting(Scoped name);
  void declare_compartment(Scoped statement);
  void declare_signed(Scoped statement);

  Model& model_;
  std::set<std::string> implicit_, solved_;
  std::unordered_map<std::string, Expr> symbols_;
  /// For each species, the first reaction or equation that changes it.
  std::unordered_map<std::size_t, Scoped> in_reaction_, with_equation_;
};

}  // namespace rxn
