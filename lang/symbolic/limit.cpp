#include "lang/symbolic/limit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>

#include "lang/symbolic/precise.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// The work grows with the size of an expression when it is written out.
constexpr std::size_t largest_limit_size = 5000;
/// Enough for a double, after its own 53 bits have cancelled twice.
constexpr long least_precision = 192;
/// A sum whose terms cancel to this order in a small quantity is still resolved.
constexpr long deepest_cancellation = 3;

class Approach {
 public:
  Approach(const Expr& expr, std::span<const LimitVariable> point) : expr_(expr), point_(point) {
    for (const LimitVariable& variable : point) {
      inputs_.push_back({variable.symbol, Rational::from_double(variable.value)});
      if (variable.value == 0) continue;
      precision_ = std::max(precision_, least_precision - deepest_cancellation * std::ilogb(variable.value));
    }
  }

  [[nodiscard]] PreciseValue at_point() const { return evaluate_precisely(expr_, inputs_, precision_); }

  /// A pole that the point misses only by its rounding, as 1/(3x − 1) at the double nearest to 1/3, is still a pole.
  bool is_beside_pole(double value) {
    constexpr long beyond_rounding = 30;
    constexpr double steep_fall = 1e-3;
    moves_parameters_ = true;
    const PreciseValue nearby = along(0, beyond_rounding);
    return !nearby.value || std::abs(*nearby.value) < steep_fall * std::abs(value);
  }

  std::optional<double> limit() {
    // The first distance is far below any scale in a model. The second shows a slow approach, as of x^0.1.
    constexpr long near = 120;
    constexpr long nearer = 480;
    moves_parameters_ = along(0, near).is_singular && along(1, near).is_singular;
    const std::vector<double> first = along_all(near);
    if (first.size() < 2) return std::nullopt;
    if (agree(first)) return first[0];
    const std::vector<double> second = along_all(nearer);
    if (second.size() < 2) return std::nullopt;
    if (agree(second)) return second[0];
    constexpr double vanishing = 1e-6;
    return largest(second) < vanishing * largest(first) ? std::optional(0.0) : std::nullopt;
  }

 private:
  static double largest(const std::vector<double>& values) {
    return std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
  }

  static bool agree(const std::vector<double>& values) {
    constexpr double few_last_places = 1e-14;
    const auto [least, greatest] = std::ranges::minmax(values);
    return std::isfinite(greatest - least) && greatest - least <= few_last_places * largest(values);
  }

  [[nodiscard]] bool moves(const LimitVariable& variable) const {
    return !variable.symbol.is(Role::local) && (moves_parameters_ || variable.symbol.varies());
  }

  /// The values along each path that lies where the expression is defined.
  std::vector<double> along_all(long bits) {
    const bool is_one_variable = std::ranges::count_if(point_, [&](const auto& each) { return moves(each); }) == 1;
    std::vector<double> values;
    for (unsigned path = 0; path < (is_one_variable ? 4 : 8); ++path) {
      if (const auto value = along(path, bits).value) values.push_back(*value);
    }
    return values;
  }

  /// At a relative distance of about 2^−bits. The first two paths are a line from either side. On each later pair,
  /// some variables move by the square of that, and on the second of the pair they come from the other side.
  PreciseValue along(unsigned path, long bits) {
    std::vector<PreciseInput> moved = inputs_;
    unsigned rank = 0;
    for (std::size_t i = 0; i < point_.size(); ++i) {
      const LimitVariable& variable = point_[i];
      if (!moves(variable)) continue;
      const std::array is_squared_by_pair{false, rank % 2 == 0, rank % 2 == 1, rank % 4 >= 2};
      const bool is_squared = is_squared_by_pair[path / 2];
      const bool is_from_below =
          path % 2 == 1 && (path == 1 || is_squared) && !(variable.is_non_negative && variable.value == 0);
      // Irregular slopes keep a path off such singular lines as x = y.
      const double slope = 1 + std::fmod((path + 1) * ++rank * std::numbers::phi, 1);
      moved[i].offset = is_from_below ? -slope : slope;
      moved[i].offset_exponent = (variable.value == 0 ? 0 : std::ilogb(variable.value)) - (is_squared ? 2 : 1) * bits;
    }
    const PreciseValue cheap = evaluate_precisely(expr_, moved, least_precision);
    if (cheap.value && *cheap.value != 0) return cheap;
    return evaluate_precisely(expr_, moved, precision_ + deepest_cancellation * (path < 2 ? 1 : 2) * bits);
  }

  const Expr& expr_;
  std::span<const LimitVariable> point_;
  std::vector<PreciseInput> inputs_;
  long precision_ = least_precision;
  bool moves_parameters_ = false;
};

bool share_symbol(const Expr& a, const Expr& b) {
  if (a.is_constant()) return false;
  if (a.is(Kind::symbol)) return contains(b, a);
  return std::ranges::any_of(a.operands(), [&](const Expr& operand) { return share_symbol(operand, b); });
}

bool is_divisor(const Expr& factor) { return factor.exponent().is(Kind::number) && factor.exponent().value() < 0; }

