#include "runtime/analysis/algebra/exact_solver.hpp"

#include <algorithm>

#include "runtime/analysis/algebra/cells.hpp"
#include "runtime/analysis/algebra/groebner.hpp"
#include "runtime/analysis/algebra/real_solutions.hpp"

namespace rxn {
namespace {

Polynomial as_condition(const Branch::Solved& solved) {
  return (Fraction(Polynomial::variable(solved.value.ring(), solved.variable)) - solved.value).numerator();
}

bool is_empty(const std::vector<Polynomial>& basis) { return !basis.empty() && basis.front().is_constant(); }

/// Adds the values of what was solved for. False if the point breaks one of the branch's conditions.
bool complete_point(const Branch& branch, ExactPoint& point) {
  const auto has_its_sign = [&](std::size_t variable) {
    return branch.signs()[variable] == Sign::unknown || point[variable].sign() >= 0;
  };
  if (!std::ranges::all_of(branch.unknowns(), has_its_sign)) return false;
  if (std::ranges::any_of(branch.nonzero(),
                          [&](const Polynomial& polynomial) { return sign_at(polynomial, point) == 0; }))
    return false;
  for (auto solved = branch.solved().rbegin(); solved != branch.solved().rend(); ++solved) {
    point[solved->variable] =
        value_at(solved->value.numerator(), point) * value_at(solved->value.denominator(), point).inverse();
    if (!has_its_sign(solved->variable)) return false;
  }
  return true;
}

class Solver {
 public:
  explicit Solver(std::size_t spare) : spare_(spare) {}

  ExactSolutions run(const Branch& branch) {
    branch.split(visitor_);
    std::ranges::stable_sort(families_, std::greater(), [](const Found& found) { return found.family.dimension; });
    std::vector<const Found*> kept;
    for (const Found& found : families_) {
      if (std::ranges::any_of(kept, [&](const Found* larger) { return lies_in(found, *larger); })) continue;
      kept.push_back(&found);
      result_.families.push_back(found.family);
      std::erase_if(result_.points, [&](const ExactPoint& point) {
        return std::ranges::all_of(found.equations,
                                   [&](const Polynomial& equation) { return sign_at(equation, point) == 0; });
      });
    }
    return std::move(result_);
  }

 private:
  struct Found {
    ExactFamily family;
    /// All that is zero on it, the laws too.
    std::vector<Polynomial> equations;
    std::vector<Branch::Solved> solution;
    std::vector<Polynomial> basis;
  };

  static bool lies_in(const Found& inner, const Found& outer) {
    if (inner.family.dimension == outer.family.dimension && inner.equations == outer.equations) return false;
    return std::ranges::all_of(outer.equations, [&](Polynomial equation) {
      for (const Branch::Solved& solved : inner.solution)
        equation = substitute_and_clear(equation, solved.variable, solved.value);
      return equation.remainder(inner.basis).is_zero();
    });
  }

  void solve(const Branch& branch) {
    const auto pivot = branch.best_pivot();
    const std::vector<Polynomial> equations = branch.equations();
    if (pivot && pivot->coefficient == Branch::Pivot::Coefficient::fixed) {
      // Putting a curve into a square would only raise the degrees that the Gröbner basis has to work through.
      const auto stays_low = [&](const Polynomial& equation) { return equation.degree(pivot->variable) <= 1; };
      const auto is_linear = [&](const Polynomial& equation) { return equation.total_degree() == 1; };
      if (std::ranges::any_of(equations, is_linear) || std::ranges::all_of(equations, stays_low))
        return branch.eliminate(*pivot, visitor_);
    }
    const std::vector<Polynomial> basis = groebner_basis(equations);
    if (is_empty(basis) || add_points_if_finite(branch, basis, branch.unknowns())) return;
    if (pivot) return branch.eliminate(*pivot, visitor_);
    for (const Polynomial& element : basis) {
      const auto factors = element.factor().factors;
      const bool is_new_and_linear = element.total_degree() == 1;
      if (factors.size() == 1 && factors[0].second == 1 && !is_new_and_linear) continue;
      Branch narrower = branch;
      narrower.require_zero(element);
      return narrower.split(visitor_);
    }
    if (!basis.empty() && !branch.nonzero().empty() && add_points_apart_from_excluded(branch, basis)) return;
    add_families(branch, basis);
  }

  bool add_points_if_finite(const Branch& branch, const std::vector<Polynomial>& basis,
                            const std::vector<std::size_t>& variables) {
    if (!is_empty(basis) && !free_variables(basis, variables).empty()) return false;
    for (ExactPoint& point : real_solutions(branch.ring(), basis, variables)) {
      if (complete_point(branch, point)) result_.points.push_back(std::move(point));
    }
    return true;
  }

