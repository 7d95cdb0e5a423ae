#include "runtime/analysis/bifurcation/critical_values.hpp"

#include <algorithm>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/matrices.hpp"
#include "runtime/analysis/algebra/real_solutions.hpp"
#include "runtime/analysis/algebra/relations.hpp"
#include "runtime/analysis/equilibria/interval_proofs.hpp"
#include "runtime/analysis/equilibria/polynomial_system.hpp"

namespace rxn {
namespace {

using Obstacle = Bifurcation::Obstacle;

std::optional<std::size_t> main_variable(const Branch& branch, const Polynomial& polynomial) {
  const auto& unknowns = branch.unknowns();
  const auto last = std::find_if(unknowns.rbegin(), unknowns.rend(), [&](std::size_t v) { return polynomial.has(v); });
  return last == unknowns.rend() ? std::nullopt : std::optional(*last);
}

/// Gathers cases in which no two equations have the same main variable.
void triangulate(const Branch& branch, std::vector<Branch>& cases) {
  const Branch::Visitor go_on = [&](const Branch& next) { triangulate(next, cases); };
  if (const auto pivot = branch.best_pivot()) return branch.eliminate(*pivot, go_on);
  for (auto variable = branch.unknowns().rbegin(); variable != branch.unknowns().rend(); ++variable) {
    std::vector<Polynomial> rivals = branch.equations();
    std::erase_if(rivals, [&](const Polynomial& equation) { return main_variable(branch, equation) != *variable; });
    std::ranges::stable_sort(rivals, {}, [&](const Polynomial& equation) { return equation.degree(*variable); });
    if (rivals.size() > 1) return branch.reduce(rivals[1], rivals[0], *variable, go_on);
  }
  cases.push_back(branch);
}

/// A triangular case with finitely many solutions, each a function of the parameter.
class Curves {
 public:
  Curves(const Branch& branch, std::vector<Polynomial>& walls)
      : branch_(branch), ring_(branch.ring()), solution_(branch.solution()), tower_(branch.equations()), walls_(walls) {
    std::ranges::sort(tower_, std::greater(), [&](const Polynomial& equation) { return main_of(equation); });
  }

  /// Where solutions meet, run off, or pass a bound on their sign.
  void add_walls_of_number(const std::vector<Expr>& further_amounts) {
    for (const Polynomial& equation : tower_) {
      const std::size_t variable = main_of(equation);
      add_extreme_coefficients(Polynomial::variable(ring_, variable), branch_.signs()[variable] != Sign::unknown);
      if (!add_zeros(equation.derivative(variable))) throw std::domain_error("a multiple solution");
    }
    for (const Polynomial& polynomial : branch_.nonzero()) add_zeros(polynomial);
    for (const Branch::Solved& solved : solution_) {
      add_zeros(solved.value.denominator());
      if (branch_.signs()[solved.variable] != Sign::unknown) add_zeros(solved.value.numerator());
    }
    for (const Expr& amount : further_amounts) add_zeros_and_poles(on_curves(to_fraction(ring_, amount)));
  }

  /// Where an eigenvalue is zero, or two are ±iω. False if that holds all along and so hides other crossings.
  bool add_walls_of_stability(const Matrix<Expr>& jacobian) {
    bool is_covered = !lies_on_a_switch();
    const auto entry_on_curves = [&](const Expr& entry) { return on_curves(to_fraction(ring_, entry)); };
    for (const Matrix<Fraction>& block : diagonal_blocks(map_entries(jacobian, entry_on_curves))) {
      const std::vector<Fraction> coefficients =
          characteristic_polynomial(block, [&](const Rational& value) { return Fraction(Polynomial(ring_, value)); });
      add_zeros_and_poles(coefficients[0]);
      if (block.size() > 1 && !add_zeros(hurwitz_determinant(coefficients)) && block.size() > 2) is_covered = false;
    }
    return is_covered;
  }

 private:
  [[nodiscard]] std::size_t main_of(const Polynomial& equation) const {
    return main_variable(branch_, equation).value_or(0);
  }
  [[nodiscard]] std::size_t spare() const { return ring_->size() - 1; }

  [[nodiscard]] bool lies_on_a_switch() const {
    return std::ranges::any_of(solution_, [&](const Branch::Solved& solved) {
      return ring_->atoms()[solved.variable].is(Role::local) && solved.value.is_zero();
    });
  }

