#include "runtime/analysis/closed_forms/closed_forms.hpp"

#include <cmath>
#include <numeric>

#include "lang/model/boundary.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/closed_forms/laplace.hpp"
#include "runtime/analysis/closed_forms/separable.hpp"

namespace rxn {
namespace {

using Solutions = std::map<std::size_t, Expr>;

class ClosedFormSolver {
 public:
  /// `equal` has what is put in for some parameters and starts.
  ClosedFormSolver(const System& system, const std::vector<bool>& sinks, const std::vector<Expr>& starts,
                   const ExprMap<Expr>& equal, const Simplifier& simplify)
      : simplify_(simplify), model_(simplify.assumptions.model), sinks_(sinks), laws_(simplify.assumptions.laws) {
    for (const Expr& start : starts) starts_.push_back(substitute(start, equal));
    ExprMap<Expr> constants = equal;
    for (std::size_t i = 0; i < starts.size(); ++i) {
      if (system.rates[i].is_zero()) constants.emplace(model_.species[i].symbol, starts_[i]);
    }
    for (const Expr& rate : system.rates) rates_.push_back(substitute(rate, constants));
    for (Law& law : laws_) {
      law.combination = substitute(law.combination, equal);
      law.symbol = substitute(law.combination, Role::species, starts_);
    }
  }

  Solutions solve() {
    succeeds([&] { add_linear(); });
    std::vector<std::size_t> order(rates_.size());
    std::iota(order.begin(), order.end(), 0);
    // A species that cannot come back from zero has the shortest formula.
    std::ranges::stable_partition(order, [&](std::size_t i) { return substitute(rates_[i], symbol(i), 0).is_zero(); });
    for (const std::size_t i : order) {
      succeeds([&] { add_by_laws(); });
      if (!solved_.contains(i) && !sinks_[i]) succeeds([&] { add_separable(i); });
    }
    succeeds([&] { add_by_laws(); });
    constexpr std::size_t longest = 400;
    std::erase_if(solved_, [&](const auto& entry) { return entry.second.size() > longest; });
    return std::move(solved_);
  }

  bool may_end = false;
  Solutions followers;

 private:
  [[nodiscard]] const Expr& symbol(std::size_t i) const { return model_.species[i].symbol; }

  /// Whether it starts right and has the right slope. The rate must have no other unsolved species.
  [[nodiscard]] bool fits(std::size_t i, const Expr& rate, const Solutions& solutions) const {
    ExprMap<Expr> known;
    for (const auto& [species, value] : solutions) known.emplace(symbol(species), value);
    const Expr& value = solutions.at(i);
    const Expr along = substitute(rate, known);
    // Soon after the start, as a root may not stay real for long.
    const Expr soon = substitute(derivative(value, Expr::time()) - along, Expr::time(), Rational(1, 1'000'003));
    return simplify_.assumptions.vanishes(substitute(value, Expr::time(), 0) - starts_[i]) &&
           (along.has(Role::species) || simplify_.assumptions.vanishes(soon));
  }

  void add_linear() {
    std::set<std::size_t> closed;
    for (std::size_t i = 0; i < rates_.size(); ++i) {
      if (is_linear_rate(rates_[i])) closed.insert(i);
    }
    const auto looks_outside = [&](std::size_t i) {
      return std::ranges::any_of(symbols(rates_[i], Role::species),
                                 [&](const Expr& x) { return !closed.contains(x.index()); });
    };
    while (std::erase_if(closed, looks_outside) > 0) {
    }
    std::vector<Expr> species, rates, starts;
    for (const std::size_t i : closed) {
      species.push_back(symbol(i));
      rates.push_back(rates_[i]);
      starts.push_back(starts_[i]);
    }
    if (closed.empty()) return;
    const auto solutions = solve_linear(species, rates, starts, simplify_);
    Solutions found;
    for (std::size_t k = 0; k < species.size(); ++k) {
      if (solutions[k]) found.emplace(species[k].index(), *solutions[k]);
    }
    if (std::ranges::all_of(found, [&](const auto& entry) { return fits(entry.first, rates_[entry.first], found); }))
      solved_ = std::move(found);
  }

  void add_separable(std::size_t i) {
    const Expr rate = substitute(rates_[i], Role::species, species_in_terms_of({i}, model_, sinks_, laws_));
    if (symbols(rate, Role::species) != std::vector{symbol(i)}) return;
    const auto solution = solve_separable(symbol(i), rate, starts_[i], simplify_);
    if (!solution || !fits(i, rate, {{i, solution->value}})) return;
    solved_.emplace(i, solution->value);
    may_end = may_end || solution->may_end;
  }

