#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "lang/support/checkpoint.hpp"
#include "lang/symbolic/expr.hpp"
#include "lang/symbolic/interval.hpp"
#include "lang/symbolic/limit.hpp"
#include "runtime/numerics/kernel/history.hpp"

namespace rxn {

enum class Operation : std::uint8_t { add, subtract, multiply, divide, square_root, power, at_least_zero, call };

/// registers[out] = operation(registers[a], registers[b], registers[c]). For a delay, c holds the name's code.
struct Instruction {
  Operation operation;
  Function function;
  std::uint32_t out, a, b, c;
};

/// A part of a tape that may meet a removable singularity, as x/(1 − exp(−x)) does at 0. Where it gives no number, or
/// loses its digits to cancellation, its value is worked out again by `limit_value`.
struct Quotient {
  /// The registers of a sum and of one of its terms.
  struct Cancellation {
    std::uint32_t sum, term;
  };

  Expr expr;
  std::uint32_t out;
  /// How many instructions come before it is known.
  std::size_t position;
  /// See CancellingSums.
  std::vector<Cancellation> above{}, below{};

  [[nodiscard]] bool is_in_doubt(const double* registers) const {
    // Three lost digits leave a value, and even its slope, well within the default tolerance.
    constexpr double cancelled_share = 1e-3;
    const auto cancels = [&](const std::vector<Cancellation>& sums) {
      return sums.empty() || std::ranges::any_of(sums, [&](Cancellation each) {
               return std::abs(registers[each.sum]) < cancelled_share * std::abs(registers[each.term]);
             });
    };
    return !std::isfinite(registers[out]) || (!(above.empty() && below.empty()) && cancels(below) && cancels(above));
  }
};

/// Expressions as straight-line code over numbered registers, each written once. Equal parts are computed once.
struct Tape {
  struct Input {
    std::uint32_t index, target;
  };
  static constexpr std::uint32_t time_register = 0;

  /// Holds the constants.
  std::vector<double> registers{0};
  std::vector<Input> parameters, species, locals;
  /// `setup` depends on the parameters alone.
  std::vector<Instruction> setup, body;
  std::vector<Quotient> setup_quotients, body_quotients;
  std::vector<std::uint32_t> outputs;
  /// The registers of the species that cannot be negative.
  std::vector<std::uint32_t> amounts;
  bool has_delays = false;
};

/// The last limit of each of a tape's quotients, as a state often rests on its singularity.
class LimitCache {
 public:
  double value(const Tape& tape, const Quotient& quotient, std::span<const double> registers);

 private:
  struct Entry {
    std::vector<LimitVariable> point;
    std::vector<std::uint32_t> inputs;
    double value = 0;
  };
  std::map<const Quotient*, Entry> entries_;
};

/// Runs the body again. A root of a negative number is taken as zero if the uncertainty of the species can explain
/// the sign, as in sqrt(a − b) once two levels have met.
void run_at_edge_of_domain(const Tape& tape, std::span<const double> uncertainty, std::span<double> registers);

/// A fractional power of a species in `non_negative` treats a value below zero as zero: a solver may try one.
Tape compile_tape(std::span<const Expr> outputs, const std::vector<bool>& non_negative = {});

template <class Number>
[[gnu::always_inline]] inline Number execute(const Instruction& instruction, const Number* registers) {
  using std::pow;
  const Number& a = registers[instruction.a];
  const Number& b = registers[instruction.b];
  switch (instruction.operation) {
    case Operation::add: return a + b;
    case Operation::subtract: return a - b;
    case Operation::multiply:
      // As a product, the square of a range about zero would reach below zero.
      if constexpr (std::is_same_v<Number, Interval>) return instruction.a == instruction.b ? pow(a, 2) : a * b;
      return a * b;
    case Operation::divide: return a / b;
    case Operation::square_root:
      if constexpr (std::is_same_v<Number, double>) return std::sqrt(a);
      return pow(a, Number(0.5));
    case Operation::power: return pow(a, b);
    case Operation::at_least_zero: return apply(Function::max, a, Number(0), a);
    default: return apply(instruction.function, a, b, registers[instruction.c]);
  }
}

/// The registers for one thread's use of a tape, which must outlive it. `Number` is double or Interval.
template <class Number>
class Evaluator {
 public:
  explicit Evaluator(const Tape& tape) : tape_(&tape), registers_(tape.registers.begin(), tape.registers.end()) {}