  [[nodiscard]] Fraction on_curves(Fraction value) const {
    for (const bool zeros : {true, false}) {
      for (const Branch::Solved& solved : solution_) {
        if (solved.value.is_zero() == zeros) value = value.substitute(solved.variable, solved.value);
      }
    }
    return value;
  }

  /// Zero exactly where two roots add up to zero, which is where the even and odd parts share a root in λ².
  [[nodiscard]] Polynomial hurwitz_determinant(const std::vector<Fraction>& coefficients) const {
    if (coefficients.size() == 3) return coefficients[1].numerator();
    if (coefficients.size() == 4) return (coefficients[2] * coefficients[1] - coefficients[0]).numerator();
    std::vector<Fraction> parts(2, Polynomial(ring_, 0));
    for (std::size_t k = 0; k < coefficients.size(); ++k)
      parts[k % 2] =
          parts[k % 2] + coefficients[k] * Polynomial::variable(ring_, spare()).pow(static_cast<long>(k / 2));
    return parts[0].numerator().resultant(parts[1].numerator(), spare());
  }

  /// A multiple of the product of the polynomial's values at all the solutions.
  [[nodiscard]] Polynomial norm(Polynomial polynomial) const {
    for (const Polynomial& equation : tower_) {
      if (polynomial.has(main_of(equation))) polynomial = equation.resultant(polynomial, main_of(equation));
    }
    return polynomial;
  }

  /// The values at the solutions are the roots of one polynomial. Its highest coefficient vanishes where one of them is
  /// infinite, and its lowest where one more is zero.
  void add_extreme_coefficients(const Polynomial& polynomial, bool with_lowest) {
    const Polynomial values = norm(Polynomial::variable(ring_, spare()) - polynomial);
    if (values.is_zero()) throw std::domain_error("an equation vanishes on the others");
    walls_.push_back(values.coefficient_of(spare(), values.degree(spare())));
    long lowest = 0;
    while (values.coefficient_of(spare(), lowest).is_zero()) ++lowest;
    if (with_lowest) walls_.push_back(values.coefficient_of(spare(), lowest));
  }

  /// False if it is zero all along some curve.
  bool add_zeros(const Polynomial& polynomial) {
    if (polynomial.is_zero()) return false;
    if (is_strict(evident_sign(polynomial, branch_.signs()))) return true;
    const Polynomial product = norm(polynomial);
    if (!product.is_zero()) walls_.push_back(product);
    // One irreducible equation has no part on which it could be otherwise.
    if (product.is_zero() && tower_.size() > 1) add_extreme_coefficients(polynomial, true);
    return !product.is_zero();
  }

  void add_zeros_and_poles(const Fraction& value) {
    add_zeros(value.numerator());
    if (branch_.count_unknowns(value.denominator()) == 0) add_zeros(value.denominator());
  }

  const Branch& branch_;
  const RingPointer& ring_;
  std::vector<Branch::Solved> solution_;
  /// By descending main variable.
  std::vector<Polynomial> tower_;
  std::vector<Polynomial>& walls_;
};

class CriticalSearch {
 public:
  CriticalSearch(const OneParameter& problem, Interval range, const Effort& effort)
      : problem_(problem), range_(range), units_(2 * effort.proof_units()), budget_(std::make_shared<Budget>(units_)) {}

  CriticalValues run() {
    if (attempt([&] { find_cases(); }) && attempt([&] { cut_by_number(); })) {
      result_.fixes_number = true;
      budget_->renew(units_);
      result_.fixes_stability = attempt([&] { cut_by_stability(); });
    }
    if (result_.fixes_number) result_.values.assign(found_.begin(), found_.end());
    // Roots of different polynomials may be one number.
    const auto are_same = [](double a, double b) { return std::abs(a - b) <= 1e-14 * std::abs(a); };
    result_.values.erase(std::ranges::unique(result_.values, are_same).begin(), result_.values.end());
    return result_;
  }

 private:
  struct Case {
    Branch branch;
    std::size_t piece;
  };

  template <class Work>
  bool attempt(Work work) {
    try {
      work();
    } catch (const OverBudget&) {
      result_.obstacle = Obstacle::over_budget;
    } catch (const std::domain_error&) {
      result_.obstacle = Obstacle::degenerate;
    }
    return result_.obstacle == Obstacle::none;
  }

