#include "lang/exchange/realisation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/model/features.hpp"
#include "lang/model/system.hpp"
#include "lang/symbolic/interval.hpp"
#include "lang/symbolic/print.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// coefficient·monomial in the rate of a species.
struct Share {
  Expr species, coefficient;
  /// Of the coefficient, at the present values.
  int sign;
  bool may_be_zero;
};

struct Monomial {
  std::vector<Participant> reactants;
  std::vector<Share> shares{};

  [[nodiscard]] Expr count(const Expr& species) const {
    const auto found = std::ranges::find(reactants, species, &Participant::symbol);
    return found == reactants.end() ? 0 : found->coefficient;
  }
};

class Realiser {
 public:
  Realiser(const Model& model, const Values* values) : model_(model) {
    for (std::size_t i = 0; i < model.parameters.size(); ++i) {
      parameters_.push_back(values != nullptr ? Interval(values->parameters[i]) : Interval(1e-30, 1e30));
    }
    for (const Quantity& species : model.species) {
      if (values == nullptr || values->start[species.symbol.index()] >= 0) continue;
      errors_.add(species.definition.error(
          fmt::format("'{}' starts negative, and a species in a reaction cannot be", species.name())));
    }
  }

  Model run() {
    const System system = derive_system(model_);
    for (const Quantity& species : model_.species) {
      const auto& terms = system.terms[species.symbol.index()];
      for (const Expr rate = expand(system.rates[species.symbol.index()]); const Expr& term : rate.terms()) {
        const auto is_source = [&](const Term& each) {
          return std::ranges::count(expand(each.value).terms(), term) > 0;
        };
        const auto source = std::ranges::find_if(terms, is_source);
        add_term(species.symbol, term,
                 model_.reactions[(source == terms.end() ? terms.front() : *source).reaction].origin);
      }
    }
    errors_.throw_if_any();
    Model result = model_;
    result.reactions.clear();
    std::erase_if(result.formulas, [](const Quantity& formula) { return formula.names_reaction; });
    for (auto* list : {&result.species, &result.parameters, &result.formulas}) {
      for (Quantity& quantity : *list) quantity.compartment.reset();
    }
    for (Quantity& species : result.species) species.is_amount = true;
    for (Monomial& monomial : monomials_) add_reactions(std::move(monomial), result);
    return result;
  }

 private:
  void add_term(const Expr& species, const Expr& term, const Origin& origin) {
    const auto refuse = [&](std::string_view problem, std::string help) {
      errors_.add(origin.error(
          fmt::format("no mass-action reaction gives the term {} in d{}/dt: {}", print(term), species.name(), problem),
          std::move(help)));
    };
    Monomial monomial;
    Expr coefficient = term.value();
    for (const Expr& factor : term.factors()) {
      if (!factor.has(Role::species)) {
        coefficient = coefficient * factor;
      } else if (factor.base().is(Role::species) && !factor.exponent().varies() &&
                 enclose(factor.exponent(), {parameters_}).low > 0) {
        monomial.reactants.push_back({factor.base(), factor.exponent()});
      } else {
        return refuse("it is not a product of powers of species",
                      "such a term needs a double arrow, as in S =(V*S/(K + S))=> P");
      }
    }
    const Interval range = enclose(coefficient, {parameters_, {}, Interval::non_negative()});
    const int sign = range.is_zero() ? term.value().sign() : (range.low >= 0 ? 1 : -1);
    if (sign < 0 && monomial.count(species).is_zero()) {
      return refuse(
          fmt::format("it removes {0} even when there is no {0}", species.name()),
          fmt::format("a reaction only uses up its own reactants, so each negative term of d{0}/dt must contain {0}",
                      species.name()));
    }
    const auto [entry, added] = positions_.try_emplace(term / coefficient, monomials_.size());
    if (added) monomials_.push_back(std::move(monomial));
    monomials_[entry->second].shares.push_back({species, coefficient, sign, range.contains(0) || coefficient.varies()});
  }

  /// Losses lead, and take with them what is in fixed proportion. A gain that is left then joins a loss of another
  /// species.
  static void add_reactions(Monomial monomial, Model& result) {
    std::ranges::stable_sort(monomial.shares, {}, &Share::sign);
    struct Draft {
      Share leader;
      Expr rate;
      std::vector<std::pair<Expr, Expr>> changes;
    };
    std::vector<Draft> drafts;
    for (const Share& share : monomial.shares) {
      const Expr present = monomial.count(share.species);
      const auto is_free = [&](const Draft& draft) {
        return std::ranges::count(draft.changes, share.species, &std::pair<Expr, Expr>::first) == 0;
      };
      auto joined = std::ranges::find_if(drafts, [&](const Draft& draft) {
        const Expr left = present + share.coefficient / draft.rate;
        return is_free(draft) && left.is(Kind::number) && left.value().sign() >= 0 &&
               (share.sign > 0 || left.integer());
      });
      if (joined == drafts.end() && share.sign > 0 && !share.coefficient.varies()) {
        joined = std::ranges::find_if(drafts, [&](const Draft& draft) {
          return is_free(draft) && draft.leader.sign < 0 && !draft.leader.may_be_zero;
        });
      }
      if (joined == drafts.end()) {
        // 2·k·A² is two of A at the rate k; and less than one of A can be used up only whole.
        const bool uses_all =
            share.sign < 0 && (!present.integer() || (!share.coefficient.is(Kind::number) &&
                                                      share.coefficient.value().abs() == present.value()));
        joined = drafts.insert(joined, {share, share.sign * share.coefficient / (uses_all ? present : 1), {}});
      }
      joined->changes.emplace_back(share.species, share.coefficient / joined->rate);
    }
    for (const Draft& draft : drafts) {
      Reaction reaction{.reactants = monomial.reactants, .products = monomial.reactants, .rate = draft.rate};
      for (const auto& [species, change] : draft.changes) {
        auto made = std::ranges::find(reaction.products, species, &Participant::symbol);
        if (made == reaction.products.end()) made = reaction.products.insert(made, {species, 0});
        made->coefficient = made->coefficient + change;
      }
      std::erase_if(reaction.products,
                    [](const Participant& participant) { return participant.coefficient.is_zero(); });
      result.add_reaction(std::move(reaction));
    }
  }

  const Model& model_;
  std::vector<Interval> parameters_;
  ErrorList errors_;
  std::vector<Monomial> monomials_;
  ExprMap<std::size_t> positions_;
};

}  // namespace

Model as_reactions(const Model& model, const Values* values) {
  refuse_features(model, "writing the equations as reactions", {Feature::delayed_rates, Feature::implicit_parts});
  return Realiser(model, values).run();
}

}  // namespace rxn
