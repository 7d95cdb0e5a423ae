#include "runtime/output/report/model_phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace rxn::phrases {

std::string size(const Model& model) {
  const auto equations =
      static_cast<std::size_t>(std::ranges::count(model.reactions, Reaction::Law::equation, &Reaction::law));
  std::vector<std::string> parts{counted(model.species.size(), "species", "species")};
  if (model.reactions.size() > equations) parts.push_back(counted(model.reactions.size() - equations, "reaction"));
  if (equations > 0) parts.push_back(counted(equations, "equation"));
  parts.push_back(counted(model.parameters.size(), "parameter"));
  if (!model.events.empty()) parts.push_back(counted(model.events.size(), "event"));
  return join_words(parts);
}

std::vector<std::string> parameter_values(const Model& model, const Values& values, const Prose& prose) {
  constexpr int digits = 6;
  std::vector<std::string> parts;
  std::vector<Quantity> as_written = model.parameters;
  std::ranges::stable_sort(as_written, {}, [](const Quantity& parameter) { return parameter.definition.span.begin; });
  for (const Quantity& parameter : as_written) {
    parts.push_back(prose.equality(
        {prose.markup(parameter.symbol), prose.number_markup(values.at_start(parameter.symbol), digits)}));
  }
  return parts;
}

std::string sink_remark(const Model& model, const Derivation& derivation, std::size_t species, const Prose& prose) {
  const Expr& rate = derivation.system().rates[species];
  if (!derivation.sinks[species] || rate.is_zero()) return "";
  const bool only_gains = std::ranges::all_of(derivation.system().terms[species], [&](const Term& term) {
    return model.reactions[term.reaction].law != Reaction::Law::equation && term.value.value().sign() > 0 &&
           !term.value.is(Kind::sum);
  });
  const std::string name = prose.math(model.species[species].symbol);
  return only_gains ? name + " only accumulates" : "no rate depends on " + name;
}

std::vector<std::string> laws(const Derivation& derivation, const Study* study, const Prose& prose) {
  std::vector<Expr> combinations;
  std::vector<std::string> lines;
  const auto add = [&](const Law& law, bool is_general) {
    std::vector<std::string> markups{prose.markup(law.combination)};
    const bool is_named = is_general && !law.has_sink && !derivation.passed_limit;
    if (is_named || law.symbol.is(Role::parameter)) markups.push_back(prose.markup(law.symbol));
    if (study != nullptr) {
      markups.push_back(prose.number_markup(study->values.at_start(law.total)));
    } else if (law.total != law.symbol && !law.total.is_zero()) {
      markups.push_back(prose.markup(law.total));
    }
    lines.push_back(prose.equality(markups) + (markups.size() == 1 ? " is constant" : "") +
                    (is_general ? "" : ", at these values of the parameters"));
    combinations.push_back(law.combination);
  };
  for (const Law& law : derivation.laws) add(law, true);
  if (study == nullptr || study->laws.size() <= derivation.laws.size()) return lines;
  for (const Law& law : study->laws) {
    if (std::ranges::count(combinations, law.combination) == 0) add(law, false);
  }
  return lines;
}

std::string integral_remark(const Derivation& derivation, const Study* study, std::size_t integral,
                            const Prose& prose) {
  std::vector<std::string> parts;
  if (derivation.integrals[integral].needs_these_values) parts.emplace_back("at these values of the parameters");
  if (const auto drift = study == nullptr ? std::nullopt : study->run.integral_drifts[integral]) {
    parts.push_back(*drift == 0 ? "the run kept it exactly"
                                : fmt::format("the run kept it to {} of its size", prose.number(*drift, 1)));
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

std::vector<std::string> nullclines(const Model& model, const Derivation& derivation, const Prose& prose) {
  std::vector<std::string> lines;
  if (derivation.nullclines.empty()) return lines;
  for (const std::size_t species : derivation.independent) {
    std::vector<std::string> branches;
    for (const Nullcline& branch : derivation.nullclines) {
      if (branch.species != species) continue;
      branches.push_back(branch.factor.is_zero()
                             ? "everywhere"
                             : "on " + prose.equality({prose.markup(branch.left), prose.markup(branch.right)}));
    }
    const bool has_amounts = std::ranges::any_of(model.species, &Quantity::is_amount);
    const std::string_view otherwise = has_amounts ? "at no state whose amounts are all at least zero" : "nowhere";
    lines.push_back(
        fmt::format("{} {}", prose.equality({prose.rate_markup(model.species[species].symbol), prose.number_markup(0)}),
                    branches.empty() ? std::string(otherwise) : join_words(branches)));
  }
  return lines;
}

std::vector<std::string> network(const Derivation& derivation, bool in_full) {
  if (!derivation.network || !derivation.network->is_mass_action) return {};
  const NetworkStructure& structure = *derivation.network;
  if (!in_full && structure.verdict == DeficiencyVerdict::silent) return {};
  std::vector<std::string> lines{fmt::format("{}, {}, deficiency {}, {}weakly reversible.",
                                             counted(structure.complexes, "complex", "complexes"),
                                             counted(structure.linkage_classes, "linkage class", "linkage classes"),
                                             structure.deficiency, structure.weakly_reversible ? "" : "not ")};
  if (structure.verdict == DeficiencyVerdict::one_stable_positive) {
    lines.emplace_back(
        "By the deficiency zero theorem, for any positive rate constants and any totals that positive amounts give, "
        "just one equilibrium has every amount positive. It is stable, and no cycle has every amount positive.");
  } else if (structure.verdict == DeficiencyVerdict::nothing_positive) {
    lines.emplace_back("By the deficiency zero theorem, no equilibrium and no cycle has every amount positive.");
  } else if (structure.deficiency == 0 && !structure.weakly_reversible &&
             std::ranges::count(derivation.sinks, true) > 0) {
    lines.emplace_back(
        "These count the species that no rate depends on, so the deficiency zero theorem says nothing of the rest.");
  }
  return lines;
}

}  // namespace rxn::phrases
