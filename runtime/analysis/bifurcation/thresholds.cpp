#include "runtime/analysis/bifurcation/thresholds.hpp"

#include <cmath>

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/simplify/inverses.hpp"

namespace rxn {
namespace {

/// A special point's state is located to about seven digits.
constexpr double as_good_as_zero = 1e-5;

/// The value of a sum, as a share of the size of its terms.
double relative_value(const Expr& expr, const Bindings& at) {
  double total = 0, size = 0;
  for (const Expr& term : expr.terms()) {
    const double value = evaluate(term, at);
    total += value;
    size += std::abs(value);
  }
  return size == 0 ? 0 : total / size;
}

/// The model's equations, with the varied quantity written out wherever another value depends on it.
struct SymbolicFamily {
  SymbolicFamily(Model source, const Values& source_values, const Expr& varied, const Effort& effort)
      : model(std::move(source)), values(source_values), parameter(varied) {
    if (varied.is(Role::species)) {
      parameter = model.add(Role::parameter, varied.name());
      model.quantity(parameter).value = values.exact_start[varied.index()];
      model.quantity(varied).value = parameter;
      values.exact_parameters.push_back(values.exact_start[varied.index()]);
      values.parameters.push_back(values.start[varied.index()]);
    }
    ExprMap<Expr> written;
    for (const Expr& symbol : definition_order(model)) {
      const Expr value = substitute(model.quantity(symbol).value.value_or(0), written);
      if (symbol.is(Role::species) || (symbol.is(Role::parameter) && contains(value, parameter)))
        written.emplace(symbol, value);
    }
    std::erase_if(written, [](const auto& entry) { return entry.first.is(Role::species); });
    System system = derive_system(model);
    for (Expr& rate : system.rates) rate = substitute(rate, written);
    sinks = find_sinks(system);
    laws = find_laws(model, system.rates, sinks, effort);
    for (Law& law : laws) law.symbol = law.total = substitute(law.total, written);
    rates = with_totals_named(std::move(system.rates), laws);
  }

  Model model;
  Values values;
  Expr parameter;
  std::vector<Expr> rates;
  std::vector<bool> sinks;
  std::vector<Law> laws;
};

class ThresholdFinder {
 public:
  ThresholdFinder(const SymbolicFamily& family, const std::vector<Expr>& rates, const SpecialPoint& point,
                  const Effort& effort)
      : family_(family),
        point_(point),
        state_(point.state),
        values_(values_at(family, point.value)),
        assumptions_(family.model, family.laws, &values_),
        simplify_(assumptions_, effort.extra_budget()),
        coordinates_(family.model, family.sinks, family.laws),
        rates_(rates) {
    for (const std::size_t i : coordinates_.active) {
      const Expr& species = family.model.species[i].symbol;
      state_[i] == 0 ? void(zeros_.emplace(species, 0)) : unknowns_.push_back(species);
    }
  }

  std::optional<Expr> find() {
    std::vector<Expr> equations;
    for (const std::size_t i : coordinates_.independent) equations.push_back(substitute(rates_[i], zeros_));
    for (const Law& law : family_.laws) {
      if (!law.has_sink) equations.push_back(substitute(law.combination - law.total, zeros_));
    }
    // Where a branch ends at an amount's zero, that zero is the condition.
    if (point_.is_crossing()) equations.push_back(test_function());
    std::erase(equations, Expr(0));
    for (Expr& equation : equations) equation = vanishing_factor(simplify_(equation));
    unknowns_.push_back(family_.parameter);
    const RingPointer ring = simplify_.ring_for(equations, unknowns_);
    const auto hides_unknown = [&](const Expr& atom) { return !atom.is(Kind::symbol) && atom.has(Role::species); };
    const bool is_rational = std::ranges::none_of(ring->atoms(), hides_unknown);
    const Expr polynomial = is_rational ? eliminated(equations, ring) : 0;
    constexpr std::size_t longest_condition = 40;
    if (const Expr zero = simplify_(polynomial);
        zero.is(Kind::sum) && reading_length(zero) <= longest_condition && symbols(zero, Role::parameter).size() > 1)
      condition = zero;
    const SymbolicSolutions solutions = is_rational ? solve_by_inverses({polynomial}, {family_.parameter}, simplify_)
                                                    : solve_by_inverses(equations, unknowns_, simplify_);
    unknowns_.pop_back();
    for (const SymbolicSolution& solution : solutions.found) {
      const Expr& formula = solution.values.at(family_.parameter);
      constexpr std::size_t longest = 90;
      constexpr double same_value = 1e-6, at_zero = 1e-9;
      const double gap = std::abs(assumptions_.present(formula) - point_.value);
      const bool fits =
          gap <= same_value * std::abs(point_.value) || (gap < at_zero && std::abs(point_.value) < at_zero);
      if (fits && reading_length(formula) <= longest && holds_nearby(formula, equations)) return formula;
    }
    return std::nullopt;
  }

