#include <fmt/format.h>

#include "lang/data/data_problem.hpp"
#include "lang/data/petab.hpp"
#include "lang/exchange/read_model.hpp"
#include "lang/exchange/revaluing.hpp"
#include "lang/support/decimal.hpp"
#include "runtime/engine/requests/arguments.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/data_options.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/engine/requests/table_writer.hpp"
#include "runtime/output/plots/fit_plot.hpp"
#include "runtime/output/report/fit_report.hpp"

namespace rxn::engine {
namespace {

/// The model's own text with the fitted values, and with those that were set for the fit.
std::string fitted_text(const Fit& result, const ModelFile& file, const ReadOptions& options) {
  // More than any data warrant, and few enough to read.
  constexpr int digits = 7;
  const Model& fitted = *result.problem.model;
  std::vector<ValueChange> estimates;
  for (std::size_t j = 0; j < result.estimates.size(); ++j)
    estimates.push_back(
        {result.problem.unknowns[j].symbol, Expr::from_double(rounded_to_digits(result.estimates[j].value, digits))});
  const Values values = work_out_values(*result.problem.model.with_values(estimates));
  std::vector<std::pair<Expr, double>> written;
  const auto add = [&](const Expr& symbol) {
    if (std::ranges::count(written, symbol, &std::pair<Expr, double>::first) == 0)
      written.emplace_back(symbol, values.at_start(symbol));
  };
  for (const ValueChange& estimate : estimates) add(estimate.target);
  if (result.problem.is_petab) return text_with_values(fitted, written);
  for (const std::string& setting : options.settings) add(read_setting(fitted, setting, options.wording).target);
  return text_with_values(read_model(file.source, {.needs_values = false, .loader = file.loader}).model, written);
}

struct FitRequest final : Request {
  void declare(OptionList& options) override {
    constexpr double most_starts = 1e6, largest_seed = 9e15;
    data.declare(options, true);
    shared.declare(options);
    options.texts("estimate", "a,b,R", "The unknowns; by default the rates' constants and the measured starts",
                  estimated);
    options.choice("noise", "NOISE", "normal (the default), log or poisson", {"normal", "log", "poisson"},
                   [this](std::size_t choice) {
                     using enum Noise::Distribution;
                     noise = std::array{Noise{}, Noise{normal, Noise::Transformation::log}, Noise{poisson}}[choice];
                   });
    options.flag("evaluate", "Only score the given values", evaluates);
    options.flag("no_intervals", "Leave the intervals out, which saves time on a large problem", skips_intervals);
    options.whole_number("starts", "How many starts to try; by default, until enough agree", 1, most_starts,
                         [this](std::uint64_t n) { starts = n; });
    options.whole_number("seed", "Draws other starts; 0 by default", 0, largest_seed,
                         [this](std::uint64_t n) { seed = n; });
    options.text("shard", "K/N", "Only the Kth of N blocks of the starts", shard);
  }

  Outcome answer(Client& client) const override {
    const Format format = client.result.format;
    const bool lists_starts = format == Format::csv || format == Format::columns;
    FitSettings settings = settings_for(client.wording(), lists_starts);
    settings.wants_curves = format == Format::html || comes_from_figure(format);
    const ModelFile file = client.model_file();
    FitProblem problem = is_petab(*file.source) ? petab_problem(client, file) : data_problem(client, file);
    for (const Diagnostic& warning : problem.warnings) client.tell(warning);
    if (!evaluates) check_unknowns(problem);
    settings.search.progress = client.begin("fitting");
    if (lists_starts) {
      write_starts(client, problem, settings);
      return {};
    }
    const Fit result = fit(std::move(problem), settings);
    const auto words = [&](const Destination& to) {
      return to.format == Format::json ? fit_json(result, client.wording()) : fit_text(result, to.style);
    };
    if (format == Format::text || format == Format::json) {
      client.write(words(client.result));
      return {};
    }
    if (format == Format::rxn) {
      client.write(fitted_text(result, file, shared.read_options(file.loader, client.wording(), false)));
    } else {
      const Figure picture = fit_plot(result, {.has_title = format != Format::html, .wording = client.wording()});
      client.write(format == Format::html ? fit_page(result, picture, client.wording()) : figure_as(picture, format));
    }
    if (format != Format::data) client.write_caption(words(client.caption));
    return {};
  }

