#include "runtime/analysis/formulas/formulas.hpp"

#include <cmath>

#include "lang/model/boundary.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/formulas/formula_writer.hpp"
#include "runtime/analysis/simplify/inverses.hpp"

namespace rxn {
namespace {

constexpr std::size_t most_roots = 2;
/// Of a polynomial. Anything longer would give a formula that nobody reads.
constexpr std::size_t most_terms = 60;

/// Solves by linear steps and the quadratic formula, and keeps the branches that come out.
class SymbolicSolver {
 public:
  /// Whether it solved every branch.
  bool run(const Branch& branch) {
    return succeeds([&] { branch.split(visitor_); }) && solved_all_;
  }

  std::vector<Branch> solved;

 private:
  void solve(const Branch& branch) {
    const std::vector<Polynomial> equations = branch.equations();
    if (equations.empty()) return solved.push_back(branch);
    if (std::ranges::all_of(equations, [](const Polynomial& equation) { return equation.size() <= most_terms; })) {
      const auto pivot = branch.best_pivot();
      const auto lone = std::ranges::find_if(
          equations, [&](const Polynomial& equation) { return branch.count_unknowns(equation) == 1; });
      // An equation in one unknown has to be solved sooner or later; if it cannot be, the rest is wasted work.
      const std::size_t variable =
          lone == equations.end()
              ? 0
              : *std::ranges::find_if(branch.unknowns(), [&](std::size_t v) { return lone->has(v); });
      const long degree = lone == equations.end() ? 0 : lone->degree(variable);
      if (pivot && degree <= 2) return branch.eliminate(*pivot, visitor_);
      if (degree == 2 && branch.roots().size() < most_roots) return solve_quadratic(branch, *lone, variable);
    }
    solved_all_ = false;
  }

  void solve_quadratic(Branch branch, const Polynomial& equation, std::size_t variable) {
    const RingPointer ring = branch.ring();
    const Polynomial a = equation.coefficient_of(variable, 2);
    const Polynomial b = equation.coefficient_of(variable, 1);
    const auto [outside, radicand] =
        square_root(branch.reduce_roots(b * b - a * equation.coefficient_of(variable, 0) * 4));
    if (evident_sign(radicand, branch.signs()) == Sign::negative) return;
    Polynomial root(ring, 1);
    if (radicand != root) {
      const auto known = std::ranges::find(branch.roots(), radicand, &Branch::Root::radicand);
      const std::size_t index = ring->size() - most_roots + (known - branch.roots().begin());
      if (known == branch.roots().end()) branch.add_root({index, radicand});
      root = Polynomial::variable(ring, index);
    }
    for (const int sign : {-1, 1}) {
      Branch chosen = branch;
      chosen.assign(variable, (outside * (root * sign) - b) / (a * 2));
      chosen.split(visitor_);
      if (outside.is_zero()) return;
    }
  }

  Branch::Visitor visitor_ = [this](const Branch& branch) { solve(branch); };
  bool solved_all_ = true;
};

/// Those of the active species' rates, and the laws among them.
class EquilibriumEquations {
 public:
  EquilibriumEquations(std::vector<Expr> rates, const std::vector<bool>& sinks, const Assumptions& assumptions,
                       const Effort& effort)
      : model_(assumptions.model),
        effort_(effort),
        simplify_(assumptions, effort.extra_budget()),
        coordinates_(model_, sinks, assumptions.laws),
        rates_(with_totals_named(std::move(rates), assumptions.laws)) {
    for (std::size_t i = 0; i < rates_.size(); ++i) {
      if (sinks[i]) rates_[i] = 0;
      species_.push_back(model_.species[i].symbol);
    }
    for (const Law& law : assumptions.laws) {
      if (!law.has_sink) constraints_.push_back(law.combination - law.symbol);
    }
  }

  /// Exponents stay in symbols if the inverses can then solve every case.
  Formulas solve() {
    if (coordinates_.active.empty() || std::ranges::any_of(rates_, &Expr::is_piecewise)) return {};
    std::pair<Formulas, bool> inverted;
    const bool was_rational = is_rational();
    if (!was_rational) inverted = by_inverses();
    if (inverted.second) return inverted.first;
    std::vector<Expr> fixed;
    if (const Values* values = simplify_.assumptions.values) fixed = fix_exponents(rates_, *values);
    Formulas formulas = is_rational() ? by_elimination() : Formulas();
    constexpr std::size_t few_species = 3;
    if (!formulas.complete && (was_rational ? coordinates_.active.size() <= few_species : !fixed.empty())) {
      Formulas more = by_inverses().first;
      if (more.equilibria.size() > formulas.equilibria.size()) formulas = std::move(more);
    }
    formulas.fixed = std::move(fixed);
    return formulas.equilibria.size() < inverted.first.equilibria.size() ? inverted.first : formulas;
  }

