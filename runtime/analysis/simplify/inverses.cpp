#include "runtime/analysis/simplify/inverses.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// One value of one unknown.
struct Isolated {
  Expr unknown, value;
  std::vector<Expr> needs{};
};
/// Nothing if the unknown cannot be isolated.
using Choices = std::optional<std::vector<Isolated>>;

Choices either(Choices a, const Choices& b) {
  if (!a || !b) return std::nullopt;
  std::ranges::copy(*b, std::back_inserter(*a));
  return a;
}

class Isolator {
 public:
  Isolator(Expr unknown, const Simplifier& simplify) : x_(std::move(unknown)), simplify_(simplify) {}

  Choices zeros_of(const Expr& expr, int depth = 0) const {
    constexpr int deepest = 3;
    const auto parts = collected_in(expr, x_);
    if (depth > deepest) return std::nullopt;
    if (parts.size() == 1) {
      Choices all{std::in_place};
      for (const Expr& factor : parts[0].first.factors()) {
        if (factor.exponent().value().sign() > 0) all = either(all, invert(factor.base(), 0, depth));
      }
      return all;
    }
    if (parts.size() == 2) {
      const bool is_first =
          parts[1].first.is_one() || (!parts[0].first.is_one() && is_higher(parts[0].first, parts[1].first));
      const auto& [above, below] = is_first ? std::tie(parts[0], parts[1]) : std::tie(parts[1], parts[0]);
      return invert(simplify_(above.first / below.first), simplify_(-below.second / above.second), depth);
    }
    std::array<Expr, 3> coefficients;
    for (const auto& [part, coefficient] : parts) {
      const long degree = part.is_one() ? 0 : (part.base() == x_ ? part.exponent().integer().value_or(-1) : -1);
      if (degree < 0 || degree > 2) return std::nullopt;
      coefficients[degree] = coefficient;
    }
    const auto& [c, b, a] = coefficients;
    const Expr discriminant = simplify_(b * b - 4 * a * c);
    std::vector<Isolated> roots;
    for (const int side : {-1, 1})
      roots.push_back({x_, simplify_((side * sqrt(discriminant) - b) / (2 * a)), {discriminant}});
    return roots;
  }

 private:
  [[nodiscard]] bool is_higher(const Expr& a, const Expr& b) const {
    return !(simplify_.assumptions.present(a.exponent() - b.exponent()) < 0);
  }

  Choices needing(const Expr& positive, const std::function<Choices()>& solve) const {
    if (positive.is_zero() || as_number(simplify_.assumptions.sign_of(positive)) < 0) return std::vector<Isolated>();
    Choices choices = solve();
    for (std::size_t k = 0; choices && k < choices->size(); ++k) (*choices)[k].needs.push_back(positive);
    return choices;
  }

  /// Solves left = right, where only the left has the unknown.
  Choices invert(const Expr& left, const Expr& right, int depth) const {
    if (left == x_) return std::vector<Isolated>{{x_, right}};
    const auto then = [&](const Expr& inner, const Expr& value) { return invert(inner, simplify_(value), depth); };
    if (left.is(Function::log)) return then(left[0], call(Function::exp, {right}));
    if (left.is(Function::exp)) return needing(right, [&] { return then(left[0], call(Function::log, {right})); });
    if (left.is(Kind::power) && !contains(left[0], x_))
      return needing(right,
                     [&] { return then(left[1], call(Function::log, {right}) / call(Function::log, {left[0]})); });
    if (left.is(Kind::power) && !contains(left[1], x_)) return invert_power(left[0], left[1], right, depth);
    if (left.is(Kind::call) || left.is(Kind::power)) return std::nullopt;
    if (const auto [with, without] = split_on(left, x_); !without.is_one()) return then(with, right / without);
    Choices all{std::in_place};
    for (const Expr difference = simplify_(left - right); const Expr& factor : difference.factors()) {
      if (factor.exponent().value().sign() > 0 && contains(factor, x_))
        all = either(all, zeros_of(factor.base(), depth + 1));
    }
    return all;
  }

  Choices invert_power(const Expr& base, const Expr& exponent, const Expr& right, int depth) const {
    if (right.is_zero()) return exponent.value().sign() > 0 ? invert(base, 0, depth) : std::vector<Isolated>();
    if (exponent == Expr(-1)) return invert(base, simplify_(1 / right), depth);
    const auto root = [&](int inner, int outer) {
      return needing(inner * right,
                     [&] { return invert(base, simplify_(outer * power(inner * right, 1 / exponent)), depth); });
    };
    const auto whole = exponent.integer();
    if (!whole || as_number(simplify_.assumptions.sign_of(base)) > 0) return root(1, 1);
    return either(root(*whole % 2 == 0 ? 1 : -1, -1), root(1, 1));
  }

