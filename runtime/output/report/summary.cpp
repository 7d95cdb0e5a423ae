#include "runtime/output/report/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/formulas/shorthands.hpp"
#include "runtime/output/report/answer_phrases.hpp"
#include "runtime/output/report/run_phrases.hpp"

namespace rxn::phrases {
namespace {

class SummaryWriter {
 public:
  SummaryWriter(const Study& study, const Prose& prose)
      : study_(study), model_(study.model()), fate_(study.run.fate), points_(study.equilibria.points), prose_(prose) {}

  [[nodiscard]] std::string what_happens() const {
    if (std::string told = fate_in_brief(study_, prose_); !told.empty()) return told;
    switch (fate_.behaviour) {
      case Behaviour::rests:
      case Behaviour::settles:
      case Behaviour::approaches: return "The run seems to come to rest.";
      case Behaviour::cycles:
        return fmt::format("The run oscillates, with a period of {}.", prose_.number(fate_.period.value_or(0)));
      case Behaviour::quasiperiodic: return "As far as it was followed, the run mixes rhythms that never line up.";
      case Behaviour::chaotic:
        return "As far as it was followed, the run never settles into a pattern, and small errors grow: this is chaos.";
      case Behaviour::grows:
        return fmt::format("{} {} to grow without bound.", species_list(model_, fate_.species, prose_),
                           fate_.species.size() == 1 ? "seems" : "seem");
      case Behaviour::blows_up:
        return fmt::format("The run blows up, at about {}.",
                           prose_.equality({prose_.markup(Expr::time()), prose_.number_markup(fate_.time)}));
      default:
        return study_.run.result.status == RunStatus::ok ? "Where this run ends up is not known."
                                                         : "The run could not be finished.";
    }
  }

  [[nodiscard]] std::string why() const {
    if (const auto& outbreak = study_.derivation.outbreak) return of_outbreak(*outbreak);
    if (fate_.behaviour == Behaviour::cycles) return of_cycle();
    if (!model_.events.empty()) return "";
    if (fate_.destination && !fate_in_brief(study_, prose_).empty()) return of_rest(*fate_.destination);
    if (fate_.is_equilibrium() && !fate_.destination && !study_.equilibria.families.empty())
      return "The model can rest at a whole family of states, and the start decides which.";
    if (study_.global) return fmt::format("One equilibrium attracts {}.", basin(study_, *study_.global, prose_));
    if (!study_.equilibria.complete() || !study_.equilibria.families.empty()) return "";
    if (points_.empty()) return "The model has no equilibrium at which to stop.";
    if (are_all_unstable())
      return points_.size() == 1 ? "The only equilibrium is unstable." : "Every equilibrium is unstable.";
    return stable_points() > 0 && !fate_.is_equilibrium()
               ? "The model also has a stable equilibrium, which other starts reach."
               : "";
  }

  /// What keeps a group away from where the run ends, or else what let one in.
  [[nodiscard]] std::string who_can_invade() const {
    if (study_.derivation.outbreak || !model_.events.empty() || !fate_.destination) return "";
    const auto is_there = [&](std::size_t i) {
      return fate_.is_equilibrium() ? points_[*fate_.destination].state[i] > 0.0
                                    : study_.cycles.found[*fate_.destination].ranges[i].low > 0;
    };
    if (fate_.is_equilibrium()) {
      for (const Invasion& each : points_[*fate_.destination].invasions) {
        if (each.value < 1.0) return of_invasion(each, "cannot come back");
      }
    }
    // The most telling invasion is that of a state with the most species in it.
    const Invasion* best = nullptr;
    std::ptrdiff_t fewest_absent = PTRDIFF_MAX;
    for (const Equilibrium& point : points_) {
      for (const Invasion& each : point.invasions) {
        if (!(each.value > 1.0) || !is_there(each.species[0]) || std::ranges::count(point.state, 0.0) >= fewest_absent)
          continue;
        best = &each;
        fewest_absent = std::ranges::count(point.state, 0.0);
      }
    }
    return best == nullptr ? "" : of_invasion(*best, "can take hold");
  }

