#include "lang/symbolic/expr.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>

#include "lang/support/checkpoint.hpp"

namespace rxn {
namespace {

/// A power of a number stays unevaluated if its value would be longer than this.
constexpr double most_folded_bits = 20000;

/// A list of up to this many is quicker to search than to look up in a table.
constexpr std::size_t most_searched = 12;

std::size_t mix(std::size_t value) {
  value = (value ^ (value >> 31U)) * 0x9e3779b97f4a7c15ULL;
  return value ^ (value >> 29U);
}

/// Values by expression, in order of first appearance.
template <class Value>
class Collector {
 public:
  explicit Collector(std::size_t expected) { entries_.reserve(expected); }

  /// The entry, and whether it is new.
  std::pair<Value&, bool> find_or_add(const Expr& key) {
    std::size_t position = 0;
    if (entries_.size() < most_searched) {
      while (position < entries_.size() && entries_[position].first != key) ++position;
    } else {
      if (positions_.empty()) positions_.reserve(entries_.capacity());
      for (std::size_t i = positions_.size(); i < entries_.size(); ++i) positions_.emplace(entries_[i].first, i);
      position = positions_.try_emplace(key, entries_.size()).first->second;
    }
    const bool added = position == entries_.size();
    if (added) entries_.emplace_back(key, Value{});
    return {entries_[position].second, added};
  }
  std::vector<std::pair<Expr, Value>>& entries() { return entries_; }

