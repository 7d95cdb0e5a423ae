#include "runtime/explore/scan.hpp"

#include <algorithm>
#include <numeric>

#include "lang/symbolic/evaluate.hpp"
#include "runtime/explore/in_order.hpp"
#include "runtime/explore/lane_solver.hpp"
#include "runtime/explore/run_statistics.hpp"

namespace rxn {
namespace {

/// Consecutive rows.
struct ScanBlock {
  std::vector<double> table;
  RelaxedRuns relaxed;
};

class Scanner {
 public:
  Scanner(const Kernel& kernel, const Values& values, const ScanSettings& settings)
      : kernel_(kernel),
        values_(values),
        settings_(settings),
        columns_(compile_tape(settings.columns, kernel.non_negative)) {
    ExprMap<Expr> free;
    for (const ScanAxis& axis : settings.axes)
      free.emplace(axis.symbol, Expr::symbol(Role::parameter, free.size(), axis.symbol.name()));
    Dependence dependence = values_in_terms_of(kernel.model, values, free);
    std::ranges::copy(dependence.start, std::back_inserter(dependence.parameters));
    inputs_ = compile_tape(dependence.parameters);
    const bool only_ends = !settings.measures_period && settings.measures == std::vector{Measure::final_value};
    if (!settings.uses_lanes || !only_ends || !LaneSolver::suits(kernel)) return;
    const FloorPlan plan = settings.run.tolerances.absolute ? FloorPlan() : strictest_plan();
    explicit_.emplace(kernel, LaneSolver::Method::runge_kutta, plan, settings.run.tolerances);
    implicit_.emplace(kernel, LaneSolver::Method::rosenbrock, plan, settings.run.tolerances);
  }

  [[nodiscard]] std::size_t block_size() const { return explicit_ ? 16 * lanes::width : 4; }

  [[nodiscard]] ScanBlock rows(std::size_t first, std::size_t last) const {
    Evaluator<double> inputs(inputs_);
    std::vector<Job> jobs;
    for (std::size_t point = first; point < last; ++point) jobs.push_back(job_at(coordinates(point), inputs));
    if (explicit_ && implicit_) {
      explicit_->solve(jobs, machine_);
      implicit_->solve(jobs, machine_);
    }
    Evaluator<double> columns(columns_);
    ScanBlock block;
    std::vector<double>& table = block.table;
    for (std::size_t point = first; point < last; ++point) {
      const std::size_t row_end = table.size() + settings_.row_length();
      std::ranges::copy(coordinates(point), std::back_inserter(table));
      const RunResult result = add_results(jobs[point - first], columns, table);
      table.resize(row_end - 1, std::nan(""));
      table.push_back(static_cast<double>(result.status));
      if (result.status == RunStatus::ok && result.relaxed && block.relaxed.count++ == 0)
        block.relaxed = {1, coordinates(point), *result.relaxed};
    }
    return block;
  }

 private:
  [[nodiscard]] std::vector<double> coordinates(std::size_t point) const {
    std::vector<double> values(settings_.axes.size());
    for (std::size_t i = values.size(); i-- > 0; point /= settings_.axes[i].count)
      values[i] = settings_.axes[i][point % settings_.axes[i].count];
    return values;
  }

  [[nodiscard]] Job job_at(const std::vector<double>& point, Evaluator<double>& inputs) const {
    inputs.set_parameters(point);
    Job job;
    for (std::size_t i = 0; i < inputs.size(); ++i)
      (i < kernel_.model.parameters.size() ? job.parameters : job.state).push_back(inputs[i]);
    job.end = settings_.end ? evaluate(*settings_.end, {job.parameters, job.state}) : settings_.run.end;
    if (!is_valid(job)) job.outcome = Job::Outcome::invalid;
    return job;
  }

