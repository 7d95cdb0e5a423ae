#include "runtime/numerics/simulate/sensitive_columns.hpp"

#include <numeric>

namespace rxn {
namespace {

Dependence dependence_on(const Model& model, const Values& values, std::span<const Expr> free) {
  ExprMap<Expr> stand_ins;
  for (const Expr& symbol : free)
    stand_ins.emplace(symbol, Expr::symbol(Role::parameter, stand_ins.size(), symbol.name()));
  return values_in_terms_of(model, values, stand_ins);
}

std::vector<Expr> in_one_list(Dependence dependence) {
  std::ranges::copy(dependence.start, std::back_inserter(dependence.parameters));
  return std::move(dependence.parameters);
}

class SensitivitySampler final : public TimeSampler {
 public:
  SensitivitySampler(const SensitivityKernel& code, Sensitivities& sensitivities, std::span<const double> units,
                     TimeGrid grid, std::span<const Expr> columns, const RowWriter& write)
      : TimeSampler(code.kernel.size(), &sensitivities),
        species_(code.kernel.size()),
        sensitivities_(sensitivities),
        units_(units),
        grid_(grid),
        columns_(columns, code.varies, code.kernel.non_negative),
        at_(columns_.tape),
        write_(write),
        row_(columns.size() * (1 + units.size())) {}

  void on_jump(double /*time*/, std::span<const double> /*state*/, std::span<const double> parameters) override {
    at_.set_parameters(parameters);
  }

 private:
  [[nodiscard]] double next_time() const override { return next_ < grid_.count ? grid_[next_] : Interval::infinity; }

  void take(double time, std::span<const double> extended, std::span<const double> /*uncertainty*/) override {
    ++next_;
    checkpoint(static_cast<double>(row_.size() + columns_.tape.body.size()));
    const std::size_t count = row_.size() / (1 + units_.size());
    at_.evaluate(time, extended.first(species_));
    for (std::size_t i = 0; i < row_.size(); ++i) row_[i] = i < count ? at_[i] : 0;
    for (std::size_t j = 0; j < units_.size(); ++j) {
      const std::span<double> changes = std::span(row_).subspan((j + 1) * count, count);
      columns_.add_changes(at_, extended.subspan((j + 1) * species_), sensitivities_.of_parameters(j), 0, changes);
      for (double& change : changes) change /= units_[j];
    }
    write_(time, row_);
  }

  std::size_t species_;
  Sensitivities& sensitivities_;
  std::span<const double> units_;
  TimeGrid grid_;
  Gradients columns_;
  Evaluator<double> at_;
  const RowWriter& write_;
  std::vector<double> row_;
  std::size_t next_ = 0;
};

}  // namespace

Inputs::Inputs(const Model& model, const Values& values, std::span<const Expr> free)
    : dependence(dependence_on(model, values, free)),
      gradients_(in_one_list(dependence), std::vector(free.size(), true), {}) {}

Inputs::Point Inputs::at(std::span<const double> free, std::span<const double> units) const {
  Evaluator<double> values(gradients_.tape);
  values.set_parameters(free);
  const std::size_t parameters = dependence.parameters.size();
  const std::size_t all = parameters + dependence.start.size();
  Point point{{}, {}, {units.size(), std::vector<double>(units.empty() ? 0 : all)}};
  for (std::size_t i = 0; i < all; ++i) (i < parameters ? point.parameters : point.start).push_back(values[i]);
  for (const auto [row, column, output] : gradients_.by_parameter) {
    if (!units.empty()) point.changes[column][row] = units[column] * finite_or_zero(values[output]);
  }
  return point;
}

void Inputs::Point::seed(Sensitivities& sensitivities, std::span<const std::size_t> directions) const {
  for (std::size_t k = 0; k < directions.size(); ++k) {
    const std::span<const double> change = changes[directions[k]];
    std::ranges::copy(change.first(parameters.size()), sensitivities.of_parameters(k).begin());
    std::ranges::copy(change.subspan(parameters.size()), sensitivities.of_state(k).begin());
  }
}

RunResult sample_sensitivities(const Kernel& kernel, const Values& values, std::span<const Expr> free,
                               const RunSettings& settings, std::size_t rows, std::span<const Expr> columns,
                               const RowWriter& write) {
  const Inputs inputs(kernel.model(), values, free);
  std::vector<double> given;
  std::vector<double> units;
  for (const Expr& symbol : free) {
    given.push_back(values.at_start(symbol));
    // A power of two scales without rounding.
    units.push_back(given.back() == 0 ? 1 : std::ldexp(1.0, std::ilogb(given.back())));
  }
  std::vector<bool> varies(values.parameters.size());
  inputs.for_each_dependence([&](std::size_t input, std::size_t /*free*/) {
    if (input < varies.size()) varies[input] = true;
  });
  const SensitivityKernel code(kernel, std::move(varies));
  Sensitivities sensitivities(code, free.size(), 1);
  std::vector<std::size_t> directions(free.size());
  std::iota(directions.begin(), directions.end(), 0);
  inputs.at(given, units).seed(sensitivities, directions);
  SensitivitySampler sampler(code, sensitivities, units, {settings.end, rows}, columns, write);
  RunResult result = run(kernel, values.parameters, values.start, settings, sampler, &sensitivities);
  sampler.finish(result);
  return result;
}

}  // namespace rxn
