#pragma once

#include "runtime/analysis/simplify/simplifier.hpp"

namespace rxn {

/// Writes each denominator as K_M·(1 + I/K_I + …) + S, and adds those constants to the model.
class MichaelisConstants {
 public:
  MichaelisConstants(Model& model, const Simplifier& simplify) : model_(model), simplify_(simplify) {}

  /// Takes a simplified product.
  Expr rewritten(const Expr& expr);
  /// K_M + S, if that was the only denominator.
  [[nodiscard]] std::optional<Expr> only_denominator() const;

 private:
  struct Denominator {
    /// The old one is `scale` times the new.
    Expr written, scale = 1;
    /// The first constant, and its definition.
    Expr constant = 1, definition = 1;
  };
  Denominator in_constants(const Expr& denominator);
  Expr constant_for(const Expr& definition, std::string name);

  Model& model_;
  const Simplifier& simplify_;
  ExprMap<Denominator> known_;
  ExprMap<Expr> constants_;
};

/// The name, or a longer one if the model has it already.
std::string unused_name(const Model& model, std::string name);

}  // namespace rxn
