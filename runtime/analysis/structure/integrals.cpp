#include "runtime/analysis/structure/integrals.hpp"

#include <cmath>
#include <numeric>

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/relations.hpp"

namespace rxn {
namespace {

/// Each candidate's rate of change along the flow.
std::vector<Fraction> rates_of_change(const std::vector<Expr>& candidates, const std::vector<Expr>& rates,
                                      const std::shared_ptr<Budget>& budget) {
  std::vector<Gradient> gradients;
  std::vector<Expr> all = rates;
  for (const Expr& candidate : candidates) {
    // log|p| has the slope of log p, without the case split.
    const bool has_abs = candidate.is(Function::log) && candidate[0].is(Function::abs);
    gradients.push_back(species_gradient(has_abs ? call(Function::log, {candidate[0][0]}) : candidate, false));
    for (const auto& [species, slope] : gradients.back()) all.push_back(slope);
  }
  const auto ring = std::make_shared<const Ring>(atoms_of(all), budget);
  std::vector<Fraction> flow;
  for (const Expr& rate : rates) flow.push_back(to_fraction(ring, rate));
  std::vector<Fraction> changes;
  for (const Gradient& gradient : gradients) {
    Fraction change = Polynomial(ring, 0);
    for (const auto& [species, slope] : gradient) change = change + to_fraction(ring, slope) * flow[species];
    changes.push_back(change);
  }
  return changes;
}

class IntegralSearch {
 public:
  IntegralSearch(const Model& model, const System& system, const std::vector<bool>& sinks, std::vector<Law> laws,
                 const Values* values, const Effort& effort)
      : model_(model), values_(values), budget_(effort.extra_budget()), laws_(std::move(laws)) {
    // A total counts as a parameter in the search, and stands for its sum in the result.
    for (std::size_t k = 0; k < laws_.size(); ++k) {
      laws_[k].symbol = Expr::symbol(Role::total, k, "total");
      laws_[k].total = laws_[k].combination;
    }
    rates_ = with_totals_named(system.rates, laws_);
    for (std::size_t i = 0; i < sinks.size(); ++i) {
      if (sinks[i]) rates_[i] = 0;
      if (!rates_[i].is_zero()) moving_.push_back(model.species[i].symbol);
      probe_state_.push_back(0.7 + 0.31 * std::sin(1.0 + 2.3 * static_cast<double>(i)));
    }
    for (std::size_t i = 0; i < model.parameters.size(); ++i) {
      probe_parameters_.push_back(values == nullptr ? 1.2 + 0.4 * std::sin(1.7 * static_cast<double>(i))
                                                    : values->parameters[i]);
    }
  }

  std::vector<FirstIntegral> run() {
    for (const Law& law : laws_) {
      if (!law.has_sink) is_independent(law.combination);
    }
    std::vector<FirstIntegral> found;
    if (moving_.size() < 2) return found;
    add_monomials(1);
    add_transcendentals();
    const long highest_degree = moving_.size() == 2 ? 6 : (moving_.size() <= 4 ? 3 : 2);
    // A flow that moves at all has fewer integrals than it has dimensions, and most have low degree.
    for (long degree = 2; degree <= highest_degree; ++degree) {
      add_monomials(degree);
      if (degree > 2 && degree < highest_degree) continue;
      for (FirstIntegral& integral : integrals()) {
        // A linear one is a law at these values, and is listed as that.
        const auto is_linear = [](const Expr& term) { return split_varying(term).second.is(Role::species); };
        if (is_independent(integral.additive) && !std::ranges::all_of(integral.additive.terms(), is_linear))
          found.push_back(std::move(integral));
      }
      if (gradients_.size() + 1 >= moving_.size()) break;
    }
    return found;
  }

 private:
  void add_monomials(long degree, const Expr& stem = 1, std::size_t first = 0) {
    if (degree == 0) candidates_.push_back(stem);
    for (std::size_t i = first; degree > 0 && i < moving_.size(); ++i) add_monomials(degree - 1, stem * moving_[i], i);
  }

  void add_candidate(const Expr& candidate) {
    if (std::ranges::find(candidates_, candidate) == candidates_.end()) candidates_.push_back(candidate);
  }

  void add_transcendentals() {
    const auto ring = std::make_shared<const Ring>(atoms_of(rates_, moving_), budget_);
    for (const Expr& species : moving_) {
      for (const auto& [factor, power] : to_fraction(ring, rates_[species.index()]).numerator().factor().factors) {
        // Such a factor is never crossed, so its logarithm stays finite.
        const Expr inside = to_expr(factor);
        if (symbols(inside, Role::species) != std::vector{species}) continue;
        const bool is_positive = inside == species && (model_.quantity(species).is_amount || values_ == nullptr ||
                                                       values_->start[species.index()] >= 0);
        add_candidate(call(Function::log, {is_positive ? inside : call(Function::abs, {inside})}));
      }
    }
    for (const Expr& atom : ring->atoms()) {
      if (!atom.has(Role::species)) continue;
      if (atom.is(Function::exp)) add_candidate(atom);
      if (atom.is(Function::sin) || atom.is(Function::cos))
        add_candidate(call(atom.is(Function::sin) ? Function::cos : Function::sin, {atom[0]}));
    }
  }

