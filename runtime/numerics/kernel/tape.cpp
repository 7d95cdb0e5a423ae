#include "runtime/numerics/kernel/tape.hpp"

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

using Register = std::uint32_t;

struct InstructionKey {
  std::uint64_t first, second;
  bool operator==(const InstructionKey&) const = default;
};

struct InstructionKeyHash {
  std::size_t operator()(const InstructionKey& key) const {
    return (key.first * 0x9e3779b97f4a7c15ULL >> 16U) ^ key.second * 31;
  }
};

class Compiler {
 public:
  explicit Compiler(const std::vector<bool>& non_negative) : non_negative_(non_negative) {}

  Register compile(const Expr& expr) {
    if (expr.is(Role::time)) return Tape::time_register;
    if (const auto found = compiled_.find(expr); found != compiled_.end()) return found->second;
    const Register result = compile_new(expr);
    compiled_.emplace(expr, result);
    if (divides_[result]) watch_cancellation(expr, result);
    return result;
  }

  /// A whole output may have a limit where its parts have none, as x·(1 + 1/x) does.
  Register compile_output(const Expr& expr) {
    const Register result = compile(expr);
    if (divides_[result]) add_quotient({expr, result, 0});
    return result;
  }

  Tape tape;

 private:
  Register allocate(double value, bool varies) {
    tape.registers.push_back(value);
    varies_.push_back(varies);
    divides_.push_back(false);
    return tape.registers.size() - 1;
  }

  void add_quotient(Quotient quotient) {
    // Limits are taken in symbols, which know no past.
    if (quotient.expr.has_delay()) return;
    const bool varies = varies_[quotient.out];
    auto& quotients = varies ? tape.body_quotients : tape.setup_quotients;
    if (quotient.above.empty() && quotient.below.empty() && !quotients.empty() && quotients.back().out == quotient.out)
      return;
    quotient.position = (varies ? tape.body : tape.setup).size();
    quotients.push_back(std::move(quotient));
  }

  void watch_cancellation(const Expr& expr, Register result) {
    for (const CancellingSums& sums : cancelling_sums(expr))
      add_quotient({expr, result, 0, cancellations(sums.above), cancellations(sums.below)});
  }

  /// If a sum cancels, it is small beside one of its terms after the first.
  std::vector<Quotient::Cancellation> cancellations(const std::vector<Expr>& sums) {
    std::vector<Quotient::Cancellation> all;
    for (const Expr& sum : sums) {
      if (!sum.is(Kind::sum)) all.push_back({compile(sum), compile(1)});
      for (const Expr& term : sum.terms().subspan(1))
        all.push_back({compile(sum), compile(term.value().sign() < 0 ? -term : term)});
    }
    return all;
  }

  Register emit(Operation operation, Register a, Register b, Function function = Function::exp,
                std::optional<Register> third = {}) {
    const Register c = third.value_or(a);
    if ((operation == Operation::add || operation == Operation::multiply) && a > b) std::swap(a, b);
    const auto code = static_cast<std::uint64_t>(operation) << 8U | static_cast<std::uint64_t>(function);
    const auto [entry, added] = emitted_.try_emplace({std::uint64_t{a} << 32U | b, code << 32U | third.value_or(0)});
    if (!added) return entry->second;
    const bool varies = varies_[a] || varies_[b] || varies_[c] || function == Function::delay;
    entry->second = allocate(0, varies);
    const bool is_logarithm =
        operation == Operation::call && (function == Function::log || function == Function::log10);
    divides_.back() = operation == Operation::divide || operation == Operation::power || is_logarithm || divides_[a] ||
                      divides_[b] || divides_[c];
    (varies ? tape.body : tape.setup).push_back({operation, function, entry->second, a, b, c});
    return entry->second;
  }

  Register compile_new(const Expr& expr) {
    if (expr.is_constant()) return allocate(evaluate(expr), false);
    switch (expr.kind()) {
      case Kind::symbol: {
        auto& inputs = expr.is(Role::species) ? tape.species : (expr.is(Role::local) ? tape.locals : tape.parameters);
        inputs.push_back({static_cast<Register>(expr.index()), allocate(0, expr.varies())});
        if (is_amount(expr)) tape.amounts.push_back(inputs.back().target);
        return inputs.back().target;
      }
      case Kind::sum: return compile_sum(expr);
      case Kind::call: {
        const auto argument = [&](std::size_t i) { return compile(expr[std::min(i, expr.operands().size() - 1)]); };
        const Register a = argument(0);
        const Register b = argument(1);
        tape.has_delays |= expr.is(Function::delay);
        return emit(Operation::call, a, b, expr.function(),
                    expr.is(Function::delay) ? allocate(History::code_of(expr[0]), false) : argument(2));
      }
      default: return compile_product(expr);
    }
  }

