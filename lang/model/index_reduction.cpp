#include "lang/model/index_reduction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "lang/model/algebraic_rules.hpp"
#include "lang/model/expression_reader.hpp"
#include "lang/model/system.hpp"
#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/linear_system.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// A row of g, with the reaction whose changes are the matching column of D.
struct Balance {
  Reaction carrier;
  Expr residual;
};

/// One for each fast reaction whose changes do not follow from those of the earlier ones. The flux of any other, such
/// as a reverse reaction, is shared out among these by elimination.
std::vector<Balance> fast_balances(const std::vector<Reaction>& fast) {
  std::vector<Balance> balances;
  std::vector<std::map<std::size_t, Expr>> echelon;
  for (const Reaction& reaction : fast) {
    std::map<std::size_t, Expr> column;
    for (const auto& [species, amount] : reaction.changes) column.emplace(species, amount);
    for (std::size_t k = 0; k < echelon.size(); ++k) {
      const auto& [pivot, leading] = *echelon[k].begin();
      if (!column.contains(pivot)) continue;
      const Expr share = column[pivot] / leading;
      balances[k].residual = balances[k].residual + share * reaction.flux;
      for (const auto& [species, amount] : echelon[k]) column[species] = expand(column[species] - share * amount);
      column.erase(pivot);
      std::erase_if(column, [](const auto& entry) { return entry.second.is_zero(); });
    }
    if (column.empty()) continue;
    echelon.push_back(std::move(column));
    balances.push_back({reaction, reaction.flux});
  }
  return balances;
}

/// The carriers, with the fluxes λ at which ∂g/∂x·D·λ = −`drifts`.
std::vector<Reaction> offsetting(const std::vector<Balance>& balances, const std::vector<Expr>& drifts) {
  std::map<std::size_t, std::vector<std::pair<std::size_t, Expr>>> carriers_of_species;
  for (std::size_t j = 0; j < balances.size(); ++j) {
    for (const auto& [species, amount] : balances[j].carrier.changes)
      carriers_of_species[species].emplace_back(j, amount);
  }
  std::vector<std::map<std::size_t, Expr>> rows(balances.size());
  std::vector<std::vector<std::size_t>> needs(balances.size());
  std::vector<Reaction> carriers;
  for (std::size_t i = 0; i < balances.size(); ++i) {
    for (const auto& [species, slope] : species_gradient(balances[i].residual, false)) {
      for (const auto& [j, amount] : carriers_of_species[species]) rows[i][j] = rows[i][j] + slope * amount;
    }
    for (const auto& [j, entry] : rows[i]) needs[i].push_back(j);
    carriers.push_back(balances[i].carrier);
    carriers[i].flux = 0;
  }
  for (const std::vector<std::size_t>& block : coupled_blocks(needs)) {
    check_equation_count(block.size(), true, carriers[block[0]].origin);
    std::vector<std::vector<Expr>> matrix;
    std::vector<Expr> right_side;
    for (const std::size_t i : block) {
      std::vector<Expr> known{drifts[i]};
      for (const auto& [j, entry] : rows[i]) known.push_back(entry * carriers[j].flux);
      right_side.push_back(-sum(std::move(known)));
      std::vector<Expr>& row = matrix.emplace_back();
      for (const std::size_t j : block) row.push_back(rows[i][j]);
    }
    const auto [numerators, determinant] = solve_by_cramer(matrix, right_side);
    for (std::size_t k = 0; k < block.size(); ++k) {
      Reaction& carrier = carriers[block[k]];
      if (determinant.is_zero() && !carrier.is_fast) {
        throw InputError(carrier.origin.error(
            fmt::format("this equation does not determine '{}'", carrier.products[0].symbol.name())));
      }
      Expr flux = determinant.is_zero() ? determinant : numerators[k] / determinant;
      // A fast reaction that cannot run, as with a rate of zero, holds nothing in place.
      if (carrier.is_fast) flux = call(Function::if_else, {call(Function::not_equal, {determinant, 0}), flux, 0});
      check_size(flux, carrier.origin);
      carrier.rate = carrier.flux = flux;
      if (carrier.is_fast) carrier.law = Reaction::Law::given_flux;
    }
  }
  for (Reaction& carrier : carriers) carrier.is_fast = false;
  return carriers;
}

/// Starting values are worked out before the run solves the rules.
void refuse_values_from_rules(const Model& model) {
  for (const auto* list : {&model.species, &model.parameters}) {
    for (const Quantity& quantity : *list) {
      for (const AlgebraicRule& rule : model.rules) {
        if (!quantity.value || !contains(*quantity.value, rule.unknown)) continue;
        throw InputError(quantity.definition.error(fmt::format(
            "a value that needs '{}', whose equation is not linear in it, is not supported", rule.unknown.name())));
      }
    }
  }
}

}  // namespace

Model with_index_reduced(Model model) {
  if (!model.has_implicit_parts() || !model.settling.empty()) return model;
  refuse_values_from_rules(model);
  std::vector<Balance> balances;
  std::vector<Expr> residuals;
  for (const auto& [unknown, residual, origin] : std::exchange(model.rules, {})) {
    residuals.push_back(residual);
    balances.push_back({{.law = Reaction::Law::equation,
                         .products = {{unknown, 1}},
                         .changes = {{unknown.index(), 1}},
                         .origin = origin},
                        residual});
  }
  std::vector<Reaction> fast;
  std::ranges::copy_if(model.reactions, std::back_inserter(fast), &Reaction::is_fast);
  std::erase_if(model.reactions, [](const Reaction& reaction) { return reaction.is_fast; });
  if (!fast.empty()) check_equation_count(fast.size(), false, fast.back().origin);
  model.settling = offsetting(balances, residuals);
  std::ranges::copy(fast_balances(fast), std::back_inserter(balances));
  for (Reaction& reaction : fast) {
    reaction.is_fast = false;
    model.settling.push_back(std::move(reaction));
  }

  residuals.clear();
  for (const Balance& balance : balances) residuals.push_back(balance.residual);
  model.projection = offsetting(balances, residuals);

  const std::vector<Expr> slow = derive_system(model).rates;
  std::vector<Expr> drifts;
  for (const auto& [carrier, residual] : balances) {
    if (residual.has_delay() || std::ranges::any_of(carrier.changes, &Expr::has_delay, &Change::amount)) {
      throw InputError(carrier.origin.error(
          "a delay is not supported in a fast reaction, or in an equation that is not linear in its unknown"));
    }
    std::vector<Expr> terms{derivative(residual, Expr::time())};
    for (const auto& [species, slope] : species_gradient(residual, false)) terms.push_back(slope * slow[species]);
    drifts.push_back(sum(std::move(terms)));
  }
  std::ranges::move(offsetting(balances, drifts), std::back_inserter(model.reactions));
  return model;
}

}  // namespace rxn