  [[nodiscard]] Expr prepared(const Expr& expr) const { return problem_.as_unknown(with_constants_rounded(expr)); }

  void find_cases() {
    EquilibriumConditions conditions = conditions_on(problem_.model, problem_.coordinates.active);
    Box space;
    for (const Sign sign : conditions.signs)
      space.push_back(sign == Sign::unknown ? Interval::whole() : Interval::non_negative());
    space.push_back(range_);
    conditions.variables.push_back(prepared(problem_.model.parameters[0].symbol));
    conditions.signs.push_back(range_.low >= 0 ? Sign::positive : (range_.high <= 0 ? Sign::negative : Sign::unknown));
    for (const Law& law : problem_.laws) {
      if (!law.has_sink) conditions.laws.push_back(prepared(law.combination - law.total));
    }
    std::vector<Expr> rates;
    for (std::size_t i = 0; i < problem_.sinks.size(); ++i)
      rates.push_back(problem_.sinks[i] ? 0 : prepared(problem_.system.rates[i]));
    pieces_ = smooth_pieces(std::move(rates), space).value_or(std::vector<Piece>());
    if (pieces_.empty()) result_.obstacle = Obstacle::not_algebraic;
    for (std::size_t k = 0; k < pieces_.size(); ++k) {
      conditions.piece = pieces_[k];
      const auto whole = as_polynomials(conditions, budget_, &walls_);
      if (!whole) return void(result_.obstacle = Obstacle::not_algebraic);
      std::vector<Branch> triangular;
      whole->split([&](const Branch& branch) { triangulate(branch, triangular); });
      for (Branch& branch : triangular) {
        // A family is not counted. But one with an equation left may have isolated real points.
        const std::size_t equations = branch.equations().size();
        if (equations > 0 && equations < branch.unknowns().size()) result_.obstacle = Obstacle::degenerate;
        if (equations == branch.unknowns().size()) cases_.push_back({std::move(branch), k});
      }
      take_roots();
    }
  }

  /// The ring must have every atom, as it does unless a constant or a function cancelled in the rates.
  static const Expr& within(const Branch& branch, const Expr& expr) {
    if (atoms_of({&expr, 1}, branch.ring()->atoms()).size() > branch.ring()->size())
      throw std::domain_error("not a ratio of polynomials");
    return expr;
  }

  void cut_by_number() {
    for (const auto& [branch, piece] : cases_) {
      std::vector<Expr> sinks;
      for (const auto& [species, value] : problem_.fixed_sinks) sinks.push_back(within(branch, prepared(value)));
      Curves(branch, walls_).add_walls_of_number(sinks);
      take_roots();
    }
  }

  void cut_by_stability() {
    for (const auto& [branch, piece] : cases_) {
      const auto entry_of = [&, &own = branch](const Expr& entry) { return within(own, prepared(entry)); };
      const Expr& parameter = problem_.model.parameters[0].symbol;
      std::vector<Expr> rates = pieces_[piece].rates;
      for (Expr& rate : rates) rate = substitute(rate, problem_.as_unknown(parameter), parameter);
      const Matrix<Expr> jacobian = problem_.coordinates.jacobian(problem_.model, rates);
      if (!Curves(branch, walls_).add_walls_of_stability(map_entries(jacobian, entry_of)))
        result_.obstacle = Obstacle::degenerate;
      take_roots();
    }
  }

  void take_roots() {
    const std::size_t parameter = problem_.model.species.size();
    for (const Polynomial& wall : std::exchange(walls_, {})) {
      const Expr key = to_expr(wall.primitive());
      if (wall.is_constant() || !seen_.emplace(key, true).second) continue;
      for (const Algebraic& root : real_roots(wall, parameter)) {
        if (const double value = root.to_double(); range_.low < value && value < range_.high) found_.insert(value);
      }
    }
  }

  const OneParameter& problem_;
  Interval range_;
  double units_;
  std::shared_ptr<Budget> budget_;
  std::vector<Piece> pieces_;
  std::vector<Case> cases_;
  /// Polynomials in the parameter whose roots are still to be taken.
  std::vector<Polynomial> walls_;
  ExprMap<bool> seen_;
  std::set<double> found_;
  CriticalValues result_;
};

}  // namespace

CriticalValues critical_values(const OneParameter& problem, Interval range, const Effort& effort) {
  return CriticalSearch(problem, range, effort).run();
}

}  // namespace rxn
