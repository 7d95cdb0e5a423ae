#include "runtime/explore/scan.hpp"

#include <algorithm>
#include <numeric>

#include "runtime/explore/in_order.hpp"
#include "runtime/explore/lane_solver.hpp"
#include "runtime/explore/run_statistics.hpp"

namespace rxn {
namespace {

class Scanner {
 public:
  Scanner(const Kernel& kernel, const Values& values, const ScanSettings& settings)
      : kernel_(kernel),
        settings_(settings),
        run_{settings.run.end, settings.run.tolerances},
        columns_(compile_tape(settings.columns)) {
    ExprMap<Expr> free;
    std::vector<Interval> spans;
    for (const ScanAxis& axis : settings.axes) {
      free.emplace(axis.symbol, Expr::symbol(Role::parameter, spans.size(), axis.symbol.name()));
      spans.emplace_back(axis.from, axis.to);
    }
    Dependence dependence = values_in_terms_of(kernel.model, values, free);
    std::vector<Interval> ranges;
    for (const Expr& parameter : dependence.parameters) ranges.push_back(enclose(parameter, {spans}));
    std::ranges::copy(dependence.start, std::back_inserter(dependence.parameters));
    inputs_ = compile_tape(dependence.parameters);
    const bool only_ends = !settings.measures_period && settings.measures == std::vector{Measure::final_value};
    if (!settings.uses_lanes || !only_ends || !LaneSolver::suits(kernel)) return;
    const std::vector<Boundary> boundaries = boundary_behaviour(kernel.model, ranges);
    explicit_.emplace(kernel, LaneSolver::Method::runge_kutta, boundaries, run_);
    implicit_.emplace(kernel, LaneSolver::Method::rosenbrock, boundaries, run_);
  }

  [[nodiscard]] std::size_t block_size() const { return explicit_ ? 16 * lanes::width : 4; }

  [[nodiscard]] std::vector<double> rows(std::size_t first, std::size_t last) const {
    Evaluator<double> inputs(inputs_);
    std::vector<Job> jobs;
    for (std::size_t point = first; point < last; ++point) {
      inputs.set_parameters(coordinates(point));
      Job& job = jobs.emplace_back();
      for (std::size_t i = 0; i < inputs.size(); ++i)
        (i < kernel_.model.parameters.size() ? job.parameters : job.state).push_back(inputs[i]);
      if (!is_valid_start(job.state)) job.outcome = Job::Outcome::invalid;
    }
    if (explicit_ && implicit_) {
      explicit_->solve(jobs, machine_);
      implicit_->solve(jobs, machine_);
    }
    Evaluator<double> columns(columns_);
    std::vector<double> table;
    for (std::size_t point = first; point < last; ++point) {
      const std::size_t row_end = table.size() + settings_.row_length();
      std::ranges::copy(coordinates(point), std::back_inserter(table));
      const RunStatus status = add_results(jobs[point - first], columns, table);
      table.resize(row_end - 1, std::nan(""));
      table.push_back(static_cast<double>(status));
    }
    return table;
  }

 private:
  [[nodiscard]] std::vector<double> coordinates(std::size_t point) const {
    std::vector<double> values(settings_.axes.size());
    for (std::size_t i = values.size(); i-- > 0; point /= settings_.axes[i].count)
      values[i] = settings_.axes[i][point % settings_.axes[i].count];
    return values;
  }

  [[nodiscard]] bool is_valid_start(const std::vector<double>& state) const {
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (!std::isfinite(state[i]) || (state[i] < 0 && kernel_.non_negative[i])) return false;
    }
    return true;
  }

  RunStatus add_results(Job& job, Evaluator<double>& columns, std::vector<double>& table) const {
    if (job.outcome == Job::Outcome::invalid) return RunStatus::failed;
    std::optional<RunStatistics> statistics;
    std::optional<double> period;
    if (job.outcome != Job::Outcome::done) {
      Observer nobody;
      if (settings_.measures_period || settings_.measures != std::vector{Measure::final_value})
        statistics.emplace(kernel_, columns_, settings_);
      RunResult result = run(kernel_, job.parameters, job.state, run_, statistics ? *statistics : nobody);
      if (result.status != RunStatus::ok) return result.status;
      if (statistics) period = statistics->period(job.parameters, job.state);
      job = {std::move(result.parameters), std::move(result.state)};
    }
    columns.set_parameters(job.parameters);
    columns.evaluate(run_.end, job.state);
    for (const Measure measure : settings_.measures) {
      for (std::size_t i = 0; i < columns.size(); ++i)
        table.push_back(statistics && measure != Measure::final_value ? statistics->value(measure, i) : columns[i]);
    }
    if (statistics && settings_.measures_period) table.push_back(period.value_or(std::nan("")));
    return RunStatus::ok;
  }

  const Kernel& kernel_;
  const ScanSettings& settings_;
  RunSettings run_;
  Tape columns_;
  /// From the axes' values to the parameters and then the starting amounts.
  Tape inputs_;
  std::optional<LaneSolver> explicit_, implicit_;
  lanes::Execute machine_ = lanes::available_machines().back();
};

}  // namespace

double ScanAxis::operator[](std::size_t step) const {
  if (step == 0 || step + 1 == count) return step == 0 ? from : to;
  const auto done = static_cast<double>(step);
  const auto whole = static_cast<double>(count - 1);
  if (is_logarithmic) return std::pow(10.0, (std::log10(from) * (whole - done) + std::log10(to) * done) / whole);
  return (from * (whole - done) + to * done) / whole;
}

std::size_t ScanSettings::points() const {
  return std::transform_reduce(axes.begin(), axes.end(), std::size_t{1}, std::multiplies(),
                               [](const ScanAxis& axis) { return axis.count; });
}

std::size_t ScanSettings::row_length() const {
  return axes.size() + measures.size() * columns.size() + (measures_period ? 2 : 1);
}

void scan(const Kernel& kernel, const Values& values, const ScanSettings& settings, const RowsHandler& handle) {
  const Scanner scanner(kernel, values, settings);
  const std::size_t first = settings.points() * settings.shard / settings.shards;
  const std::size_t last = settings.points() * (settings.shard + 1) / settings.shards;
  const std::size_t size = scanner.block_size();
  run_in_order((last - first + size - 1) / size, settings.threads, [&](std::size_t block) -> Delivery {
    const std::size_t end = std::min(last, first + (block + 1) * size);
    return [&, end, deliver = handle(scanner.rows(first + block * size, end))] {
      deliver();
      if (settings.run.progress)
        settings.run.progress(static_cast<double>(end - first) / static_cast<double>(last - first));
    };
  });
}

}  // namespace rxn
