#include "runtime/numerics/lanes/program.hpp"

#include <algorithm>

namespace rxn::lanes {
namespace {

constexpr unsigned byte_bits = 8;

void execute_scalar(const Step& step, Register* registers) {
  const Instruction instruction{
      static_cast<Operation>(step.detail >> byte_bits), static_cast<Function>(step.detail & 0xFFU), 0, 0, 1, 2};
  for (std::size_t lane = 0; lane < width; ++lane) {
    const std::array operands{registers[step.a].lane[lane], registers[step.b].lane[lane], registers[step.c].lane[lane]};
    registers[step.out].lane[lane] = execute(instruction, operands.data());
  }
}

Value binary(Op op, Value a, Value b) { return a.program->emit(op, a, b, a); }

}  // namespace

Value operator+(Value a, Value b) { return binary(Op::add, a, b); }
Value operator-(Value a, Value b) { return binary(Op::subtract, a, b); }
Value operator*(Value a, Value b) { return binary(Op::multiply, a, b); }
Value operator/(Value a, Value b) { return binary(Op::divide, a, b); }
Value operator*(double a, Value b) { return b.program->combine({{a, b}}); }
Value operator<(Value a, Value b) { return binary(Op::less, a, b); }
Value sqrt(Value a) { return binary(Op::square_root, a, a); }
Value rough_inverse_root(Value a, std::uint16_t halvings) {
  return a.program->emit(Op::rough_inverse_root, a, a, a, halvings);
}
Value abs(Value a) { return binary(Op::magnitude, a, a); }
Value min(Value a, Value b) { return binary(Op::least, a, b); }
Value max(Value a, Value b) { return binary(Op::greatest, a, b); }
Value select(Value condition, Value if_so, Value if_not) {
  return condition.program->emit(Op::select, condition, if_so, if_not);
}

std::vector<Execute> available_machines() {
  std::vector<Execute> machines{execute_baseline};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) machines.push_back(execute_avx2);
  if (__builtin_cpu_supports("avx512f")) machines.push_back(execute_avx512);
#endif
  return machines;
}

Value Program::temporary() {
  is_variable_.push_back(false);
  return {this, static_cast<std::uint32_t>(is_variable_.size() - 1)};
}

Value Program::variable() {
  const Value value = temporary();
  is_variable_.back() = true;
  return value;
}

std::vector<Value> Program::variables(std::size_t count) {
  std::vector<Value> values(count);
  std::ranges::generate(values, [&] { return variable(); });
  return values;
}

Value Program::constant(double value) {
  if (!constants_.contains(value)) constants_[value] = variable();
  return constants_[value];
}

Value Program::emit(Op op, Value a, Value b, Value c, std::uint16_t detail) {
  const Value result = temporary();
  steps_.push_back({op, detail, result.id, a.id, b.id, c.id});
  return result;
}

Value Program::combine(const std::vector<std::pair<double, Value>>& terms) {
  const auto first = static_cast<std::uint32_t>(terms_.size());
  for (const auto& [weight, value] : terms) {
    if (weight != 0) terms_.push_back({weight, value.id});
  }
  if (terms_.size() == first) return constant(0);
  const Value result = temporary();
  steps_.push_back({Op::combine, 0, result.id, 0, first, static_cast<std::uint32_t>(terms_.size() - first)});
  return result;
}

Value Program::advance(Value start, Value length, const std::vector<std::pair<double, Value>>& terms) {
  const Value result = combine(terms);
  steps_.back().op = Op::advance;
  steps_.back().a = start.id;
  terms_.push_back({1, length.id});
  return result;
}

Value Program::sum_of_products(double weight, const std::vector<std::pair<Value, Value>>& pairs) {
  std::vector<std::pair<double, Value>> terms;
  for (const auto& [a, b] : pairs) terms.insert(terms.end(), {{weight, a}, {1, b}});
  const Value result = combine(terms);
  if (!terms.empty()) steps_.back().op = Op::sum_of_products;
  return result;
}

std::pair<Value, Value> Program::polynomial(Value at, const std::vector<Value>& coefficients) {
  std::vector<std::pair<double, Value>> terms;
  for (const Value coefficient : coefficients) terms.emplace_back(1, coefficient);
  const Value slope = variable();
  const Value value = advance(at, slope, terms);
  steps_.back().op = Op::polynomial;
  return {value, slope};
}

std::pair<Value, Value> Program::draw(Value generator, Value rate) {
  const Value uniform = variable();
  return {emit(Op::draw, generator, uniform, rate), uniform};
}

void Program::assign(Value variable, Value value) {
  // A value that was only just worked out can go straight to its place. It stands for the variable from here on.
  if (!is_variable_[value.id] && steps_.back().out == value.id) {
    steps_.back().out = variable.id;
    aliases_[value.id] = variable.id;
  } else {
    steps_.push_back({Op::copy, 0, variable.id, value.id, value.id, value.id});
  }
}

