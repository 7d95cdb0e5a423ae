#include "runtime/numerics/simulate/sampler.hpp"

#include "runtime/numerics/simulate/sensitivities.hpp"

namespace rxn {
namespace {

class GridSampler final : public TimeSampler {
 public:
  GridSampler(const Kernel& kernel, TimeGrid grid, std::span<const Expr> columns, const RowWriter& write,
              const Progress& progress)
      : TimeSampler(kernel.size(), nullptr),
        grid_(grid),
        tape_(compile_tape(columns, kernel.non_negative)),
        columns_(tape_),
        write_(write),
        progress_(progress),
        row_(columns.size()) {}

  void on_history(const History& history) override { columns_.set_history(&history); }
  void on_jump(double /*time*/, std::span<const double> /*state*/, std::span<const double> parameters) override {
    columns_.set_parameters(parameters);
  }

 private:
  [[nodiscard]] double next_time() const override { return next_ < grid_.count ? grid_[next_] : Interval::infinity; }

  void take(double time, std::span<const double> state, std::span<const double> uncertainty) override {
    // One step may hold millions of rows.
    constexpr std::size_t rows_between_reports = 4096;
    if (++next_ % rows_between_reports == 0 && progress_) progress_(time / grid_.end);
    columns_.evaluate(time, state, uncertainty);
    for (std::size_t i = 0; i < row_.size(); ++i) row_[i] = columns_[i];
    write_(time, row_);
  }

  TimeGrid grid_;
  Tape tape_;
  Evaluator<double> columns_;
  const RowWriter& write_;
  const Progress& progress_;
  std::vector<double> row_;
  std::size_t next_ = 0;
};

}  // namespace

TimeSampler::TimeSampler(std::size_t species, Sensitivities* sensitivities)
    : followed_(sensitivities), extended_(species + (sensitivities != nullptr ? sensitivities->all().size() : 0)) {}

bool TimeSampler::on_step(const Step& step) {
  while (next_time() < step.end()) {
    const double time = next_time();
    step.interpolate(time, extended_);
    take(time, extended_, step.uncertainty());
  }
  return true;
}

void TimeSampler::finish(const RunResult& result) {
  on_jump(result.time, result.state, result.parameters);
  const auto rest = std::ranges::copy(result.state, extended_.begin()).out;
  if (followed_ != nullptr) std::ranges::copy(followed_->all(), rest);
  while (next_time() <= result.time) take(next_time(), extended_, result.uncertainty);
}

RunResult sample(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                 const RunSettings& settings, std::size_t rows, std::span<const Expr> columns, const RowWriter& write) {
  GridSampler sampler(kernel, {settings.end, rows}, columns, write, settings.progress);
  RunResult result = run(kernel, parameters, start, settings, sampler);
  sampler.finish(result);
  return result;
}

}  // namespace rxn