 private:
  [[nodiscard]] std::vector<Expr> atoms() const { return atoms_of(constraints_, atoms_of(rates_, species_)); }
  [[nodiscard]] bool is_rational() const {
    const std::vector<Expr> all = atoms();
    return std::none_of(all.begin() + std::ssize(species_), all.end(), std::mem_fn(&Expr::varies));
  }
  void renew_budget() const { *simplify_.budget = *effort_.extra_budget(); }

  [[nodiscard]] Formulas by_elimination() const {
    std::vector<Expr> all = atoms();
    for (std::size_t i = 0; i < most_roots; ++i) all.push_back(Expr::symbol(Role::local, i, "root"));
    renew_budget();
    const auto ring = std::make_shared<const Ring>(all, simplify_.budget);
    std::vector<Fraction> flow;
    const auto whole = attempt_exact([&] {
      Branch branch(ring, simplify_.assumptions.signs_of(all), coordinates_.active);
      for (const Expr& rate : rates_) {
        flow.push_back(to_fraction(ring, rate));
        require_defined(branch, rate);
      }
      for (const std::size_t species : coordinates_.active) branch.require_zero(flow[species].numerator());
      for (const Expr& constraint : constraints_) branch.require_zero(to_fraction(ring, constraint).numerator(), true);
      return branch;
    });
    if (!whole) return {};
    SymbolicSolver solver;
    Formulas formulas{.equilibria = {}, .complete = solver.run(*whole)};
    std::vector<FormulaWriter> writers;
    renew_budget();
    for (const Branch& branch : solver.solved) {
      const bool located = succeeds([&] {
        const FormulaWriter writer(branch, coordinates_, simplify_, effort_.keeps_working);
        formulas.equilibria.push_back(writer.location());
        writers.push_back(writer);
      });
      formulas.complete = formulas.complete && located;
    }
    renew_budget();
    for (std::size_t i = 0; i < writers.size(); ++i)
      succeeds(
          [&] { writers[i].add_behaviour([&] { return writers[i].jacobian(flow); }, {}, formulas.equilibria[i]); });
    return formulas;
  }

  /// Also gives whether every case was solved. Even so, the list is not called complete.
  [[nodiscard]] std::pair<Formulas, bool> by_inverses() const {
    std::vector<Expr> equations = constraints_, unknowns;
    for (const std::size_t i : coordinates_.independent) equations.push_back(rates_[i]);
    for (const std::size_t i : coordinates_.active) unknowns.push_back(species_[i]);
    // Most rates of this kind have no inverse, and should not cost a whole budget.
    constexpr double share = 0.2;
    simplify_.budget->renew(share * effort_.extra_budget()->left());
    const SymbolicSolutions solutions = solve_by_inverses(equations, unknowns, simplify_);
    renew_budget();
    Formulas formulas;
    for (const SymbolicSolution& solution : solutions.found) {
      EquilibriumFormula& formula = formulas.equilibria.emplace_back();
      for (const auto& [species, value] : solution.values) formula.state.emplace(species.index(), value);
      succeeds([&] { add_behaviour(solution, formula); });
    }
    return {formulas, solutions.solved_all && !solutions.found.empty()};
  }

  void add_behaviour(const SymbolicSolution& solution, EquilibriumFormula& formula) const {
    const auto at_solution = [&](const Expr& entry) { return simplify_(solution.put_into(simplify_(entry))); };
    const auto jacobian =
        attempt_exact([&] { return map_entries(coordinates_.jacobian(model_, rates_), at_solution); });
    std::vector<Expr> all = solution.needs;
    for (const auto& [species, value] : formula.state) all.push_back(value);
    for (const auto& row : jacobian.value_or(Matrix<Expr>())) all.insert(all.end(), row.begin(), row.end());
    for (const Expr& atom : atoms_of(std::vector(all))) {
      if (atom.is(Function::log)) all.push_back(atom[0]);
    }
    const RingPointer ring = simplify_.ring_for(all, species_);
    const auto as_fraction = [&](const Expr& expr) { return to_fraction(ring, expr); };
    Branch branch(ring, simplify_.assumptions.signs_of(ring->atoms()), coordinates_.active);
    for (const auto& [species, value] : formula.state) branch.assign(species, as_fraction(value));
    const auto in_fractions = [&] {
      if (!jacobian) throw std::domain_error("the slopes are undefined there");
      return map_entries(*jacobian, as_fraction);
    };
    FormulaWriter(branch, coordinates_, simplify_, effort_.keeps_working)
        .add_behaviour(in_fractions, map_entries(Matrix<Expr>{solution.needs}, as_fraction)[0], formula);
  }