  /// Whether `work_out_values` would accept it. A value that is no number may be the model's own choice.
  [[nodiscard]] bool is_valid(const Job& job) const {
    const auto are_allowed = [](const auto& quantities, const auto& values, const auto& usual) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        if ((!std::isfinite(values[i]) && std::isfinite(usual[i])) || (values[i] < 0 && quantities[i].is_amount))
          return false;
      }
      return true;
    };
    const auto is_timely = [&](const Event& event) {
      return event.timing != Event::Timing::at || evaluate(event.trigger, {job.parameters, job.state}) >= 0;
    };
    const Model& model = kernel_.model;
    return job.end > settings_.after && std::isfinite(job.end) && std::ranges::all_of(model.events, is_timely) &&
           are_allowed(model.parameters, job.parameters, values_.parameters) &&
           are_allowed(model.species, job.state, values_.start);
  }

  /// The lanes share one plan. It follows down whatever the run at any corner of the grid would.
  [[nodiscard]] FloorPlan strictest_plan() const {
    constexpr std::size_t most_corners = 256;
    const std::vector<ScanAxis>& axes = settings_.axes;
    Evaluator<double> inputs(inputs_);
    FloorPlan strictest;
    for (std::size_t corner = 0; corner < std::min(std::size_t{1} << axes.size(), most_corners); ++corner) {
      std::vector<double> point;
      for (const ScanAxis& axis : axes) point.push_back((corner >> point.size()) % 2 == 0 ? axis.to : axis.from);
      const Job job = job_at(point, inputs);
      const auto boundaries = boundary_behaviour(kernel_.model, parameter_ranges(kernel_.model, job.parameters));
      const FloorPlan plan = plan_floors(kernel_, job.parameters, job.state, boundaries);
      if (corner == 0) strictest = plan;
      for (std::size_t i = 0; i < kernel_.size(); ++i) {
        strictest.can_grow_back[i] = strictest.can_grow_back[i] || plan.can_grow_back[i];
        strictest.is_followed_down[i] = strictest.is_followed_down[i] || plan.is_followed_down[i];
      }
      if (plan.siphons.size() > strictest.siphons.size()) strictest.siphons = plan.siphons;
    }
    return strictest;
  }

  RunResult add_results(Job& job, Evaluator<double>& columns, std::vector<double>& table) const {
    if (job.outcome == Job::Outcome::invalid) return {RunStatus::failed};
    RunResult result;
    std::optional<RunStatistics> statistics;
    if (job.outcome == Job::Outcome::done) {
      result.parameters = std::move(job.parameters);
      result.state = std::move(job.state);
    } else {
      Observer nobody;
      if (settings_.measures_period || settings_.measures != std::vector{Measure::final_value})
        statistics.emplace(kernel_, columns_, settings_, job.end);
      result = run(kernel_, job.parameters, job.state, {job.end, settings_.run.tolerances},
                   statistics ? *statistics : nobody);
      if (result.status != RunStatus::ok) return result;
    }
    columns.set_parameters(result.parameters);
    columns.evaluate(job.end, result.state, result.uncertainty);
    for (const Measure measure : settings_.measures) {
      for (std::size_t i = 0; i < columns.size(); ++i)
        table.push_back(statistics && measure != Measure::final_value ? statistics->value(measure, i) : columns[i]);
    }
    if (statistics && settings_.measures_period)
      table.push_back(statistics->period(job.parameters, job.state).value_or(std::nan("")));
    return result;
  }

  const Kernel& kernel_;
  const Values& values_;
  const ScanSettings& settings_;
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

RelaxedRuns scan(const Kernel& kernel, const Values& values, const ScanSettings& settings, const RowsHandler& handle) {
  const Scanner scanner(kernel, values, settings);
  const std::size_t first = settings.points() * settings.shard / settings.shards;
  const std::size_t last = settings.points() * (settings.shard + 1) / settings.shards;
  const std::size_t size = scanner.block_size();
  RelaxedRuns relaxed;
  run_in_order((last - first + size - 1) / size, settings.threads, [&](std::size_t block) -> Delivery {
    const std::size_t end = std::min(last, first + (block + 1) * size);
    ScanBlock rows = scanner.rows(first + block * size, end);
    return [&, end, found = rows.relaxed, deliver = handle(std::move(rows.table))] {
      deliver();
      if (relaxed.count == 0) {
        relaxed = found;
      } else {
        relaxed.count += found.count;
      }
      if (settings.run.progress)
        settings.run.progress(static_cast<double>(end - first) / static_cast<double>(last - first));
    };
  });
  return relaxed;
}

}  // namespace rxn
