#include "runtime/numerics/stochastic/ensemble.hpp"

#include <algorithm>

#include "runtime/numerics/lanes/program.hpp"
#include "runtime/numerics/parallel/in_order.hpp"
#include "runtime/numerics/simulate/events.hpp"

namespace rxn {
namespace {

/// Makes some runs, and passes on the columns of each of their rows.
template <class Visit>
std::string visit_rows(const RandomMethod& method, const EnsembleSettings& settings, const Tape& tape,
                       std::size_t first, std::size_t last, const Progress& progress, Visit visit) {
  Evaluator<double> columns(tape);
  try {
    method.run(
        settings.seed, first, last, settings.grid,
        [&](std::size_t row, std::span<const double> counts, std::span<const double> parameters) {
          columns.set_parameters(parameters);
          columns.evaluate(settings.grid[row], counts);
          visit(row, columns);
        },
        progress);
  } catch (const RunFailure& failure) {
    return failure.what();
  }
  return "";
}

}  // namespace

std::unique_ptr<RandomMethod> choose_method(const JumpProcess& process, std::size_t runs) {
  if (!process.is_plain || process.channels.empty()) return direct_method(process);
  const bool all_simple =
      std::ranges::all_of(process.channels, [](const Channel& channel) { return channel.simple.has_value(); });
  // A pass over the lanes costs about as much as two scalar events, and one more for each channel.
  const double pass_cost = 2 + static_cast<double>(process.channels.size());
  const double scalar_cost = all_simple ? 1 : pass_cost / 4;
  if (suits_lanes(process) && pass_cost < scalar_cost * static_cast<double>(std::min(runs, lanes::width)))
    return lane_method(process, lanes::available_machines().back());
  return all_simple ? rejection_method(process) : direct_method(process);
}

void Moments::add(double value) {
  const double gap = value - mean;
  mean += gap / ++count;
  squares += gap * (value - mean);
  zeros += value == 0 ? 1 : 0;
}

void Moments::add(const Moments& other) {
  if (other.count == 0) return;
  const double gap = other.mean - mean;
  const double share = other.count / (count + other.count);
  squares += other.squares + gap * gap * count * share;
  mean += gap * share;
  count += other.count;
  zeros += other.zeros;
}

Ensemble run_ensemble(const RandomMethod& method, const EnsembleSettings& settings) {
  const Tape tape = compile_tape(settings.columns);
  const auto empty = [&] {
    return Ensemble{std::vector(settings.grid.count, std::vector<Moments>(settings.columns.size()))};
  };
  Ensemble whole = empty();
  // The blocks depend only on the number of runs, so that the sums are rounded alike on any threads.
  constexpr std::size_t enough_blocks = 256;
  const std::size_t size =
      method.batch() * std::clamp<std::size_t>(settings.runs / method.batch() / enough_blocks, 1, 64);
  const std::size_t blocks = (settings.runs + size - 1) / size;
  try {
    run_in_order(blocks, settings.threads, settings.progress,
                 [&](std::size_t block, const Checkpoint& checkpoint) -> Delivery {
                   auto part = std::make_shared<Ensemble>(empty());
                   const std::size_t last = std::min(settings.runs, (block + 1) * size);
                   part->problem = visit_rows(method, settings, tape, block * size, last, checkpoint,
                                              [&](std::size_t row, const Evaluator<double>& columns) {
                                                for (std::size_t c = 0; c < columns.size(); ++c)
                                                  part->rows[row][c].add(columns[c]);
                                              });
                   return [&, part] {
                     for (std::size_t row = 0; row < whole.rows.size(); ++row) {
                       for (std::size_t c = 0; c < settings.columns.size(); ++c)
                         whole.rows[row][c].add(part->rows[row][c]);
                     }
                     if (!part->problem.empty()) throw RunFailure(part->problem);
                   };
                 });
  } catch (const RunFailure& failure) {
    whole.problem = failure.what();
    std::erase_if(whole.rows, [first = whole.rows[0]](const auto& row) {
      return row.empty() || row[0].count == 0 || row[0].count < first[0].count;
    });
  }
  return whole;
}

EnsembleCells collect_ensemble(const RandomMethod& method, const EnsembleSettings& settings) {
  const Tape tape = compile_tape(settings.columns);
  const std::size_t size = method.batch();
  EnsembleCells whole{std::vector<std::vector<double>>(settings.grid.count)};
  const auto make_block = [&](std::size_t block, const Checkpoint& checkpoint) -> Delivery {
    auto part = std::make_shared<EnsembleCells>(EnsembleCells{std::vector<std::vector<double>>(settings.grid.count)});
    part->problem = visit_rows(method, settings, tape, block * size, std::min(settings.runs, (block + 1) * size),
                               checkpoint, [&](std::size_t row, const Evaluator<double>& columns) {
                                 for (std::size_t c = 0; c < columns.size(); ++c) part->rows[row].push_back(columns[c]);
                               });
    return [&whole, part] {
      if (!part->problem.empty()) throw RunFailure(part->problem);
      for (std::size_t row = 0; row < whole.rows.size(); ++row)
        std::ranges::copy(part->rows[row], std::back_inserter(whole.rows[row]));
    };
  };
  try {
    run_in_order((settings.runs + size - 1) / size, settings.threads, settings.progress, make_block);
  } catch (const RunFailure& failure) {
    return {{}, failure.what()};
  }
  return whole;
}

std::string run_once(const RandomMethod& method, const EnsembleSettings& settings, std::size_t number,
                     const RowWriter& write) {
  std::vector<double> values(settings.columns.size());
  return visit_rows(method, settings, compile_tape(settings.columns), number, number + 1, settings.progress,
                    [&](std::size_t row, const Evaluator<double>& columns) {
                      for (std::size_t c = 0; c < values.size(); ++c) values[c] = columns[c];
                      write(settings.grid[row], values);
                    });
}

}  // namespace rxn
