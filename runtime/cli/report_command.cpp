#include "runtime/cli/commands.hpp"
#include "runtime/cli/loading.hpp"
#include "runtime/cli/terminal.hpp"
#include "runtime/report/json.hpp"
#include "runtime/report/text_report.hpp"

namespace rxn::cli {

ExitStatus report_command(const Options& options) {
  Loaded loaded(options);
  Output output(options.output);
  const Study result = [&] {
    ProgressLine progress("running");
    StudySettings settings = loaded.settings;
    settings.progress = progress.callback();
    return study(loaded.kernel, loaded.values, settings);
  }();
  output.write(options.json || ending_of(options.output) == ".json" ? report_json(result) : report_text(result, style_for(output)));
  output.commit();
  return status_of(result.run.result);
}

}  // namespace rxn::cli
