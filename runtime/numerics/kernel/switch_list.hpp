#pragma once

#include <vector>

#include "lang/symbolic/expr.hpp"

namespace rxn {

/// A place where a rate or a condition jumps or has a corner. Its mode is a local symbol with its index, which the
/// solver holds fixed during a step, so that it only ever sees smooth rates.
struct Switch {
  enum class Type : std::uint8_t {
    /// The mode is the sign of the watched expression.
    sign,
    /// The same, but no expression reads the mode: a corner only needs the solver to stop there.
    corner,
    /// The mode is the floor of the watched expression.
    floor,
  };

  Type type;
  Expr watched;
};

class SwitchList {
 public:
  /// The expression with its jumps written in terms of modes.
  Expr extract(const Expr& expr);
  /// Inner ones come before the switches that read them.
  [[nodiscard]] const std::vector<Switch>& all() const { return switches_; }
  /// The varying arguments of the periodic functions that the switches watch.
  [[nodiscard]] std::vector<Expr> angles() const;

 private:
  Expr mode(Switch::Type type, const Expr& watched);

  std::vector<Switch> switches_;
  ExprMap<std::size_t> signs_, floors_;
};

}  // namespace rxn
