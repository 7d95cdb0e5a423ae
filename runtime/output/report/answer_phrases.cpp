#include "runtime/output/report/answer_phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cmath>

#include "lang/support/decimal.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/formulas/shorthands.hpp"
#include "runtime/output/report/delay_phrases.hpp"
#include "runtime/output/report/formula_phrases.hpp"

namespace rxn::phrases {
namespace {

/// Enough to tell it from 1.
int digits_beside_one(double value) {
  constexpr int fewest = 4, most = 12;
  return value == 1 ? fewest
                    : std::clamp(2 - static_cast<int>(std::floor(std::log10(std::abs(value - 1)))), fewest, most);
}

std::string figure_markup(const std::string& name, const Outbreak::Figure& figure, const Prose& prose) {
  std::vector markups{name, prose.markup(figure.formula), prose.number_markup(figure.value)};
  if (figure.formula.is_constant() || markups[1] == name) markups.erase(markups.begin() + 1);
  return prose.equality(markups);
}

std::string immunity(double share, long generations, std::string_view base, const Prose& prose) {
  const Expr formula = 1 - power(reproduction_symbol(), Rational(-generations));
  return fmt::format("herd immunity needs a share {} of the {} to be immune",
                     prose.equality({prose.markup(formula), prose.number_markup(share)}), base);
}

}  // namespace

Expr with_numbers_shortened(const Expr& expr) {
  return replace(expr, [](const Expr& part) -> std::optional<Expr> {
    constexpr std::size_t most_bits = 20, most_bits_below = 2;
    constexpr int digits = 4;
    const Rational& value = part.value();
    if (value.numerator().bits() <= most_bits && value.denominator().bits() <= most_bits_below) return std::nullopt;
    const Expr rounded = Expr::from_double(rounded_to_digits(value.to_double(), digits));
    return part.is(Kind::number) ? rounded : rounded * with_numbers_shortened(part.without_coefficient());
  });
}

std::string species_list(const Model& model, const std::vector<std::size_t>& species, const Prose& prose) {
  constexpr std::size_t most_named = 5;
  std::vector<std::string> words;
  const std::size_t named = species.size() <= most_named ? species.size() : most_named - 1;
  for (const std::size_t i : std::span(species).first(named)) words.push_back(prose.math(model.species[i].symbol));
  if (named < species.size()) words.push_back(fmt::format("{} more", species.size() - named));
  return join_words(words);
}

std::string invasion(const Model& model, const Invasion& invasion, const Prose& prose, std::size_t longest) {
  std::vector<std::string> markups;
  if (invasion.is_infection) markups.push_back(prose.markup(reproduction_symbol()));
  if (invasion.number && invasion.number->size() <= longest && !(invasion.value && invasion.number->is(Kind::number)))
    markups.push_back(prose.markup(*invasion.number));
  if (invasion.value) markups.push_back(prose.number_markup(*invasion.value, digits_beside_one(*invasion.value)));
  const std::string names = species_list(model, invasion.species, prose);
  const std::string number = (invasion.is_infection ? "" : "the reproduction number is ") + prose.equality(markups);
  if (!invasion.value) return fmt::format("{}; {} can invade if that exceeds 1", number, names);
  constexpr double rounding = 1e-12;
  if (std::abs(*invasion.value - 1) < rounding) return fmt::format("{}, which is the threshold for {}", number, names);
  const auto share = invasion.herd_immunity();
  return fmt::format("{} {} invade: {}{}", names, *invasion.value > 1 ? "can" : "cannot", number,
                     share ? "; " + immunity(*share, invasion.generations, "susceptible", prose) : "");
}

std::string linear_picture(const Study& study, const Equilibrium& point, const Prose& prose) {
  const LinearPicture& linear = point.linear;
  if (linear.jacobian.size() != 2) return "";
  std::string text =
      fmt::format("trace {}, determinant {}", prose.number(linear.trace()), prose.number(linear.determinant()));
  if (point.verdict.shape == Shape::star) return text + "; every direction is an eigenvector";
  std::vector<std::string> vectors;
  for (const Eigenmode& mode : linear.modes) {
    if (mode.imaginary.empty())
      vectors.push_back(fmt::format("({}, {})", prose.number(mode.real[0], 3), prose.number(mode.real[1], 3)));
  }
  if (vectors.empty()) return text;
  const bool has_others = study.model().species.size() > 2;
  return fmt::format("{}; {} {}{}", text, vectors.size() == 1 ? "one eigenvector," : "eigenvectors",
                     join_words(vectors),
                     has_others ? ", in " + species_list(study.model(), study.independent, prose) : "");
}

std::string shifts(const Model& model, const Equilibrium& point, const Prose& prose) {
  std::map<std::size_t, std::array<std::vector<std::string>, 2>> by_species;
  for (const Shift& shift : point.shifts.value_or(std::vector<Shift>()))
    by_species[shift.species][shift.slope > 0 ? 0 : 1].push_back(prose.math(shift.parameter));
  std::vector<std::string> parts;
  for (const auto& [species, ways] : by_species) {
    std::vector<std::string> moves;
    if (!ways[0].empty()) moves.push_back(fmt::format("rises with {}", fmt::join(ways[0], ", ")));
    if (!ways[1].empty()) moves.push_back(fmt::format("falls with {}", fmt::join(ways[1], ", ")));
    parts.push_back(prose.math(model.species[species].symbol) + " " + join_words(moves));
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

std::string basin(const Study& study, const GlobalProof& proof, const Prose& prose) {
  const Model& model = study.model();
  std::vector<std::string> conditions;
  if (std::ranges::any_of(model.species, &Quantity::is_amount)) conditions.emplace_back("positive amounts");
  if (!proof.taken_positive.empty())
    conditions.push_back("positive " + species_list(model, proof.taken_positive, prose));
  if (!std::ranges::all_of(study.laws, &Law::has_sink)) conditions.emplace_back("these totals");
  return conditions.empty() ? "every start" : "every start with " + join_words(conditions);
}

std::string global_reason(const Study& study, const GlobalProof& proof, const Prose& prose, std::size_t longest) {
  using enum GlobalProof::Argument;
  const std::string function = proof.function && proof.followers.empty() && proof.function->size() <= longest
                                   ? "the Lyapunov function " + prose.math(with_numbers_shortened(*proof.function))
                                   : "a Lyapunov function";
  switch (proof.argument) {
    case linear: return "the equations are linear";
    case sign_of_rate:
      return fmt::format("the rate of {} always points towards it",
                         species_list(study.model(), study.independent, prose));
    case lyapunov: return function + " falls until the run gets there";
    case plane: return "runs are bounded, no cycle exists, and no other equilibrium can be reached";
    default: return "the network is complex balanced, so " + function + " falls";
  }
}

std::string periods(const Study& study, std::size_t centre, const Prose& prose) {
  const auto found = study.periods.find(centre);
  if (found == study.periods.end() || found->second.empty()) return "";
  const Equilibrium& point = study.equilibria.points[centre];
  std::vector<double> times;
  if (const auto least = point.verdict.period()) times.push_back(*least);
  std::vector<std::string> places, periods;
  for (const auto& [through, period] : found->second) {
    times.push_back(period);
    places.push_back(prose.number_markup(through));
    periods.push_back(prose.number(period));
  }
  constexpr double same_period = 1e-6;
  const auto [shortest, longest] = std::ranges::minmax(times);
  if (times.size() > 1 && longest - shortest < same_period * longest)
    return "the wider orbits that were tried take just as long";
  std::string_view trend = std::ranges::is_sorted(times) ? "wider orbits are slower: those" : "the orbits";
  if (std::ranges::is_sorted(times, std::greater()))
    trend = times.size() > 1 ? "wider orbits are quicker: those" : "the orbits";
  const auto& species = study.model().species;
  const std::size_t other = study.independent[1];
  return fmt::format(
      "{} through {} at {} take {}", trend,
      list_markup(prose.markup(species[study.independent[0]].symbol), places, prose),
      prose.equality({prose.markup(species[other].symbol), prose.number_markup(point.state[other].value_or(0))}),
      join_words(periods));
}

std::vector<std::string> answers(const Study& study, const Equilibrium& point, const Prose& prose, std::size_t longest,
                                 bool in_full) {
  const std::size_t place = &point - study.equilibria.points.data();
  std::vector<std::string> lines{linear_picture(study, point, prose)};
  for (const Invasion& each : point.invasions) lines.push_back(invasion(study.model(), each, prose, longest));
  if (study.global && study.global->point == place)
    lines.push_back(fmt::format("proved to attract {}: {}", basin(study, *study.global, prose),
                                global_reason(study, *study.global, prose, longest)));
  lines.push_back(periods(study, place, prose));
  if (study.stable_delays.contains(place)) {
    for (const StableDelays& each : study.stable_delays.at(place)) lines.push_back(stable_delays(each, prose));
  }
  constexpr std::size_t few_shifts = 16;
  if (point.shifts &&
      (in_full || (point.verdict.stability != Stability::unstable && point.shifts->size() <= few_shifts)))
    lines.push_back(shifts(study.model(), point, prose));
  std::erase(lines, "");
  return lines;
}

std::string time_average(const Study& study, const Prose& prose) {
  if (!study.average) return "";
  std::vector<std::string> levels;
  for (const Quantity& species : study.model().species) {
    const std::size_t i = species.symbol.index();
    if (!study.derivation.sinks[i])
      levels.push_back(
          prose.equality({prose.markup(species.symbol),
                          prose.number_markup(study.equilibria.points[*study.average].state[i].value_or(0))}));
  }
  return fmt::format("Any closed orbit with no zero amount has the time averages {}, as at the equilibrium.",
                     join_words(levels));
}

std::vector<std::string> outbreak(const Model& model, const Outbreak& outbreak, const Prose& prose) {
  const Expr& host = model.species[outbreak.susceptible].symbol;
  const std::string rho = prose.markup(outbreak.threshold_symbol);
  std::vector<std::string> lines{
      fmt::format("{}, if the whole population, {}, is susceptible.",
                  figure_markup(prose.markup(reproduction_symbol()), outbreak.number, prose),
                  figure_markup(prose.markup(outbreak.population.formula), outbreak.population, prose))};
  lines.push_back(fmt::format("Cases multiply while {} is above {}.", prose.math(host),
                              figure_markup(rho, outbreak.threshold, prose)));
  if (outbreak.number.value > 1)
    lines.back() += " So " + immunity(1 - 1 / outbreak.number.value, 1, "population", prose) + ".";
  if (outbreak.peak) {
    Expr cases;
    for (const std::size_t i : outbreak.infected) cases = cases + model.species[i].symbol;
    lines.push_back(fmt::format("The peak is {}.", figure_markup(prose.markup(cases), *outbreak.peak, prose)));
  }
  lines.push_back(fmt::format(
      "The final size is {}, and {} escape, since {} is conserved.", prose.number(outbreak.final_size),
      prose.equality({prose.markup(host), prose.number_markup(outbreak.survivors)}), prose.math(outbreak.invariant)));
  return lines;
}

std::vector<std::string> solution(const Derivation& derivation, bool particular, const Prose& prose,
                                  std::size_t longest) {
  const ClosedForms& forms = derivation.solution;
  std::vector<std::string> lines, notes;
  const auto& solved = particular ? forms.particular : forms.general;
  const auto is_printed = [&](const Expr& x) {
    return solved.contains(x.index()) && solved.at(x.index()).size() <= longest;
  };
  std::vector<std::string> followers;
  for (const auto& [species, value] : solved) {
    const auto add = [&](std::vector<std::string>& list, const Expr& formula) {
      list.push_back(prose.equality({prose.markup(derivation.model->species[species].symbol), prose.markup(formula)}));
    };
    if (!value.has(Role::time)) continue;
    const auto law = forms.by_laws.find(species);
    if (law != forms.by_laws.end() && std::ranges::all_of(symbols(law->second, Role::species), is_printed)) {
      Expr rest = law->second;
      for (const auto& [symbol, equal] : forms.equalities) rest = particular ? substitute(rest, symbol, equal) : rest;
      add(followers, rest);
    } else if (value.size() <= longest) {
      add(lines, value);
    }
  }
  std::ranges::move(followers, std::back_inserter(lines));
  for (const auto& [symbol, value] : particular ? forms.equalities : decltype(forms.equalities)())
    notes.push_back(prose.equality({prose.markup(symbol), prose.markup(value)}));
  if (!notes.empty()) notes = {"with " + join_words(notes)};
  if (forms.may_end) notes.emplace_back("for as long as nothing blows up or runs out");
  if (!lines.empty() && !notes.empty()) lines.push_back(fmt::format("{}", fmt::join(notes, ", ")));
  return lines;
}

}  // namespace rxn::phrases
