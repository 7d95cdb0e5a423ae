#include "runtime/cli/commands.hpp"
#include "runtime/cli/endings.hpp"
#include "runtime/cli/heap.hpp"
#include "runtime/cli/loading.hpp"
#include "runtime/cli/run_outcome.hpp"
#include "runtime/report/json.hpp"
#include "runtime/report/lesson_page.hpp"
#include "runtime/report/text_report.hpp"

namespace rxn::cli {

ExitStatus report_command(const Options& options) {
  require_ending(options,
                 options.json ? std::vector<std::string>{".json"} : std::vector<std::string>{".html", ".json", ".txt"});
  const Loaded& loaded = kept_until_exit([&] { return Loaded(options); });
  Output output(options.output);
  const std::string ending = ending_of(options.output);
  RunResult result;
  output.write(loaded.with_progress([&](const StudySettings& settings) {
    const Study whole = study(loaded.kernel, loaded.values, settings);
    result = whole.run.result;
    if (options.json || ending == ".json") return report_json(whole);
    if (ending == ".html" || ending == ".htm") return lesson_page(loaded.kernel, whole, settings);
    return report_text(whole, style_for(output), output.is_terminal());
  }));
  output.commit();
  return status_of_run(result);
}

}  // namespace rxn::cli
