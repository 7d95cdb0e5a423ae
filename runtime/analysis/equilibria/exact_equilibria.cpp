#include "runtime/analysis/equilibria/exact_equilibria.hpp"

#include <algorithm>

#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/algebra/exact_solver.hpp"
#include "runtime/analysis/algebra/relations.hpp"
#include "runtime/analysis/equilibria/interval_proofs.hpp"
#include "runtime/analysis/equilibria/polynomial_system.hpp"

namespace rxn {
namespace {

/// With the first coefficient 1 and the others as decimals, since the fractions that rounding makes mean nothing.
Expr in_decimals(const Expr& condition) {
  std::vector<Expr> terms;
  const Rational scale = std::ranges::find_if(condition.terms(), &Expr::varies)->value();
  for (const Expr& term : condition.terms())
    terms.push_back(Expr::from_double((term.value() / scale).to_double()) * term.without_coefficient());
  return sum(std::move(terms));
}

/// A point at the edge of its own piece may end a family in the next.
bool lies_on(const ExactPoint& point, const Family& family) {
  const auto sign = [&](const Expr& expr) { return evaluate_in(ExactArithmetic{point}, expr).sign(); };
  const auto test = [&] {
    return std::ranges::all_of(family.conditions, [&](const Expr& condition) { return sign(condition) == 0; }) &&
           std::ranges::all_of(family.region,
                               [&](const Expr& side) { return compare(side.function(), sign(side[0] - side[1])); });
  };
  return attempt_exact(test).value_or(false);
}

/// With each term on the side where it is positive. Without jumps, a family goes on to the edge of its piece.
Expr as_inequality(const Side& side, bool has_jumps) {
  std::vector<Expr> larger;
  std::vector<Expr> smaller;
  for (const Expr& term : side.value.terms())
    term.value().sign() > 0 ? larger.push_back(term) : smaller.push_back(-term);
  const Expr left = sum(std::move(larger));
  const Expr right = sum(std::move(smaller));
  const bool is_strict = side.comparison == Function::greater && has_jumps;
  if (left.is_constant()) return call(is_strict ? Function::less : Function::less_equal, {right, left});
  return call(is_strict ? Function::greater : Function::greater_equal, {left, right});
}

bool divides_by_zero_on(const Expr& expr, const std::vector<bool>& zero) {
  const bool divides = expr.is(Kind::power) && expr[1].is(Kind::number) && expr[1].value().sign() < 0;
  return (divides && at_zero(expr[0], zero).is_zero()) ||
         std::ranges::any_of(expr.operands(), [&](const Expr& part) { return divides_by_zero_on(part, zero); });
}

/// The active rates, without the species that are zero on all the faces.
std::vector<Expr> rates_on(const Dynamics& dynamics, const std::vector<Face>& faces) {
  std::vector<bool> zero;
  for (std::size_t i = 0; i < dynamics.rates.size(); ++i) {
    const auto lacks_it = [&](const Face& face) { return std::ranges::count(face, i) > 0; };
    zero.push_back(!faces.empty() && std::ranges::all_of(faces, lacks_it));
  }
  std::vector<Expr> rates;
  for (const std::size_t i : dynamics.coordinates.active) {
    // What is divided by must still be seen, as it may not be zero.
    const bool may_hide_pole = std::ranges::count(zero, true) == 0 || divides_by_zero_on(dynamics.rates[i], zero);
    rates.push_back(may_hide_pole ? dynamics.rates[i] : at_zero(dynamics.rates[i], zero));
  }
  return rates;
}

/// Zero exactly on the faces, as no amount is negative.
Expr equation_of(const std::vector<Face>& faces, const Model& model) {
  std::vector<Expr> totals;
  for (const Face& face : faces) {
    Expr& total = totals.emplace_back();
    for (const std::size_t i : face) total = total + model.species[i].symbol;
  }
  return product(std::move(totals));
}

/// A case for each smooth piece of the rates; nothing if one of them is not algebraic.
std::optional<std::vector<std::pair<Piece, Branch>>> polynomial_cases(const Dynamics& dynamics, std::vector<Expr> rates,
                                                                      const std::shared_ptr<Budget>& budget) {
  EquilibriumConditions conditions = conditions_on(dynamics.model, dynamics.coordinates.active);
  for (const Constraint& constraint : dynamics.sink_constraints) conditions.unknowns.push_back(constraint.pivot);
  for (const auto* list : {&dynamics.constraints, &dynamics.sink_constraints}) {
    for (const Constraint& constraint : *list)
      conditions.laws.push_back(with_constants_rounded(constraint.residual(dynamics.model)));
  }
  std::ranges::transform(rates, rates.begin(), with_constants_rounded);
  const auto pieces = smooth_pieces(std::move(rates), dynamics.state_space());
  if (!pieces) return std::nullopt;
  std::vector<std::pair<Piece, Branch>> cases;
  for (const Piece& piece : *pieces) {
    conditions.piece = piece;
    auto branch = as_polynomials(conditions, budget);
    if (!branch) return std::nullopt;
    cases.emplace_back(piece, std::move(*branch));
  }
  return cases;
}

void solve_piece(const Dynamics& dynamics, const Piece& piece, const Branch& branch, ExactEquilibria& solved) {
  const ExactSolutions solutions = solve_exactly(branch, branch.ring()->size() - 1);
  solved.is_resolved = solved.is_resolved && solutions.complete;
  std::ranges::copy(solutions.points, std::back_inserter(solved.points));
  for (const ExactFamily& exact : solutions.families) {
    Family& family = solved.families.emplace_back(
        Family{exact.dimension, {}, with_sinks(dynamics, approximate(dynamics.model, exact.example))});
    for (const Polynomial& condition : exact.conditions) family.conditions.push_back(to_expr(condition.primitive()));
    for (const Side& side : piece.region) {
      if (!to_fraction(branch.ring(), side.value).numerator().remainder(exact.conditions).is_constant() &&
          side.comparison != Function::equal)
        family.region.push_back(as_inequality(side, std::ranges::any_of(dynamics.rates, may_jump)));
    }
  }
}

}  // namespace

std::vector<double> approximate(const Model& model, const ExactPoint& point) {
  std::vector<double> state;
  for (std::size_t i = 0; i < model.species.size(); ++i) state.push_back(point[i].to_double());
  return state;
}

std::optional<ExactEquilibria> solve_equilibria(const Dynamics& dynamics, const std::vector<Face>& faces,
                                                const std::shared_ptr<Budget>& budget, const Effort& effort) {
  std::vector<Expr> rates = rates_on(dynamics, faces);
  ExactEquilibria solved;
  const auto is_irrational = [](const Expr& expr) { return with_constants_rounded(expr) != expr; };
  solved.is_rounded = dynamics.has_rounded_laws || std::ranges::any_of(rates, is_irrational) ||
                      std::ranges::any_of(dynamics.constraints, is_irrational, &Constraint::total);
  if (!faces.empty()) rates.insert(rates.begin(), equation_of(faces, dynamics.model));
  const auto cases = polynomial_cases(dynamics, std::move(rates), budget);
  if (!cases) return std::nullopt;
  for (const auto& [piece, branch] : *cases) solve_piece(dynamics, piece, branch, solved);
  budget->renew(effort.proof_units());
  for (Family& family : solved.families) {
    if (cases->size() > 1)
      std::erase_if(solved.points, [&](const ExactPoint& point) { return lies_on(point, family); });
    if (solved.is_rounded) std::ranges::transform(family.conditions, family.conditions.begin(), in_decimals);
  }
  return solved;
}

}  // namespace rxn
