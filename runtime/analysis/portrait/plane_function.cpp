#include "runtime/analysis/portrait/plane_function.hpp"

#include "lang/symbolic/transform.hpp"
#include "runtime/numerics/lanes/program.hpp"

namespace rxn {
namespace {

Expr in_two_variables(const Expr& expr, const std::vector<std::size_t>& axes) {
  return replace(expr, [&](const Expr& part) -> std::optional<Expr> {
    if (!part.is(Role::species)) return std::nullopt;
    return Expr::symbol(Role::species, part.index() == axes[0] ? 0 : 1, part.name());
  });
}

}  // namespace

PlaneFunction::PlaneFunction(const Expr& expr, std::span<const double> parameters, const std::vector<std::size_t>& axes)
    : tape_(std::make_shared<const Tape>(compile_tape(std::vector{in_two_variables(expr, axes)}))), evaluator_(*tape_) {
  evaluator_.set_parameters(parameters);
}

double PlaneFunction::operator()(Point point) const {
  evaluator_.evaluate(0, std::array{point.x, point.y});
  return evaluator_[0];
}

std::vector<double> PlaneFunction::at_each(std::span<const Point> points) const {
  lanes::Program program;
  const std::vector<lanes::Value> place = program.variables(2);
  const lanes::Value result = program.variable();
  program.assign(result, program.apply(*tape_, place)[0]);
  program.finish();
  lanes::Program::Registers registers = program.make_registers();
  for (std::size_t lane = 0; lane < lanes::width; ++lane) program.load_parameters(registers, lane, *tape_, evaluator_);
  const lanes::Execute machine = lanes::available_machines().back();
  double* across = &program.at(registers, place[0], 0);
  double* upward = &program.at(registers, place[1], 0);
  const double* results = &program.at(registers, result, 0);
  std::vector<double> values;
  values.reserve(points.size());
  while (!points.empty()) {
    const std::size_t count = std::min(points.size(), lanes::width);
    for (std::size_t lane = 0; lane < count; ++lane) {
      across[lane] = points[lane].x;
      upward[lane] = points[lane].y;
    }
    program.run(registers, result, 1, machine);
    values.insert(values.end(), results, results + count);
    points = points.subspan(count);
  }
  return values;
}

}  // namespace rxn
