#include "runtime/cli/run_outcome.hpp"

#include "runtime/cli/loading.hpp"
#include "runtime/report/tolerance_phrases.hpp"

namespace rxn::cli {

void warn_of_relaxed_tolerance(const RelaxedTolerance& relaxed, const std::string& which_run) {
  show({{},
        which_run + relaxed_tolerance_phrase(relaxed),
        "if such small values do not matter, say how small with --atol",
        Severity::warning});
}

ExitStatus status_of_run(const RunResult& result) {
  if (result.relaxed) warn_of_relaxed_tolerance(*result.relaxed);
  return status_of(result.problem);
}

}  // namespace rxn::cli
