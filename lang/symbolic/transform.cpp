#include "lang/symbolic/transform.hpp"

#include <algorithm>
#include <unordered_set>

namespace rxn {
namespace {

/// Smaller parts are quicker to redo than to look up.
constexpr std::size_t least_remembered_size = 24;
constexpr std::size_t most_expanded_terms = 2000;

Expr replace_shared(const Expr& expr, const Replacement& replacement, ExprMap<Expr>& done) {
  if (auto replaced = replacement(expr)) return *replaced;
  if (expr.operands().empty()) return expr;
  const bool remember = expr.size() >= least_remembered_size;
  if (const auto found = remember ? done.find(expr) : done.end(); found != done.end()) return found->second;
  std::vector<Expr> operands;
  operands.reserve(expr.operands().size() + 1);
  for (const Expr& operand : expr.operands()) operands.push_back(replace_shared(operand, replacement, done));
  Expr result = std::ranges::equal(operands, expr.operands()) ? expr : expr.with_operands(std::move(operands));
  if (remember) done.emplace(expr, result);
  return result;
}

void add_symbols(const Expr& expr, Role role, std::vector<Expr>& found) {
  if (!expr.has(role)) return;
  if (expr.is(role) && std::ranges::count(found, expr) == 0) found.push_back(expr);
  for (const Expr& operand : expr.operands()) add_symbols(operand, role, found);
}

std::optional<Expr> multiply_out(const Expr& a, const Expr& b) {
  if (a.terms().size() * b.terms().size() > most_expanded_terms) return std::nullopt;
  std::vector<Expr> terms;
  for (const Expr& left : a.terms()) {
    for (const Expr& right : b.terms()) terms.push_back(left * right);
  }
  return sum(std::move(terms));
}

bool is_expandable(const Expr& factor) {
  constexpr long highest_expanded_power = 12;
  const long exponent = factor.exponent().integer().value_or(0);
  return factor.base().is(Kind::sum) && exponent > 0 && exponent <= highest_expanded_power;
}

/// The terms over their least common denominator, if one of them divides by a sum.
std::optional<Expr> together(const Expr& expr) {
  std::vector<std::pair<Expr, long>> divisors;
  for (const Expr& term : expr.terms()) {
    for (const Expr& factor : term.factors()) {
      const long exponent = -factor.exponent().integer().value_or(0);
      if (exponent <= 0 || !factor.base().is(Kind::sum)) continue;
      const auto known = std::ranges::find(divisors, factor.base(), &std::pair<Expr, long>::first);
      if (known == divisors.end()) {
        divisors.emplace_back(factor.base(), exponent);
      } else {
        known->second = std::max(known->second, exponent);
      }
    }
  }
  if (divisors.empty() || divisors.size() > 2) return std::nullopt;
  Expr denominator = 1;
  for (const auto& [base, exponent] : divisors) denominator = denominator * power(base, Rational(exponent));
  std::vector<Expr> numerators;
  for (const Expr& term : expr.terms()) numerators.push_back(expand(term * denominator));
  return sum(std::move(numerators)) / denominator;
}

}  // namespace

Expr replace(const Expr& expr, const Replacement& replacement) {
  ExprMap<Expr> done;
  return replace_shared(expr, replacement, done);
}

Expr substitute(const Expr& expr, Role role, std::span<const Expr> values) {
  return replace(expr, [&](const Expr& part) -> std::optional<Expr> {
    if (!part.has(role)) return part;
    return part.is(role) ? std::optional(values[part.index()]) : std::nullopt;
  });
}

Expr substitute(const Expr& expr, const Expr& symbol, const Expr& value) {
  return replace(expr, [&](const Expr& part) -> std::optional<Expr> {
    if (!part.has(symbol.role())) return part;
    return part == symbol ? std::optional(value) : std::nullopt;
  });
}

Expr substitute(const Expr& expr, const ExprMap<Expr>& values) {
  return replace(expr, [&](const Expr& part) {
    const auto found = part.is(Kind::symbol) ? values.find(part) : values.end();
    return found == values.end() ? std::nullopt : std::optional(found->second);
  });
}

Expr renamed(const Expr& expr, const ExprMap<Expr>& symbols) {
  if (const auto found = expr.is(Kind::symbol) ? symbols.find(expr) : symbols.end(); found != symbols.end())
    return found->second;
  std::vector<Expr> operands;
  for (const Expr& operand : expr.operands()) operands.push_back(renamed(operand, symbols));
  return operands.empty() ? expr : expr.with_operands(std::move(operands));
}

void visit(const Expr& expr, const std::function<bool(const Expr&)>& visitor) {
  std::unordered_set<Expr, ExprHash> seen;
  std::vector<const Expr*> pending{&expr};
  while (!pending.empty()) {
    const Expr& part = *pending.back();
    pending.pop_back();
    if (!seen.insert(part).second || !visitor(part)) continue;
    for (std::size_t i = part.operands().size(); i-- > 0;) pending.push_back(&part[i]);
  }
}

std::vector<Expr> symbols(const Expr& expr, Role role) {
  std::vector<Expr> found;
  if (expr.size() < least_remembered_size || !expr.has(role)) {
    add_symbols(expr, role, found);
    return found;
  }
  visit(expr, [&](const Expr& part) {
    if (part.is(role)) found.push_back(part);
    return part.has(role);
  });
  return found;
}

bool contains(const Expr& expr, const Expr& symbol) {
  if (!expr.has(symbol.role())) return false;
  return expr == symbol || std::ranges::any_of(expr.operands(), [&](const Expr& e) { return contains(e, symbol); });
}

Expr expand(const Expr& expr) {
  const auto has_brackets = [](const Expr& term) { return std::ranges::any_of(term.factors(), is_expandable); };
  if (std::ranges::none_of(expr.terms(), has_brackets)) return expr;
  if (expr.is(Kind::sum)) {
    std::vector<Expr> terms;
    for (const Expr& term : expr.operands()) terms.push_back(expand(term));
    return sum(std::move(terms));
  }
  constexpr std::size_t largest_expanded = 5000;
  if (expr.size() > largest_expanded) return expr;
  Expr result = expr.value();
  for (const Expr& factor : expr.factors()) {
    const bool expandable = is_expandable(factor);
    const Expr expanded = expandable ? expand(factor.base()) : factor;
    for (long times = expandable ? factor.exponent().integer().value_or(1) : 1; times > 0; --times) {
      const auto next = multiply_out(result, expanded);
      if (!next) return expr;
      result = *next;
    }
  }
  return result;
}

Expr tidy(const Expr& expr) {
  constexpr std::size_t largest_tidied = 300;
  if (expr.size() > largest_tidied || expr.depth() <= 2) return expr;
  Expr best = expr;
  // A few more nodes are a fair price for losing the brackets.
  constexpr std::size_t bracket_cost = 3;
  const Expr expanded = expand(expr);
  if (expanded.size() <= best.size() + bracket_cost) best = expanded;
  if (const auto joined = together(expanded); joined && joined->size() < best.size()) best = *joined;
  return best;
}

std::pair<Expr, Expr> split_varying(const Expr& term) {
  std::vector<Expr> fixed{term.value()};
  std::vector<Expr> varying;
  for (const Expr& factor : term.factors()) (factor.varies() ? varying : fixed).push_back(factor);
  return {product(std::move(fixed)), product(std::move(varying))};
}

}  // namespace rxn
