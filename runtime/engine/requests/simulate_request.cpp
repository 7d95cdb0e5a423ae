#include <fmt/format.h>

#include "lang/support/unicode.hpp"
#include "runtime/engine/requests/arguments.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/engine/requests/random_options.hpp"
#include "runtime/engine/requests/run_outcome.hpp"
#include "runtime/engine/requests/table_writer.hpp"
#include "runtime/numerics/simulate/sensitive_columns.hpp"
#include "runtime/numerics/stochastic/ensemble.hpp"
#include "runtime/numerics/stochastic/system_size.hpp"

namespace rxn::engine {
namespace {

/// Writes the header, and gives what takes the rows.
RowWriter begin_time_table(Client& client, std::vector<std::string> names) {
  names.insert(names.begin(), "time");
  return [table = TableWriter(client, names)](double time, std::span<const double> row) mutable {
    table.write_row(time, row);
  };
}

std::vector<std::string> with_derivatives(const std::vector<std::string>& columns, const std::vector<Expr>& free) {
  std::vector<std::string> names = columns;
  for (const Expr& symbol : free) {
    for (const std::string& column : columns) {
      const bool is_plain = is_name(column) || (column.starts_with('[') && column.find(']') + 1 == column.size());
      names.push_back(fmt::format("d{}/d{}", is_plain ? column : "(" + column + ")", input_name(symbol)));
    }
  }
  return names;
}

void write_ensemble(Client& client, const Ensemble& ensemble, TimeGrid grid, const std::vector<std::string>& names) {
  std::vector<std::string> header;
  for (const std::string& name : names) header.insert(header.end(), {name + "-mean", name + "-sd"});
  for (const std::string& name : names) header.push_back(name + "-zero");
  const RowWriter write = begin_time_table(client, std::move(header));
  for (std::size_t row = 0; row < ensemble.rows.size(); ++row) {
    std::vector<double> cells;
    for (const Moments& moments : ensemble.rows[row]) cells.insert(cells.end(), {moments.mean, moments.deviation()});
    for (const Moments& moments : ensemble.rows[row]) cells.push_back(moments.zeros / moments.count);
    write(grid[row], cells);
  }
}

void tell_extinctions(Client& client, const Ensemble& ensemble, const Columns& columns) {
  constexpr std::size_t most_named = 8;
  std::vector<std::string> parts;
  for (std::size_t c = 0; c < columns.names.size() && parts.size() < most_named && ensemble.problem.empty(); ++c) {
    const Moments& last = ensemble.rows.back()[c];
    if (!columns.values[c].is(Role::species) || ensemble.rows[0][c].zeros > 0 || last.zeros == 0) continue;
    parts.push_back(fmt::format("{} in {:.3g}%", columns.names[c], 100 * last.zeros / last.count));
  }
  if (!parts.empty())
    client.note(fmt::format("had died out, or fallen to zero, at the end: {} of the runs", join_words(parts)));
}

struct SimulateRequest final : Request {
  void declare(OptionList& options) override {
    constexpr double most_rows = 1e9;
    shared.declare(options);
    options.whole_number("points", "The number of rows, evenly spaced with both ends; 201 by default", 2, most_rows,
                         [this](std::uint64_t n) { points = n; });
    options.texts("select", "A,B", "The columns: species, formulas, parameters or expressions", selection);
    options.texts("sensitivity", "a,R", "More columns: the derivatives in these parameters or starts", varied);
    random.declare(options, "With more than one run, the columns are means, deviations and shares at zero");
  }

  Outcome answer(Client& client) const override {
    random.check(client.wording());
    Runnable job = shared.runnable(client);
    const Columns columns = selected_columns(job.prepared, selection, client.wording());
    const std::vector<Expr> free = free_quantities(job, columns, client.wording());
    job.settings.progress = client.begin("running");
    if (random.stochastic) return outcome_of_run(client, {.problem = run_at_random(client, job, columns)});
    const RunSettings settings = job.settings.run_to(job.announced_end(client));
    if (!free.empty()) {
      const RowWriter write = begin_time_table(client, with_derivatives(columns.names, free));
      return outcome_of_run(
          client, sample_sensitivities(job.kernel(), job.values(), free, settings, points, columns.values, write));
    }
    const RunResult result = sample(job.kernel(), job.values().parameters, job.values().start, settings, points,
                                    columns.values, begin_time_table(client, columns.names));
    return outcome_of_run(client, result);
  }

  [[nodiscard]] std::vector<Expr> free_quantities(const Runnable& job, const Columns& columns,
                                                  const Wording& wording) const {
    const std::string option = wording.option("sensitivity");
    std::vector<Expr> free = named_inputs(job.model(), varied, option);
    if (!free.empty() && random.stochastic)
      throw UsageError(fmt::format("{} does not go with {}", option, wording.option("stochastic")));
    constexpr std::size_t most_derivatives = 1'000'000;
    if (std::max(job.model().species.size(), columns.names.size()) * free.size() > most_derivatives)
      throw InputError(fmt::format("{}: that is more than the limit of {} derivatives", option, most_derivatives));
    return free;
  }

  /// Gives what went wrong, or nothing.
  std::string run_at_random(Client& client, const Runnable& job, const Columns& columns) const {
    const std::size_t runs = random.runs.value_or(1);
    if (runs > 1 && static_cast<double>(points) * static_cast<double>(columns.names.size()) > most_ensemble_cells) {
      throw InputError(
          Diagnostic{{},
                     fmt::format("rows times columns are past the limit of {:.0f} for many runs", most_ensemble_cells)}
              .with_advice({"use fewer {}, or {}", {Control::option("points"), Control::option("select")}}));
    }
    std::optional<CountedModel> counted;
    if (CountedModel::is_needed(job.model(), random.system_size))
      counted.emplace(job.model(), job.values(), random.system_size);
    const JumpProcess process(counted ? counted->kernel : job.kernel(), counted ? counted->values : job.values());
    const auto method = choose_method(process, runs);
    const EnsembleSettings settings{random.announced_seed(client),
                                    runs,
                                    {job.announced_end(client), points},
                                    counted ? counted->from_counts(columns.values) : columns.values,
                                    shared.threads,
                                    job.settings.progress};
    if (runs == 1) return run_once(*method, settings, 0, begin_time_table(client, columns.names));
    const Ensemble result = run_ensemble(*method, settings);
    write_ensemble(client, result, settings.grid, columns.names);
    tell_extinctions(client, result, columns);
    return result.problem;
  }

  ModelOptions shared;
  RandomOptions random;
  std::size_t points = usual_rows;
  std::vector<std::string> selection, varied;
};

}  // namespace

Capability simulate_capability() {
  return {.name = "simulate",
          .summary = "The run as CSV",
          .offers = {{Format::csv}, {Format::columns}},
          .make = make_request<SimulateRequest>};
}

}  // namespace rxn::engine