std::vector<Value> Program::apply(const Tape& tape, const std::vector<Value>& species, std::optional<Value> time) {
  std::map<std::uint32_t, Value> values;
  if (time) values[Tape::time_register] = *time;
  for (const auto [index, target] : tape.species) values[target] = species[index];
  auto& inputs = tape_inputs_[&tape];
  const auto read = [&](std::uint32_t source) {
    if (!values.contains(source) && !inputs.contains(source)) inputs[source] = variable();
    return values.contains(source) ? values[source] : inputs[source];
  };
  const auto translate = [&](const Instruction& instruction) {
    const Value a = read(instruction.a);
    const Value b = read(instruction.b);
    switch (instruction.operation) {
      case Operation::add: return a + b;
      case Operation::subtract: return a - b;
      case Operation::multiply: return a * b;
      case Operation::divide: return a / b;
      case Operation::square_root: return sqrt(a);
      case Operation::at_least_zero: return max(constant(0), a);
      default:
        if (instruction.function == Function::if_else) return select(a, b, read(instruction.c));
        if (instruction.function == Function::greater) return b < a;
        if (instruction.function == Function::abs) return abs(a);
        // One of the two orders passes a NaN on.
        if (instruction.function == Function::min) return combine({{0.5, min(a, b)}, {0.5, min(b, a)}});
        if (instruction.function == Function::max) return combine({{0.5, max(a, b)}, {0.5, max(b, a)}});
        return emit(
            Op::scalar, a, b, read(instruction.c),
            static_cast<unsigned>(instruction.operation) << byte_bits | static_cast<unsigned>(instruction.function));
    }
  };
  for (const Instruction& instruction : tape.body) values[instruction.out] = translate(instruction);
  std::vector<Value> outputs;
  for (const std::uint32_t output : tape.outputs) outputs.push_back(read(output));
  return outputs;
}

template <class Visit>
void Program::for_each_read(Step& step, Visit visit) {
  if (step.op == Op::combine || step.op == Op::sum_of_products) {
    for (Weighted& term : std::span(terms_).subspan(step.b, step.c)) visit(term.source);
  } else if (step.op == Op::advance || step.op == Op::polynomial) {
    visit(step.a);
    for (Weighted& term : std::span(terms_).subspan(step.b, step.c + 1)) visit(term.source);
  } else {
    for (std::uint32_t* id : {&step.a, &step.b, &step.c}) visit(*id);
  }
}

/// A product that only the next step adds or subtracts becomes part of that step.
void Program::join_products(std::vector<std::size_t>& reads) {
  std::vector<Step> joined;
  for (const Step& step : steps_) {
    const bool may_join = !joined.empty() && joined.back().op == Op::multiply && !is_variable_[joined.back().out] &&
                          (step.op == Op::add || step.op == Op::subtract) && step.b == joined.back().out &&
                          reads[step.b] == 1;
    if (!may_join) {
      joined.push_back(step);
      continue;
    }
    // Each of the two had read its first operand a second time, in place of a third.
    Step& product = joined.back();
    --reads[product.c];
    --reads[step.c];
    product = {step.op == Op::add ? Op::add_product : Op::subtract_product, 0, step.out, product.a, product.b, step.a};
  }
  steps_ = std::move(joined);
}

void Program::finish() {
  place_.resize(is_variable_.size());
  for (std::size_t id = 0; id < place_.size(); ++id) {
    if (is_variable_[id]) place_[id] = register_count_++;
  }
  std::vector<std::size_t> reads_left(place_.size());
  for (Step& step : steps_) {
    for_each_read(step, [&](std::uint32_t& id) { ++reads_left[id = aliases_.contains(id) ? aliases_[id] : id]; });
  }
  join_products(reads_left);
  std::vector<std::uint32_t> spare;
  for (Step& step : steps_) {
    for_each_read(step, [&](std::uint32_t& id) {
      if (--reads_left[id] == 0 && !is_variable_[id]) spare.push_back(place_[id]);
      id = place_[id];
    });
    if (!is_variable_[step.out]) {
      if (spare.empty()) spare.push_back(register_count_++);
      place_[step.out] = spare.back();
      spare.pop_back();
    }
    step.out = place_[step.out];
  }
}

Program::Registers Program::make_registers() const {
  Registers registers(register_count_);
  for (const auto& [number, value] : constants_) std::ranges::fill(registers[place_[value.id]].lane, number);
  return registers;
}

void Program::load_parameters(Registers& registers, std::size_t lane, const Tape& tape,
                              const Evaluator<double>& evaluator) const {
  const auto inputs = tape_inputs_.find(&tape);
  if (inputs == tape_inputs_.end()) return;
  for (const auto& [source, value] : inputs->second) at(registers, value, lane) = evaluator.held_in(source);
}

std::size_t Program::run(Registers& registers, Value flag, std::size_t passes, Execute machine) const {
  return machine({steps_.data(), steps_.data() + steps_.size(), terms_.data(), execute_scalar}, registers.data(),
                 place_[flag.id], passes);
}

}  // namespace rxn::lanes
