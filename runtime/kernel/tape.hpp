#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "lang/symbolic/expr.hpp"
#include "lang/symbolic/interval.hpp"

namespace rxn {

enum class Operation : std::uint8_t { add, subtract, multiply, divide, square_root, power, at_least_zero, call };

/// registers[out] = operation(registers[a], registers[b], registers[c])
struct Instruction {
  Operation operation;
  Function function;
  std::uint32_t out, a, b, c;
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
  std::vector<std::uint32_t> outputs;
};

/// A fractional power of a species in `non_negative` treats a value below zero as zero: a solver may try one.
Tape compile_tape(std::span<const Expr> outputs, const std::vector<bool>& non_negative = {});

template <class Number>
Number execute(const Instruction& instruction, const Number* registers) {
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
    run(tape_->setup);
  }
  /// Takes what `points` worked out from the parameters as exact, so that a whole exponent stays whole.
  void set_parameters_from(const Evaluator<double>& points) {
    for (std::size_t i = 0; i < registers_.size(); ++i) registers_[i] = points.held_in(i);
  }
  void set_locals(std::span<const double> locals) {
    for (const auto [index, target] : tape_->locals) registers_[target] = locals[index];
  }
  void evaluate(Number time, std::span<const Number> species) {
    registers_[Tape::time_register] = time;
    for (const auto [index, target] : tape_->species) registers_[target] = species[index];
    run(tape_->body);
  }

  [[nodiscard]] std::size_t size() const { return tape_->outputs.size(); }
  [[nodiscard]] const Number& operator[](std::size_t output) const { return registers_[tape_->outputs[output]]; }
  /// What is in a register; after `set_parameters`, those that the body only reads are final.
  [[nodiscard]] const Number& held_in(std::size_t index) const { return registers_[index]; }

 private:
  void run(const std::vector<Instruction>& code) {
    Number* registers = registers_.data();
    for (const Instruction& instruction : code) registers[instruction.out] = execute(instruction, registers);
  }

  const Tape* tape_;
  std::vector<Number> registers_;
};

}  // namespace rxn