 private:
  [[nodiscard]] std::size_t stable_points() const {
    return std::ranges::count_if(points_,
                                 [](const Equilibrium& each) { return each.verdict.stability == Stability::stable; });
  }
  [[nodiscard]] bool are_all_unstable() const {
    return std::ranges::all_of(points_,
                               [](const Equilibrium& each) { return each.verdict.stability == Stability::unstable; });
  }
  [[nodiscard]] bool has_rival() const {
    const bool are_at_rest = model_.events.empty() || study_.cycles.leaves_out_events;
    return (are_at_rest ? stable_points() : 0) +
               std::ranges::count(study_.cycles.found, Stability::stable, &Cycle::stability) >
           1;
  }
  static constexpr std::string_view start_decides = ", but it is not the only stable state, so the start decides.";

  [[nodiscard]] std::string of_invasion(const Invasion& invasion, std::string_view outcome) const {
    const double value = invasion.value.value_or(0);
    if (invasion.is_infection) {
      return fmt::format("The infection {}, as {} is {} 1.", outcome,
                         prose_.equality({prose_.markup(reproduction_symbol()), prose_.number_markup(value)}),
                         value > 1 ? "above" : "below");
    }
    return fmt::format("When rare, {} {}, with a reproduction number of {}.",
                       species_list(model_, invasion.species, prose_), outcome, prose_.number(value));
  }

  [[nodiscard]] std::string of_outbreak(const Outbreak& outbreak) const {
    const double first = study_.values.start[outbreak.susceptible] / outbreak.threshold.value;
    if (first <= 1)
      return fmt::format("Cases do not multiply, as each at the start gives only {} new ones.", prose_.number(first));
    return fmt::format(
        "Each case at the start gives {} new ones, so there is an outbreak. It ends when too few are left to infect, "
        "though {} are never infected.",
        prose_.number(first), prose_.number(outbreak.survivors));
  }

  [[nodiscard]] std::string of_cycle() const {
    const Cycles& cycles = study_.cycles;
    if (study_.independent.size() == 2 && !study_.derivation.integrals.empty() && model_.events.empty())
      return "A conserved quantity keeps the swings from growing or dying down, so their size depends on the start.";
    if (!fate_.destination) return "";
    const Cycle& cycle = cycles.found[*fate_.destination];
    if (cycle.stability() != Stability::stable)
      return "That cycle is not shown to be stable, so a small push may lead away from it.";
    const std::string text = cycles.forcing_period > 0 ? "That response to the forcing draws nearby runs in"
                                                       : "That is a limit cycle, which draws nearby runs in";
    if (has_rival()) return text + std::string(start_decides);
    const bool has_no_rest = study_.equilibria.complete() && study_.equilibria.families.empty() &&
                             model_.events.empty() && are_all_unstable();
    return text + (has_no_rest ? "; no equilibrium is stable." : ".");
  }

  [[nodiscard]] std::string of_rest(std::size_t place) const {
    const Verdict& verdict = points_[place].verdict;
    if (study_.global && study_.global->point == place)
      return fmt::format("That state attracts {}, since {}.", basin(study_, *study_.global, prose_),
                         global_reason(study_, *study_.global, prose_, 0));
    if (verdict.shape == Shape::half_stable)
      return "That state is half-stable: it attracts from one side, and repels on the other.";
    if (verdict.stability == Stability::unstable)
      return "That state is unstable, so a small push can lead away from it.";
    if (verdict.stability != Stability::stable) return "";
    const std::string text = verdict.eigenvalues.empty() || verdict.eigenvalues[0].imag() == 0
                                 ? "Small pushes away from that state die out"
                                 : "Small pushes away from that state die out in damped swings";
    return text + std::string(has_rival() ? start_decides : ".");
  }

  const Study& study_;
  const Model& model_;
  const Fate& fate_;
  const std::vector<Equilibrium>& points_;
  const Prose& prose_;
};

}  // namespace

std::string summary(const Study& study, const Prose& prose) {
  if (study.model().species.empty()) return "";
  const SummaryWriter writer(study, prose);
  std::vector sentences{writer.what_happens(), writer.why(), writer.who_can_invade()};
  std::erase(sentences, "");
  return fmt::format("{}", fmt::join(sentences, " "));
}

}  // namespace rxn::phrases
