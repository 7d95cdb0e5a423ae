#include "runtime/numerics/kernel/gradients.hpp"

#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {

Gradients::Gradients(std::span<const Expr> exprs, const std::vector<bool>& varies,
                     const std::vector<bool>& non_negative, bool has_values) {
  std::vector<Expr> outputs;
  if (has_values) outputs.assign(exprs.begin(), exprs.end());
  for (std::uint32_t row = 0; row < exprs.size(); ++row) {
    const auto add = [&](std::vector<Entry>& entries, std::size_t column, Expr slope) {
      if (slope.is_zero()) return;
      entries.push_back({row, static_cast<std::uint32_t>(column), static_cast<std::uint32_t>(outputs.size())});
      outputs.push_back(std::move(slope));
    };
    const Expr& expr = exprs[row];
    for (auto& [species, slope] : species_gradient(expr, false)) add(by_species, species, std::move(slope));
    for (const Expr& parameter : symbols(expr, Role::parameter)) {
      if (varies[parameter.index()]) add(by_parameter, parameter.index(), derivative(expr, parameter));
    }
    if (expr.has(Role::time)) add(by_time, 0, derivative(expr, Expr::time()));
  }
  tape = compile_tape(outputs, non_negative);
  // The terms of a rate's slope cancel at every equilibrium, so only a divisor that cancels is worth an exact limit.
  if (!has_values) std::erase_if(tape.body_quotients, [](const Quotient& each) { return each.below.empty(); });
}

void Gradients::add_changes(const Evaluator<double>& at, std::span<const double> of_species,
                            std::span<const double> of_parameters, double of_time, std::span<double> change) const {
  for (const auto [row, column, output] : by_species) change[row] += finite_or_zero(at[output]) * of_species[column];
  for (const auto [row, column, output] : by_parameter)
    change[row] += finite_or_zero(at[output]) * of_parameters[column];
  for (const auto [row, column, output] : by_time) change[row] += finite_or_zero(at[output]) * of_time;
}

}  // namespace rxn
