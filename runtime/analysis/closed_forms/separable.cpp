#include "runtime/analysis/closed_forms/separable.hpp"

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/simplify/inverses.hpp"

namespace rxn {
namespace {

/// From 0 to t, for a sum of powers, exponentials, sines and cosines of things that are linear in t.
std::optional<Expr> integral_over_time(const Expr& function) {
  const Expr t = Expr::time();
  Expr total;
  for (const auto& [part, coefficient] : collected_in(function, t)) {
    const bool is_call = part.is(Kind::call) && part.operands().size() == 1;
    const Expr inner = part.is_one() ? t : (is_call ? part[0] : part.base());
    const Expr slope = derivative(inner, t), higher = part.is_one() ? 1 : part.exponent() + 1;
    if (slope.varies() || slope.is_zero() || higher.varies()) return std::nullopt;
    Expr primitive = higher.is_zero() ? call(Function::log, {inner}) : power(inner, higher) / higher;
    if (part.is(Function::exp)) {
      primitive = part;
    } else if (part.is(Function::sin) || part.is(Function::cos)) {
      primitive = part.is(Function::sin) ? -call(Function::cos, {inner}) : call(Function::sin, {inner});
    } else if (is_call) {
      return std::nullopt;
    }
    total = total + coefficient / slope * (primitive - substitute(primitive, t, 0));
  }
  return total;
}

/// Solves dx/dτ = h(x), where τ is the `clock`.
class AutonomousSolver {
 public:
  AutonomousSolver(Expr x, Expr clock, const Simplifier& simplify)
      : x_(std::move(x)), clock_(std::move(clock)), simplify_(simplify) {}

  [[nodiscard]] std::optional<SeparableSolution> solve(const Expr& rate, const Expr& start) const {
    if (const Expr decay = simplify_(-x_ * derivative(rate / x_, x_)); !contains(decay, x_) && !decay.is_zero())
      return gompertz(rate / x_, decay, start);
    if (const Expr slope = simplify_(derivative(rate, x_) / rate); !contains(slope, x_) && !slope.is_zero()) {
      const Expr first = simplify_(slope * substitute(rate, x_, start));
      return SeparableSolution{start - call(Function::log, {1 - first * clock_}) / slope, true};
    }
    ExprMap<Expr> by_degree;
    for (const auto& [part, coefficient] : collected_in(rate, x_)) {
      if (!part.is_one() && (part.base() != x_ || contains(part.exponent(), x_))) return std::nullopt;
      by_degree.emplace(part.is_one() ? 0 : part.exponent(), simplify_(coefficient));
    }
    const Expr linear = by_degree[1];
    by_degree.erase(1);
    if (by_degree.empty()) return SeparableSolution{start * growth(linear)};
    if (by_degree.size() == 1)
      return bernoulli(linear, by_degree.begin()->second, simplify_(by_degree.begin()->first - 1), start);
    if (by_degree.size() == 2 && by_degree.contains(0) && by_degree.contains(2))
      return riccati(by_degree[2], linear, by_degree[0], start);
    return std::nullopt;
  }

 private:
  [[nodiscard]] Expr growth(const Expr& rate) const { return call(Function::exp, {simplify_(rate) * clock_}); }
  [[nodiscard]] bool is_negative(const Expr& expr) const {
    return as_number(simplify_.assumptions.sign_of(expr)) < 0 || simplify_.assumptions.present(expr) < 0;
  }

  [[nodiscard]] std::optional<SeparableSolution> gompertz(const Expr& per_head, const Expr& decay,
                                                          const Expr& start) const {
    const SymbolicSolutions levels = solve_by_inverses({per_head}, {x_}, simplify_);
    if (levels.found.size() != 1) return std::nullopt;
    const Expr level = levels.found[0].values.at(x_);
    return SeparableSolution{level * power(start / level, growth(-decay))};
  }

  /// dx/dτ = a·x + b·x^(m + 1), which is linear in x^(−m).
  [[nodiscard]] SeparableSolution bernoulli(const Expr& a, const Expr& b, const Expr& m, const Expr& start) const {
    const Expr root = simplify_(1 / m);
    if (is_negative(m)) {
      const Expr first = power(start, simplify_(-m)), level = a.is_zero() ? 0 : simplify_(-b / a);
      const Expr linear = a.is_zero() ? first - simplify_(m * b) * clock_ : level + (first - level) * growth(-m * a);
      return {power(linear, simplify_(-root)), m != Expr(-1) && (is_negative(b) || clock_ != Expr::time())};
    }
    const bool may_end = !is_negative(b * power(start, m)) || clock_ != Expr::time();
    if (a.is_zero()) return {start / power(1 - simplify_(m * b * power(start, m)) * clock_, root), may_end};
    if (m.is_one()) {
      const Expr level = simplify_(-a / b);
      return {level / (1 + simplify_.shorter(level / start - 1) * growth(-a)), may_end};
    }
    const Expr share = simplify_(-b * power(start, m) / a);
    return {start / power(share + (1 - share) * growth(-m * a), root), may_end};
  }

  /// dx/dτ = a·x² + b·x + c
  [[nodiscard]] SeparableSolution riccati(const Expr& a, const Expr& b, const Expr& c, const Expr& start) const {
    const Expr centre = simplify_(-b / (2 * a)), square = simplify_((b * b - 4 * a * c) / (4 * a * a));
    const RingPointer ring = simplify_.ring_for({&square, 1});
    const auto [outside, radicand] = square_root(to_fraction(ring, square));
    if (radicand == Polynomial(ring, 1)) {
      const Expr spread = simplify_.write(outside);
      const Expr rest = std::ranges::min(
          {simplify_(centre - spread), simplify_(centre + spread)}, {},
          [&](const Expr& each) { return std::pair(simplify_(start - each).is_zero(), reading_length(each)); });
      return {rest + bernoulli(simplify_(2 * a * (rest - centre)), a, 1, simplify_.shorter(start - rest)).value, true};
    }
    const bool has_no_rest = is_negative(square);
    const Expr w = simplify_(sqrt(has_no_rest ? simplify_(-square) : square)), u = start - centre;
    const int side = is_negative(a) ? -1 : 1;
    const Expr turn = side * call(has_no_rest ? Function::tan : Function::tanh, {simplify_(side * a * w) * clock_});
    return {centre + w * (u + (has_no_rest ? w : -w) * turn) / (w - u * turn), true};
  }

  Expr x_, clock_;
  const Simplifier& simplify_;
};

}  // namespace

std::optional<SeparableSolution> solve_separable(const Expr& x, const Expr& rate, const Expr& start,
                                                 const Simplifier& simplify) {
  if (rate.is_piecewise()) return std::nullopt;
  if (!rate.has(Role::time) && !start.has(Role::local) && substitute(rate, x, start).is_zero())
    return SeparableSolution{start};
  const auto [of_time, of_state] = split_on(simplify(rate), Expr::time());
  const auto clock = contains(of_time, x) ? std::nullopt : integral_over_time(of_time);
  return clock ? AutonomousSolver(x, *clock, simplify).solve(of_state, start) : std::nullopt;
}

}  // namespace rxn
