#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "lang/symbolic/function.hpp"
#include "lang/symbolic/rational.hpp"

namespace rxn {

enum class Kind : std::uint8_t { number, symbol, sum, product, power, call };

/// What a symbol stands for. With its index, that identifies it; its name is only for printing.
enum class Role : std::uint8_t {
  pi,
  parameter,
  /// The value of a conservation law.
  total,
  time,
  species,
  /// Only in a model as it was written; see `with_formulas_written_out`.
  formula,
  /// A placeholder that the stage which made it also removes.
  local,
};

/// An immutable expression, simplified as it is built: like terms and like factors are collected and numbers
/// folded. Terms and factors keep the order in which they came, and equality ignores that order.
class Expr {
 public:
  Expr();
  Expr(Rational value);  // NOLINT(google-explicit-constructor)
  Expr(int value);       // NOLINT(google-explicit-constructor)

  static Expr symbol(Role role, std::size_t index, std::string name);
  static Expr time() { return symbol(Role::time, 0, "t"); }
  static Expr pi() { return symbol(Role::pi, 0, "pi"); }
  /// The shortest decimal that rounds to `value`; infinities and NaN become calls.
  static Expr from_double(double value);

  [[nodiscard]] Kind kind() const { return node_->kind; }
  [[nodiscard]] bool is(Kind kind) const { return node_->kind == kind; }
  [[nodiscard]] bool is(Role role) const { return is(Kind::symbol) && node_->role == role; }
  [[nodiscard]] bool is(Function function) const { return is(Kind::call) && node_->function == function; }
  [[nodiscard]] bool is_zero() const { return is(Kind::number) && value().is_zero(); }
  [[nodiscard]] bool is_one() const { return is(Kind::number) && value().is_one(); }

  /// A number's value or a product's coefficient; 1 for everything else.
  [[nodiscard]] const Rational& value() const { return node_->value; }
  [[nodiscard]] Role role() const { return node_->role; }
  [[nodiscard]] std::size_t index() const { return node_->index; }
  [[nodiscard]] const std::string& name() const { return node_->name; }
  [[nodiscard]] Function function() const { return node_->function; }
  /// Terms; factors other than the coefficient; base and exponent; or arguments.
  [[nodiscard]] std::span<const Expr> operands() const { return node_->operands; }
  [[nodiscard]] const Expr& operator[](std::size_t position) const { return node_->operands[position]; }

  /// The terms of a sum, none for zero, and otherwise the expression itself.
  [[nodiscard]] std::span<const Expr> terms() const;
  /// The factors beside `value()`, none for a number.
  [[nodiscard]] std::span<const Expr> factors() const;
  /// This divided by `value()`.
  [[nodiscard]] Expr without_coefficient() const;
  /// Anything that is not a power is its own base, with exponent 1.
  [[nodiscard]] const Expr& base() const { return is(Kind::power) ? (*this)[0] : *this; }
  [[nodiscard]] const Expr& exponent() const;
  /// The value of an integer that fits.
  [[nodiscard]] std::optional<long> integer() const { return is(Kind::number) ? value().to_long() : std::nullopt; }

  [[nodiscard]] bool has(Role role) const { return (node_->flags & flag(role)) != 0; }
  /// Changes during a run, by way of a species or the time.
  [[nodiscard]] bool varies() const {
    return has(Role::species) || has(Role::time) || has(Role::formula) || has(Role::local);
  }
  [[nodiscard]] bool is_constant() const { return !varies() && !has(Role::parameter) && !has(Role::total); }
  [[nodiscard]] bool is_piecewise() const { return (node_->flags & piecewise_flag) != 0; }
  /// Such an expression also has the time, as the present state does not fix its value.
  [[nodiscard]] bool has_delay() const { return (node_->flags & delay_flag) != 0; }
  /// The number of nodes when written out, where shared parts count each time.
  [[nodiscard]] std::size_t size() const { return node_->size; }
  [[nodiscard]] std::size_t depth() const { return node_->depth; }
  [[nodiscard]] std::size_t hash() const { return node_->hash; }

  bool operator==(const Expr& other) const;

  /// The same operation on other operands, simplified again.
  [[nodiscard]] Expr with_operands(std::vector<Expr> operands) const;

  friend Expr sum(std::vector<Expr> terms);
  friend Expr product(std::vector<Expr> factors);
  friend Expr power(const Expr& base, const Expr& exponent);
  friend Expr operator*(const Expr& a, const Expr& b);
  friend Expr call(Function function, std::vector<Expr> arguments);

 private:
  struct Node {
    Kind kind = Kind::number;
    Role role = Role::local;
    Function function = Function::exp;
    std::uint16_t flags = 0;
    std::uint32_t index = 0;
    std::uint32_t size = 1;
    std::uint32_t depth = 1;
    std::size_t hash = 0;
    Rational value = 1;
    std::vector<Expr> operands{};
    std::string name{};
  };

  static constexpr unsigned piecewise_flag = 0x80, delay_flag = 0x100;
  static constexpr unsigned flag(Role role) { return 1U << static_cast<unsigned>(role); }
  explicit Expr(Node node);
  static Expr scaled(Rational coefficient, std::vector<Expr> factors);

  std::shared_ptr<const Node> node_;
};

Expr sum(std::vector<Expr> terms);
Expr product(std::vector<Expr> factors);
Expr power(const Expr& base, const Expr& exponent);
Expr call(Function function, std::vector<Expr> arguments);

Expr operator+(const Expr& a, const Expr& b);
Expr operator-(const Expr& a, const Expr& b);
Expr operator-(const Expr& a);
Expr operator*(const Expr& a, const Expr& b);
Expr operator/(const Expr& a, const Expr& b);
Expr sqrt(const Expr& a);

struct ExprHash {
  std::size_t operator()(const Expr& expr) const { return expr.hash(); }
};
template <class Value>
using ExprMap = std::unordered_map<Expr, Value, ExprHash>;

}  // namespace rxn