  [[nodiscard]] FitSettings settings_for(const Wording& wording, bool lists_starts) const {
    if (shared.end)
      throw UsageError(fmt::format("a fit runs as far as its data do, so it has no {}", wording.option("to")));
    if (evaluates && (starts || !shard.empty() || lists_starts))
      throw UsageError(fmt::format("{} tries no starts", wording.option("evaluate")));
    FitSettings settings{{.seed = seed, .starts = starts, .threads = shared.threads, .effort = shared.effort.factor},
                         shared.tolerances,
                         shared.stepping,
                         evaluates,
                         !skips_intervals};
    if (shard.empty()) return settings;
    SearchSettings& search = settings.search;
    std::tie(search.shard, search.shards) = read_shard(shard, wording);
    // Shards cannot see each other's results, so they cannot stop when enough agree.
    constexpr std::size_t starts_of_a_shard = 32;
    search.starts = starts.value_or(starts_of_a_shard * search.shards);
    if (search.starts < search.shards)
      throw UsageError(fmt::format("{} needs a start for each shard", wording.option("starts")));
    return settings;
  }

  [[nodiscard]] FitProblem petab_problem(Client& client, const ModelFile& file) const {
    if (data.is_given() || !estimated.empty() || noise)
      throw UsageError("a PEtab problem has its own data, unknowns and noise", "change them in its tables");
    data.check(client.wording());
    return read_petab(*file.source, shared.read_options(file.loader, client.wording(), true));
  }

  [[nodiscard]] FitProblem data_problem(Client& client, const ModelFile& file) const {
    const Wording& wording = client.wording();
    if (!data.is_given())
      throw UsageError("fit needs a table of data after the model", "or give a PEtab problem's .yaml file");
    const PreparedModel prepared = shared.in_symbols(client, file);
    std::vector<Expr> named = named_inputs(prepared.model(), estimated, wording.option("estimate"));
    DataSet table = data.read(prepared.source(), file, wording);
    // Only what is estimated may lack a value.
    if (evaluates) std::ignore = prepared.values();
    return problem_of(prepared.source(), std::move(table), std::move(named), noise.value_or(Noise()));
  }

  static void check_unknowns(const FitProblem& problem) {
    if (problem.unknowns.empty()) {
      throw InputError(Diagnostic{{}, "there is nothing to estimate"}.with_advice(
          {"{} scores the given values", {Control::option("evaluate")}}));
    }
    const std::size_t values = problem.experiments.front().measurements.size();
    const bool needs_spread =
        !problem.is_petab && problem.observables.front().noise.distribution != Noise::Distribution::poisson;
    if (!needs_spread || values > problem.unknowns.size()) return;
    throw InputError(Diagnostic{{},
                                fmt::format("{} cannot give both {} and the spread of the noise",
                                            counted(values, "value"), counted(problem.unknowns.size(), "unknown")),
                                "add data"}
                         .with_advice({", or name fewer unknowns with {}", {Control::option("estimate")}}));
  }

  static void write_starts(Client& client, const FitProblem& problem, const FitSettings& settings) {
    std::vector<std::string> names{"start", "negative_log_likelihood"};
    for (const Unknown& unknown : problem.unknowns) names.push_back(input_name(unknown.symbol));
    const Matrix<double> rows = fit_each_start(problem, settings);
    TableWriter table(client, names);
    for (const std::vector<double>& row : rows) table.write_row(row.front(), std::span(row).subspan(1));
  }

  ModelOptions shared;
  DataOptions data;
  std::vector<std::string> estimated;
  std::optional<Noise> noise;
  bool evaluates = false, skips_intervals = false;
  std::optional<std::size_t> starts;
  std::uint64_t seed = 0;
  std::string shard;
};

}  // namespace

Capability fit_capability() {
  return {.name = "fit",
          .summary = "The values that best fit a table of data or a PEtab problem, with intervals",
          .offers = {{Format::text},
                     {Format::json, "Write JSON"},
                     {Format::csv, "Write where each start led, as CSV"},
                     {Format::columns},
                     {Format::html},
                     {Format::rxn},
                     {Format::svg},
                     {Format::png},
                     {Format::pdf},
                     picture_data_offer},
          .make = make_request<FitRequest>,
          .help_for_file = "Write to a file: a picture, an .html page, or the .rxn model with the fitted values",
          .captioned = {Format::html, Format::rxn}};
}

}  // namespace rxn::engine