  const Model& model_;
  const Effort& effort_;
  Simplifier simplify_;
  Coordinates coordinates_;
  std::vector<Expr> rates_, constraints_, species_;
};

/// A book asks when a population is positive, which also shortens the conditions for its stability.
void add_conditions_for_populations(Formulas& formulas, const std::vector<Expr>& rates, const std::vector<bool>& sinks,
                                    Assumptions assumptions, Effort effort) {
  const Model& model = assumptions.model;
  constexpr std::size_t few_species = 5;
  if (assumptions.values == nullptr || formulas.equilibria.empty() || model.species.size() > few_species ||
      std::ranges::all_of(model.species, &Quantity::is_amount))
    return;
  const Values& values = *assumptions.values;
  std::vector<bool> starts_positive;
  for (const double start : values.start) starts_positive.push_back(start >= 0);
  const std::vector<Interval> parameters(values.parameters.begin(), values.parameters.end());
  if (std::ranges::count(non_negative_species(model, parameters, starts_positive), false) > 0) return;
  assumptions.has_only_amounts = true;
  effort.keeps_working = false;
  for (const EquilibriumFormula& same : EquilibriumEquations(rates, sinks, assumptions, effort).solve().equilibria) {
    const auto formula = std::ranges::find(formulas.equilibria, same.state, &EquilibriumFormula::state);
    if (formula == formulas.equilibria.end() || same.dimension > 0 ||
        same.exists.inequalities == formula->exists.inequalities)
      continue;
    formula->positive = same.exists;
    formula->stable_if_positive = same.stable;
  }
}

Formulas solve_in_symbols(const Model& model, const std::vector<Expr>& rates, const std::vector<bool>& sinks,
                          const std::vector<Law>& laws, const Values* values, const Effort& effort) {
  const Assumptions assumptions(model, laws, values);
  Formulas formulas = EquilibriumEquations(rates, sinks, assumptions, effort).solve();
  std::erase_if(formulas.equilibria,
                [](const EquilibriumFormula& formula) { return formula.exists.outcome == Conditions::Outcome::never; });
  add_conditions_for_populations(formulas, rates, sinks, assumptions, effort);
  for (const Quantity& parameter : model.parameters) {
    const auto matters = [&](const Expr& rate) { return contains(rate, parameter.symbol); };
    const Sign sign = assumptions.sign_of(parameter.symbol);
    if (sign != Sign::positive && std::ranges::any_of(rates, matters) &&
        std::ranges::count(formulas.fixed, parameter.symbol) == 0)
      (sign == Sign::negative ? formulas.negative : formulas.of_either_sign).push_back(parameter.symbol);
  }
  return formulas;
}

bool divides_by_zero(const Formulas& formulas, const Values& values) {
  bool found = false;
  const auto check = [&](const Expr& part) {
    found =
        found || (part.is(Kind::power) && part[1].value().sign() < 0 && with_zeros_put_in(part[0], values).is_zero());
    return !found;
  };
  for (const EquilibriumFormula& formula : formulas.equilibria) {
    for (const auto& [species, value] : formula.state) visit(value, check);
    for (const EigenvalueFormula& value : formula.eigenvalues) visit(value.centre + value.spread, check);
  }
  return found;
}

}  // namespace

std::vector<Expr> fix_exponents(std::vector<Expr>& rates, const Values& values) {
  std::vector<Expr> exponents;
  for (const Expr& rate : rates) {
    visit(rate, [&](const Expr& part) {
      if (part.is(Kind::power) && part[0].has(Role::species)) exponents.push_back(call(Function::exp, {part[1]}));
      return part.has(Role::species);
    });
  }
  std::vector<Expr> fixed = symbols(sum(std::move(exponents)), Role::parameter);
  for (const Expr& parameter : fixed) {
    for (Expr& rate : rates) rate = substitute(rate, parameter, values.exact_parameters[parameter.index()]);
  }
  return fixed;
}

Expr with_zeros_put_in(const Expr& expr, const Values& values) {
  return replace(expr, [&](const Expr& part) {
    return part.is(Role::parameter) && values.exact_parameters[part.index()].is_zero() ? std::optional<Expr>(0)
                                                                                       : std::nullopt;
  });
}

Formulas find_formulas(const Model& model, std::vector<Expr> rates, const std::vector<bool>& sinks,
                       const std::vector<Law>& laws, const Values* values, const Effort& effort) {
  Formulas formulas = solve_in_symbols(model, rates, sinks, laws, values, effort);
  if (values == nullptr) return formulas;
  for (const Quantity& parameter : model.parameters) {
    const auto matters = [&](const Expr& rate) {
      return !sinks[&rate - rates.data()] && contains(rate, parameter.symbol);
    };
    if (values->exact_parameters[parameter.symbol.index()].is_zero() && std::ranges::any_of(rates, matters) &&
        std::ranges::count(formulas.fixed, parameter.symbol) +
                std::ranges::count(formulas.of_either_sign, parameter.symbol) ==
            0)
      formulas.zero.push_back(parameter.symbol);
  }
  if (!divides_by_zero(formulas, *values)) return formulas;
  for (const Expr& parameter : formulas.of_either_sign) {
    if (values->exact_parameters[parameter.index()].is_zero()) formulas.zero.push_back(parameter);
  }
  for (Expr& rate : rates) rate = with_zeros_put_in(rate, *values);
  Formulas particular = solve_in_symbols(model, rates, sinks, laws, values, effort);
  if (divides_by_zero(particular, *values)) return {};
  std::ranges::copy(formulas.zero, std::back_inserter(particular.fixed));
  return particular;
}

}  // namespace rxn
