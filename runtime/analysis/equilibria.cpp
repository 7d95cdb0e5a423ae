#include "runtime/analysis/equilibria.hpp"

#include <fmt/format.h>

#include <numeric>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/arithmetic.hpp"
#include "runtime/analysis/exact_solver.hpp"
#include "runtime/analysis/interval_proofs.hpp"
#include "runtime/analysis/newton_search.hpp"
#include "runtime/analysis/relations.hpp"

namespace rxn {
namespace {

using State = std::vector<double>;

bool is_simple_root(const Expr& atom) {
  constexpr long highest_root = 4;
  return atom.is(Kind::power) && atom[1].is(Kind::number) && atom[1].value().numerator().is_one() &&
         atom[1].value().denominator() <= highest_root;
}

Box box_around(const State& state) {
  Box box;
  for (const double value : state) box.push_back(value * Interval(1, 1));
  return box;
}

class Finder {
 public:
  Finder(const Dynamics& dynamics, const std::vector<FirstIntegral>& integrals, const Effort& effort)
      : dynamics_(dynamics),
        model_(dynamics.model),
        active_(dynamics.coordinates.active),
        integrals_(integrals),
        effort_(effort),
        budget_(std::make_shared<Budget>(effort.proof_units())),
        prover_(dynamics) {}

  Equilibria run(const std::vector<State>& hints) {
    if (active_.empty() && std::ranges::any_of(dynamics_.rates, [](const Expr& rate) { return !rate.is_zero(); })) {
      result_.completeness = Completeness::by_algebra;
    } else if (!solve()) {
      search(hints);
    }
    const bool may_be_proved = !result_.complete() && result_.families.empty() && result_.unconfirmed == 0 &&
                               boxes_.size() == result_.points.size();
    if (may_be_proved && prover_.are_all(boxes_, effort_)) result_.completeness = Completeness::by_intervals;
    std::ranges::sort(result_.points, {}, &Equilibrium::state);
    if (result_.complete() && result_.points.empty() && result_.families.empty()) explain_absence();
    return std::move(result_);
  }

 private:
  /// The ring's first variables are the species; each root in the rates is one more unknown.
  std::optional<Branch> polynomial_problem() {
    std::vector<Expr> equations;
    for (const std::size_t species : active_) equations.push_back(dynamics_.rounded_rates[species]);
    std::vector<Expr> atoms;
    for (const Quantity& species : model_.species) atoms.push_back(species.symbol);
    atoms = atoms_of(equations, atoms);
    std::vector<std::size_t> unknowns = active_;
    std::vector<Sign> signs;
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      const bool is_species = i < model_.species.size();
      signs.push_back(!is_species || model_.species[i].is_amount ? Sign::non_negative : Sign::unknown);
      if (is_species) continue;
      if (!is_simple_root(atoms[i])) return std::nullopt;
      unknowns.push_back(i);
    }
    for (const Constraint& constraint : dynamics_.sink_constraints) unknowns.push_back(constraint.pivot);
    atoms.push_back(Expr::symbol(Role::local, 0, "spare"));
    signs.push_back(Sign::unknown);

    const auto ring = std::make_shared<const Ring>(atoms, budget_);
    Branch branch(ring, signs, unknowns);
    for (const Expr& equation : equations) require_defined(branch, equation);
    for (const Expr& equation : equations) branch.require_zero(to_fraction(ring, equation).numerator());
    for (std::size_t i = model_.species.size(); i + 1 < atoms.size(); ++i) {
      const Polynomial raised =
          Polynomial::variable(ring, i).pow(atoms[i][1].value().denominator().to_long().value_or(1));
      branch.require_zero((to_fraction(ring, atoms[i][0]) - raised).numerator(), true);
    }
    for (const auto* list : {&dynamics_.constraints, &dynamics_.sink_constraints}) {
      for (const Constraint& constraint : *list) {
        const Expr residual = with_constants_rounded(constraint.residual(model_));
        if (atoms_of({&residual, 1}, atoms).size() > atoms.size()) return std::nullopt;
        branch.require_zero(to_fraction(ring, residual).numerator(), true);
      }
    }
    return branch;
  }

