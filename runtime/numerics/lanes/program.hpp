#pragma once

#include <map>
#include <optional>
#include <vector>

#include "runtime/numerics/kernel/tape.hpp"
#include "runtime/numerics/lanes/machine.hpp"

namespace rxn::lanes {

class Program;

/// A number in each lane. Arithmetic on values adds steps to their program.
struct Value {
  Program* program = nullptr;
  std::uint32_t id = 0;
};

Value operator+(Value a, Value b);
Value operator-(Value a, Value b);
Value operator*(Value a, Value b);
Value operator/(Value a, Value b);
Value operator*(double a, Value b);
/// 1 or 0, and 0 for NaN.
Value operator<(Value a, Value b);
Value sqrt(Value a);
Value rough_inverse_root(Value a, std::uint16_t halvings);
Value abs(Value a);
/// Each gives b where a is NaN.
Value min(Value a, Value b);
Value max(Value a, Value b);
Value select(Value condition, Value if_so, Value if_not);

/// The instruction sets that this processor has, the best last.
std::vector<Execute> available_machines();

/// Straight-line code for the machine. Variables keep their values from one pass to the next.
class Program {
 public:
  using Registers = std::vector<Register>;

  Program() = default;
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  Value variable();
  std::vector<Value> variables(std::size_t count);
  Value constant(double value);
  /// Terms whose weight is zero are left out.
  Value combine(const std::vector<std::pair<double, Value>>& terms);
  /// start + length·combine(terms). At least one weight must not be zero.
  Value advance(Value start, Value length, const std::vector<std::pair<double, Value>>& terms);
  /// weight·Σ a·b
  Value sum_of_products(double weight, const std::vector<std::pair<Value, Value>>& pairs);
  /// Its value and its slope. There are at least two coefficients, and the highest comes first.
  std::pair<Value, Value> polynomial(Value at, const std::vector<Value>& coefficients);
  /// The wait for an event of this rate, and a uniform share of the rate. The generator is four consecutive variables.
  std::pair<Value, Value> draw(Value generator, Value rate);
  /// Takes effect at this point of the pass.
  void assign(Value variable, Value value);
  /// The tape's outputs for these species. It must not read any mode, nor the time unless that is given.
  std::vector<Value> apply(const Tape& tape, const std::vector<Value>& species, std::optional<Value> time = {});
  Value emit(Op op, Value a, Value b, Value c, std::uint16_t detail = 0);
  /// Shares registers between values that are never needed at once, so that they stay in the cache.
  void finish();

  // After `finish`, threads can share the program, each with its own registers.
  [[nodiscard]] Registers make_registers() const;
  [[nodiscard]] double& at(Registers& registers, Value variable, std::size_t lane) const {
    return registers[place_[variable.id]].lane[lane];
  }
  /// Gives one lane what a tape works out from the parameters alone.
  void load_parameters(Registers& registers, std::size_t lane, const Tape& tape,
                       const Evaluator<double>& evaluator) const;
  std::size_t run(Registers& registers, Value flag, std::size_t passes, Execute machine) const;

 private:
  Value temporary();
  void join_products(std::vector<std::size_t>& reads);
  template <class Visit>
  void for_each_read(Step& step, Visit visit);

  std::vector<Step> steps_;
  std::vector<Weighted> terms_;
  std::vector<bool> is_variable_;
  std::map<double, Value> constants_;
  std::map<std::uint32_t, std::uint32_t> aliases_;
  std::map<const Tape*, std::map<std::uint32_t, Value>> tape_inputs_;
  /// The register of each value.
  std::vector<std::uint32_t> place_;
  std::size_t register_count_ = 0;
};

}  // namespace rxn::lanes