  void add_by_laws() {
    std::vector<std::size_t> known;
    ExprMap<Expr> values;
    for (const auto& [species, value] : solved_) {
      known.push_back(species);
      values.emplace(symbol(species), value);
    }
    if (known.empty() || known.size() == rates_.size()) return;
    const std::vector<Expr> by_laws = species_in_terms_of(known, model_, sinks_, laws_);
    for (std::size_t i = 0; i < by_laws.size(); ++i) {
      const Expr value = substitute(by_laws[i], values);
      if (!value.has(Role::species) && solved_.emplace(i, value).second) followers.emplace(i, by_laws[i]);
    }
  }

  const Simplifier& simplify_;
  const Model& model_;
  const std::vector<bool>& sinks_;
  std::vector<Law> laws_;
  std::vector<Expr> rates_, starts_;
  Solutions solved_;
};

/// A parameter or start, and what it equals, if that makes one of the solutions undefined.
std::optional<std::pair<Expr, Expr>> coincidence(const Solutions& solutions, const std::vector<Expr>& starts,
                                                 const Simplifier& simplify) {
  const Values& values = *simplify.assumptions.values;
  ExprMap<Expr> exact;
  for (std::size_t i = 0; i < starts.size(); ++i) exact.emplace(starts[i], values.exact_start[i]);
  std::optional<std::pair<Expr, Expr>> found;
  const auto examine = [&](const Expr& part) {
    if (found || !part.is(Kind::sum) || part.has(Role::time) ||
        !values.with_parameters(substitute(part, exact)).is_zero())
      return !found;
    for (const Role role : {Role::parameter, Role::local}) {
      for (const Expr& each : symbols(part, role)) {
        const Expr slope = derivative(part, each);
        if (!contains(slope, each) && simplify.assumptions.present(slope) != 0)
          found.emplace(each, simplify(-substitute(part, each, 0) / slope));
      }
    }
    return !found;
  };
  for (const auto& [species, value] : solutions) {
    if (!std::isfinite(simplify.assumptions.present(value))) visit(value, examine);
  }
  return found;
}

bool can_run_out(const Assumptions& assumptions) {
  const std::vector<double>& parameters = assumptions.values->parameters;
  const std::vector<Boundary> boundaries =
      boundary_behaviour(assumptions.model, std::vector<Interval>(parameters.begin(), parameters.end()));
  return std::ranges::any_of(assumptions.model.species, [&](const Quantity& species) {
    return species.is_amount && boundaries[species.symbol.index()].drain;
  });
}

}  // namespace

ClosedForms find_closed_forms(const System& system, const std::vector<bool>& sinks, Assumptions assumptions,
                              const Effort& effort) {
  ClosedForms forms;
  if (!assumptions.model.events.empty()) return forms;
  std::vector<Expr> starts;
  for (const Quantity& species : assumptions.model.species)
    starts.push_back(assumptions.define(species.name() + "(0)", species.symbol, assumptions.sign_of(species.symbol)));
  const Simplifier simplify(assumptions, effort.extra_budget());
  ExprMap<Expr> equal;
  const auto solve = [&] {
    *simplify.budget = *effort.extra_budget();
    ClosedFormSolver solver(system, sinks, starts, equal, simplify);
    forms.particular = solver.solve();
    forms.may_end = forms.may_end || solver.may_end;
    if (equal.empty()) forms.by_laws = solver.followers;
  };
  const auto take_equal = [&](const Expr& symbol, const Expr& value) {
    for (auto& [other, earlier] : equal) earlier = substitute(earlier, symbol, value);
    equal.emplace(symbol, value);
    forms.equalities.emplace_back(symbol, value);
  };
  solve();
  forms.general = forms.particular;
  if (forms.general.empty() || assumptions.values == nullptr) return forms;
  forms.may_end = forms.may_end || can_run_out(assumptions);
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const auto uses_it = [&](const auto& entry) { return contains(entry.second, starts[i]); };
    if (assumptions.values->exact_start[i].is_zero() && std::ranges::any_of(forms.general, uses_it))
      take_equal(starts[i], 0);
  }
  if (!equal.empty()) solve();
  succeeds([&] {
    while (const auto pair = coincidence(forms.particular, starts, simplify)) {
      take_equal(pair->first, pair->second);
      solve();
    }
  });
  std::erase_if(forms.particular, [&](const auto& entry) { return !std::isfinite(assumptions.present(entry.second)); });
  return forms;
}

}  // namespace rxn