/// Has no sum or function in it, and so keeps its digits.
bool is_power_product(const Expr& expr) {
  return expr.is_constant() ||
         (!expr.is(Kind::sum) && !expr.is(Kind::call) &&
          (expr.is(Kind::power) ? is_power_product(expr[0]) : std::ranges::all_of(expr.operands(), is_power_product)));
}

bool can_cancel(const Expr& base) { return base.is(Kind::sum) || base.is(Function::log) || base.is(Function::log10); }

/// Whether a function, an inner sum or a power other than a whole one in `sum` has a symbol of `divisor`.
bool is_curved_in(const Expr& sum, const Expr& divisor) {
  return std::ranges::any_of(sum.terms(), [&](const Expr& term) {
    return std::ranges::any_of(term.factors(), [&](const Expr& factor) {
      return (!is_power_product(factor) || !factor.exponent().integer()) && share_symbol(divisor, factor);
    });
  });
}

std::optional<CancellingSums> cancelling_over(const Expr& quotient, const Expr& divisor) {
  const bool is_fixed_part = quotient.varies() && !divisor.varies();
  CancellingSums sums;
  bool is_shared = false;
  bool loses_digits = !std::ranges::all_of(divisor.terms(), is_power_product);
  for (const Expr& factor : quotient.factors()) {
    const Expr& base = factor.base();
    if (is_divisor(factor) || (is_fixed_part && !base.varies()) || !share_symbol(base, divisor)) continue;
    is_shared = true;
    loses_digits = loses_digits || !is_power_product(base);
    // (K − N)/K cancels at every equilibrium, and K = 0 is a pole of it.
    if (can_cancel(base) && (can_cancel(divisor) || is_curved_in(base, divisor))) sums.above.push_back(base);
  }
  if (!is_shared || !loses_digits) return std::nullopt;
  if (can_cancel(divisor)) sums.below = {divisor};
  if (can_cancel(divisor) && !is_fixed_part) return CancellingSums{.below = sums.below};
  return sums.above.empty() ? std::nullopt : std::optional(sums);
}

/// As in 1/tanh(x) − 1/x.
bool may_have_cancelling_poles(const Expr& sum) {
  constexpr std::size_t most_compared_terms = 4;
  if (sum.terms().size() > most_compared_terms) return false;
  std::vector<Expr> earlier;
  for (const Expr& term : sum.terms()) {
    const std::size_t of_other_terms = earlier.size();
    for (const Expr& factor : term.factors()) {
      if (!is_divisor(factor) || factor.base().is(Kind::sum)) continue;
      for (const Expr& other : std::span(earlier).first(of_other_terms)) {
        if (share_symbol(factor, other) && is_curved_in(sum, factor)) return true;
      }
      earlier.push_back(factor);
    }
  }
  return false;
}

/// As in the slope of a quotient, where each term has a pole at the zero of one divisor.
void add_shared_divisors(const Expr& sum, std::vector<CancellingSums>& all) {
  for (const Expr& term : sum.terms()) {
    for (const CancellingSums& sums : cancelling_sums(term)) {
      const auto divides_by_it = [&](const Expr& other) {
        return std::ranges::any_of(other.factors(), [&](const Expr& factor) {
          return is_divisor(factor) && std::ranges::count(sums.below, factor.base()) > 0;
        });
      };
      if (std::ranges::count_if(sum.terms(), divides_by_it) > 1) return all.push_back(sums);
    }
  }
}

}  // namespace

double limit_value(const Expr& expr, std::span<const LimitVariable> point, double rounded) {
  const auto is_finite = [](const LimitVariable& variable) { return std::isfinite(variable.value); };
  if (expr.size() > largest_limit_size || !std::ranges::all_of(point, is_finite)) return rounded;
  Approach approach(expr, point);
  const PreciseValue here = approach.at_point();
  std::optional<double> value = here.value;
  if (value && !std::isfinite(rounded) && approach.is_beside_pole(*value)) return rounded;
  if (!value && here.is_singular) value = approach.limit();
  return value && std::isfinite(*value) ? *value : rounded;
}

double evaluate_with_limits(const Expr& expr, const Bindings& bindings) {
  const double rounded = evaluate(expr, bindings);
  if (std::isfinite(rounded)) return rounded;
  std::vector<LimitVariable> point;
  for (const Role role : {Role::parameter, Role::species, Role::time}) {
    for (const Expr& symbol : symbols(expr, role))
      point.push_back({symbol, evaluate(symbol, bindings), role == Role::time});
  }
  return limit_value(expr, point, rounded);
}

std::vector<CancellingSums> cancelling_sums(const Expr& expr) {
  std::vector<CancellingSums> all;
  if (expr.size() > largest_limit_size) return all;
  if (expr.is(Kind::sum) && may_have_cancelling_poles(expr)) all.push_back({.above = {expr}});
  if (expr.is(Kind::sum)) add_shared_divisors(expr, all);
  if (!expr.is(Kind::product)) return all;
  for (const Expr& factor : expr.factors()) {
    if (!is_divisor(factor)) continue;
    if (auto sums = cancelling_over(expr, factor.base())) all.push_back(std::move(*sums));
  }
  return all;
}

}  // namespace rxn
