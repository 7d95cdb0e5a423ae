#include "runtime/analysis/simplify/simplifier.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

bool is_root(const Expr& expr) { return expr.is(Kind::power) && !expr[1].integer(); }

/// (a/b)^x in place of a^x·b^(−x).
Expr with_powers_gathered(const Expr& expr, const Assumptions& assumptions) {
  if (expr.operands().empty()) return expr;
  std::vector<Expr> operands;
  for (const Expr& operand : expr.operands()) operands.push_back(with_powers_gathered(operand, assumptions));
  for (std::size_t i = 0; i < operands.size() && expr.is(Kind::product); ++i) {
    for (std::size_t j = operands.size(); is_root(operands[i]) && --j > i;) {
      if (!is_root(operands[j])) continue;
      const Expr exponent = operands[i][1];
      const bool is_opposite = assumptions.vanishes(exponent + operands[j][1]);
      if (!is_opposite && exponent != operands[j][1]) continue;
      const bool turns = is_opposite && (assumptions.values != nullptr ? assumptions.present(exponent) < 0
                                                                       : exponent.value().sign() < 0);
      const Expr base = is_opposite ? operands[i][0] / operands[j][0] : operands[i][0] * operands[j][0];
      operands[i] = turns ? power(1 / base, operands[j][1]) : power(base, exponent);
      operands.erase(operands.begin() + static_cast<std::ptrdiff_t>(j));
    }
  }
  return std::ranges::equal(operands, expr.operands()) ? expr : expr.with_operands(std::move(operands));
}

}  // namespace

RingPointer Simplifier::ring_for(std::span<const Expr> expressions, std::vector<Expr> first) const {
  const auto kept = std::ssize(first);
  std::vector<Expr> atoms = atoms_of(expressions, std::move(first));
  std::stable_sort(atoms.begin() + kept, atoms.end(), [](const Expr& a, const Expr& b) {
    const auto rank = [](const Expr& atom) {
      return atom.is(Kind::symbol) ? std::pair(static_cast<int>(atom.role()), atom.index())
                                   : std::pair(INT_MAX, SIZE_MAX);
    };
    return rank(a) < rank(b);
  });
  return std::make_shared<const Ring>(std::move(atoms), budget);
}

Expr Simplifier::write(const Fraction& value) const {
  const PresentValue present = [&](const Expr& expr) { return assumptions.present(expr); };
  return factored(value, present, [&](const Polynomial& factor) {
    const Expr plain = to_expr(factor);
    const auto known = groupings_.find(plain);
    return known != groupings_.end() ? known->second : groupings_[plain] = grouped(factor, present);
  });
}

Expr Simplifier::operator()(const Expr& expr) const {
  // Powers that meet in a product may cancel only on the next pass.
  constexpr int most_passes = 3;
  Expr current = expr;
  for (int pass = 0; pass < most_passes && !current.operands().empty(); ++pass) {
    const Expr inner = with_atoms_simplified(with_atoms_simplified(current));
    if (inner.operands().empty()) return inner;
    const RingPointer ring = ring_for({&inner, 1});
    const Expr next = write(to_fraction(ring, inner));
    if (std::exchange(current, next) == next || std::ranges::none_of(ring->atoms(), is_root)) break;
  }
  return with_powers_gathered(current, assumptions);
}

Expr Simplifier::shorter(const Expr& expr) const {
  const Expr simplified = (*this)(expr);
  return reading_length(simplified) <= reading_length(expr) ? simplified : expr;
}

Expr Simplifier::with_atoms_simplified(const Expr& expr) const {
  return replace(expr, [&](const Expr& part) -> std::optional<Expr> {
    if (is_root(part)) return of_power((*this)(part[0]), (*this)(part[1]));
    if (part.is(Function::exp)) return of_exponential((*this)(part[0]));
    if (part.is(Function::log)) return of_logarithm((*this)(part[0]));
    return std::nullopt;
  });
}

Expr Simplifier::of_power(const Expr& base, const Expr& exponent) const {
  if (exponent.integer()) return power(base, exponent);
  if (base.is_zero()) {
    if (assumptions.sign_of(exponent) != Sign::positive) throw std::domain_error("a power of zero");
    return 0;
  }
  std::vector<Expr> factors{power(base.value().abs(), exponent)};
  Expr doubtful = base.value().sign();
  for (const Expr& factor : base.factors()) {
    const Expr& inner = factor.base();
    if (inner.is(Function::exp)) {
      factors.push_back(of_exponential((*this)(inner[0] * factor.exponent() * exponent)));
    } else if (is_root(factor) || as_number(assumptions.sign_of(inner)) > 0) {
      const Expr joined = (*this)(factor.exponent() * exponent);
      factors.push_back(inner.is(Kind::product) ? of_power(inner, joined) : power(inner, joined));
    } else {
      doubtful = doubtful * factor;
    }
  }
  factors.push_back(power(doubtful, exponent));
  return product(std::move(factors));
}

Expr Simplifier::of_exponential(const Expr& argument) const {
  std::vector<Expr> factors;
  Expr rest;
  for (const Expr expanded = expand(argument); const Expr& term : expanded.terms()) {
    const auto is_logarithm = [](const Expr& factor) { return factor.is(Function::log); };
    if (std::ranges::count_if(term.factors(), is_logarithm) == 1) {
      const Expr& logarithm = *std::ranges::find_if(term.factors(), is_logarithm);
      factors.push_back(of_power(logarithm[0], (*this)(term / logarithm)));
    } else {
      rest = rest + term;
    }
  }
  factors.push_back(call(Function::exp, {factors.empty() ? argument : (*this)(rest)}));
  return product(std::move(factors));
}

Expr Simplifier::of_logarithm(const Expr& argument) const {
  if (argument.is_zero()) throw std::domain_error("the logarithm of zero");
  if (is_root(argument)) return argument[1] * of_logarithm(argument[0]);
  for (const Expr& factor : argument.factors()) {
    if (factor.base().is(Function::exp)) return factor.exponent() * factor.base()[0] + of_logarithm(argument / factor);
  }
  // One of log(a/b) and log(b/a) stands for both: that which is positive.
  const bool is_quotient =
      std::ranges::any_of(argument.factors(), [](const Expr& factor) { return factor.exponent().value().sign() < 0; });
  const bool turns =
      !argument.varies() && (is_quotient || argument.is(Kind::number)) && assumptions.present(argument) < 1;
  return turns ? -call(Function::log, {1 / argument}) : call(Function::log, {argument});
}

std::pair<Expr, Expr> split_on(const Expr& term, const Expr& symbol) {
  std::vector<Expr> with;
  std::vector<Expr> without{term.value()};
  for (const Expr& factor : term.factors()) (contains(factor, symbol) ? with : without).push_back(factor);
  return {product(std::move(with)), product(std::move(without))};
}

std::vector<std::pair<Expr, Expr>> collected_in(const Expr& expr, const Expr& symbol) {
  std::vector<std::pair<Expr, Expr>> parts;
  for (const Expr expanded = expand(expr); const Expr& term : expanded.terms()) {
    const auto [part, coefficient] = split_on(term, symbol);
    const auto known = std::ranges::find(parts, part, &std::pair<Expr, Expr>::first);
    if (known == parts.end()) {
      parts.emplace_back(part, coefficient);
    } else {
      known->second = known->second + coefficient;
    }
  }
  return parts;
}

}  // namespace rxn
