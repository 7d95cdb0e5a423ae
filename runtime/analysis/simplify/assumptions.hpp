#pragma once

#include "runtime/analysis/algebra/signs.hpp"
#include "runtime/analysis/structure/laws.hpp"

namespace rxn {

/// What formulas take their symbols to be. A parameter keeps the sign of its value, unless its range crosses zero.
class Assumptions {
 public:
  /// All three must outlive it. `values` may be null, and then a parameter is positive unless it is written negative.
  Assumptions(const Model& source, const std::vector<Law>& conserved, const Values* given)
      : model(source), laws(conserved), values(given) {}

  /// Gives a symbol of its own a meaning in the model's symbols, where a species stands for its start.
  Expr define(std::string name, Expr meaning, Sign sign);

  /// As far as it shows without algebra.
  [[nodiscard]] Sign sign_of(const Expr& expr) const;
  [[nodiscard]] std::vector<Sign> signs_of(const std::vector<Expr>& atoms) const;
  /// At the start of the run; NaN without values.
  [[nodiscard]] double present(const Expr& expr) const;
  /// The check by substitution: whether it is zero to 70 digits at arbitrary values near the present ones.
  [[nodiscard]] bool vanishes(const Expr& expr) const;

  const Model& model;
  const std::vector<Law>& laws;
  const Values* values;
  /// Whether species that may be negative are taken as amounts too.
  bool has_only_amounts = false;

 private:
  [[nodiscard]] Sign sign_of_symbol(const Expr& symbol) const;
  [[nodiscard]] Sign sign_of_parameter(const Expr& parameter) const;

  ExprMap<std::pair<Expr, Sign>> defined_;
};

}  // namespace rxn
