#include "runtime/analysis/algebra/relations.hpp"

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

Polynomial least_common_multiple(const Polynomial& a, const Polynomial& b) {
  return b.is_constant() || a == b ? a : a * Fraction(b, a).numerator().primitive();
}

/// Over a common denominator, each monomial gives one equation. `split(exponents, coefficient)` gives the entry for a
/// term, and may take out of its exponents what goes into that entry.
template <class Field, class Split>
std::vector<SparseVector<Field>> relations(const std::vector<Fraction>& columns, const Field& one, Split split) {
  Polynomial common = columns.front().denominator();
  for (const Fraction& column : columns) common = least_common_multiple(common, column.denominator());
  std::map<Exponents, SparseVector<Field>> equations;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const Polynomial cleared = (columns[c] * common).numerator();
    cleared.ring()->budget()->spend(50 * static_cast<double>(cleared.size()));
    for (std::size_t term = 0; term < cleared.size(); ++term) {
      Exponents exponents = cleared.exponents(term);
      const Field entry = split(exponents, cleared.coefficient(term));
      add_multiple(equations[exponents], entry, {{c, one}});
    }
  }
  // Short equations first: most just rule a column out.
  std::multimap<std::size_t, const SparseVector<Field>*> by_length;
  for (const auto& [monomial, equation] : equations) by_length.emplace(equation.size(), &equation);
  NullSpace<Field> space(columns.size(), one);
  for (const auto& [length, equation] : by_length) space.require_zero(*equation);
  return space.basis();
}

}  // namespace

std::vector<SparseVector<Fraction>> symbolic_relations(const std::vector<Fraction>& columns) {
  if (columns.empty()) return {};
  const RingPointer& ring = columns.front().ring();
  return relations(columns, Fraction(Polynomial(ring, 1)), [&](Exponents& exponents, const Rational& coefficient) {
    Exponents fixed(exponents.size());
    for (std::size_t i = 0; i < fixed.size(); ++i) {
      if (!ring->atoms()[i].varies()) std::swap(fixed[i], exponents[i]);
    }
    return Fraction(Polynomial::monomial(ring, fixed) * coefficient);
  });
}

std::vector<SparseVector<Rational>> rational_relations(const std::vector<Fraction>& columns) {
  if (columns.empty()) return {};
  return relations(columns, Rational(1), [](const Exponents&, const Rational& coefficient) { return coefficient; });
}

std::vector<SparseVector<Rational>> termwise_relations(std::span<const Expr> columns) {
  ExprMap<std::size_t> positions;
  positions.reserve(columns.size());
  std::vector<SparseVector<Rational>> equations;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    for (const Expr expanded = expand(columns[c]); const Expr& term : expanded.terms()) {
      const auto [entry, added] = positions.try_emplace(term.without_coefficient(), equations.size());
      if (added) equations.emplace_back();
      equations[entry->second].emplace(c, term.value());
    }
  }
  NullSpace<Rational> space(columns.size(), 1);
  for (const auto& equation : equations) space.require_zero(equation);
  return space.basis();
}

SparseVector<Rational> without_denominators(SparseVector<Rational> vector) {
  Rational scale = 1 / vector.begin()->second;
  for (const auto& [index, value] : vector) scale *= (value * scale).denominator();
  for (auto& [index, value] : vector) value *= scale;
  return vector;
}

SparseVector<Expr> without_denominators(const SparseVector<Fraction>& vector) {
  const Fraction first = vector.begin()->second;
  Polynomial common(first.ring(), 1);
  for (const auto& [index, value] : vector) common = least_common_multiple(common, (value / first).denominator());
  std::vector<Polynomial> cleared;
  SparseVector<Rational> contents;
  for (const auto& [index, value] : vector) {
    cleared.push_back((value / first * common).numerator());
    contents.emplace(index, cleared.back().coefficient(0) / cleared.back().primitive().coefficient(0));
  }
  SparseVector<Expr> result;
  for (const auto& [index, content] : without_denominators(contents))
    result.emplace(index, to_expr(cleared[result.size()].primitive() * content));
  return result;
}

Expr with_constants_rounded(const Expr& expr) {
  return replace(expr, [](const Expr& part) -> std::optional<Expr> {
    const bool is_irrational = part.is_constant() && (part.is(Kind::call) || part.is(Kind::power) || part.is(Role::pi));
    return is_irrational ? std::optional(Expr::from_double(evaluate(part))) : std::nullopt;
  });
}

}  // namespace rxn