  bool solve() {
    result_.completeness = Completeness::over_budget;
    std::vector<std::pair<ExactPoint, State>> points;
    std::vector<Family> families;
    const auto approximate = [&](const ExactPoint& point) {
      State state;
      for (std::size_t i = 0; i < model_.species.size(); ++i) state.push_back(point[i].to_double());
      return state;
    };
    const bool finished = succeeds([&] {
      const auto problem = polynomial_problem();
      if (!problem) {
        result_.completeness = Completeness::not_algebraic;
        return;
      }
      const ExactSolutions solutions = solve_exactly(*problem, problem->ring()->size() - 1);
      budget_->renew(effort_.proof_units());
      for (const ExactPoint& point : solutions.points) points.emplace_back(point, approximate(point));
      for (const ExactFamily& family : solutions.families) {
        families.push_back({family.dimension, {}, shown(approximate(family.example))});
        for (const Polynomial& condition : family.conditions)
          families.back().conditions.push_back(to_expr(condition.primitive()));
      }
      result_.completeness = dynamics_.is_rounded ? Completeness::rounded : Completeness::by_algebra;
      if (!solutions.complete) result_.completeness = Completeness::unresolved_family;
    });
    if (!finished || result_.completeness == Completeness::not_algebraic) return false;
    result_.families = std::move(families);
    for (auto& [point, state] : points) {
      point.resize(model_.species.size());
      add(state, {dynamics_.is_rounded ? prover_.verify(state) : box_around(state), std::move(point)});
    }
    return true;
  }

  void search(const std::vector<State>& hints) {
    budget_->renew(effort_.proof_units());
    const std::vector<bool> face = add_face_family();
    std::vector<State> roots = search_equilibria(dynamics_, hints, effort_);
    std::erase_if(roots, [&](const State& root) {
      const auto is_negative = [&](const Constraint& law) {
        return model_.species[law.pivot].is_amount && *shown(root)[law.pivot] < -1e-9 * std::abs(evaluate(law.total));
      };
      const bool is_on_face =
          !face.empty() && std::ranges::all_of(active_, [&](std::size_t i) { return !face[i] || root[i] == 0; });
      return is_on_face || std::ranges::any_of(dynamics_.sink_constraints, is_negative);
    });
    // A periodic rate has endless equilibria; those nearest to zero are the ones to show.
    std::ranges::stable_sort(roots, {}, [&](const State& root) {
      return std::transform_reduce(root.begin(), root.end(), root.begin(), 0.0);
    });
    const std::size_t most_listed = result_.completeness == Completeness::not_algebraic ? 15 : roots.size();
    std::vector<std::pair<State, Site>> singular;
    for (const State& root : roots) {
      if (result_.points.size() == most_listed) break;
      Site site{prover_.verify(root), as_exact(root)};
      if (site.box) {
        State state;
        for (std::size_t i = 0; i < root.size(); ++i)
          state.push_back(site.exact ? (*site.exact)[i].to_double() : (*site.box)[i].middle());
        if (std::ranges::none_of(boxes_, [&](const Box& known) { return overlap(known, *site.box); })) add(state, site);
      } else if (site.exact) {
        singular.emplace_back(root, std::move(site));
      } else {
        ++result_.unconfirmed;
      }
    }
    // Several singular roots are more likely to be a family than to be apart.
    if (singular.size() + result_.unconfirmed > 2) result_.unconfirmed += std::exchange(singular, {}).size();
    for (auto& [root, site] : singular) add(root, {box_around(root), site.exact});
  }

  [[nodiscard]] bool overlap(const Box& a, const Box& b) const {
    return std::ranges::all_of(active_, [&](std::size_t i) { return a[i].low <= b[i].high && b[i].low <= a[i].high; });
  }

  /// A root of short decimals that satisfies the equations exactly can be judged exactly.
  [[nodiscard]] std::optional<std::vector<Algebraic>> as_exact(const State& root) const {
    std::vector<Expr> numbers;
    std::vector<Algebraic> exact;
    for (const double value : root) {
      numbers.emplace_back(Rational::from_decimal(fmt::format("{:.6g}", value)));
      exact.emplace_back(numbers.back().value());
    }
    const auto vanishes = [&](const Expr& residual) { return substitute(residual, Role::species, numbers).is_zero(); };
    return std::ranges::all_of(dynamics_.residuals({}), vanishes) ? std::optional(exact) : std::nullopt;
  }

  /// The commonest family: nothing happens once some species are gone. Gives those species, or nothing.
  std::vector<bool> add_face_family() {
    std::vector<bool> zero(dynamics_.sinks.size());
    const auto is_at_rest = [&] {
      return std::ranges::all_of(active_, [&](std::size_t i) { return at_zero(dynamics_.rates[i], zero).is_zero(); });
    };
    for (const std::size_t species : active_) zero[species] = true;
    for (const std::size_t species : active_) {
      zero[species] = false;
      zero[species] = !is_at_rest();
    }
    if (!is_at_rest()) return {};
    Family family{0, {}, {}};
    State example = dynamics_.values.start;
    for (const std::size_t species : active_) {
      zero[species] ? family.conditions.push_back(model_.species[species].symbol) : void(++family.dimension);
      if (zero[species]) example[species] = 0;
    }
    for (const Constraint& law : dynamics_.active_constraints(zero)) {
      const double excess = evaluate(law.residual(model_), {{}, example});
      if (zero[law.pivot] ? excess != 0 : (example[law.pivot] -= excess) < 0) return {};
      if (!zero[law.pivot]) --family.dimension;
    }
    if (family.dimension == 0) return {};
    family.example = shown(example);
    result_.families.push_back(std::move(family));
    return zero;
  }

