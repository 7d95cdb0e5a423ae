#include <algorithm>

#include "lang/symbolic/transform.hpp"
#include "runtime/numerics/lanes/program.hpp"
#include "runtime/numerics/stochastic/methods.hpp"
#include "runtime/numerics/stochastic/random.hpp"

namespace rxn {
namespace {

/// Each pass first applies the event that the pass before it chose, and then chooses the next. So when a lane's time
/// passes a row of the grid, its counts are still those that held at that row.
class LaneMethod final : public RandomMethod {
 public:
  LaneMethod(const JumpProcess& process, lanes::Execute machine)
      : process_(process),
        machine_(machine),
        counts_(program_.variables(process.start.size())),
        generator_(program_.variables(4)),
        reached_(program_.variables(process.channels.size())),
        time_(program_.variable()),
        next_row_time_(program_.variable()),
        is_invalid_(program_.variable()),
        needs_attention_(program_.variable()) {
    std::vector<Expr> all;
    for (const Channel& channel : process.channels) all.push_back(process.propensity(channel));
    tape_ = compile_tape(all);
    apply_chosen();
    choose_next();
    program_.finish();
  }

  [[nodiscard]] std::size_t batch() const override { return lanes::width; }

  void run(std::uint64_t seed, std::size_t first, std::size_t last, TimeGrid grid, const CountSink& sink,
           const Progress& progress) const override {
    for (; first < last; first += lanes::width)
      run_batch(seed, first, std::min(lanes::width, last - first), grid, sink, progress);
  }

 private:
  using Value = lanes::Value;

  /// `reached_` is 1 from the chosen channel on, so its differences pick that channel's changes.
  void apply_chosen() {
    std::vector<std::map<std::size_t, double>> weights(counts_.size());
    for (std::size_t c = 0; c < reached_.size(); ++c) {
      for (const Channel::Jump& jump : process_.channels[c].jumps) {
        weights[jump.species][c] += jump.whole;
        if (c > 0) weights[jump.species][c - 1] -= jump.whole;
      }
    }
    for (std::size_t i = 0; i < counts_.size(); ++i) {
      std::vector<std::pair<double, Value>> terms{{1, counts_[i]}};
      for (const auto& [channel, weight] : weights[i]) terms.emplace_back(weight, reached_[channel]);
      program_.assign(counts_[i], program_.combine(terms));
    }
  }

  void choose_next() {
    std::vector<Value> sums = program_.apply(tape_, counts_);
    std::vector<std::pair<double, Value>> faults;
    for (std::size_t c = 0; c < sums.size(); ++c) {
      if (!process_.channels[c].simple)
        faults.emplace_back(
            1, program_.constant(1) - (program_.constant(-1e-300) < sums[c]) * (sums[c] < program_.constant(1e300)));
    }
    for (std::size_t c = 1; c < sums.size(); ++c) sums[c] = sums[c - 1] + sums[c];
    const auto [wait, target] = program_.draw(generator_[0], sums.back());
    for (std::size_t c = 0; c < sums.size(); ++c) program_.assign(reached_[c], target < sums[c]);
    program_.assign(time_, time_ + wait);
    if (faults.empty()) return program_.assign(needs_attention_, next_row_time_ < time_);
    program_.assign(is_invalid_, program_.combine(faults) * (next_row_time_ < program_.constant(Interval::infinity)));
    program_.assign(needs_attention_, is_invalid_ + (next_row_time_ < time_));
  }

  void run_batch(std::uint64_t seed, std::size_t first, std::size_t runs, TimeGrid grid, const CountSink& sink,
                 const Progress& progress) const {
    lanes::Program::Registers registers = program_.make_registers();
    const auto at = [&](Value variable, std::size_t lane) -> double& { return program_.at(registers, variable, lane); };
    Evaluator<double> evaluator(tape_);
    evaluator.set_parameters(process_.values.parameters);
    for (std::size_t lane = 0; lane < lanes::width; ++lane) {
      program_.load_parameters(registers, lane, tape_, evaluator);
      const Random random(seed, first + lane);
      for (std::size_t i = 0; i < generator_.size(); ++i)
        at(generator_[i], lane) = std::bit_cast<double>(random.state[i]);
      for (std::size_t i = 0; i < counts_.size(); ++i) at(counts_[i], lane) = process_.start[i];
      at(next_row_time_, lane) = lane < runs ? 0 : Interval::infinity;
    }
    std::vector<std::size_t> rows(runs);
    std::vector<double> counts(counts_.size());
    constexpr std::size_t passes_between_checks = 4096;
    for (std::size_t passes = 0, finished = 0; finished < runs;) {
      passes += program_.run(registers, needs_attention_, passes_between_checks, machine_);
      const bool is_check = passes >= passes_between_checks;
      for (std::size_t lane = 0; lane < runs; ++lane) {
        if (rows[lane] == grid.count || (!is_check && at(needs_attention_, lane) == 0)) continue;
        for (std::size_t i = 0; i < counts.size(); ++i) counts[i] = at(counts_[i], lane);
        const double time = std::min(grid[rows[lane]], at(time_, lane));
        if (at(is_invalid_, lane) != 0) refuse(evaluator, counts, time);
        process_.check_growth(counts, time);
        for (; rows[lane] < grid.count && grid[rows[lane]] < at(time_, lane); ++rows[lane])
          sink(rows[lane], counts, process_.values.parameters);
        at(next_row_time_, lane) = rows[lane] < grid.count ? grid[rows[lane]] : Interval::infinity;
        finished += rows[lane] == grid.count ? 1 : 0;
      }
      if (is_check && progress) progress(std::min(at(time_, 0) / grid.end, 1.0));
      if (is_check) passes = 0;
    }
  }

  [[noreturn]] void refuse(Evaluator<double>& evaluator, const std::vector<double>& counts, double time) const {
    evaluator.evaluate(0, counts);
    std::size_t channel = 0;
    while (channel + 1 < evaluator.size() && evaluator[channel] >= 0 && evaluator[channel] < 1e300) ++channel;
    refuse_propensity(process_.channels[channel], evaluator[channel], time);
  }

  const JumpProcess& process_;
  lanes::Execute machine_;
  Tape tape_;
  lanes::Program program_;
  std::vector<Value> counts_, generator_, reached_;
  Value time_, next_row_time_, is_invalid_, needs_attention_;
};

}  // namespace

bool suits_lanes(const JumpProcess& process) {
  const std::vector<Interval> parameters(process.values.parameters.begin(), process.values.parameters.end());
  std::vector<Interval> counts(process.start.size(), Interval::non_negative());
  return std::ranges::all_of(process.channels, [&](const Channel& channel) {
    if (channel.simple) return true;
    // Its propensity counts only while there is something to use up.
    for (const Channel::Jump& jump : channel.jumps) counts[jump.species].low = std::max(-jump.whole, 0.0);
    bool is_regular = true;
    visit(channel.reaction->flux, [&](const Expr& part) {
      const bool is_logarithm = part.is(Function::log) || part.is(Function::log10);
      if (is_logarithm || (part.is(Kind::power) && enclose(part[1], {parameters, counts}).low < 0))
        is_regular = is_regular && !enclose(part[0], {parameters, counts}).contains(0);
      return is_regular;
    });
    for (const Channel::Jump& jump : channel.jumps) counts[jump.species].low = 0;
    return is_regular;
  });
}

std::unique_ptr<RandomMethod> lane_method(const JumpProcess& process, lanes::Execute machine) {
  return std::make_unique<LaneMethod>(process, machine);
}

}  // namespace rxn
