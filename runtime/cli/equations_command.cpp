#include "runtime/cli/commands.hpp"
#include "runtime/cli/loading.hpp"
#include "runtime/cli/terminal.hpp"
#include "runtime/report/json.hpp"
#include "runtime/report/text_derivation.hpp"

namespace rxn::cli {

ExitStatus equations_command(const Options& options) {
  const Model model = with_formulas_written_out(load_as_written(options, false));
  Output output(options.output);
  std::optional<Values> values;
  if (std::ranges::all_of(model.parameters, [](const Quantity& parameter) { return parameter.value.has_value(); })) values = work_out_values(model);
  const Values* known = values ? &*values : nullptr;
  const Derivation derivation = derive(model, known, options.effort);
  output.write(options.json || ending_of(options.output) == ".json" ? derivation_json(model, derivation)
                                                                    : derivation_text(model, derivation, known, style_for(output)));
  output.commit();
  return done;
}

}  // namespace rxn::cli
