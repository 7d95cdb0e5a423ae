#include "runtime/cli/commands.hpp"
#include "runtime/cli/endings.hpp"
#include "runtime/cli/heap.hpp"
#include "runtime/cli/loading.hpp"
#include "runtime/report/json.hpp"
#include "runtime/report/latex.hpp"
#include "runtime/report/text_derivation.hpp"

namespace rxn::cli {

ExitStatus equations_command(const Options& options) {
  require_ending(options, {".txt", ".json", ".tex"});
  const bool as_json = options.json || ending_of(options.output) == ".json";
  const bool as_latex = options.latex || ending_of(options.output) == ".tex";
  if (as_json && as_latex) throw UsageError("both JSON and LaTeX are asked for", "choose one");
  const Model& model = kept_until_exit([&] { return with_formulas_written_out(load_with_end_time(options, false)); });
  Output output(options.output);
  const std::optional<Values> values = values_if_given(model);
  const Values* known = values ? &*values : nullptr;
  const Derivation& derivation = kept_until_exit([&] { return derive(model, known, options.effort); });
  if (as_json || as_latex) {
    output.write((as_json ? derivation_json : derivation_latex)(model, derivation));
  } else {
    output.write(derivation_text(model, derivation, known, style_for(output)));
  }
  output.commit();
  return done;
}

}  // namespace rxn::cli
