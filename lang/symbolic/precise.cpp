#include "lang/symbolic/precise.hpp"

#include <algorithm>
#include <limits>

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/flint_faults.hpp"

// It defines macros, so it comes last.
#include "lang/symbolic/flint_headers.hpp"

namespace rxn {
namespace {

thread_local double operations_done = 0;

/// An Arb ball, and the precision of operations on it.
class Real {
 public:
  explicit Real(long precision) : precision_(precision) { arb_init(&ball_); }
  Real(const Real& other) : Real(other.precision_) { arb_set(&ball_, &other.ball_); }
  Real& operator=(Real other) {
    arb_swap(&ball_, &other.ball_);
    return *this;
  }
  ~Real() {
    if (!flint_has_failed()) arb_clear(&ball_);
  }

  [[nodiscard]] const arb_struct* get() const { return &ball_; }
  [[nodiscard]] arb_struct* get() { return &ball_; }

  /// `operation(result, this, others…, precision)`
  template <class Operation, class... Others>
  Real then(Operation operation, Others... others) const {
    Real result(precision_);
    operation(result.get(), get(), others..., precision_);
    return result;
  }
  Real operator+(const Real& other) const { return then(arb_add, other.get()); }
  Real operator*(const Real& other) const { return then(arb_mul, other.get()); }

 private:
  arb_struct ball_{};
  long precision_;
};

struct InBalls {
  std::span<const PreciseInput> inputs;
  long precision;
  bool& is_singular;

  [[nodiscard]] Real undefined() const {
    Real result(precision);
    arb_indeterminate(result.get());
    return result;
  }

  [[nodiscard]] Real number(const Rational& value) const {
    Real result(precision);
    arb_fmpz_div_fmpz(result.get(), value.flint_numerator(), value.flint_denominator(), precision);
    return result;
  }

  [[nodiscard]] Real symbol(const Expr& expr) const {
    Real result(precision);
    if (expr.is(Role::pi)) {
      arb_const_pi(result.get(), precision);
      return result;
    }
    const auto input = std::ranges::find(inputs, expr, &PreciseInput::symbol);
    if (input == inputs.end()) return undefined();
    arb_set_d(result.get(), input->offset);
    arb_mul_2exp_si(result.get(), result.get(), input->offset_exponent);
    return result + number(input->value);
  }

  const Real& noting_zero(const Real& value) const {
    is_singular = is_singular || (arb_is_finite(value.get()) != 0 && arb_contains_zero(value.get()) != 0);
    return value;
  }

  [[nodiscard]] Real power(const Real& base, long exponent) const { return power(base, number(exponent)); }
  [[nodiscard]] Real power(const Real& base, const Real& exponent) const {
    if (arb_is_positive(exponent.get()) == 0) noting_zero(base);
    if (arb_is_zero(base.get()) != 0 && arb_is_positive(exponent.get()) != 0) return base;
    return base.then(arb_pow, exponent.get());
  }

  [[nodiscard]] Real call(Function function, const std::vector<Real>& arguments) const {
    if (arguments.empty() || function == Function::delay || arb_is_finite(arguments[0].get()) == 0) return undefined();
    const Real& a = arguments.front();
    const Real& b = arguments.back();
    if (function == Function::if_else) return arguments[sign(a) != 0 ? 1 : 2];
    if (arb_is_finite(b.get()) == 0) return undefined();
    if (is_comparison(function)) return number(compare(function, sign(a.then(arb_sub, b.get()))) ? 1 : 0);
    if (is_condition(function)) return number(static_cast<long>(apply(function, sign(a), sign(b))));
    switch (function) {
      case Function::exp: return a.then(arb_exp);
      case Function::log: return noting_zero(a).then(arb_log);
      case Function::log10: return noting_zero(a).then(arb_log_base_ui, 10UL);
      case Function::sin: return a.then(arb_sin);
      case Function::cos: return a.then(arb_cos);
      case Function::tan: return a.then(arb_tan);
      case Function::tanh: return a.then(arb_tanh);
      case Function::sinh: return a.then(arb_sinh);
      case Function::cosh: return a.then(arb_cosh);
      case Function::asin: return a.then(arb_asin);
      case Function::acos: return a.then(arb_acos);
      case Function::atan: return a.then(arb_atan);
      case Function::asinh: return a.then(arb_asinh);
      case Function::acosh: return a.then(arb_acosh);
      case Function::atanh: return a.then(arb_atanh);
      case Function::factorial: return (a + number(1)).then(arb_gamma);
      case Function::abs: return a * number(sign(a));
      case Function::min: return a.then(arb_min, b.get());
      case Function::max: return a.then(arb_max, b.get());
      case Function::floor: return a.then(arb_floor);
      case Function::ceil: return a.then(arb_ceil);
      default: return a;
    }
  }

  /// What this precision cannot tell from zero is zero: 0.1 − 0.1 is not exact in balls.
  static int sign(const Real& value) { return arb_sgn_nonzero(value.get()); }
};

}  // namespace

double PreciseWork::so_far() { return operations_done; }

PreciseValue evaluate_precisely(const Expr& expr, std::span<const PreciseInput> inputs, long precision) {
  constexpr double bits_that_double_the_cost = 1000;
  operations_done +=
      static_cast<double>(expr.size()) * (1 + static_cast<double>(precision) / bits_that_double_the_cost);
  PreciseValue result;
  const Real value = evaluate_in(InBalls{inputs, precision, result.is_singular}, expr);
  if (arb_is_finite(value.get()) == 0) return result;
  if (arb_rel_accuracy_bits(value.get()) > std::numeric_limits<double>::digits) {
    result.value = arf_get_d(&value.get()->mid, ARF_RND_NEAR);
  } else if (InBalls::sign(value) == 0 && mag_cmp_2exp_si(&value.get()->rad, -precision / 4) < 0) {
    result.value = 0;
  }
  return result;
}

}  // namespace rxn
