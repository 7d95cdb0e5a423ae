#include "runtime/output/report/run_phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/support/decimal.hpp"
#include "runtime/output/report/answer_phrases.hpp"
#include "runtime/output/report/formula_phrases.hpp"
#include "runtime/output/report/tolerance_phrases.hpp"

namespace rxn::phrases {
namespace {

/// More would not fit a sentence; the table has them.
constexpr std::size_t most_named = 5;

std::string_view purpose(const Fate& fate, const RunResult& result) {
  if (result.status != RunStatus::ok) return "to reach the point where the run breaks down";
  switch (fate.behaviour) {
    case Behaviour::rests: return "from the model's rates";
    case Behaviour::settles:
    case Behaviour::approaches: return "to show the model settle";
    case Behaviour::cycles:
    case Behaviour::repeats_for_now: return "to show several cycles";
    case Behaviour::grows: return "to show the growth";
    case Behaviour::chaotic:
    case Behaviour::chaotic_for_now:
      return fate.time > 0 ? "to show what can be trusted" : "to show a good stretch of the run";
    case Behaviour::sensitive: return "to show what can be trusted";
    default: return "to show a good stretch of the run";
  }
}

/// Words a Fate, as seen from the end of the run that the report shows.
class FateWriter {
 public:
  FateWriter(const Study& study, const Prose& prose)
      : model_(study.model()), run_(study.run), fate_(study.run.fate), prose_(prose) {}

  [[nodiscard]] std::string repetition(double period) const {
    return fmt::format("The run repeats, with a measured period of {}{}.", prose_.number(period),
                       fate_.period == period ? what_goes_on() : "");
  }

  /// Empty where the other notes have said it all.
  [[nodiscard]] std::string sentences() const {
    const bool has_stopped_early = run_.result.status != RunStatus::ok;
    const std::string_view opening = fate_.time > run_.result.time ? "Run on, it" : "The run";
    switch (fate_.behaviour) {
      case Behaviour::rests:
      case Behaviour::settles:
      case Behaviour::approaches: return equilibrium(false);
      case Behaviour::cycles:
        if (run_.period == fate_.period) return "";
        return fmt::format("Run on, it repeats with a period of {}{}.", prose_.number(fate_.period.value_or(0)),
                           what_goes_on());
      case Behaviour::quasiperiodic:
        return fmt::format(
            "The run is quasiperiodic: it mixes rhythms that do not line up, and nearby runs neither close in nor fly "
            "apart. {}",
            as_far_as_observed());
      case Behaviour::chaotic:
      case Behaviour::chaotic_for_now: return chaos();
      case Behaviour::grows:
        return fmt::format("{} {} growing, with no bound in sight. That is observed, not proved.", names(fate_.species),
                           keeps(fate_.species));
      case Behaviour::blows_up:
        return has_stopped_early ? "" : fmt::format("Run on, it blows up at about {}.", when(fate_.time, 4));
      case Behaviour::breaks_down:
        if (!has_stopped_early && !fate_.problem.empty())
          return prose_.text("Run on, it breaks down: " + fate_.problem + prose_.wording(fate_.advice) + ".");
        return has_stopped_early ? "" : fmt::format("Run on, it breaks down at about {}.", when(fate_.time));
      case Behaviour::lingers:
        return fmt::format("{} comes so close to an unstable equilibrium that rounding decides whether it leaves. {}",
                           opening, not_known);
      case Behaviour::sensitive:
        return fmt::format("From about {} the slightest error changes the run, as in chaos or on a separatrix. {}",
                           when(fate_.time), not_known);
      case Behaviour::repeats_for_now:
        if (run_.period) return "The model changes later on, so its long-term fate is not known.";
        return fmt::format("The run repeats for a time, but the model then changes. {}", not_known);
      case Behaviour::drifts:
        return fmt::format("The run nearly repeats, but each turn differs a little from the last. {}", not_known);
      case Behaviour::swings_shrink: return as_far_as_followed("The swings were still shrinking at");
      case Behaviour::swings_grow: return as_far_as_followed("The swings were still growing at");
      default: return as_far_as_followed("No steady state and no period was found in a trial run to");
    }
  }

  [[nodiscard]] std::string equilibrium(bool opens_report) const {
    const bool is_sure = fate_.standing <= Standing::computed;
    const bool is_shown = run_.end.chosen_for || fate_.time_to_show <= run_.result.time;
    std::string text;
    if (fate_.behaviour == Behaviour::rests) {
      text = is_sure ? "The run starts at an equilibrium, so nothing changes." : "No change was seen in the run.";
    } else if (fate_.behaviour == Behaviour::approaches) {
      text = fmt::format("The run slowly closes in on {}{}.", place(), what_goes_on());
    } else if (!is_sure) {
      text = fmt::format("{} stops changing{}{}.", fate_.time > run_.result.time ? "Run on, it" : "The run",
                         fate_.state.empty() ? " in the end, but the slightest error changes how it gets there"
                         : fate_.time > 0    ? " by " + when(fate_.time * 1.05)
                                             : "",
                         what_goes_on());
    } else if (is_shown || fate_.time == 0) {
      text = fmt::format("The run {} at {}{}.", fate_.time == 0 ? "stays" : "settles", place(), what_goes_on());
    } else {
      text = fmt::format("{} settles at {} by about {}{}.", opens_report ? "The run" : "Run on, it", place(),
                         when(round_end_time(fate_.time_to_show)), what_goes_on());
    }
    if (!is_sure) text += " That is observed, not proved.";
    if (fate_.is_unstable && !opens_report)
      text += " The equilibrium is unstable: a small disturbance can lead away from it.";
    return text;
  }

