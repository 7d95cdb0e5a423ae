#include "runtime/output/report/cycle_phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/support/decimal.hpp"
#include "runtime/output/report/answer_phrases.hpp"
#include "runtime/output/report/formula_phrases.hpp"

namespace rxn::phrases {
namespace {

std::string dulac_sentence(const DulacProof& proof, const Prose& prose) {
  const bool is_plain = proof.multiplier.is_one();
  constexpr std::size_t longest_divergence = 30;
  const std::string value = proof.divergence.size() > longest_divergence ? "" : prose.math(proof.divergence);
  const std::string_view sign = proof.sign > 0 ? "negative" : "positive";
  const std::string opening =
      fmt::format("By {} test: the divergence of the rates{}", is_plain ? "Bendixson's" : "Dulac's",
                  is_plain ? "" : fmt::format(", each times {},", prose.math(proof.multiplier)));
  if (proof.sign == 0) return opening + " is zero, so any closed orbit has closed neighbours.";
  return fmt::format("{} is {}{}never {}{}.", opening, value, value.empty() ? "" : ", which is ", sign,
                     proof.needs_positive_amounts ? " for positive amounts" : "");
}

std::string search_sentence(const Cycles& cycles) {
  const CycleSearch& search = cycles.search;
  std::string sentence = "The search made " + counted(search.runs, "run");
  if (search.rays > 0) {
    sentence +=
        search.rays == 1
            ? " that start on a line out of the equilibrium which a cycle would go round"
            : fmt::format(" that start on lines out of the {} equilibria which a cycle could go round", search.rays);
  } else {
    sentence += " from different starts";
  }
  if (search.spirals > 0) sentence += ", and looked round " + counted(search.spirals, "spiral") + " for unstable ones";
  return sentence + ".";
}

bool has_no_cycle_inside(const Study& study) {
  return study.global && study.global->taken_positive.empty() && study.cycles.found.empty() &&
         study.cycles.basis == Cycles::Basis::searched;
}

}  // namespace

std::string cycles_heading(const Cycles& cycles) {
  if (cycles.basis == Cycles::Basis::one_species || cycles.basis > Cycles::Basis::searched) return "";
  return cycles.forcing_period > 0 ? "Periodic responses" : "Cycles";
}

std::string cycles_standing(const Study& study) {
  const Cycles& cycles = study.cycles;
  if (has_no_cycle_inside(study))
    return std::ranges::any_of(study.model().species, &Quantity::is_amount) ? "proved: none has every amount positive"
                                                                            : "proved: there are none";
  const auto is_centre = [](const Equilibrium& point) { return point.verdict.stability == Stability::neutral; };
  if (cycles.standing() != Standing::proved && cycles.found.empty() &&
      std::ranges::any_of(study.equilibria.points, is_centre))
    return "no isolated one was found, but there may be some";
  if (cycles.standing() != Standing::proved)
    return cycles.found.empty() ? "none was found, but there may be some" : "found by a search; there may be others";
  const bool allows_closed_orbits =
      cycles.basis <= Cycles::Basis::first_integral || (cycles.dulac && cycles.dulac->sign == 0);
  return allows_closed_orbits ? "proved: none is isolated" : "proved: there are none";
}

std::string cycle_period(const Cycles& cycles, const Cycle& cycle, const Prose& prose) {
  const long turns = cycles.forcing_period > 0 ? std::lround(cycle.period / cycles.forcing_period) : 1;
  return fmt::format("period {}{}", prose.number(rounded_to_digits(cycle.period, 11)),
                     turns > 1 ? fmt::format(" ({} turns of the forcing)", turns) : "");
}

std::string multipliers(const Multipliers& multipliers, const Prose& prose) {
  constexpr std::size_t most_shown = 4;
  constexpr double extreme = 1e9;
  const double least = std::max(1 / extreme, multipliers.smallest_known);
  std::vector<std::string> parts;
  for (const std::complex<double> value : multipliers.values()) {
    const double size = std::abs(value);
    if (value.imag() < 0) continue;
    // The least is known by Liouville's formula, however small it is.
    const bool is_least = std::log(size) <= multipliers.logarithms.back().real() + 1e-9 &&
                          multipliers.smallest_known == 0 && size > 1e-300;
    if (parts.size() == most_shown || (size < least && !is_least)) {
      parts.push_back(size >= least
                          ? "and smaller ones"
                          : fmt::format("{}below {}", parts.empty() ? "" : "the rest ", prose.number(least, 1)));
      break;
    }
    // Enough digits to tell it from 1.
    int digits = std::clamp(2 - static_cast<int>(std::floor(std::log10(std::abs(size - 1) + 1e-12))),
                            size > extreme || size < least ? 2 : 4, 10);
    digits = std::clamp(1 - static_cast<int>(std::floor(std::log10(multipliers.error))), 1, digits);
    const std::string real = prose.number_markup(value.real(), digits);
    if (size > 1e300) {
      parts.push_back("above " + prose.number(1e300));
    } else if (value.imag() == 0) {
      parts.push_back(prose.inline_math(real));
    } else {
      parts.push_back(
          fmt::format("{} (size {})",
                      prose.inline_math(plus_minus(
                          real, prose.number_markup(value.imag(), digits) + prose.letter_markup("i"), prose)),
                      prose.number(size, digits)));
    }
  }
  if (parts.empty()) return "";
  return fmt::format("multiplier{} {}", multipliers.logarithms.size() == 1 ? "" : "s", fmt::join(parts, ", "));
}

std::string cycle_ranges(const Model& model, const std::vector<std::size_t>& species, const Cycle& cycle,
                         const Prose& prose) {
  constexpr std::size_t most_species_named = 6;

  std::vector<std::string> parts;
  for (const std::size_t i : std::span(species).first(std::min(species.size(), most_species_named))) {
    const Interval range = cycle.ranges[i];
    const Expr& symbol = model.species[i].symbol;
    if (range.width() <= 1e-7 * range.magnitude()) {
      parts.push_back(prose.equality({prose.markup(symbol), prose.number_markup(rounded_to_digits(range.high, 7))}));
      continue;
    }
    const int digits = std::max(4, 2 + static_cast<int>(std::ceil(std::log10(range.magnitude() / range.width()))));
    parts.push_back(fmt::format("{} from {} to {}", prose.math(symbol), prose.number(range.low, digits),
                                prose.number(range.high, digits)));
  }
  if (parts.size() < species.size()) parts.push_back(fmt::format("and {} more", species.size() - parts.size()));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string cycle_proof(const Cycle& cycle, const Prose& prose) {
  if (!cycle.is_proved) return "";
  return fmt::format("proved by {}: it lies in a ring without equilibria that no run can {}",
                     prose.text("Poincaré–Bendixson"), cycle.stability() == Stability::stable ? "leave" : "enter");
}

std::vector<std::string> cycle_notes(const Study& study, const Prose& prose) {
  using enum Cycles::Basis;
  const Cycles& cycles = study.cycles;
  if (has_no_cycle_inside(study)) return {"Every such run ends at the equilibrium."};
  std::vector<std::string> notes;
  if (cycles.basis == linear) notes.emplace_back("The equations are linear.");
  if (cycles.basis == first_integral)
    notes.emplace_back("The conserved quantity gives any closed orbit closed neighbours.");
  if (cycles.basis == index)
    notes.emplace_back("A cycle would have to go round an equilibrium that is neither a saddle nor on an edge.");
  if (cycles.dulac) notes.push_back(dulac_sentence(*cycles.dulac, prose));
  if (cycles.basis == searched) notes.push_back(search_sentence(cycles));
  if (cycles.search.is_over_budget)
    notes.back() += " Its budget ended before it was done" +
                    prose.wording({"; a higher {} allows more", {Control::option("effort")}}) + ".";
  if (cycles.search.unconfirmed > 0)
    notes.emplace_back(
        "Some runs all but close where no isolated cycle could be confirmed, as beside a half-stable one.");
  if (cycles.leaves_out_events) notes.emplace_back("The model's events are left out.");
  if (study.average) notes.push_back(time_average(study, prose));
  return notes;
}

}  // namespace rxn::phrases