  Register compile_sum(const Expr& expr) {
    std::vector<Expr> terms(expr.operands().begin(), expr.operands().end());
    std::ranges::stable_sort(terms, {}, [](const Expr& term) { return 2 * term.varies() + (term.value().sign() < 0); });
    Register total = compile(terms[0]);
    for (const Expr& term : std::span(terms).subspan(1)) {
      const bool negative = term.value().sign() < 0;
      total = emit(negative ? Operation::subtract : Operation::add, total, compile(negative ? -term : term));
    }
    return total;
  }

  /// What is fixed is multiplied up during setup; the varying factors are joined in one order, to be shared.
  Register compile_product(const Expr& expr) {
    std::vector<Register> fixed;
    std::vector<Register> varying;
    std::vector<Register> fixed_divisors;
    std::vector<Register> divisors;
    if (!expr.value().is_one()) fixed.push_back(compile(expr.value()));
    for (const Expr& factor : expr.factors()) {
      const bool divides = factor.exponent().is(Kind::number) && factor.exponent().value().sign() < 0;
      const Register value = compile_power(factor.base(), divides ? -factor.exponent() : factor.exponent());
      if (varies_[value]) {
        (divides ? divisors : varying).push_back(value);
      } else {
        (divides ? fixed_divisors : fixed).push_back(value);
      }
    }
    const std::size_t fixed_count = fixed.size() + fixed_divisors.size();
    if (!fixed_divisors.empty()) fixed = {quotient(fixed, fixed_divisors)};
    if (!fixed_divisors.empty() && expr.varies() && fixed_count > 1) {
      // A limit in the parameters alone is then taken once, and not at every step.
      const Expr fixed_part = split_varying(expr).first;
      watch_cancellation(fixed_part, fixed[0]);
      add_quotient({fixed_part, fixed[0], 0});
    }
    if (!varying.empty()) fixed = {fixed.empty() ? multiply(varying) : multiply({multiply(fixed), multiply(varying)})};
    return quotient(fixed, divisors);
  }

  Register multiply(std::vector<Register> factors) {
    if (factors.empty()) return compile(1);
    std::ranges::sort(factors);
    Register result = factors[0];
    for (const Register factor : std::span(factors).subspan(1)) result = emit(Operation::multiply, result, factor);
    return result;
  }

  Register quotient(const std::vector<Register>& above, const std::vector<Register>& below) {
    const Register numerator = multiply(above);
    return below.empty() ? numerator : emit(Operation::divide, numerator, multiply(below));
  }

  [[nodiscard]] bool is_amount(const Expr& expr) const {
    return expr.is(Role::species) && expr.index() < non_negative_.size() && non_negative_[expr.index()];
  }

  Register compile_power(const Expr& base, const Expr& exponent) {
    Register value = compile(base);
    constexpr long highest_multiplied = 16;
    if (const auto whole = exponent.integer(); whole && *whole <= highest_multiplied) return whole_power(value, *whole);
    if (base.value().sign() > 0 && base.factors().size() == 1 && is_amount(base.factors()[0])) {
      value = emit(Operation::at_least_zero, value, value);
    }
    if (exponent == Rational(1, 2)) return emit(Operation::square_root, value, value);
    return emit(Operation::power, value, compile(exponent));
  }

  Register whole_power(Register base, long exponent) {
    if (exponent == 1) return base;
    const Register half = whole_power(base, exponent / 2);
    const Register square = emit(Operation::multiply, half, half);
    return exponent % 2 == 0 ? square : emit(Operation::multiply, square, base);
  }

  const std::vector<bool>& non_negative_;
  std::vector<bool> varies_{true};
  /// Whether a register's value comes by way of a division, a power or a logarithm, and so may be singular.
  std::vector<bool> divides_{false};
  ExprMap<Register> compiled_;
  std::unordered_map<InstructionKey, Register, InstructionKeyHash> emitted_;
};

}  // namespace

Tape compile_tape(std::span<const Expr> outputs, const std::vector<bool>& non_negative) {
  Compiler compiler(non_negative);
  for (const Expr& output : outputs) compiler.tape.outputs.push_back(compiler.compile_output(output));
  return std::move(compiler.tape);
}

}  // namespace rxn