  [[nodiscard]] EquilibriumState shown(const State& state) const {
    EquilibriumState result(state.size());
    for (const std::size_t species : active_) result[species] = state[species];
    for (const Constraint& law : dynamics_.sink_constraints) {
      const double value = state[law.pivot] - evaluate(law.residual(model_), {{}, state});
      result[law.pivot] =
          std::abs(value - state[law.pivot]) <= 1e-14 * std::abs(evaluate(law.total)) ? state[law.pivot] : value;
    }
    return result;
  }

  void add(const State& state, const Site& site) {
    Equilibrium point{.state = shown(state), .verdict = judge(dynamics_, site, integrals_, *budget_)};
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (point.state[i] || enclose(dynamics_.rates[i], {{}, site.box.value_or(box_around(state))}).contains(0))
        continue;
      point.drift.emplace(i, evaluate(dynamics_.rates[i], {{}, state}));
    }
    if (site.box) boxes_.push_back(*site.box);
    result_.points.push_back(std::move(point));
  }

  void explain_absence() {
    Box everything;
    for (const Quantity& species : model_.species)
      everything.push_back(species.is_amount ? Interval::non_negative() : Interval::whole());
    for (std::size_t i = 0; i < everything.size() && !result_.one_way; ++i) {
      const Expr& rate = dynamics_.rates[i];
      if (dynamics_.sinks[i] && !active_.empty()) continue;
      const Interval range = enclose(rate, {{}, everything});
      if (!range.contains(0)) result_.one_way.emplace(i, range.low > 0 ? 1 : -1);
      // A polynomial in one variable that has no root keeps its sign.
      const bool is_polynomial =
          active_.size() == 1 && dynamics_.constraints.empty() && dynamics_.sink_constraints.empty() &&
          !rate.is_piecewise() &&
          std::isfinite(enclose(rate, {{}, Box(everything.size(), Interval(-1e9, 1e9))}).width());
      if (!result_.one_way && is_polynomial) result_.one_way.emplace(i, dynamics_.values.at_start(rate) > 0 ? 1 : -1);
    }
  }

  const Dynamics& dynamics_;
  const Model& model_;
  const std::vector<std::size_t>& active_;
  const std::vector<FirstIntegral>& integrals_;
  const Effort& effort_;
  std::shared_ptr<Budget> budget_;
  IntervalProver prover_;
  std::vector<Box> boxes_;
  Equilibria result_;
};

}  // namespace

Equilibria find_equilibria(const Dynamics& dynamics, const std::vector<FirstIntegral>& integrals,
                           const std::vector<State>& hints, const Effort& effort) {
  return Finder(dynamics, integrals, effort).run(hints);
}

void attach_formulas(Equilibria& equilibria, const Formulas& formulas, const std::vector<Law>& laws,
                     const Values& values) {
  // At high precision, since a formula may subtract nearly equal terms.
  const auto fits = [&](const EquilibriumFormula& formula, const EquilibriumState& state) {
    std::vector<Ball> balls;
    for (const auto& value : state)
      balls.emplace_back(std::complex<double>(value.value_or(0)), BallArithmetic::precision);
    return std::ranges::all_of(formula.state, [&](const auto& entry) {
      const Ball value = evaluate_in(BallArithmetic{balls}, values.with_parameters(with_totals(entry.second, laws)));
      const std::complex<double> wanted = balls[entry.first].middle();
      return value.is_finite() && std::abs(value.middle() - wanted) <= 1e-12 * std::abs(wanted) + 1e-60;
    });
  };
  for (const EquilibriumFormula& formula : formulas.equilibria) {
    for (Equilibrium& point : equilibria.points) {
      if (formula.dimension == 0 && !point.formula && fits(formula, point.state)) point.formula = formula;
    }
    for (Family& family : equilibria.families) {
      if (formula.dimension != family.dimension || family.attracts.outcome != Conditions::Outcome::unknown ||
          !fits(formula, family.example))
        continue;
      family.conditions = formula.conditions;
      family.attracts = formula.stable;
    }
  }
}

}  // namespace rxn