  void set_parameters(std::span<const double> parameters) {
    for (const auto [index, target] : tape_->parameters) registers_[target] = parameters[index];
    run(tape_->setup, tape_->setup_quotients);
  }
  /// Takes what `points` worked out from the parameters as exact, so that a whole exponent stays whole.
  void set_parameters_from(const Evaluator<double>& points) {
    for (std::size_t i = 0; i < registers_.size(); ++i) registers_[i] = points.held_in(i);
  }
  /// Without one, a delay has no value.
  void set_history(const History* history) { history_ = tape_->has_delays ? history : nullptr; }
  void set_locals(std::span<const double> locals) {
    for (const auto [index, target] : tape_->locals) registers_[target] = locals[index];
  }
  void evaluate(Number time, std::span<const Number> species) {
    // A search with intervals may halve one step for a long time.
    constexpr double operations_per_interval = 30;
    if constexpr (std::is_same_v<Number, Interval>)
      checkpoint(operations_per_interval * static_cast<double>(1 + tape_->body.size()));
    registers_[Tape::time_register] = time;
    for (const auto [index, target] : tape_->species) registers_[target] = species[index];
    run(tape_->body, tape_->body_quotients);
  }
  /// For a state that a solver gave, and that its errors may have taken just outside the domain of a root.
  void evaluate(double time, std::span<const double> species, std::span<const double> uncertainty) {
    evaluate(time, species);
    const auto is_undefined = [&](std::uint32_t output) { return std::isnan(registers_[output]); };
    if (!uncertainty.empty() && std::ranges::any_of(tape_->outputs, is_undefined))
      run_at_edge_of_domain(*tape_, uncertainty, registers_);
  }

  [[nodiscard]] std::size_t size() const { return tape_->outputs.size(); }
  [[nodiscard]] const Number& operator[](std::size_t output) const { return registers_[tape_->outputs[output]]; }
  /// What is in a register; after `set_parameters`, those that the body only reads are final.
  [[nodiscard]] const Number& held_in(std::size_t index) const { return registers_[index]; }

 private:
  void run(std::span<const Instruction> code, const std::vector<Quotient>& quotients) {
    std::size_t done = 0;
    if constexpr (std::is_same_v<Number, double>) {
      for (const Quotient& quotient : quotients) {
        run(code.subspan(done, quotient.position - done));
        done = quotient.position;
        if (quotient.is_in_doubt(registers_.data()))
          registers_[quotient.out] = limits_.value(*tape_, quotient, registers_);
      }
    }
    run(code.subspan(done));
  }

  void run(std::span<const Instruction> code) {
    if (history_ != nullptr) [[unlikely]]
      return run_with_history(code);
    Number* registers = registers_.data();
    for (const Instruction& instruction : code) {
      // Half of all instructions are products, and a test is quicker than the jump through a table.
      if (std::is_same_v<Number, double> && instruction.operation == Operation::multiply) {
        registers[instruction.out] = registers[instruction.a] * registers[instruction.b];
      } else {
        registers[instruction.out] = execute(instruction, registers);
      }
    }
  }

  [[gnu::noinline]] void run_with_history(std::span<const Instruction> code) {
    for (const Instruction& each : code) {
      registers_[each.out] = each.function == Function::delay
                                 ? history_->value(tape_->registers[each.c], registers_[Tape::time_register],
                                                   registers_[each.b], registers_[each.a])
                                 : execute(each, registers_.data());
    }
  }

  const Tape* tape_;
  const History* history_ = nullptr;
  std::vector<Number> registers_;
  LimitCache limits_;
};

}  // namespace rxn
