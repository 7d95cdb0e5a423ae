#include "lang/model/algebraic_rules.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/model/expression_reader.hpp"
#include "lang/model/values.hpp"
#include "lang/support/limits.hpp"
#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/linear_system.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// Writes out the formulas that hide an unknown.
void expose_unknowns(const Model& model, std::vector<AlgebraicRule>& rules) {
  std::vector<Expr> formulas;
  std::vector<bool> has_unknown(model.formulas.size());
  for (const Quantity& formula : model.formulas) formulas.push_back(formula.symbol);
  for (const AlgebraicRule& rule : rules) has_unknown[rule.unknown.index()] = true;
  for (const Expr& symbol : definition_order(model)) {
    const Quantity& formula = model.quantity(symbol);
    if (!symbol.is(Role::formula) || !formula.value ||
        std::ranges::none_of(symbols(*formula.value, Role::formula),
                             [&](const Expr& used) { return has_unknown[used.index()]; }))
      continue;
    has_unknown[symbol.index()] = true;
    formulas[symbol.index()] = substitute(*formula.value, Role::formula, formulas);
    check_size(formulas[symbol.index()], formula.definition);
  }
  for (AlgebraicRule& rule : rules) {
    rule.residual = substitute(rule.residual, Role::formula, formulas);
    check_size(rule.residual, rule.origin);
  }
}

bool is_linear(const Expr& expr, const ExprMap<Expr>& unknowns) {
  const auto has_unknown = [&](const Expr& part) {
    return std::ranges::any_of(unknowns, [&](const auto& entry) { return contains(part, entry.first); });
  };
  const auto is_linear_part = [&](const Expr& part) { return is_linear(part, unknowns); };
  if (expr.is(Kind::symbol) || !has_unknown(expr)) return true;
  if (expr.is(Function::if_else)) return !has_unknown(expr[0]) && is_linear_part(expr[1]) && is_linear_part(expr[2]);
  return (expr.is(Kind::sum) || (expr.is(Kind::product) && std::ranges::count_if(expr.operands(), has_unknown) == 1)) &&
         std::ranges::all_of(expr.operands(), is_linear_part);
}

/// False if they are not linear.
bool solve_together(Model& model, const std::vector<AlgebraicRule>& rules) {
  check_equation_count(rules.size(), true, rules[0].origin);
  ExprMap<Expr> zeros;
  for (const AlgebraicRule& rule : rules) zeros.emplace(rule.unknown, 0);
  std::vector<std::vector<Expr>> matrix;
  std::vector<Expr> right_side;
  for (const AlgebraicRule& rule : rules) {
    if (!is_linear(rule.residual, zeros)) return false;
    std::vector<Expr>& row = matrix.emplace_back();
    for (const AlgebraicRule& other : rules) row.push_back(derivative(rule.residual, other.unknown));
    right_side.push_back(-substitute(rule.residual, zeros));
  }
  const auto [numerators, determinant] = solve_by_cramer(matrix, right_side);
  if (expand(determinant).is_zero()) {
    throw InputError(
        rules[0].origin.error(fmt::format("this equation does not determine '{}'", rules[0].unknown.name()),
                              rules.size() == 1 ? "solve it for a name that it has" : "it follows from the others"));
  }
  for (std::size_t i = 0; i < rules.size(); ++i) {
    const Expr value = numerators[i] / determinant;
    check_size(value, rules[i].origin);
    const bool is_scaled_sum = determinant.is(Kind::number) && value.factors().size() == 1;
    model.set_value({rules[i].unknown, is_scaled_sum ? expand(value) : value, rules[i].origin});
  }
  return true;
}

}  // namespace

void check_equation_count(std::size_t count, bool are_coupled, const Origin& origin) {
  const std::size_t limit = are_coupled ? limits::coupled_equations : limits::implicit_equations;
  if (count <= limit) return;
  throw InputError(
      origin.error(fmt::format("more than the limit of {} algebraic rules or fast reactions{} are not supported", limit,
                               are_coupled ? " that must be solved together" : "")));
}

std::set<std::string> solve_linear_rules(Model& model) {
  std::vector<AlgebraicRule> rules;
  const auto is_open = [](const AlgebraicRule& rule) { return rule.unknown.is(Role::formula); };
  std::ranges::copy_if(model.rules, std::back_inserter(rules), is_open);
  if (rules.empty()) return {};
  std::erase_if(model.rules, is_open);
  check_equation_count(rules.size(), false, rules.back().origin);
  expose_unknowns(model, rules);
  std::vector<std::vector<std::size_t>> needs(rules.size());
  for (std::size_t i = 0; i < rules.size(); ++i) {
    for (const Expr& used : symbols(rules[i].residual, Role::formula)) {
      const auto rule = std::ranges::find(rules, used, &AlgebraicRule::unknown);
      if (rule != rules.end()) needs[i].push_back(rule - rules.begin());
    }
  }
  std::set<std::string> unsolved;
  for (const std::vector<std::size_t>& block : coupled_blocks(needs)) {
    std::vector<AlgebraicRule> coupled;
    for (const std::size_t i : block) coupled.push_back(rules[i]);
    if (solve_together(model, coupled)) continue;
    for (const AlgebraicRule& rule : coupled) unsolved.insert(rule.unknown.name());
  }
  return unsolved;
}

}  // namespace rxn
