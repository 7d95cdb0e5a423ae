#include <fmt/format.h>

#include "lang/exchange/mending.hpp"
#include "lang/exchange/read_model.hpp"
#include "lang/support/unicode.hpp"
#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/output/report/json.hpp"

namespace rxn::engine {
namespace {

/// One line for each kind of fault, however often it was made.
void tell_mended(Client& client, const std::vector<Diagnostic>& mended) {
  std::vector<const Diagnostic*> shown;
  for (const Diagnostic& fault : mended) {
    if (std::ranges::count(shown, fault.message, &Diagnostic::message) > 0) continue;
    if (shown.size() == limits::reported_warnings)
      return client.note(fmt::format("and more: {} mended in all", mended.size()));
    shown.push_back(&fault);
    const auto count = std::ranges::count(mended, fault.message, &Diagnostic::message);
    client.note(fmt::format("mended line {}{}: {}", fault.place.line,
                            count > 1 ? fmt::format(" and {} more", count - 1) : "", fault.message));
  }
}

/// The text as it is, except that a terminal gets no control characters.
std::string text_for(const Destination& destination, const Source& source) {
  if (!destination.is_terminal) return source.text();
  std::string shown;
  for (std::size_t line = 1; line <= source.line_at(source.text().size() - 1); ++line)
    shown += printable(source.line_text(line)) + '\n';
  return shown;
}

struct CheckRequest final : Request {
  void declare(OptionList& options) override {
    shared.declare(options);
    options.flag("fix", "Write the model with every fix applied that is not a guess", fix);
  }

  Outcome answer(Client& client) const override {
    const Wording& wording = client.wording();
    if (client.result.format == Format::rxn && !fix)
      throw UsageError(Diagnostic{{}, "only a mended model is written as .rxn text"}.with_advice(
          {"add {}", {Control::option("fix")}}));
    const Mending result = examine(client);
    client.begin("checking");
    const std::vector<Diagnostic>& diagnostics = result.findings.diagnostics;
    const Status status = result.findings.reads ? Status::done : Status::bad_input;
    if (client.result.format == Format::json) {
      client.write(check_json(result, fix && result.source, wording));
      return {status};
    }
    if (fix) tell_mended(client, result.mended);
    for (const Diagnostic& diagnostic : diagnostics)
      client.result.is_file && !fix ? client.write(render(diagnostic, {.wording = wording})) : client.tell(diagnostic);
    if (fix) client.write(text_for(client.result, *result.source));
    return {status, fix && !result.findings.reads};
  }

  /// In JSON, a file that cannot be read is one more finding.
  Mending examine(Client& client) const {
    ModelFile file;
    try {
      file = client.model_file();
    } catch (const UsageError&) {
      throw;
    } catch (const InputError& error) {
      if (client.result.format != Format::json) throw;
      return {nullptr, {}, {error.diagnostics()}};
    }
    if (fix && format_of(*file.source) != ModelFormat::rxn) {
      throw UsageError(
          Diagnostic{{}, client.wording().option("fix") + " mends only .rxn text", "leave it out to check this file"}
              .with_advice({", or make it .rxn with '{}'", {Control::command("convert")}}));
    }
    const ReadOptions reading = shared.read_options(file.loader, client.wording(), true);
    return fix ? mend_model(file.source, reading) : Mending{file.source, {}, check_model(file.source, reading)};
  }

  ModelOptions shared;
  bool fix = false;
};

}  // namespace

Capability check_capability() {
  return {.name = "check",
          .summary = "The errors and warnings alone, or the text with them mended",
          .offers = {{Format::text}, {Format::json, "Write JSON, with each fix as edits"}, {Format::rxn}},
          .make = make_request<CheckRequest>};
}

}  // namespace rxn::engine
