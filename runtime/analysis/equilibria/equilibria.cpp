#include "runtime/analysis/equilibria/equilibria.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/equilibria/exact_equilibria.hpp"
#include "runtime/analysis/equilibria/interval_proofs.hpp"
#include "runtime/analysis/equilibria/likely_amounts.hpp"
#include "runtime/analysis/equilibria/newton_search.hpp"
#include "runtime/analysis/equilibria/precise_proofs.hpp"
#include "runtime/analysis/equilibria/sign_argument.hpp"
#include "runtime/analysis/stability/symmetry.hpp"

namespace rxn {
namespace {

using State = std::vector<double>;

/// Of a search. Rates such as sin(x²) have endless equilibria, and those nearest to zero are the ones to show.
constexpr std::size_t most_listed = 64;

Box box_around(const State& state) {
  Box box;
  for (const double value : state) box.push_back(value * Interval(1, 1));
  return box;
}

std::optional<std::vector<Rational>> as_rationals(const ExactPoint& point) {
  std::vector<Rational> numbers;
  for (const Algebraic& value : point) {
    const auto number = value.rational();
    if (!number) return std::nullopt;
    numbers.push_back(*number);
  }
  return numbers;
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
        prover_(dynamics) {
    result_.angles = find_angles(model_, dynamics.rates, dynamics.coordinates);
  }

  Equilibria run(const std::vector<State>& hints) {
    if (active_.empty() && std::ranges::any_of(dynamics_.rates, [](const Expr& rate) { return !rate.is_zero(); })) {
      result_.completeness = Completeness::by_algebra;
    } else if (!solve()) {
      search(hints);
    }
    const bool may_be_proved = !result_.complete() && result_.families.empty() && result_.unconfirmed == 0 &&
                               boxes_.size() == result_.points.size();
    if (may_be_proved &&
        prover_.are_all(boxes_, result_.angles, effort_, [&](const State& near) { return examine(near); }))
      result_.completeness = Completeness::by_intervals;
    std::ranges::sort(result_.points, {}, &Equilibrium::state);
    if (result_.complete() && result_.families.empty()) decide_by_signs(dynamics_, result_.points);
    if (result_.complete() && result_.families.empty() && dynamics_.jacobian.size() == 2) {
      for (Equilibrium& point : result_.points) succeeds([&] { decide_by_integral(point); });
    }
    if (result_.complete() && result_.points.empty() && result_.families.empty()) explain_absence();
    result_.likely_amounts = likely_amounts(dynamics_, result_);
    return std::move(result_);
  }

 private:
  bool solve() {
    std::optional<ExactEquilibria> solved;
    std::vector<State> states;
    const bool finished = succeeds([&] {
      solved = solve_equilibria(dynamics_, budget_, effort_);
      for (std::size_t k = 0; solved && k < solved->points.size(); ++k)
        states.push_back(approximate(model_, solved->points[k]));
    });
    if (!finished || !solved) {
      result_.completeness = finished ? Completeness::not_algebraic : Completeness::over_budget;
      return false;
    }
    result_.completeness = dynamics_.is_rounded ? Completeness::rounded : Completeness::by_algebra;
    if (!solved->is_resolved) result_.completeness = Completeness::unresolved_family;
    result_.families = std::move(solved->families);
    for (std::size_t k = 0; k < states.size(); ++k) {
      Site site = dynamics_.is_rounded ? verified(states[k]) : Site{box_around(states[k]), {}, refiner(states[k])};
      // From a root that is nearly double, Newton's method may have gone to another.
      if (site.box && !is_near(*site.box, states[k])) site = {};
      if (!site.box && !as_exact(states[k])) {
        ++result_.unconfirmed;
        continue;
      }
      site.exact = std::move(solved->points[k]);
      site.exact->resize(model_.species.size());
      add(states[k], site);
    }
    return true;
  }

  [[nodiscard]] std::function<std::optional<std::vector<Ball>>()> refiner(const State& state) {
    return [this, state] { return verify_precisely(model_, prover_.system_near(state), state); };
  }

  /// With a box if an equilibrium is proved to be near the guess.
  Site verified(const State& guess) {
    Site site{prover_.verify(guess), {}, refiner(guess)};
    if (site.box) return site;
    if (auto balls = site.refine()) {
      site.box.emplace();
      for (const Ball& ball : *balls) site.box->push_back(ball.range());
      site.refine = [known = std::move(*balls)] { return std::optional(known); };
    }
    return site;
  }

  [[nodiscard]] bool is_near(const Box& box, const State& state) const {
    constexpr double nearby = 1e-9;
    return std::ranges::all_of(
        active_, [&](std::size_t i) { return (box[i] + Interval(-nearby, nearby) * state[i]).contains(state[i]); });
  }

  NewtonSearch& newton() { return newton_ ? *newton_ : newton_.emplace(dynamics_, result_.angles); }

  [[nodiscard]] bool needs_negative_sink(const State& root) const {
    return std::ranges::any_of(dynamics_.sink_constraints, [&](const Constraint& law) {
      return model_.species[law.pivot].is_amount &&
             with_sinks(dynamics_, root)[law.pivot].value_or(0) < -1e-9 * std::abs(evaluate(law.total));
    });
  }

  /// Adds a verified root, and gives whether it is new.
  bool add_if_new(Site site) {
    const Box& box = site.box.value();
    if (std::ranges::any_of(boxes_, [&](const Box& known) { return overlap(known, box); })) return false;
    State state;
    for (const Interval range : box) state.push_back(range.contains(0) ? 0 : range.middle());
    site.exact = as_exact(state);
    if (site.exact) state = approximate(model_, *site.exact);
    add(state, site);
    return true;
  }

  std::optional<Box> examine(const State& near) {
    const auto root = result_.points.size() < most_listed ? newton().converge(near) : std::nullopt;
    if (!root || needs_negative_sink(root->state)) return std::nullopt;
    const Site site = verified(root->state);
    return site.box && add_if_new(site) ? site.box : std::nullopt;
  }

  void search(const std::vector<State>& hints) {
    budget_->renew(effort_.proof_units());
    const std::vector<bool> face = add_face_family();
    std::vector<NewtonSearch::Root> roots = newton().search(hints, effort_);
    std::ranges::stable_sort(roots, {}, [&](const NewtonSearch::Root& root) {
      return std::transform_reduce(root.state.begin(), root.state.end(), root.state.begin(), 0.0);
    });
    std::vector<std::pair<State, ExactPoint>> singular;
    for (const auto& [root, is_rough] : roots) {
      if (result_.completeness == Completeness::not_algebraic && result_.points.size() == most_listed) break;
      const auto is_on_face = [&, &state = root](std::size_t i) { return !face[i] || state[i] == 0; };
      if ((!face.empty() && std::ranges::all_of(active_, is_on_face)) || needs_negative_sink(root)) continue;
      // High precision is slow, and a family would call for it at every one of its roots.
      constexpr std::size_t most_failures = 10;
      const bool is_hopeful = result_.unconfirmed + singular.size() < most_failures;
      if (Site site = is_hopeful ? verified(root) : Site{prover_.verify(root), {}, refiner(root)}; site.box) {
        add_if_new(std::move(site));
      } else if (auto exact = as_exact(root)) {
        singular.emplace_back(root, std::move(*exact));
      } else if (!is_rough) {
        ++result_.unconfirmed;
      }
    }
    // Several singular roots are more likely to be a family than to be apart.
    if (singular.size() + result_.unconfirmed > 2) result_.unconfirmed += std::exchange(singular, {}).size();
    for (const auto& [root, exact] : singular) {
      const Box box = box_around(approximate(model_, exact));
      if (std::ranges::none_of(boxes_, [&](const Box& known) { return overlap(known, box); }))
        add(approximate(model_, exact), {box, exact});
    }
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
    family.example = with_sinks(dynamics_, example);
    result_.families.push_back(std::move(family));
    return zero;
  }

  void add(const State& state, const Site& site) {
    Equilibrium point{.state = with_sinks(dynamics_, state), .verdict = judge(dynamics_, site, integrals_, budget_)};
    if (result_.points.size() < most_listed) point.linear = linear_picture(dynamics_, state, point.verdict);
    if (site.exact && !dynamics_.is_rounded) point.exact = as_rationals(*site.exact);
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (point.state[i] || enclose(dynamics_.rates[i], {{}, site.box.value_or(box_around(state))}).contains(0))
        continue;
      point.drift.emplace(i, evaluate(dynamics_.rates[i], {{}, state}));
    }
    if (site.box) boxes_.push_back(*site.box);
    result_.points.push_back(std::move(point));
  }

