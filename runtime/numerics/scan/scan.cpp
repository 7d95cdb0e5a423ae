#include "runtime/numerics/scan/scan.hpp"

#include <algorithm>
#include <numeric>

#include "lang/symbolic/evaluate.hpp"
#include "runtime/numerics/parallel/in_order.hpp"
#include "runtime/numerics/scan/lane_solver.hpp"
#include "runtime/numerics/scan/run_statistics.hpp"

namespace rxn {
namespace {

struct ScanRow {
  std::vector<double> point;
  /// Empty unless the run succeeded.
  std::vector<double> results{};
  RunStatus status = RunStatus::ok;
  std::optional<RelaxedTolerance> relaxed{};
};

/// Consecutive rows, in the flat form that a RowsHandler takes.
struct ScanBlock {
  std::vector<double> table;
  RelaxedRuns relaxed;

  void add(const ScanRow& row, std::size_t row_length) {
    const std::size_t status_place = table.size() + row_length - 1;
    table.insert(table.end(), row.point.begin(), row.point.end());
    table.insert(table.end(), row.results.begin(), row.results.end());
    table.resize(status_place, std::nan(""));
    table.push_back(static_cast<double>(row.status));
    if (row.relaxed && relaxed.count++ == 0) relaxed = {1, row.point, *row.relaxed};
  }
};

/// What is left to do with a block on the calling thread, in order.
struct BlockDelivery {
  Delivery deliver_rows;
  RelaxedRuns relaxed;
  RelaxedRuns& all_relaxed;

  void operator()() const {
    deliver_rows();
    if (all_relaxed.count == 0) {
      all_relaxed = relaxed;
    } else {
      all_relaxed.count += relaxed.count;
    }
  }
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
    Dependence dependence = values_in_terms_of(kernel.model(), values, free);
    std::ranges::copy(dependence.start, std::back_inserter(dependence.parameters));
    inputs_ = compile_tape(dependence.parameters);
    // The lanes have methods of their own, and know nothing of a longest step.
    const Stepping& stepping = settings.run.stepping;
    const bool is_automatic = stepping.method == Stepping::Method::automatic && !stepping.longest_step;
    if (!settings.uses_lanes || !is_automatic || needs_statistics() || !LaneSolver::suits(kernel)) return;
    const FloorPlan plan = settings.run.tolerances.absolute ? FloorPlan() : strictest_plan();
    explicit_.emplace(kernel, LaneSolver::Method::explicit_steps, plan, settings.run.tolerances);
    implicit_.emplace(kernel, LaneSolver::Method::rosenbrock, plan, settings.run.tolerances);
  }

  [[nodiscard]] std::size_t block_size() const {
    // Lanes stand idle at the end of a block, so it holds many runs for each. Small blocks share slow runs out evenly.
    constexpr std::size_t runs_in_a_lane = 16, scalar_runs = 4;
    return explicit_ ? runs_in_a_lane * lanes::width : scalar_runs;
  }

  [[nodiscard]] ScanBlock rows(std::size_t first, std::size_t last, const Checkpoint& checkpoint) const {
    // How far one run has got says little of the block.
    const Progress still_working = [&](double /*share*/) { checkpoint(0); };
    Evaluator<double> inputs(inputs_);
    std::vector<Job> jobs;
    for (std::size_t point = first; point < last; ++point) jobs.push_back(job_at(coordinates(point), inputs));
    if (explicit_ && implicit_) {
      explicit_->solve(jobs, machine_, still_working);
      implicit_->solve(jobs, machine_, still_working);
    }
    Evaluator<double> columns(columns_);
    ScanBlock block;
    for (std::size_t point = first; point < last; ++point)
      block.add(row_at(point, jobs[point - first], columns, still_working), settings_.row_length());
    return block;
  }

 private:
  [[nodiscard]] bool needs_statistics() const {
    return settings_.measures_period || settings_.measures != std::vector{Measure::final_value};
  }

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
      (i < kernel_.model().parameters.size() ? job.parameters : job.state).push_back(inputs[i]);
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
    const Model& model = kernel_.model();
    return job.end > settings_.after && std::isfinite(job.end) && std::ranges::all_of(model.events, is_timely) &&
           are_allowed(model.parameters, job.parameters, values_.parameters) &&
           are_allowed(model.species, job.state, values_.start);
  }

