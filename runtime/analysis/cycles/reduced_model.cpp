#include "runtime/analysis/cycles/reduced_model.hpp"

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/structure/free_parameters.hpp"
#include "runtime/numerics/simulate/end_time.hpp"

namespace rxn {
namespace {

std::vector<bool> sinks_of(const SharedModel& model) {
  if (model->events.empty() && !model.system().depends_on_time()) return model.sinks();
  std::vector<bool> sinks(model->species.size(), true);
  for (const std::size_t i : driving_species(Kernel(model))) sinks[i] = false;
  return sinks;
}

Model with_still_sinks(Model model, const std::vector<bool>& sinks) {
  for (Reaction& reaction : model.reactions)
    std::erase_if(reaction.changes, [&](const Change& change) { return sinks[change.species]; });
  std::erase_if(model.reactions, [](const Reaction& reaction) { return reaction.changes.empty(); });
  for (Event& event : model.events)
    std::erase_if(event.assignments, [&](const Assignment& each) { return sinks[each.target.index()]; });
  return model;
}

bool is_broken_by_an_event(const Model& model, const Law& law) {
  return std::ranges::any_of(model.events, [&](const Event& event) {
    Expr change;
    for (const auto& [target, value] : event.assignments) {
      const auto coefficient = law.coefficients.find(target.index());
      if (coefficient != law.coefficients.end()) change = change + coefficient->second * (value - target);
    }
    return !expand(change).is_zero();
  });
}

bool events_keep_zero(const Model& model, std::size_t species) {
  const Expr& symbol = model.species[species].symbol;
  const auto only_scales = [&](const Assignment& each) {
    return each.target != symbol || (!(each.value / symbol).varies() && evaluate(each.value / symbol) > 0);
  };
  return std::ranges::all_of(model.events,
                             [&](const Event& event) { return std::ranges::all_of(event.assignments, only_scales); });
}

bool has_jump(const Expr& rate) {
  bool found = false;
  visit(rate, [&](const Expr& part) {
    found = found || (part.is(Kind::call) && is_piecewise(part.function()) && part.function() >= Function::floor);
    // As in x/abs(x).
    found = found || (part.is(Kind::power) && part[1].value() < 0 && part[0].is(Function::abs));
    return part.is_piecewise();
  });
  return found;
}

}  // namespace

ReducedModel::ReducedModel(const Model& source, const Values& values, std::span<const Expr> free, const Effort& effort,
                           bool keeps_events)
    : model(with_free_parameters(source, values, free, keeps_events)), sinks(sinks_of(model)) {
  if (std::ranges::count(sinks, true) > 0) model = SharedModel(with_still_sinks(*model, sinks));
  const std::vector<Expr>& whole_rates = model.system().rates;
  std::vector<Law> laws = find_laws(*model, whole_rates, sinks, effort);
  std::erase_if(laws, [&](const Law& law) { return is_broken_by_an_event(*model, law); });
  const Coordinates coordinates(*model, sinks, laws);
  independent = coordinates.independent;
  for (const std::size_t i : independent)
    unknowns.push_back(Expr::symbol(Role::species, unknowns.size(), model->species[i].name()));
  for (const Quantity& parameter : model->parameters)
    unknowns.push_back(Expr::symbol(Role::species, unknowns.size(), parameter.name()));
  const auto in_unknowns = [&](const Expr& expr) {
    return substitute(expr, Role::parameter, std::span(unknowns).subspan(size()));
  };
  const auto start_of = [&](std::size_t i) { return in_unknowns(model->species[i].value.value_or(0)); };

  species.resize(sinks.size());
  for (const std::size_t i : coordinates.active) species[i] = start_of(i);
  for (std::size_t k = 0; k < size(); ++k) {
    for (const auto& [i, share] : coordinates.directions[k])
      species[i] = species[i] + in_unknowns(share) * unknowns[k] - in_unknowns(share) * start_of(independent[k]);
    species[independent[k]] = unknowns[k];
  }
  for (const std::size_t i : independent)
    rates.push_back(in_unknowns(substitute(whole_rates[i], Role::species, species)));

  turns.resize(size());
  for (const Angle& angle :
       model->events.empty() ? find_angles(*model, whole_rates, coordinates) : std::vector<Angle>())
    turns[std::ranges::find(independent, angle.species) - independent.begin()] = angle.turn;
  std::vector<Expr> outputs = rates;
  for (std::size_t k = 0; k < size(); ++k) {
    bool is_invariant = model->species[independent[k]].is_amount;
    if (!is_invariant && turns[k] == 0)
      succeeds([&] {
        is_invariant = substitute(rates[k], unknowns[k], 0).is_zero() && events_keep_zero(*model, independent[k]);
      });
    keeps_sign.push_back(is_invariant);
    for (const Expr& unknown : unknowns) outputs.push_back(derivative(rates[k], unknown));
  }
  slopes = compile_tape(outputs);
  species_tape_ = compile_tape(species);
  is_continuous = model->events.empty() && std::ranges::none_of(rates, has_jump);
  is_piecewise = std::ranges::any_of(rates, &Expr::is_piecewise);
}

std::vector<double> ReducedModel::state_at(std::span<const double> point, std::span<const double> parameters) const {
  std::vector<double> state(species.size());
  if (size() + std::ranges::count(sinks, true) == species.size()) {
    for (std::size_t k = 0; k < size(); ++k) state[independent[k]] = point[k];
    return state;
  }
  std::vector<double> inputs(point.begin(), point.end());
  inputs.insert(inputs.end(), parameters.begin(), parameters.end());
  Evaluator<double> values(species_tape_);
  values.set_parameters({});
  values.evaluate(0, inputs);
  for (std::size_t i = 0; i < state.size(); ++i) state[i] = values[i];
  return state;
}

std::vector<double> ReducedModel::point_of(std::span<const double> state) const {
  std::vector<double> point;
  for (const std::size_t i : independent) point.push_back(state[i]);
  return point;
}

std::vector<double> ReducedModel::start(std::span<const double> parameters) const {
  std::vector<double> point;
  for (const std::size_t i : independent) point.push_back(evaluate(model->species[i].value.value_or(0), {parameters}));
  return point;
}

bool ReducedModel::allows(std::span<const double> point, std::span<const double> parameters) const {
  const std::vector<double> state = state_at(point, parameters);
  double largest = 0;
  for (const double value : state) largest = std::max(largest, std::abs(value));
  constexpr double rounding = 1e-12;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (!std::isfinite(state[i]) || (model->species[i].is_amount && state[i] < -rounding * largest)) return false;
  }
  return true;
}

const Kernel& ReducedModel::kernel(int direction) const {
  if (direction > 0) return forward_.get([&] { return Kernel(model); });
  return backward_.get([&] {
    Model reversed = *model;
    for (Reaction& reaction : reversed.reactions) {
      reaction.flux = substitute(reaction.flux, Expr::time(), -Expr::time());
      for (Change& change : reaction.changes) change.amount = -change.amount;
    }
    // A run that is kept from going negative would creep along the edge.
    for (Quantity& each : reversed.species) each.is_amount = false;
    return Kernel(SharedModel(std::move(reversed)));
  });
}

}  // namespace rxn