  void decide_by_integral(Equilibrium& point) const {
    const auto is_on_edge = [&](std::size_t i) { return model_.species[i].is_amount && point.state[i] == 0.0; };
    if (point.verdict.reason != Reason::too_degenerate || !point.exact || integrals_.empty() ||
        std::ranges::any_of(active_, is_on_edge))
      return;
    const auto stability = stability_by_level_curves(dynamics_, *point.exact,
                                                     dynamics_.values.with_parameters(integrals_[0].additive), budget_);
    if (!stability) return;
    point.verdict.stability = *stability;
    point.verdict.reason = stability == Stability::neutral ? Reason::first_integral : Reason::level_curve;
    if (stability == Stability::neutral) point.verdict.type = EquilibriumType::centre;
  }

  void explain_absence() {
    const Box everything = dynamics_.state_space();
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
  std::optional<NewtonSearch> newton_;
  std::vector<Box> boxes_;
  Equilibria result_;
};

}  // namespace

Equilibria find_equilibria(const Dynamics& dynamics, const std::vector<FirstIntegral>& integrals,
                           const std::vector<State>& hints, const Effort& effort) {
  return Finder(dynamics, integrals, effort).run(hints);
}

EquilibriumState with_sinks(const Dynamics& dynamics, const std::vector<double>& state) {
  EquilibriumState result(state.size());
  for (const std::size_t species : dynamics.coordinates.active) result[species] = state[species];
  for (const Constraint& law : dynamics.sink_constraints) {
    const double value = state[law.pivot] - evaluate(law.residual(dynamics.model), {{}, state});
    result[law.pivot] =
        std::abs(value - state[law.pivot]) <= 1e-14 * std::abs(evaluate(law.total)) ? state[law.pivot] : value;
  }
  return result;
}

Standing Equilibria::standing() const {
  switch (completeness) {
    case Completeness::by_algebra:
    case Completeness::by_intervals: return Standing::proved;
    case Completeness::rounded: return unconfirmed == 0 ? Standing::computed : Standing::observed;
    case Completeness::depends_on_time:
    case Completeness::implicit:
    case Completeness::too_large: return Standing::unknown;
    default: return Standing::observed;
  }
}

}  // namespace rxn
