#include "runtime/engine/requests/model_options.hpp"

#include <fmt/format.h>

#include "lang/exchange/read_model.hpp"
#include "lang/symbolic/evaluate.hpp"

namespace rxn::engine {
namespace {

double checked_end(double end, const std::string& text, const Wording& wording) {
  if (!(end > 0) || std::isinf(end))
    throw UsageError(fmt::format("{} needs a positive number, not '{}'", wording.option("to"), text));
  return end;
}

std::vector<std::string> method_names() { return {"auto", "rk45", "bdf"}; }

void tell_each(Client& client, const std::vector<Diagnostic>& warnings) {
  for (const Diagnostic& warning : warnings) client.tell(warning);
}

PreparedModel prepare_for(Client& client, const ModelFile& file, const ModelOptions& options, bool needs_values) {
  PreparedModel prepared =
      client.prepare(file.source, options.read_options(file.loader, client.wording(), needs_values));
  tell_each(client, prepared.warnings_of_text());
  return prepared;
}

}  // namespace

double Runnable::announced_end(Client& client) const {
  const EndTime end = end_time(kernel(), values(), settings);
  if (end.chosen_for) {
    client.note(fmt::format("the model has no 'simulate to', so the run goes to t = {}{}", end.time,
                            client.wording()({"; {} changes that", {Control::option("to")}})));
  }
  return end.time;
}

void ModelOptions::declare(OptionList& options) {
  constexpr double most_threads = 1024;
  options.texts("set", "NAME=VALUE", "Change a parameter or a starting amount; may be repeated", settings);
  options.add({Option::Kind::single, "to", "T", "The end time", [this](const std::string& time) { end = time; }});
  options.number("rtol", "The relative error allowed in a step; 1e-10 unless a subsystem is large", 1e-14, 0.1,
                 [this](double x) { tolerances.relative = x; });
  options.number("atol", "The absolute error allowed in a step; by default it follows each species' scale", 0, 1e100,
                 [this](double x) { tolerances.absolute = x > 0 ? std::optional(x) : std::nullopt; });
  options.choice("method", "NAME", "auto (the default), rk45, or bdf for a stiff model", method_names(),
                 [this](std::size_t choice) { stepping.method = static_cast<Stepping::Method>(choice); });
  options.number("max_step", "The longest step in time that a run may take", 1e-300, 1e300,
                 [this](double x) { stepping.longest_step = x; });
  options.number("effort", "Multiply the work and the size that the analysis allows itself", 1e-6, 1e6,
                 [this](double x) { effort.factor = x; });
  options.whole_number("threads", "The most threads to use; all cores by default", 1, most_threads,
                       [this](std::uint64_t n) { threads = static_cast<unsigned>(n); });
}

ReadOptions ModelOptions::read_options(FileLoader loader, const Wording& wording, bool needs_values) const {
  return {.settings = settings, .needs_values = needs_values, .loader = std::move(loader), .wording = wording};
}

Model ModelOptions::as_written(Client& client, const ModelFile& file, bool needs_values) const {
  Reading reading = read_model(file.source, read_options(file.loader, client.wording(), needs_values));
  tell_each(client, reading.warnings);
  return std::move(reading.model);
}

PreparedModel ModelOptions::in_symbols(Client& client, const ModelFile& file) const {
  return prepare_for(client, file, *this, false);
}

Runnable ModelOptions::runnable(Client& client, const ModelFile& file) const {
  const PreparedModel prepared = prepare_for(client, file, *this, true);
  tell_each(client, prepared.warnings_of_dynamics());
  Runnable job{prepared, settings_for(prepared, client.wording())};
  job.settings.on_crawling = [&client](const std::string& estimate) { client.note(estimate); };
  return job;
}

std::optional<Expr> ModelOptions::end_to_write(const Model& model, const Wording& wording) const {
  if (!end) return std::nullopt;
  Expr time = read_argument(model, *end, wording.option("to"));
  if (time.is_constant()) checked_end(evaluate(time), *end, wording);
  if (time.has(Role::time)) checked_end(0, *end, wording);
  return time;
}

std::vector<std::pair<std::string, std::string>> ModelOptions::solver_options() const {
  std::vector<std::pair<std::string, std::string>> given;
  for (const auto& [name, value] :
       {std::pair{"rtol", tolerances.relative}, {"atol", tolerances.absolute}, {"max_step", stepping.longest_step}}) {
    if (value) given.emplace_back(name, fmt::format("{}", *value));
  }
  if (stepping.method != Stepping::Method::automatic)
    given.emplace_back("method", method_names()[static_cast<std::size_t>(stepping.method)]);
  if (effort.factor != 1) given.emplace_back("effort", fmt::format("{}", effort.factor));
  return given;
}

StudySettings ModelOptions::settings_for(const PreparedModel& model, const Wording& wording) const {
  StudySettings chosen{.tolerances = tolerances, .effort = effort, .stepping = stepping};
  if (end)
    chosen.end = checked_end(model.values().at_start(model.read_expression(*end, wording.option("to"))), *end, wording);
  return chosen;
}

}  // namespace rxn::engine
