#include "runtime/output/report/proof_working.hpp"

#include <fmt/format.h>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/simplify/book_form.hpp"
#include "runtime/output/report/answer_phrases.hpp"

namespace rxn::working {
namespace {

Expr function_symbol() { return Expr::symbol(Role::local, 0, "V"); }

/// V, unless the model has one.
Expr lyapunov_symbol(const Model& model) {
  for (const char* name : {"V", "W", "L", "H"}) {
    if (model.find(name) == nullptr) return Expr::symbol(Role::local, 0, name);
  }
  return Expr::symbol(Role::local, 0, "Λ");
}

std::vector<Step> lyapunov_steps(const Study& study, const GlobalProof& proof, const Prose& prose) {
  const Expr name = lyapunov_symbol(study.model());
  const std::string equals = prose.notation.sign(" = ");
  std::string change = prose.rate_markup(name) + equals;
  bool has_means = false;
  for (const Expr& fall : proof.falls) {
    const Expr size = phrases::with_numbers_shortened(-fall);
    change += prose.notation.sign(&fall == proof.falls.data() ? "-" : " - ") + print_factor(size, prose.notation);
    has_means = has_means || size.is(Kind::sum);
  }
  const Expr& function = proof.function.value();
  std::vector<std::size_t> covered;
  for (const Expr& species : symbols(function, Role::species)) covered.push_back(species.index());
  const bool is_whole = proof.followers.empty();
  const bool has_logarithm =
      std::ranges::any_of(atoms_of(std::span(&function, 1)), [](const Expr& atom) { return atom.is(Function::log); });
  const std::string names = phrases::species_list(study.model(), covered, prose);
  std::vector<Step> steps{
      {fmt::format("For other starts, take this Lyapunov function of {}. It grows without bound as any of its "
                   "variables does{}. By the chain rule, at these values:",
                   names, has_logarithm ? ", or as an amount under a logarithm nears zero" : ""),
       {prose.markup(name) + equals + prose.markup(phrases::with_numbers_shortened(function)), change}}};
  const std::string goal = is_whole ? "at the equilibrium" : "at the equilibrium's " + names;
  steps.push_back(
      {fmt::format("No term of that is positive{}. {} {}, so {}every run ends there.",
                   has_means ? ", since an arithmetic mean is never below the geometric one" : "",
                   proof.needs_invariance ? "A run can keep them all at zero only" : "They are all zero only", goal,
                   proof.needs_invariance ? "by LaSalle's principle " : "")});
  if (!is_whole) {
    steps.back().words += fmt::format(
        " That leaves {}, which the others drive and which then {} in proportion, and so must settle too.",
        phrases::species_list(study.model(), proof.followers, prose), proof.followers.size() == 1 ? "decays" : "decay");
  }
  return steps;
}

std::vector<Step> balance_steps(const Study& study, const GlobalProof& proof, const Prose& prose) {
  using enum GlobalProof::Argument;
  std::string_view theorem =
      "No equilibrium with these totals has a zero amount, so no run can end at the boundary (Sontag).";
  if (proof.argument == balanced_in_one_linkage_class)
    theorem = "With one linkage class, no run can end at the boundary (Anderson).";
  if (proof.argument == balanced_in_three_dimensions)
    theorem = "In up to three dimensions, no run can end at the boundary (Pantea).";
  return {{"Here as much flows into each side of a reaction as out of it: the network is complex balanced. Then this "
           "function falls wherever the amounts are positive and not at rest (Horn and Jackson):",
           {prose.markup(lyapunov_symbol(study.model())) + prose.notation.sign(" = ") +
            prose.markup(phrases::with_numbers_shortened(proof.function.value()))}},
          {std::string(theorem) + " So every run ends at this equilibrium."}};
}

}  // namespace

Step next_generation(const Model& model, const Invasion& invasion, const Prose& prose) {
  const std::string names = phrases::species_list(model, invasion.species, prose);
  constexpr std::size_t longest = 200;
  const std::string outcome = phrases::invasion(model, invasion, prose, longest);
  if (invasion.species.size() == 1) {
    return {
        fmt::format("While it is rare, each {} is gained at the rate {} and lost at the rate {}. Their ratio is what "
                    "one leaves in its lifetime, so {}.",
                    names, prose.math(invasion.births[0][0]), prose.math(invasion.transitions[0][0]), outcome)};
  }
  const auto in_markup = [&](const Expr& entry) { return prose.markup(entry); };
  const Expr births = Expr::symbol(Role::local, 1, "F");
  return {fmt::format(
              "While they are rare, the rates of {} are linear, with the matrix {}: new births, less deaths and moves. "
              "The largest eigenvalue of the next-generation matrix {} is what one leaves in its lifetime, so {}.",
              names, prose.math(births - function_symbol()),
              prose.inline_math(prose.markup(births) + prose.notation.sign("*") +
                                prose.notation.power(prose.markup(function_symbol()),
                                                     prose.notation.stacks()
                                                         ? prose.number_markup(-1)
                                                         : prose.notation.brackets(prose.number_markup(-1)))),
              outcome),
          {},
          {{prose.markup(births), map_entries(invasion.births, in_markup)},
           {prose.markup(function_symbol()), map_entries(invasion.transitions, in_markup)}}};
}

std::vector<Step> global_proof(const Study& study, const Prose& prose) {
  const GlobalProof& proof = study.global.value();
  switch (proof.argument) {
    case GlobalProof::Argument::linear:
      return {{"The equations are linear, so what holds for small pushes holds for all, and every run ends here."}};
    case GlobalProof::Argument::sign_of_rate:
      return {{fmt::format(
          "The rate of {} is continuous, and has no other zero among the starts in question. So it keeps its sign on "
          "each side, and {} ends here.",
          phrases::species_list(study.model(), study.independent, prose), phrases::basin(study, proof, prose))}};
    case GlobalProof::Argument::plane:
      return {
          {fmt::format("For other starts: {} cannot rise once it is large, so runs are bounded. In a plane, a bounded "
                       "run ends at an equilibrium, on a cycle, or on a loop of saddles ({} and Bendixson). "
                       "Cycles are ruled out. Any other equilibrium repels, or attracts only along an edge where a "
                       "species is absent. So {} ends here.",
                       prose.math(phrases::with_numbers_shortened(proof.bounded_sum.value())), prose.text("Poincaré"),
                       phrases::basin(study, proof, prose))}};
    case GlobalProof::Argument::lyapunov: return lyapunov_steps(study, proof, prose);
    default: return balance_steps(study, proof, prose);
  }
}

std::vector<Step> outbreak(const Derivation& derivation, const Prose& prose) {
  const Outbreak& found = derivation.outbreak.value();
  const Expr& host = derivation.model->species[found.susceptible].symbol;
  const std::string equals = prose.notation.sign(" = ");
  const Expr at_end = host - found.threshold_symbol * call(Function::log, {host});
  std::vector<Step> steps{
      {"Dividing the rate of the cases by that of the susceptibles removes the time. Integrating then shows that this "
       "stays as it starts:",
       {prose.markup(found.invariant), prose.markup(found.threshold_symbol) + equals +
                                           prose.markup(found.threshold.formula) + equals +
                                           prose.number_markup(found.threshold.value)}}};
  if (found.peak) {
    steps.push_back({fmt::format("The cases peak when {}. Putting that in gives",
                                 prose.equality({prose.markup(host), prose.markup(found.threshold_symbol)})),
                     {prose.markup(found.peak->formula) + equals + prose.number_markup(found.peak->value)}});
  }
  steps.push_back({fmt::format(
      "In the end there are no cases, so {} has the starting value. Its root below {} is {}, and the other {} were "
      "infected.",
      prose.math(at_end), prose.math(found.threshold_symbol),
      prose.equality({prose.markup(host), prose.number_markup(found.survivors)}), prose.number(found.final_size))});
  return steps;
}

std::vector<Step> time_averages(const Study& study, const Prose& prose) {
  Step step{"Each rate per head is the rate of change of a logarithm, and is linear in the amounts:"};
  for (const std::size_t i : study.independent) {
    const Expr& species = study.model().species[i].symbol;
    step.lines.push_back(prose.notation.brackets(prose.markup(1 / species)) + prose.notation.sign("*") +
                         prose.rate_markup(species) + prose.notation.sign(" = ") +
                         prose.markup(expand(distributed(1 / species, study.derivation.system().rates[i]))));
  }
  return {std::move(step),
          {"Over one period a logarithm comes back to where it was, so each right side has the mean zero. The means of "
           "the amounts therefore solve the same linear equations as the equilibrium does, and equal it (Volterra)."}};
}

}  // namespace rxn::working