  /// Clearing denominators can add whole curves on which they vanish. z·(their product) = 1 takes those away.
  bool add_points_apart_from_excluded(const Branch& branch, std::vector<Polynomial> equations) {
    Polynomial excluded = Polynomial::variable(branch.ring(), spare_);
    for (const Polynomial& factor : branch.nonzero()) excluded = excluded * factor;
    equations.push_back(excluded - Polynomial(branch.ring(), 1));
    std::vector<std::size_t> variables = branch.unknowns();
    variables.push_back(spare_);
    return add_points_if_finite(branch, groebner_basis(equations), variables);
  }

  /// The numerators of the amounts that are not zero all over the branch.
  static std::vector<Polynomial> bounds_of(const Branch& branch, const std::vector<Branch::Solved>& solution,
                                           const std::vector<Polynomial>& basis) {
    std::vector<Polynomial> bounds;
    for (const std::size_t variable : branch.unknowns()) {
      if (branch.signs()[variable] != Sign::unknown) bounds.push_back(Polynomial::variable(branch.ring(), variable));
    }
    for (const Branch::Solved& solved : solution) {
      if (branch.signs()[solved.variable] != Sign::unknown) bounds.push_back(solved.value.numerator());
    }
    std::erase_if(bounds,
                  [&](const Polynomial& bound) { return bound.is_constant() || bound.remainder(basis).is_zero(); });
    return bounds;
  }

  /// The branch has infinitely many complex solutions. They hold a real family exactly when there is a real solution
  /// over some open cell of the free variables; otherwise the real ones lie where a bound or the slope is zero.
  void add_families(const Branch& branch, const std::vector<Polynomial>& basis) {
    const std::vector<std::size_t> free = free_variables(basis, branch.unknowns());
    std::vector<std::size_t> bound = branch.unknowns();
    std::erase_if(bound, [&](std::size_t variable) { return std::ranges::count(free, variable) > 0; });
    const bool is_product = std::ranges::none_of(basis, [&](const Polynomial& equation) {
      return std::ranges::any_of(free, [&](std::size_t variable) { return equation.has(variable); });
    });
    if (basis.size() > 1 && !is_product) result_.complete = false;

    const std::vector<Branch::Solved> solution = branch.solution();
    std::vector<Polynomial> edges = bounds_of(branch, solution, basis);
    std::vector<Polynomial> walls = edges;
    for (const auto* list : {&basis, &branch.nonzero()}) walls.insert(walls.end(), list->begin(), list->end());
    for (const std::size_t variable : bound) walls = project(walls, variable);
    for (const auto& sample : sample_open_cells(branch.ring(), walls, free)) {
      std::vector<ExactPoint> examples = points_over(branch, basis, sample, free, bound);
      if (examples.empty()) continue;
      if (!is_product) examples.resize(1);
      for (ExactPoint& example : examples) add_family(branch, basis, solution, free.size(), std::move(example));
      return;
    }
    if (basis.size() == 1 && !is_product) edges.insert(edges.begin(), basis[0].derivative(bound[0]));
    Branch rest = branch;
    for (const Polynomial& edge : edges) {
      Branch on_edge = rest;
      on_edge.require_zero(edge);
      on_edge.split(visitor_);
      rest.require_nonzero(edge);
    }
  }

  std::vector<ExactPoint> points_over(const Branch& branch, std::vector<Polynomial> equations,
                                      const std::vector<Rational>& sample, const std::vector<std::size_t>& free,
                                      const std::vector<std::size_t>& bound) {
    std::vector<ExactPoint> points;
    for (const std::size_t variable : free) {
      if (branch.signs()[variable] != Sign::unknown && sample[variable].sign() < 0) return points;
      for (Polynomial& equation : equations)
        equation = substitute_and_clear(equation, variable, Polynomial(branch.ring(), sample[variable]));
    }
    const std::vector<Polynomial> basis = groebner_basis(equations);
    if (!is_empty(basis) && !free_variables(basis, bound).empty()) {
      result_.complete = false;
      return points;
    }
    for (ExactPoint& point : real_solutions(branch.ring(), basis, bound)) {
      for (const std::size_t variable : free) point[variable] = sample[variable];
      if (complete_point(branch, point)) points.push_back(std::move(point));
    }
    return points;
  }

  void add_family(const Branch& branch, const std::vector<Polynomial>& basis,
                  const std::vector<Branch::Solved>& solution, std::size_t dimension, ExactPoint example) {
    Found found{{dimension, {}, std::move(example)}, basis, solution, basis};
    std::ranges::transform(solution, std::back_inserter(found.equations), as_condition);
    std::ranges::transform(branch.solution(false), std::back_inserter(found.family.conditions), as_condition);
    std::ranges::copy(basis, std::back_inserter(found.family.conditions));
    families_.push_back(std::move(found));
  }

  std::size_t spare_;
  Branch::Visitor visitor_ = [this](const Branch& branch) { solve(branch); };
  ExactSolutions result_;
  std::vector<Found> families_;
};

}  // namespace

ExactSolutions solve_exactly(const Branch& branch, std::size_t spare) { return Solver(spare).run(branch); }

}  // namespace rxn
