#include "runtime/engine/requests/run_outcome.hpp"

#include "runtime/output/report/tolerance_phrases.hpp"

namespace rxn::engine {

void warn_of_relaxed_tolerance(Client& client, const RelaxedTolerance& relaxed, const std::string& which_run) {
  client.tell(Diagnostic{{}, which_run + relaxed_tolerance_phrase(relaxed), "", Severity::warning}.with_advice(
      {"if such small values do not matter, say how small with {}", {Control::option("atol")}}));
}

Outcome outcome_of_run(Client& client, const RunResult& result) {
  if (result.relaxed) warn_of_relaxed_tolerance(client, *result.relaxed);
  for (const std::string& warning : result.warnings) client.tell({{}, warning, "", Severity::warning});
  if (result.problem.empty()) return {};
  client.tell({{}, result.problem + client.wording()(result.advice)});
  return {Status::unfinished};
}

}  // namespace rxn::engine