  /// What `find` found to be zero at the point, which serves where it cannot be solved for the parameter.
  std::optional<Expr> condition;

 private:
  static Values values_at(const SymbolicFamily& family, double value) {
    Values values = family.values;
    values.parameters[family.parameter.index()] = value;
    values.exact_parameters[family.parameter.index()] = Expr::from_double(value);
    return values;
  }

  [[nodiscard]] double smallness(const Expr& expr) const {
    const double share = std::abs(relative_value(expand(expr), {values_.parameters, state_}));
    return std::isnan(share) ? 1 : share;
  }

  /// Of those that are zero at the point, the shortest.
  [[nodiscard]] Expr vanishing_factor(const Expr& product) const {
    std::optional<Expr> best;
    for (const Expr& factor : product.factors()) {
      if (factor.exponent().value().sign() < 0) continue;
      const Expr& base = factor.base();
      const bool is_zero = smallness(base.is(Function::log) ? base[0] - 1 : base) < as_good_as_zero;
      if (is_zero && (!best || base.size() < best->size())) best = base;
    }
    if (!best && !product.is_zero()) throw std::domain_error("no factor is zero there");
    return best.value_or(0);
  }

  /// The determinant of the block that has the critical eigenvalue; at a Hopf point, its last Hurwitz term.
  [[nodiscard]] Expr test_function() const {
    const Matrix<Expr> jacobian = map_entries(coordinates_.jacobian(family_.model, rates_),
                                              [&](const Expr& entry) { return simplify_(substitute(entry, zeros_)); });
    for (const Matrix<Expr>& block : diagonal_blocks(jacobian)) {
      const bool is_hopf = point_.kind == SpecialPoint::Kind::hopf;
      if (is_hopf && (block.size() < 2 || block.size() > highest_hurwitz_degree)) continue;
      std::vector<Expr> entries;
      for (const auto& row : block) entries.insert(entries.end(), row.begin(), row.end());
      const RingPointer ring = simplify_.ring_for(entries);
      const auto slopes = map_entries(block, [&](const Expr& entry) { return to_fraction(ring, entry); });
      const auto number = [&](const Rational& value) { return Fraction(Polynomial(ring, value)); };
      const Fraction test =
          is_hopf ? hurwitz_terms(characteristic_polynomial(slopes, number)).back() : determinant(slopes);
      std::optional<Expr> factor;
      succeeds([&] { factor = vanishing_factor(in_factors(test.numerator())); });
      if (factor && !factor->is_zero()) return *factor;
    }
    throw std::domain_error("no block is critical there");
  }

  static Expr in_factors(const Polynomial& polynomial) {
    return factored(polynomial, [](const Expr&) { return 1.0; }, to_expr);
  }

  /// By resultants, each time with the equation of lowest degree.
  [[nodiscard]] Expr eliminated(const std::vector<Expr>& equations, const RingPointer& ring) const {
    std::vector<Polynomial> left;
    for (const Expr& equation : equations) left.push_back(to_fraction(ring, equation).numerator());
    while (true) {
      std::erase_if(left, [](const Polynomial& each) { return each.is_zero(); });
      std::optional<std::tuple<long, std::size_t, std::size_t, std::size_t>> best;
      for (std::size_t k = 0; k < left.size(); ++k) {
        for (std::size_t x = 0; x + 1 < unknowns_.size(); ++x) {
          const std::tuple choice(left[k].degree(x), left[k].size(), k, x);
          if (left[k].has(x) && (!best || choice < *best)) best = choice;
        }
      }
      if (!best) break;
      const auto [degree, size, k, x] = *best;
      const Polynomial pivot = left[k];
      left.erase(left.begin() + static_cast<std::ptrdiff_t>(k));
      for (Polynomial& other : left) {
        if (!other.has(x)) continue;
        const Polynomial resultant =
            degree == 1 ? substitute_and_clear(other, x, {-pivot.coefficient_of(x, 0), pivot.coefficient_of(x, 1)})
                        : pivot.resultant(other, x);
        other = to_fraction(ring, vanishing_factor(in_factors(resultant))).numerator();
      }
    }
    // With more than one condition left, the point is there only for special values of the others.
    if (left.empty() || std::ranges::count(left, left[0].primitive(), &Polynomial::primitive) != std::ssize(left))
      throw std::domain_error("not one condition");
    return to_expr(left[0]);
  }

