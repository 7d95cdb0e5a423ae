#include "lang/exchange/rxn_writer.hpp"
#include "lang/exchange/sbml_writer.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/loading.hpp"

namespace rxn::cli {

ExitStatus convert_command(const Options& options) {
  const std::string ending = ending_of(options.output);
  const bool to_sbml = ending == ".xml" || ending == ".sbml";
  if (!to_sbml && ending != ".rxn" && !options.output.empty())
    throw UsageError("-o needs a file whose name ends in .rxn, .xml or .sbml");
  const Model model = load_with_end_time(options, to_sbml);
  write_whole(options.output, to_sbml ? write_sbml(model) : write_rxn(model));
  return done;
}

}  // namespace rxn::cli
