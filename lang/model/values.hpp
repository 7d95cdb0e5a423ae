#pragma once

#include <vector>

#include "lang/model/model.hpp"

namespace rxn {

/// The parameters and starting amounts, worked out.
struct Values {
  /// Constant expressions, such as 3/20 or log(2)/5.
  std::vector<Expr> exact_parameters, exact_start;
  std::vector<double> parameters, start;

  /// Puts in the parameters' values.
  [[nodiscard]] Expr with_parameters(const Expr& expr) const;
  /// The value at the start of the run.
  [[nodiscard]] double at_start(const Expr& expr) const;
};

/// Every parameter, species and formula, each after those that its value mentions. Throws InputError for a cycle.
std::vector<Expr> definition_order(const Model& model);
/// Adds an error for each cycle.
void check_definitions(const Model& model, ErrorList& errors);

/// The model without formula symbols in any expression, and with its delays on names; the later stages all need this.
/// Throws InputError past the limits on size.
Model with_formulas_written_out(Model model);

/// Every parameter and starting amount in terms of a few that are left free.
struct Dependence {
  std::vector<Expr> parameters, start;
};
/// Each free quantity is paired with what is to stand for it.
Dependence values_in_terms_of(const Model& model, const Values& values, const ExprMap<Expr>& free);

/// Throws InputError for a missing value, one that is no finite number, a negative amount, an empty range,
/// and an end time or interval that is not positive.
Values work_out_values(const Model& model);

}  // namespace rxn
