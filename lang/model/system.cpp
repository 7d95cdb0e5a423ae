#include "lang/model/system.hpp"

#include <algorithm>

#include "lang/model/delays.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

bool divides(const Expr& expr) {
  return std::ranges::any_of(expr.terms(), [](const Expr& term) {
    return std::ranges::any_of(term.factors(), [](const Expr& factor) { return factor.exponent().value().sign() < 0; });
  });
}

/// A coefficient such as 1 + c/b is multiplied out where the rate cancels its denominator.
Expr term_of(const Expr& change, const Expr& flux) {
  if (change.is(Kind::number) && flux.is(Kind::sum)) {
    std::vector<Expr> terms;
    for (const Expr& term : flux.terms()) terms.push_back(change * term);
    return sum(std::move(terms));
  }
  if (!change.is(Kind::sum) || !divides(change)) return change * flux;
  const auto [fixed, varying] = split_varying(flux);
  const Expr multiplied = expand(change * fixed);
  return divides(multiplied) ? change * flux : multiplied * varying;
}

void unmark_species(const Expr& expr, std::vector<bool>& marks) {
  if (expr.is(Role::species)) marks[expr.index()] = false;
  if (!expr.has(Role::species)) return;
  for (const Expr& operand : expr.operands()) unmark_species(operand, marks);
}

}  // namespace

bool System::depends_on_time() const {
  return std::ranges::any_of(rates, [](const Expr& rate) { return rate.has(Role::time); });
}

bool System::is_forced() const {
  return std::ranges::any_of(rates, [](const Expr& rate) { return contains(rate, Expr::time()); });
}

std::vector<DelayedSlope> derive_delayed_slopes(const System& system) {
  std::vector<DelayedSlope> slopes;
  const Expr free = Expr::symbol(Role::local, 0, "past");
  for (std::size_t row = 0; row < system.rates.size(); ++row) {
    for (const Expr& delayed : delays_in(system.rates[row])) {
      const Expr rate = replace(system.rates[row],
                                [&](const Expr& part) { return part == delayed ? std::optional(free) : std::nullopt; });
      const Expr slope = substitute(tidy(derivative(rate, free)), free, delayed);
      if (!slope.is_zero() && delayed[0].is(Role::species)) slopes.push_back({row, delayed, slope});
    }
  }
  return slopes;
}

System derive_system(const Model& model) {
  System system;
  system.terms.resize(model.species.size());
  system.rates.reserve(model.species.size());
  for (auto& terms : system.terms) terms.reserve(2);
  for (std::size_t r = 0; r < model.reactions.size(); ++r) {
    const Reaction& reaction = model.reactions[r];
    for (const auto& [species, amount] : reaction.changes)
      system.terms[species].push_back({r, term_of(amount, reaction.flux)});
  }
  for (const auto& terms : system.terms) {
    std::vector<Expr> values;
    values.reserve(terms.size());
    for (const Term& term : terms) values.push_back(term.value);
    system.rates.push_back(sum(std::move(values)));
  }
  return system;
}

std::vector<Gradient> derive_jacobian(const System& system) {
  std::vector<Gradient> rows;
  rows.reserve(system.rates.size());
  for (const Expr& rate : system.rates) rows.push_back(species_gradient(rate, true));
  return rows;
}

std::vector<bool> find_sinks(const System& system) {
  std::vector<bool> sinks(system.rates.size(), true);
  for (const Expr& rate : system.rates) unmark_species(rate, sinks);
  return sinks;
}

}  // namespace rxn
