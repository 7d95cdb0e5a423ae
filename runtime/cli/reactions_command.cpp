#include "lang/exchange/realisation.hpp"
#include "lang/exchange/rxn_writer.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/endings.hpp"
#include "runtime/cli/loading.hpp"

namespace rxn::cli {

ExitStatus reactions_command(const Options& options) {
  require_ending(options, {".rxn"});
  const Model model = with_formulas_written_out(load_with_end_time(options, false));
  const std::optional<Values> values = values_if_given(model);
  write_whole(options.output, write_rxn(as_reactions(model, values ? &*values : nullptr)));
  return done;
}

}  // namespace rxn::cli
