// What a tape does where plain floating point gives no number.
#include "runtime/numerics/kernel/singular_points.hpp"

#include <algorithm>

#include "lang/symbolic/transform.hpp"

namespace rxn {

double LimitCache::value(const Tape& tape, const Quotient& quotient, std::span<const double> registers) {
  const auto [place, is_new] = entries_.try_emplace(&quotient);
  Entry& entry = place->second;
  const auto add_inputs = [&](Role role, const std::vector<Tape::Input>& inputs) {
    for (const Expr& symbol : symbols(quotient.expr, role)) {
      const std::uint32_t input = role == Role::time
                                      ? Tape::time_register
                                      : std::ranges::find(inputs, symbol.index(), &Tape::Input::index)->target;
      entry.inputs.push_back(input);
      entry.point.push_back({symbol, 0, role == Role::time || std::ranges::count(tape.amounts, input) > 0});
    }
  };
  if (is_new) {
    add_inputs(Role::species, tape.species);
    add_inputs(Role::time, {});
    add_inputs(Role::parameter, tape.parameters);
    add_inputs(Role::local, tape.locals);
  }
  bool has_moved = is_new;
  for (std::size_t i = 0; i < entry.inputs.size(); ++i) {
    const double value = registers[entry.inputs[i]];
    has_moved = std::exchange(entry.point[i].value, value) != value || has_moved;
  }
  if (has_moved) entry.value = limit_value(quotient.expr, entry.point, registers[quotient.out]);
  return entry.value;
}

bool has_roots(const Tape& tape) {
  return std::ranges::any_of(tape.body, [](const Instruction& instruction) {
    return instruction.operation == Operation::square_root || instruction.operation == Operation::power;
  });
}

void run_at_edge_of_domain(const Tape& tape, std::span<const double> uncertainty, std::span<double> registers) {
  if (!has_roots(tape)) return;
  std::vector<Interval> ranges(registers.begin(), registers.end());
  for (const auto [index, target] : tape.species)
    ranges[target] = ranges[target] + Interval{-uncertainty[index], uncertainty[index]};
  for (const Instruction& instruction : tape.body) {
    if (instruction.function == Function::delay) continue;
    ranges[instruction.out] = execute(instruction, ranges.data());
    double& value = registers[instruction.out];
    if (!std::isnan(value)) continue;
    const bool is_root = instruction.operation == Operation::square_root ||
                         (instruction.operation == Operation::power && registers[instruction.b] > 0);
    const Interval base = ranges[instruction.a];
    const bool is_at_edge = is_root && registers[instruction.a] < 0 && base.high >= 0 && std::isfinite(base.width());
    value = is_at_edge ? 0 : execute(instruction, registers.data());
  }
}

}  // namespace rxn