  /// The lanes share one plan. It gives relative error control wherever the run at any corner of the grid would.
  [[nodiscard]] FloorPlan strictest_plan() const {
    // All those of eight axes; each costs an analysis of the model.
    constexpr std::size_t most_corners = 256;
    const std::vector<ScanAxis>& axes = settings_.axes;
    Evaluator<double> inputs(inputs_);
    FloorPlan strictest;
    for (std::size_t corner = 0; corner < std::min<std::uint64_t>(std::uint64_t{1} << axes.size(), most_corners);
         ++corner) {
      std::vector<double> point;
      for (const ScanAxis& axis : axes) point.push_back((corner >> point.size()) % 2 == 0 ? axis.to : axis.from);
      const Job job = job_at(point, inputs);
      const auto boundaries = boundary_behaviour(kernel_.model(), parameter_ranges(kernel_.model(), job.parameters));
      const FloorPlan plan = plan_floors(kernel_, job.parameters, job.state, boundaries);
      if (corner == 0) strictest = plan;
      for (std::size_t i = 0; i < kernel_.size(); ++i) {
        strictest.can_grow_back[i] = strictest.can_grow_back[i] || plan.can_grow_back[i];
        strictest.has_relative_control[i] = strictest.has_relative_control[i] || plan.has_relative_control[i];
      }
      if (plan.siphons.size() > strictest.siphons.size()) strictest.siphons = plan.siphons;
    }
    return strictest;
  }

  /// Whatever the lanes have not finished gets a scalar run, so every verdict of failure is that run's.
  ScanRow row_at(std::size_t point, Job& job, Evaluator<double>& columns, const Progress& progress) const {
    if (job.outcome == Job::Outcome::invalid) return {.point = coordinates(point), .status = RunStatus::failed};
    RunResult result;
    std::optional<RunStatistics> statistics;
    if (job.outcome == Job::Outcome::done) {
      result.parameters = std::move(job.parameters);
      result.state = std::move(job.state);
    } else {
      Observer nobody;
      if (needs_statistics()) statistics.emplace(kernel_, columns_, settings_, job.end);
      const RunSettings settings{job.end, settings_.run.tolerances, progress, settings_.run.stepping};
      result = run(kernel_, job.parameters, job.state, settings, statistics ? *statistics : nobody);
      if (result.status != RunStatus::ok) return {.point = coordinates(point), .status = result.status};
    }
    ScanRow row{.point = coordinates(point), .relaxed = result.relaxed};
    row.results.reserve(settings_.row_length());
    columns.set_parameters(result.parameters);
    columns.set_history(result.history.get());
    columns.evaluate(job.end, result.state, result.uncertainty);
    for (const Measure measure : settings_.measures) {
      for (std::size_t i = 0; i < columns.size(); ++i)
        row.results.push_back(statistics && measure != Measure::final_value ? statistics->value(measure, i)
                                                                            : columns[i]);
    }
    if (statistics && settings_.measures_period)
      row.results.push_back(statistics->period(job.parameters, job.state, progress).value_or(std::nan("")));
    return row;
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
  if (!listed.empty()) return listed[step];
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
  const auto shard_start = [&](std::uint64_t shard) {
    return static_cast<std::size_t>(settings.points() * shard / settings.shards);
  };
  const std::size_t first = shard_start(settings.shard);
  const std::size_t last = shard_start(settings.shard + 1);
  const std::size_t size = scanner.block_size();
  RelaxedRuns relaxed;
  const auto work = [&](std::size_t block, const Checkpoint& checkpoint) -> Delivery {
    ScanBlock rows = scanner.rows(first + block * size, std::min(last, first + (block + 1) * size), checkpoint);
    return BlockDelivery{handle(std::move(rows.table)), std::move(rows.relaxed), relaxed};
  };
  run_in_order((last - first + size - 1) / size, settings.threads, settings.run.progress, work);
  return relaxed;
}

}  // namespace rxn