  /// Moves every other parameter a little, and seeks the state by Gauss and Newton's method. There is one equation too
  /// many for that, unless the formula is right.
  [[nodiscard]] bool holds_nearby(const Expr& formula, std::vector<Expr> equations) const {
    constexpr double nudge = 1e-4, solved = 1e-10, damping = 1e-13;
    constexpr int most_steps = 30;
    std::vector<double> parameters = values_.parameters, state = state_;
    for (std::size_t i = 0; i < parameters.size(); ++i)
      parameters[i] *= 1 + nudge * std::sin(1.0 + 2.3 * static_cast<double>(i));
    parameters[family_.parameter.index()] = evaluate(formula, {parameters});
    for (Expr& equation : equations) equation = expand(equation.is(Function::log) ? equation[0] - 1 : equation);
    const std::size_t n = unknowns_.size();
    for (int step = 0; step < most_steps; ++step) {
      Matrix<double> normal(n, std::vector<double>(n));
      std::vector<double> right(n), row(n);
      bool is_solved = true;
      for (const Expr& equation : equations) {
        double size = std::numeric_limits<double>::min();
        for (const Expr& term : equation.terms()) size += std::abs(evaluate(term, {parameters, state}));
        const double residual = evaluate(equation, {parameters, state}) / size;
        is_solved = is_solved && std::abs(residual) < solved;
        for (std::size_t j = 0; j < n; ++j)
          row[j] = evaluate(derivative(equation, unknowns_[j]) * unknowns_[j], {parameters, state}) / size;
        for (std::size_t j = 0; j < n; ++j) {
          right[j] -= row[j] * residual;
          for (std::size_t k = 0; k < n; ++k) normal[j][k] += row[j] * row[k] + (j == k ? damping : 0);
        }
      }
      const auto change = is_solved || n == 0 ? std::nullopt : dense::solve(normal, right);
      if (!change) return is_solved;
      for (std::size_t j = 0; j < n; ++j) state[unknowns_[j].index()] *= 1 + (*change)[j];
    }
    return false;
  }

  const SymbolicFamily& family_;
  const SpecialPoint& point_;
  const std::vector<double>& state_;
  Values values_;
  Assumptions assumptions_;
  Simplifier simplify_;
  Coordinates coordinates_;
  const std::vector<Expr>& rates_;
  ExprMap<Expr> zeros_;
  std::vector<Expr> unknowns_;
};

}  // namespace

void add_thresholds(Bifurcation& diagram, const Model& model, const Values& values, const Effort& effort) {
  if (diagram.points.empty() || static_cast<double>(diagram.species.size()) > effort.most_species_in_symbols()) return;
  const SymbolicFamily family(model, values, diagram.parameter, effort);
  if (std::ranges::any_of(family.rates, &Expr::is_piecewise)) return;
  std::vector<Expr> with_numbers = family.rates;
  const std::vector<Expr> fixed = fix_exponents(with_numbers, family.values);
  constexpr std::size_t most_points = 12;
  for (SpecialPoint& point : std::span(diagram.points).first(std::min(diagram.points.size(), most_points))) {
    if (point.kind > SpecialPoint::Kind::zero_amount) continue;
    SpecialPoint located = point;
    constexpr double rounding = 1e-10;
    if (std::abs(point.value) < rounding * diagram.range.width()) located.value = 0;
    for (const std::size_t i : diagram.species) located.state[i] = diagram.is_zero_at(point, i) ? 0 : point.state[i];
    const auto has_found = [&](const std::vector<Expr>& rates) {
      ThresholdFinder finder(family, rates, located, effort);
      succeeds([&] { point.formula = finder.find(); });
      if (!point.formula) point.condition = finder.condition;
      return point.formula || point.condition;
    };
    if (has_found(family.rates) || fixed.empty() || std::ranges::count(fixed, family.parameter) > 0) continue;
    for (const Expr& exponent : has_found(with_numbers) ? fixed : std::vector<Expr>())
      point.fixed.emplace_back(exponent, values.at_start(exponent));
  }
}

}  // namespace rxn
