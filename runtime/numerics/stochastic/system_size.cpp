#include "runtime/numerics/stochastic/system_size.hpp"

#include "lang/model/features.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/numerics/stochastic/single_events.hpp"

namespace rxn {
namespace {

std::vector<Expr> divided_species(const Model& model, const Expr& size) {
  std::vector<Expr> amounts;
  for (const Quantity& species : model.species) amounts.push_back(species.symbol / size);
  return amounts;
}

Model in_individuals(Model model, const std::vector<Expr>& amounts, std::optional<double> system_size) {
  if (!system_size) return model;
  const Expr size = Expr::from_double(*system_size);
  model.for_each_expression([&](Expr& expr, const Origin&) { expr = substitute(expr, Role::species, amounts); });
  for (Reaction& reaction : model.reactions) reaction.flux = size * reaction.flux;
  for (Event& event : model.events) {
    for (auto& [target, value] : event.assignments) {
      if (target.is(Role::species)) value = call(Function::floor, {size * value + Expr(1) / 2});
    }
  }
  return model;
}

}  // namespace

bool CountedModel::is_needed(const Model& model, std::optional<double> system_size) {
  refuse_features(model, "a random run", {Feature::delays, Feature::implicit_parts});
  return system_size || has_lumped_events(model);
}

CountedModel::CountedModel(const Model& model, Values amounts, std::optional<double> system_size)
    : amounts_of_counts(divided_species(model, Expr::from_double(system_size.value_or(1)))),
      kernel(SharedModel(
          in_individuals(as_single_events(model, amounts, system_size.value_or(1)), amounts_of_counts, system_size))),
      values(std::move(amounts)) {
  for (std::size_t i = 0; i < values.start.size() && system_size; ++i) {
    double& start = values.start[i];
    if (start > 0) start = std::max(1.0, std::round(start * *system_size));
    values.exact_start[i] = Expr::from_double(start);
  }
}

std::vector<Expr> CountedModel::from_counts(std::vector<Expr> columns) const {
  for (Expr& column : columns) column = substitute(column, Role::species, amounts_of_counts);
  return columns;
}

}  // namespace rxn
