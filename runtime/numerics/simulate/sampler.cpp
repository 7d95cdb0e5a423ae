#include "runtime/numerics/simulate/sampler.hpp"

namespace rxn {
namespace {

class Sampler final : public Observer {
 public:
  Sampler(const Kernel& kernel, TimeGrid grid, std::span<const Expr> columns, const RowWriter& write,
          const Progress& progress)
      : grid_(grid),
        tape_(compile_tape(columns, kernel.non_negative)),
        columns_(tape_),
        write_(write),
        progress_(progress),
        state_(kernel.size()),
        row_(columns.size()) {}

  void on_jump(double /*time*/, std::span<const double> /*state*/, std::span<const double> parameters) override {
    columns_.set_parameters(parameters);
  }

  bool on_step(const Step& step) override {
    while (next_ < grid_.count && grid_[next_] < step.end()) {
      step.interpolate(grid_[next_], state_);
      write_row(state_, step.uncertainty());
    }
    return true;
  }

  void finish(const RunResult& result) {
    columns_.set_parameters(result.parameters);
    while (next_ < grid_.count && grid_[next_] <= result.time) write_row(result.state, result.uncertainty);
  }

 private:
  void write_row(std::span<const double> state, std::span<const double> uncertainty) {
    const double time = grid_[next_++];
    // One step may hold millions of rows.
    constexpr std::size_t rows_between_reports = 4096;
    if (progress_ && next_ % rows_between_reports == 0) progress_(time / grid_.end);
    columns_.evaluate(time, state, uncertainty);
    for (std::size_t i = 0; i < row_.size(); ++i) row_[i] = columns_[i];
    write_(time, row_);
  }

  TimeGrid grid_;
  Tape tape_;
  Evaluator<double> columns_;
  const RowWriter& write_;
  const Progress& progress_;
  std::vector<double> state_, row_;
  std::size_t next_ = 0;
};

}  // namespace

RunResult sample(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                 const RunSettings& settings, std::size_t rows, std::span<const Expr> columns, const RowWriter& write) {
  Sampler sampler(kernel, {settings.end, rows}, columns, write, settings.progress);
  RunResult result = run(kernel, parameters, start, settings, sampler);
  sampler.finish(result);
  return result;
}

}  // namespace rxn