  /// In echelon form with the latest candidates eliminated first, and then simplest first.
  template <class Field>
  static std::vector<SparseVector<Field>> simplest_first(std::vector<SparseVector<Field>> basis) {
    std::vector<SparseVector<Field>> rows;
    for (auto& [pivot, row] : echelon_form(std::move(basis), [](std::size_t i) { return ~i; }))
      rows.insert(rows.begin(), std::move(row));
    return rows;
  }

  static std::vector<SparseVector<Expr>> relations_among(const std::vector<Fraction>& changes) {
    std::vector<SparseVector<Expr>> relations;
    if (!changes.empty() && std::ranges::all_of(changes[0].ring()->atoms(), &Expr::varies)) {
      for (const auto& row : simplest_first(rational_relations(changes))) {
        const SparseVector<Rational> whole = without_denominators(row);
        relations.emplace_back(whole.begin(), whole.end());
      }
    } else {
      for (const auto& row : simplest_first(symbolic_relations(changes)))
        relations.push_back(without_denominators(row));
    }
    return relations;
  }

  std::vector<FirstIntegral> integrals() {
    if (values_ == nullptr) return general_integrals(candidates_);
    // At the present values the algebra is cheap, and tells which few candidates to try in symbols.
    const auto at_values = [&](std::vector<Expr> list) {
      for (Expr& expr : list) expr = values_->with_parameters(expr);
      return list;
    };
    std::vector<FirstIntegral> particular;
    std::set<std::size_t> used;
    for (const auto& coefficients :
         relations_among(rates_of_change(at_values(candidates_), at_values(rates_), budget_))) {
      for (const auto& [index, value] : coefficients) used.insert(index);
      particular.push_back(assemble(coefficients, candidates_));
      particular.back().needs_these_values = true;
    }
    std::vector<Expr> promising;
    for (const std::size_t index : used) promising.push_back(candidates_[index]);
    std::vector<FirstIntegral> all = general_integrals(promising);
    std::ranges::move(particular, std::back_inserter(all));
    return all;
  }

  std::vector<FirstIntegral> general_integrals(const std::vector<Expr>& candidates) {
    std::vector<FirstIntegral> found;
    for (const auto& coefficients : relations_among(rates_of_change(candidates, rates_, budget_)))
      found.push_back(assemble(coefficients, candidates));
    return found;
  }

  [[nodiscard]] FirstIntegral assemble(const SparseVector<Expr>& coefficients,
                                       const std::vector<Expr>& candidates) const {
    std::vector<Expr> terms;
    std::vector<Expr> factors;
    for (const auto& [index, coefficient] : coefficients) {
      terms.push_back(coefficient * candidates[index]);
      if (candidates[index].is(Function::log) && coefficient.value().abs() <= 20)
        factors.push_back(power(candidates[index][0], coefficient));
    }
    const bool all_logarithms = factors.size() == terms.size();
    const Expr additive = with_totals(sum(std::move(terms)), laws_);
    return {all_logarithms ? with_totals(product(std::move(factors)), laws_) : additive, additive};
  }

  /// Whether its gradient at an arbitrary point adds a direction. A mistake here could only drop or repeat a true
  /// integral.
  bool is_independent(const Expr& integral) {
    std::vector<double> gradient(probe_state_.size());
    for (const auto& [species, slope] : species_gradient(integral, false)) {
      if (!rates_[species].is_zero()) gradient[species] = evaluate(slope, {probe_parameters_, probe_state_});
    }
    const auto dot = [&](const std::vector<double>& other) {
      return std::inner_product(gradient.begin(), gradient.end(), other.begin(), 0.0);
    };
    const double before = dot(gradient);
    for (const auto& known : gradients_) {
      const double overlap = dot(known);
      for (std::size_t i = 0; i < gradient.size(); ++i) gradient[i] -= overlap * known[i];
    }
    const double after = dot(gradient);
    if (!(after > 1e-24 * before)) return false;
    for (double& component : gradient) component /= std::sqrt(after);
    gradients_.push_back(std::move(gradient));
    return true;
  }

  const Model& model_;
  const Values* values_;
  std::shared_ptr<Budget> budget_;
  std::vector<Law> laws_;
  std::vector<Expr> rates_, moving_, candidates_;
  std::vector<double> probe_state_, probe_parameters_;
  std::vector<std::vector<double>> gradients_;
};

}  // namespace

std::vector<FirstIntegral> find_first_integrals(const Model& model, const System& system,
                                                const std::vector<bool>& sinks, const std::vector<Law>& laws,
                                                const Values* values, const Effort& effort) {
  return attempt_exact([&] { return IntegralSearch(model, system, sinks, laws, values, effort).run(); })
      .value_or(std::vector<FirstIntegral>());
}

}  // namespace rxn