 private:
  static constexpr std::string_view not_known = "Its long-term fate is not known.";

  [[nodiscard]] std::string when(double time, int digits = 2) const {
    return prose_.equality({prose_.markup(Expr::time()), prose_.number_markup(rounded_to_digits(time, digits), 6)});
  }

  [[nodiscard]] std::string as_far_as_followed(std::string_view seen) const {
    if (fate_.time == 0) return "The run's long-term fate is not known.";
    return fmt::format("{} {}, so the long-term fate is not known. A higher effort runs further.", seen,
                       when(fate_.time));
  }

  [[nodiscard]] std::string as_far_as_observed() const {
    return fmt::format("That is observed over {} turns, to {}, and not proved.", fate_.irregularity.turns,
                       when(fate_.irregularity.time));
  }

  [[nodiscard]] std::string chaos() const {
    const Irregularity& seen = fate_.irregularity;
    const std::string trust =
        fate_.time == 0 ? "" : fmt::format(" From about {} the slightest error changes the run.", when(fate_.time));
    if (fate_.behaviour == Behaviour::chaotic_for_now) {
      return fmt::format(
          "The run looks chaotic up to {}, but it passes close to a saddle from which a run comes to rest. So this is "
          "probably a long transient. {}{}",
          when(seen.time), not_known, trust);
    }
    // Twice the standard error, and the exponent's digits down to that.
    const double margin = rounded_to_digits(2 * seen.exponent_error, 1);
    const int digits =
        std::clamp(1 + static_cast<int>(std::floor(std::log10(seen.exponent)) - std::floor(std::log10(margin))), 2, 4);
    return fmt::format(
        "The run is chaotic, with a largest Lyapunov exponent of {}: a small error doubles about every {} units of "
        "time. {}{}{}",
        prose_.inline_math(
            plus_minus(prose_.number_markup(seen.exponent, digits), prose_.number_markup(margin), prose_)),
        prose_.number(rounded_to_digits(std::log(2.0) / seen.exponent, 2)), as_far_as_observed(),
        seen.has_rival ? " The model also has a stable state, so a very long transient is not ruled out." : "", trust);
  }

  [[nodiscard]] std::string names(const std::vector<std::size_t>& species) const {
    return species_list(model_, species, prose_);
  }
  static std::string_view keeps(const std::vector<std::size_t>& species) {
    return species.size() == 1 ? "keeps" : "keep";
  }

  /// ", while D keeps growing"
  [[nodiscard]] std::string what_goes_on() const {
    std::vector<std::string> parts;
    if (fate_.period && !fate_.species.empty())
      parts.push_back(fmt::format("{} {} turning", names(fate_.species), keeps(fate_.species)));
    if (const auto& sinks = fate_.changing_sinks; !sinks.empty())
      parts.push_back(fmt::format("{} {} {}", names(sinks), keeps(sinks), fate_.sinks_rise ? "growing" : "changing"));
    return parts.empty() ? "" : ", while " + join_words(parts);
  }

  /// "R = 1, F = 2"
  [[nodiscard]] std::string place() const {
    if (fate_.state.empty() || fate_.species.size() > most_named) return "an equilibrium";
    std::vector<std::string> parts;
    for (const std::size_t i : fate_.species)
      parts.push_back(prose_.equality({prose_.markup(model_.species[i].symbol), prose_.number_markup(fate_.state[i])}));
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  const Model& model_;
  const RunSummary& run_;
  const Fate& fate_;
  const Prose& prose_;
};

}  // namespace

std::string run_span(const RunSummary& run, const Prose& prose) {
  constexpr int digits = 6;
  return fmt::format("{} to {}", prose.equality({prose.markup(Expr::time()), prose.number_markup(0)}),
                     prose.number(run.result.time, digits));
}

std::string fate_in_brief(const Study& study, const Prose& prose) {
  const Fate& fate = study.run.fate;
  const bool is_plain =
      fate.is_equilibrium() && fate.standing <= Standing::computed && (!fate.is_unstable || fate.destination);
  return is_plain ? FateWriter(study, prose).equilibrium(true) : "";
}

std::vector<std::string> run_notes(const Study& study, const Prose& prose) {
  const RunSummary& run = study.run;
  const FateWriter writer(study, prose);
  std::vector<std::string> notes;
  if (run.result.status != RunStatus::ok)
    notes.push_back(
        prose.text("The run stopped early: " + run.result.problem + prose.wording(run.result.advice) + "."));
  if (run.result.relaxed)
    notes.push_back(prose.text("Take care: " + relaxed_tolerance_phrase(*run.result.relaxed) + "."));
  for (const std::string& warning : run.result.warnings) notes.push_back(prose.text("Take care: " + warning + "."));
  if (run.period) notes.push_back(writer.repetition(*run.period));
  if (run.result.events > 0) notes.push_back(counted(run.result.events, "event") + " fired.");
  if (std::string fate = writer.sentences();
      !fate.empty() && !study.model().species.empty() && fate_in_brief(study, prose).empty())
    notes.push_back(std::move(fate));
  if (run.end.chosen_for) {
    notes.push_back(fmt::format("The end time was chosen {}. Set your own with 'simulate to'{}.",
                                purpose(run.fate, run.result), prose.wording({" or {}", {Control::option("to")}})));
  }
  return notes;
}

}  // namespace rxn::phrases
