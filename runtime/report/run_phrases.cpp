#include "runtime/report/run_phrases.hpp"

#include <fmt/format.h>

namespace rxn::phrases {
namespace {

std::string_view purpose(Behaviour behaviour) {
  switch (behaviour) {
    case Behaviour::rests: return "although nothing changes";
    case Behaviour::settles: return "to show the model settle";
    case Behaviour::cycles: return "to show several cycles";
    case Behaviour::grows: return "to show the growth";
    case Behaviour::ends_early: return "to reach the point where the run breaks down";
    case Behaviour::has_events: return "to take in the events";
    default: return "to show a good stretch of a run that neither settles nor repeats";
  }
}

}  // namespace

std::string run_span(const RunSummary& run, const Prose& prose) {
  constexpr int digits = 6;
  return fmt::format("{} to {}", prose.equality({prose.markup(Expr::time()), prose.number_markup(0)}),
                     prose.number(run.result.time, digits));
}

std::vector<std::string> run_notes(const RunSummary& run, const Prose& prose) {
  std::vector<std::string> notes;
  if (run.result.status != RunStatus::ok)
    notes.push_back(prose.text("The run stopped early: " + run.result.problem + "."));
  if (run.period)
    notes.push_back(fmt::format("The run repeats, with a measured period of {}.", prose.number(*run.period)));
  if (run.result.events > 0) notes.push_back(counted(run.result.events, "event") + " fired.");
  if (run.end.chosen_for) {
    notes.push_back(fmt::format("The end time was chosen {}. Set your own with 'simulate to' or --to.",
                                purpose(*run.end.chosen_for)));
  }
  return notes;
}

}  // namespace rxn::phrases
