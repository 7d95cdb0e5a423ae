#include "runtime/analysis/formulas/formulas.hpp"

#include <cmath>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/formulas/formula_writer.hpp"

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

/// Puts in the values of the parameters in exponents, and gives those parameters.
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

Sign assumed_sign(const Model& model, const Expr& atom, const std::vector<Law>& laws, const Values* values) {
  if (atom.is(Role::species)) return model.quantity(atom).is_amount ? Sign::non_negative : Sign::unknown;
  if (atom.is(Role::total)) {
    const auto adds_amount = [&](const auto& entry) {
      return model.species[entry.first].is_amount && entry.second.value().sign() > 0 && !entry.second.is(Kind::sum);
    };
    return std::ranges::all_of(laws[atom.index()].coefficients, adds_amount) ? Sign::positive : Sign::unknown;
  }
  if (atom.is(Role::parameter)) {
    const auto& value = model.quantity(atom).value;
    const bool is_negative = values != nullptr ? values->parameters[atom.index()] < 0
                                               : value && value->is_constant() && enclose(*value).high < 0;
    return is_negative ? Sign::negative : Sign::positive;
  }
  return atom.is(Function::exp) || atom.is(Role::pi) ||
                 (atom.is(Kind::power) && atom[1].is(Kind::number) && !atom[1].integer())
             ? Sign::positive
             : Sign::unknown;
}

Formulas solve_in_symbols(const Model& model, std::vector<Expr> rates, const std::vector<bool>& sinks,
                          const std::vector<Law>& laws, const Values* values, const Effort& effort) {
  Formulas formulas;
  const Coordinates coordinates(model, sinks, laws);
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (sinks[i]) rates[i] = 0;
  }
  if (values != nullptr) formulas.fixed = fix_exponents(rates, *values);
  std::vector<Expr> constraints;
  for (const Law& law : laws) {
    if (!law.has_sink) constraints.push_back(law.combination - law.symbol);
  }
  std::vector<Expr> atoms;
  for (const Quantity& species : model.species) atoms.push_back(species.symbol);
  atoms = atoms_of(constraints, atoms_of(rates, atoms));
  if (coordinates.active.empty() ||
      std::any_of(atoms.begin() + std::ssize(rates), atoms.end(), std::mem_fn(&Expr::varies)))
    return formulas;
  for (std::size_t i = 0; i < most_roots; ++i) atoms.push_back(Expr::symbol(Role::local, i, "root"));
  std::vector<Sign> signs;
  for (const Expr& atom : atoms) {
    signs.push_back(assumed_sign(model, atom, laws, values));
    if (signs.back() == Sign::negative) formulas.negative.push_back(atom);
  }

  const auto ring = std::make_shared<const Ring>(std::move(atoms), effort.extra_budget());
  std::vector<Fraction> flow;
  const auto whole = attempt_exact([&] {
    Branch branch(ring, signs, coordinates.active);
    for (const Expr& rate : rates) {
      flow.push_back(to_fraction(ring, rate));
      require_defined(branch, rate);
    }
    for (const std::size_t species : coordinates.active) branch.require_zero(flow[species].numerator());
    for (const Expr& constraint : constraints) branch.require_zero(to_fraction(ring, constraint).numerator(), true);
    return branch;
  });
  if (!whole) return formulas;
  SymbolicSolver solver;
  formulas.complete = solver.run(*whole);

  const auto present = [&](const Expr& expr) {
    return values == nullptr || expr.has(Role::species) ? std::nan("") : values->at_start(with_totals(expr, laws));
  };
  std::vector<FormulaWriter> writers;
  *ring->budget() = *effort.extra_budget();
  for (const Branch& branch : solver.solved) {
    const bool located = succeeds([&] {
      const FormulaWriter writer(branch, coordinates, present);
      formulas.equilibria.push_back(writer.location());
      writers.push_back(writer);
    });
    formulas.complete = formulas.complete && located;
  }
  *ring->budget() = *effort.extra_budget();
  for (std::size_t i = 0; i < writers.size(); ++i) {
    succeeds([&] { writers[i].add_behaviour(flow, formulas.equilibria[i]); });
  }
  std::erase_if(formulas.equilibria,
                [](const EquilibriumFormula& formula) { return formula.exists.outcome == Conditions::Outcome::never; });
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

Expr with_totals(const Expr& expr, const std::vector<Law>& laws) {
  return replace(expr, [&](const Expr& part) {
    return part.is(Role::total) ? std::optional(laws[part.index()].total) : std::nullopt;
  });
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
        std::ranges::count(formulas.fixed, parameter.symbol) == 0)
      formulas.zero.push_back(parameter.symbol);
  }
  if (formulas.zero.empty() || !divides_by_zero(formulas, *values)) return formulas;
  for (Expr& rate : rates) rate = with_zeros_put_in(rate, *values);
  Formulas particular = solve_in_symbols(model, std::move(rates), sinks, laws, values, effort);
  if (divides_by_zero(particular, *values)) return {};
  std::ranges::copy(formulas.zero, std::back_inserter(particular.fixed));
  return particular;
}

}  // namespace rxn