  Expr x_;
  const Simplifier& simplify_;
};

class InverseSolver {
 public:
  InverseSolver(const std::vector<Expr>& equations, const Simplifier& simplify)
      : equations_(equations), simplify_(simplify) {}

  void solve(std::vector<Expr> equations, const std::vector<Expr>& unknowns, const SymbolicSolution& so_far) {
    for (Expr& equation : equations) equation = simplify_(equation);
    std::erase(equations, Expr(0));
    if (equations.empty() && unknowns.empty()) return keep(so_far);
    const auto count = [&](const Expr& expr) {
      return std::ranges::count_if(unknowns, [&](const Expr& unknown) { return contains(expr, unknown); });
    };
    std::ranges::stable_sort(equations, {}, [&](const Expr& each) { return std::pair(count(each), each.size()); });
    for (const Expr& equation : equations) {
      const Choices choices = choices_in(equation, unknowns);
      if (!choices) continue;
      std::erase(equations, Expr(equation));
      for (const Isolated& choice : *choices) follow(choice, equations, unknowns, so_far);
      return;
    }
    result.solved_all = false;
  }

  SymbolicSolutions result;

 private:
  /// Each factor is solved for the unknown that gives the shortest values.
  [[nodiscard]] Choices choices_in(const Expr& equation, const std::vector<Expr>& unknowns) const {
    const auto cost = [](const std::vector<Isolated>& choices) {
      std::size_t total = 0;
      for (const Isolated& each : choices) total += each.value.size() + 10 * each.needs.size();
      return total;
    };
    Choices all{std::in_place};
    for (const Expr& factor : equation.factors()) {
      const auto is_in = [&](const Expr& unknown) { return contains(factor, unknown); };
      if (factor.exponent().value().sign() < 0 || std::ranges::none_of(unknowns, is_in) ||
          is_strict(simplify_.assumptions.sign_of(factor)))
        continue;
      Choices best;
      for (const Expr& unknown : unknowns) {
        Choices own;
        if (is_in(unknown)) own = Isolator(unknown, simplify_).zeros_of(factor.base());
        if (own && (!best || cost(*own) < cost(*best))) best = std::move(own);
      }
      all = either(all, best);
    }
    return all;
  }

  void follow(const Isolated& choice, std::vector<Expr> equations, std::vector<Expr> unknowns,
              SymbolicSolution solution) {
    const auto put_in = [&](Expr& expr) { expr = simplify_(substitute(expr, choice.unknown, choice.value)); };
    try {
      for (auto& [unknown, value] : solution.values) put_in(value);
      std::ranges::for_each(solution.needs, put_in);
      for (Expr& equation : equations) equation = substitute(equation, choice.unknown, choice.value);
      solution.values.emplace(choice.unknown, choice.value);
      std::ranges::copy(choice.needs, std::back_inserter(solution.needs));
      std::erase(unknowns, choice.unknown);
      solve(std::move(equations), unknowns, solution);
    } catch (const std::domain_error&) {  // NOLINT(bugprone-empty-catch): the equations are undefined in this case
    }
  }

  void keep(const SymbolicSolution& solution) {
    const Assumptions& assumptions = simplify_.assumptions;
    const auto is_negative_amount = [&](const auto& entry) {
      return as_number(assumptions.sign_of(entry.first)) > 0 && assumptions.sign_of(entry.second) == Sign::negative;
    };
    if (std::ranges::any_of(solution.values, is_negative_amount) ||
        std::ranges::count(result.found, solution.values, &SymbolicSolution::values) > 0)
      return;
    const auto holds = [&](const Expr& equation) { return assumptions.vanishes(solution.put_into(equation)); };
    const auto cancels = [&](const Expr& equation) { return simplify_(solution.put_into(equation)).is_zero(); };
    if (std::ranges::all_of(equations_, [&](const Expr& equation) { return holds(equation) || cancels(equation); })) {
      result.found.push_back(solution);
    } else {
      result.solved_all = false;
    }
  }

  const std::vector<Expr>& equations_;
  const Simplifier& simplify_;
};

}  // namespace

Expr SymbolicSolution::put_into(const Expr& expr) const { return substitute(expr, values); }

SymbolicSolutions solve_by_inverses(const std::vector<Expr>& equations, const std::vector<Expr>& unknowns,
                                    const Simplifier& simplify) {
  InverseSolver solver(equations, simplify);
  if (!succeeds([&] { solver.solve(equations, unknowns, {}); })) solver.result.solved_all = false;
  return std::move(solver.result);
}

}  // namespace rxn