 private:
  std::vector<std::pair<Expr, Value>> entries_;
  ExprMap<std::size_t> positions_;
};

/// Whether the operands are each `is_plain`, and no two have the same `key`. Then there is nothing to simplify.
template <class IsPlain, class Key>
bool are_unlike(const std::vector<Expr>& operands, IsPlain is_plain, Key key) {
  if (operands.size() < 2 || !std::ranges::all_of(operands, is_plain)) return false;
  if (operands.size() <= most_searched) {
    for (std::size_t i = 1; i < operands.size(); ++i) {
      const auto earlier = std::span(operands).first(i);
      if (std::ranges::find(earlier, key(operands[i]), key) != earlier.end()) return false;
    }
    return true;
  }
  std::vector<std::size_t> keys(operands.size());
  std::ranges::transform(operands, keys.begin(), key);
  std::ranges::sort(keys);
  return std::ranges::adjacent_find(keys) == keys.end();
}

bool is_plain_term(const Expr& term) { return !term.is(Kind::number) && !term.factors()[0].is(Kind::sum); }

/// The same for terms that differ only in their coefficients.
std::size_t term_key(const Expr& term) {
  std::size_t key = 0;
  for (const Expr& factor : term.factors()) key += factor.hash();
  return key;
}

bool is_plain_factor(const Expr& factor) { return !factor.base().is(Kind::number) && !factor.is(Kind::product); }

std::optional<Rational> exact_power(const Rational& base, const Rational& exponent) {
  if (base.is_zero()) return exponent.sign() > 0 ? std::optional(base) : std::nullopt;
  const auto times = exponent.numerator().to_long();
  const auto degree = exponent.denominator().to_long();
  constexpr long highest_root = 64;
  if (!times || !degree || *degree > highest_root) return std::nullopt;
  if (std::abs(static_cast<double>(*times)) * static_cast<double>(base.bits()) > most_folded_bits) return std::nullopt;
  const auto root = *degree == 1 ? base : base.root(*degree);
  return root ? std::optional(root->pow(*times)) : std::nullopt;
}

std::optional<Expr> fold_numbers(Function function, const Rational& a, const Rational& b) {
  using enum Function;
  if (is_comparison(function)) return static_cast<int>(compare(function, (a - b).sign()));
  switch (function) {
    case abs: return a.abs();
    case min: return std::min(a, b);
    case max: return std::max(a, b);
    case floor: return a.floor();
    case ceil: return -(-a).floor();
    case logical_and: return static_cast<int>(!a.is_zero() && !b.is_zero());
    case logical_or: return static_cast<int>(!a.is_zero() || !b.is_zero());
    case logical_not: return static_cast<int>(a.is_zero());
    case exp:
    case cos:
    case cosh: return a.is_zero() ? std::optional<Expr>(1) : std::nullopt;
    case log:
    case log10:
    case acos:
    case acosh: return a.is_one() ? std::optional<Expr>(0) : std::nullopt;
    case sin:
    case tan:
    case tanh:
    case sinh:
    case asin:
    case atan:
    case asinh:
    case atanh: return a.is_zero() ? std::optional<Expr>(0) : std::nullopt;
    default: return std::nullopt;
  }
}

/// The sine and cosine of whole multiples of π/2, which is where a pendulum rests.
std::optional<Expr> fold_right_angles(Function function, const Expr& angle) {
  if (angle.factors().size() != 1 || !angle.factors()[0].is(Role::pi)) return std::nullopt;
  const auto quarters = (angle.value() * 2).to_long();
  if (!quarters) return std::nullopt;
  const long turn = ((*quarters + (function == Function::cos ? 1 : 0)) % 4 + 4) % 4;
  return turn % 2 == 0 ? 0 : static_cast<int>(2 - turn);
}

}  // namespace

Expr::Expr(Node node) {
  constexpr double operations_per_part = 100;
  checkpoint(operations_per_part * static_cast<double>(1 + node.operands.size()));
  std::size_t size = 1;
  std::size_t hash = 0;
  const bool ordered = node.kind == Kind::power || node.kind == Kind::call;
  for (const Expr& operand : node.operands) {
    size += operand.size();
    node.flags |= operand.node_->flags;
    node.depth = std::max(node.depth, operand.node_->depth + 1);
    hash = (ordered ? mix(hash) : hash) + operand.hash();
  }
  node.size = std::min<std::size_t>(size, std::numeric_limits<std::uint32_t>::max());
  const std::size_t tag = static_cast<std::size_t>(node.kind) + 8 * static_cast<std::size_t>(node.role) +
                          64 * static_cast<std::size_t>(node.function) + 4096 * std::size_t{node.index};
  node.hash = mix(mix(hash + mix(tag + 1)) + node.value.hash());
  node_ = std::make_shared<const Node>(std::move(node));
}

Expr::Expr() : Expr(0) {}

Expr::Expr(Rational value) {
  static const std::array commonest{Expr(Node{.value = -1}), Expr(Node{.value = 0}), Expr(Node{.value = 1})};
  const long whole = value.to_long().value_or(2);
  // NOLINTNEXTLINE(performance-move-const-arg): it reaches the move constructor
  node_ = std::abs(whole) > 1 ? Expr(Node{.value = std::move(value)}).node_ : commonest[whole + 1].node_;
}

Expr::Expr(int value) : Expr(Rational(value)) {}

Expr Expr::symbol(Role role, std::size_t index, std::string name) {
  return Expr(Node{.kind = Kind::symbol,
                   .role = role,
                   .flags = static_cast<std::uint8_t>(flag(role)),
                   .index = static_cast<std::uint32_t>(index),
                   .name = std::move(name)});
}

Expr Expr::from_double(double value) {
  if (std::isnan(value)) return call(Function::nan, {});
  if (std::isinf(value)) return Expr(value > 0 ? 1 : -1) * call(Function::infinity, {});
  return Rational::from_double(value);
}

std::span<const Expr> Expr::terms() const { return is(Kind::sum) ? operands() : std::span(this, is_zero() ? 0 : 1); }

std::span<const Expr> Expr::factors() const {
  return is(Kind::product) || is(Kind::number) ? operands() : std::span(this, 1);
}

Expr Expr::without_coefficient() const { return value().is_one() ? *this : scaled(1, node_->operands); }

const Expr& Expr::exponent() const {
  static const Expr one = 1;
  return is(Kind::power) ? (*this)[1] : one;
}

bool Expr::operator==(const Expr& other) const {
  const Node& a = *node_;
  const Node& b = *other.node_;
  if (&a == &b) return true;
  if (a.hash != b.hash || a.kind != b.kind || a.role != b.role || a.index != b.index || a.function != b.function ||
      a.value != b.value) {
    return false;
  }
  if (a.kind == Kind::sum || a.kind == Kind::product) return std::ranges::is_permutation(a.operands, b.operands);
  return a.operands == b.operands;
}

Expr Expr::with_operands(std::vector<Expr> operands) const {
  switch (kind()) {
    case Kind::sum: return sum(std::move(operands));
    case Kind::product: return value().is_one() ? product(std::move(operands)) : value() * product(std::move(operands));
    case Kind::power: return power(operands[0], operands[1]);
    case Kind::call: return call(function(), std::move(operands));
    default: return *this;
  }
}

Expr Expr::scaled(Rational coefficient, std::vector<Expr> factors) {
  if (factors.empty()) return coefficient;
  if (factors.size() == 1 && coefficient.is_one()) return factors[0];
  return Expr(Node{.kind = Kind::product, .value = std::move(coefficient), .operands = std::move(factors)});
}

Expr sum(std::vector<Expr> terms) {
  if (terms.size() == 1) return terms[0];
  if (are_unlike(terms, is_plain_term, term_key))
    return Expr(Expr::Node{.kind = Kind::sum, .operands = std::move(terms)});
  struct Like {
    Rational coefficient;
    Expr first;
  };
  Collector<Like> collected(terms.size());
  const auto add = [&](const Expr& term, bool negate) {
    auto [like, added] = collected.find_or_add(term.without_coefficient());
    like.coefficient += negate ? -term.value() : term.value();
    if (added) like.first = term;
  };
  for (const Expr& term : terms) {
    const bool negated_sum = term.operands().size() == 1 && term.value() == -1 && term[0].is(Kind::sum);
    for (const Expr& part : (negated_sum ? term[0] : term).terms()) add(part, negated_sum);
  }
  terms.clear();
  bool nested = false;
  for (auto& [rest, like] : collected.entries()) {
    if (like.coefficient.is_zero()) continue;
    const auto factors = rest.factors();
    terms.push_back(like.coefficient == like.first.value()
                        ? like.first
                        : Expr::scaled(like.coefficient, {factors.begin(), factors.end()}));
    nested = nested || terms.back().is(Kind::sum);
  }
  if (terms.empty()) return 0;
  if (terms.size() == 1 || nested) return sum(std::move(terms));
  return Expr(Expr::Node{.kind = Kind::sum, .operands = std::move(terms)});
}

Expr product(std::vector<Expr> factors) {
  if (factors.size() == 1) return factors[0];
  if (are_unlike(factors, is_plain_factor, [](const Expr& factor) { return factor.base().hash(); }))
    return Expr::scaled(1, std::move(factors));
  Rational coefficient = 1;
  Collector<std::optional<Expr>> collected(factors.size() + 2);
  std::vector<Expr> spilled;
  for (const Expr& factor : factors) {
    coefficient *= factor.value();
    for (const Expr& part : factor.factors()) {
      // 0/0 must stay undefined rather than vanish with its coefficient.
      if (part.base().is_zero() && part.exponent().is(Kind::number)) return part;
      std::optional<Expr>& merged = collected.find_or_add(part.base()).first;
      merged = merged ? power(part.base(), merged->exponent() + part.exponent()) : part;
      if (merged->base() != part.base() || merged->is(Kind::number) || merged->is(Kind::product)) {
        spilled.push_back(*std::exchange(merged, std::nullopt));
      }
    }
  }
  if (coefficient.is_zero()) return 0;
  factors.clear();
  for (auto& [base, merged] : collected.entries()) {
    if (merged) factors.push_back(std::move(*merged));
  }
  Expr result = Expr::scaled(std::move(coefficient), std::move(factors));
  if (spilled.empty()) return result;
  spilled.insert(spilled.begin(), std::move(result));
  return product(std::move(spilled));
}

Expr power(const Expr& base, const Expr& exponent) {
  if (exponent.is_zero() || base.is_one()) return 1;
  if (exponent.is_one()) return base;
  if (base.is(Kind::number) && exponent.is(Kind::number)) {
    if (auto value = exact_power(base.value(), exponent.value())) return std::move(*value);
  }
  if (exponent.integer()) {
    if (base.is(Kind::power)) return power(base[0], base[1] * exponent);
    if (base.is(Kind::product)) {
      std::vector<Expr> factors{power(base.value(), exponent)};
      for (const Expr& factor : base.operands()) factors.push_back(power(factor, exponent));
      return product(std::move(factors));
    }
  }
  return Expr(Expr::Node{.kind = Kind::power, .operands = {base, exponent}});
}

Expr call(Function function, std::vector<Expr> arguments) {
  if (function == Function::if_else) {
    if (arguments[0].is(Kind::number)) return arguments[arguments[0].is_zero() ? 2 : 1];
    if (arguments[1] == arguments[2]) return arguments[1];
  } else if (function == Function::delay) {
    if (arguments[0].is_constant() || arguments[1].is_zero()) return arguments[0];
    constexpr auto flags = static_cast<std::uint16_t>(Expr::delay_flag | Expr::flag(Role::time));
    return Expr(Expr::Node{.kind = Kind::call, .function = function, .flags = flags, .operands = std::move(arguments)});
  } else if (!arguments.empty() && arguments.front().is(Kind::number) && arguments.back().is(Kind::number)) {
    if (auto folded = fold_numbers(function, arguments.front().value(), arguments.back().value())) return *folded;
  } else if (function == Function::sin || function == Function::cos) {
    if (auto folded = fold_right_angles(function, arguments[0])) return *folded;
  }
  const std::uint16_t flags = is_piecewise(function) ? Expr::piecewise_flag : 0;
  return Expr(Expr::Node{.kind = Kind::call, .function = function, .flags = flags, .operands = std::move(arguments)});
}

Expr operator+(const Expr& a, const Expr& b) { return sum({a, b}); }
Expr operator-(const Expr& a, const Expr& b) { return sum({a, -b}); }
Expr operator-(const Expr& a) { return -1 * a; }

Expr operator*(const Expr& a, const Expr& b) {
  if (a.is_one()) return b;
  const auto factors = b.factors();
  if (a.is(Kind::number) && !a.is_zero() && !factors.empty() && std::ranges::all_of(factors, is_plain_factor))
    return Expr::scaled(a.value() * b.value(), {factors.begin(), factors.end()});
  return product({a, b});
}

Expr operator/(const Expr& a, const Expr& b) { return product({a, power(b, -1)}); }
Expr sqrt(const Expr& a) { return power(a, Rational(1, 2)); }

}  // namespace rxn
