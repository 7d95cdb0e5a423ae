#include "runtime/analysis/recast/reduction_check.hpp"

#include "lang/symbolic/evaluate.hpp"
#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/numerics/simulate/sampler.hpp"

namespace rxn {
namespace {

constexpr std::size_t sample_count = 401;

Matrix<double> rows_of(const Kernel& kernel, const Values& values, const std::vector<Expr>& columns,
                       const RunSettings& settings) {
  Matrix<double> rows;
  sample(kernel, values.parameters, values.start, settings, sample_count, columns,
         [&](double, std::span<const double> row) { rows.emplace_back(row.begin(), row.end()); });
  return rows;
}

void add_time_scales(const Reduction& reduction, const SharedModel& reduced, const Bindings& at,
                     ReductionCheck& check) {
  double relaxation = Interval::infinity, slow = 0;
  for (const auto rate :
       dense::eigenvalues(map_entries(reduction.fast_jacobian, [&](const Expr& entry) { return evaluate(entry, at); })))
    relaxation = std::min(relaxation, -rate.real());
  Matrix<double> slopes(at.species.size(), std::vector<double>(at.species.size()));
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    for (const auto& [j, slope] : reduced.jacobian()[i]) slopes[i][j] = evaluate(slope, at);
  }
  for (const auto rate : dense::eigenvalues(std::move(slopes))) slow = std::max(slow, std::abs(rate));
  if (relaxation <= 0 && !check.fails_at) check.fails_at = at.time;
  check.relaxation = std::min(check.relaxation, relaxation);
  check.separation = std::min(check.separation, relaxation / slow);
}

}  // namespace

double ReductionCheck::worst_error() const {
  double worst = 0;
  for (const auto& [species, error] : errors) worst = std::max(worst, error);
  return worst;
}

bool ReductionCheck::is_poor() const {
  constexpr double plain_to_see = 0.1;
  return fails_at || worst_error() > plain_to_see;
}

ReductionCheck check_reduction(const Reduction& reduction, const Kernel& full, const Values& values,
                               const RunSettings& settings) {
  const Kernel kernel{SharedModel(reduction.model)};
  const Values own = work_out_values(kernel.model());
  std::vector<Expr> columns, full_columns;
  for (const Quantity& species : kernel.model().species) {
    columns.push_back(species.symbol);
    full_columns.push_back(full.model().find(species.name())->symbol);
  }
  const Matrix<double> exact = rows_of(full, values, full_columns, settings),
                       rough = rows_of(kernel, own, columns, settings);
  const std::size_t count = std::min(exact.size(), rough.size());
  const TimeGrid times{settings.end, sample_count};
  ReductionCheck check{count == 0 ? 0 : times[count - 1]};
  if (count < rough.size() || count < exact.size()) check.fails_at = check.time;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    double size = 0, gap = 0;
    for (std::size_t k = 0; k < count; ++k) {
      size = std::max({size, std::abs(exact[k][i]), std::abs(rough[k][i])});
      gap = std::max(gap, std::abs(exact[k][i] - rough[k][i]));
    }
    check.errors.emplace_back(columns[i], size > 0 ? gap / size : 0);
  }
  for (std::size_t k = 0; k < count && !columns.empty(); ++k)
    add_time_scales(reduction, kernel.source(), {own.parameters, rough[k], times[k]}, check);
  if (reduction.small_parameter) check.small_parameter = own.at_start(*reduction.small_parameter);
  return check;
}

}  // namespace rxn
