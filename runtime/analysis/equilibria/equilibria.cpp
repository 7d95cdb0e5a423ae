#include "runtime/analysis/equilibria/equilibria.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/equilibria/exact_equilibria.hpp"
#include "runtime/analysis/equilibria/exhaustion.hpp"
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
constexpr std::size_t most_species_solved_first = 4;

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
    } else if (active_.size() <= most_species_solved_first) {
      if (!solve(1)) search(hints, effort_);
      prove(hints);
    } else {
      find_among_many(hints);
    }
    for (Found& known : found_) result_.points.push_back(std::move(known.point));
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
  struct Found {
    Equilibrium point;
    std::optional<Box> box;
  };

  /// Exact algebra either ends soon or seldom ends, so intervals get their turn before it has spent its whole budget.
  void find_among_many(const std::vector<State>& hints) {
    constexpr double first_share = 0.05;
    const bool may_be_solved = static_cast<double>(active_.size()) <= effort_.most_species();
    if (solve(first_share)) return prove(hints);
    const bool is_algebraic = result_.completeness == Completeness::over_budget;
    search(hints, {.factor = 0});
    prove(hints);
    const auto is_undecided = [](const Found& known) { return known.point.verdict.stability == Stability::undecided; };
    if (result_.complete() && std::ranges::none_of(found_, is_undecided)) return;
    const bool would_lose_proof = result_.complete() && (dynamics_.is_rounded || !result_.families.empty());
    if (is_algebraic && may_be_solved && !would_lose_proof && solve(1)) return;
    if (!result_.complete()) search(hints, effort_);
  }

  /// Throws OverBudget.
  std::optional<ExactEquilibria> solve_on(const std::vector<Face>& faces, double share) {
    // Once it is rounded, such a law no longer holds, and the equations may contradict it.
    if (dynamics_.has_rounded_laws) return std::nullopt;
    budget_->renew(share * effort_.proof_units());
    auto solved = solve_equilibria(dynamics_, faces, budget_, effort_);
    // Refining the points to floating point is the last thing that may fail.
    for (std::size_t k = 0; solved && k < solved->points.size(); ++k) approximate(model_, solved->points[k]);
    return solved;
  }

  bool solve(double share) {
    auto solved = attempt_exact([&] { return solve_on({}, share); });
    budget_->renew(effort_.proof_units());
    if (!solved || !*solved) {
      if (!result_.complete()) result_.completeness = solved ? Completeness::not_algebraic : Completeness::over_budget;
      return false;
    }
    result_.completeness = dynamics_.is_rounded ? Completeness::rounded : Completeness::by_algebra;
    if (!(*solved)->is_resolved) result_.completeness = Completeness::unresolved_family;
    adopt(std::move(**solved), {Face()});
    return true;
  }

  /// In place of what was found on those faces.
  void adopt(ExactEquilibria solved, const std::vector<Face>& faces) {
    std::erase_if(found_, [&](const Found& known) {
      return std::ranges::any_of(faces, [&](const Face& face) {
        return std::ranges::all_of(face, [&](std::size_t i) { return known.point.state[i] == 0.0; });
      });
    });
    result_.unconfirmed = 0;
    result_.families = std::move(solved.families);
    // Judging one point may use up the budget that the next needs for this.
    std::vector<State> states;
    for (const ExactPoint& point : solved.points) states.push_back(approximate(model_, point));
    for (std::size_t k = 0; k < states.size(); ++k) {
      const State& state = states[k];
      Site site = solved.is_rounded ? verified(state) : Site{box_around(state), {}, refiner(state)};
      // From a root that is nearly double, Newton's method may have gone to another.
      if (site.box && !is_near(*site.box, state)) site = {};
      if (!site.box && !as_exact(state)) {
        ++result_.unconfirmed;
        continue;
      }
      site.exact = std::move(solved.points[k]);
      site.exact->resize(model_.species.size());
      add(state, site);
    }
  }

  /// Tries to prove by intervals that the list is whole, and adds what it lacks.
  void prove(const std::vector<State>& hints) {
    if (result_.complete() || dynamics_.has_rounded_laws) return;
    if (exhausts_signomials(hints) || exhausts_boxes()) {
      result_.completeness = Completeness::by_intervals;
      result_.unconfirmed = 0;
    }
  }

  [[nodiscard]] std::vector<Box> boxes() const {
    std::vector<Box> boxes;
    for (const Found& known : found_) {
      if (known.box) boxes.push_back(*known.box);
    }
    return boxes;
  }

  bool exhausts_signomials(const std::vector<State>& hints) {
    if (!result_.angles.empty() || boxes().size() < found_.size()) return false;
    const auto faces = rule_out_other_states(dynamics_, prover_, boxes(), hints, effort_, examiner_);
    if (!faces || faces->empty()) return faces.has_value();
    auto solved = attempt_exact([&] { return solve_on(*faces, 1); }).value_or(std::nullopt);
    budget_->renew(effort_.proof_units());
    if (!solved || !solved->is_resolved) return false;
    const bool is_rounded = solved->is_rounded;
    adopt(std::move(*solved), *faces);
    if (is_rounded) result_.completeness = Completeness::rounded;
    return !is_rounded;
  }

  bool exhausts_boxes() {
    return result_.families.empty() && result_.unconfirmed == 0 && boxes().size() == found_.size() &&
           prover_.are_all(boxes(), result_.angles, effort_, examiner_);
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
    if (is_known(box)) return false;
    State state;
    for (const Interval range : box) state.push_back(range.contains(0) ? 0 : range.middle());
    site.exact = as_exact(state);
    if (site.exact) state = approximate(model_, *site.exact);
    add(state, site);
    return true;
  }

  std::optional<Box> examine(const State& near) {
    if (found_.size() >= most_listed) return std::nullopt;
    const auto root = newton().converge(near);
    if (root && needs_negative_sink(root->state)) return std::nullopt;
    // Newton's method takes what is very small for zero.
    const auto keeps_zeros = [&](std::size_t i) { return (root->state[i] == 0) == (near[i] == 0); };
    Site site = root && std::ranges::all_of(active_, keeps_zeros) ? Site() : verified(near);
    if (!site.box && root) site = verified(root->state);
    return site.box && add_if_new(site) ? site.box : std::nullopt;
  }

  void search(const std::vector<State>& hints, const Effort& effort) {
    if (result_.completeness == Completeness::rounded) return;
    result_.unconfirmed = 0;
    result_.families.clear();
    const std::vector<bool> face = add_face_family();
    std::vector<NewtonSearch::Root> roots = newton().search(hints, effort);
    std::ranges::stable_sort(roots, {}, [&](const NewtonSearch::Root& root) {
      return std::transform_reduce(root.state.begin(), root.state.end(), root.state.begin(), 0.0);
    });
    std::vector<std::pair<State, ExactPoint>> singular;
    for (const auto& [root, is_rough] : roots) {
      if (result_.completeness == Completeness::not_algebraic && found_.size() == most_listed) break;
      const auto is_on_face = [&, &state = root](std::size_t i) { return !face[i] || state[i] == 0; };
      if ((!face.empty() && std::ranges::all_of(active_, is_on_face)) || needs_negative_sink(root)) continue;
      // High precision is slow, and a family would call for it at every one of its roots.
      constexpr std::size_t most_failures = 10;
      const bool is_hopeful = result_.unconfirmed + singular.size() < most_failures;
      if (is_known(box_around(root))) continue;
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
      if (!is_known(box)) add(approximate(model_, exact), {box, exact});
    }
  }

  [[nodiscard]] bool is_known(const Box& box) const {
    return std::ranges::any_of(found_, [&](const Found& known) {
      return known.box && std::ranges::all_of(active_, [&](std::size_t i) {
               return (*known.box)[i].low <= box[i].high && box[i].low <= (*known.box)[i].high;
             });
    });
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
    if (found_.size() < most_listed) point.linear = linear_picture(dynamics_, state, point.verdict);
    if (site.exact && !dynamics_.is_rounded) point.exact = as_rationals(*site.exact);
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (point.state[i] || enclose(dynamics_.rates[i], {{}, site.box.value_or(box_around(state))}).contains(0))
        continue;
      point.drift.emplace(i, evaluate(dynamics_.rates[i], {{}, state}));
    }
    found_.push_back({std::move(point), site.box});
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
  IntervalProver::Examine examiner_ = [this](const State& near) { return examine(near); };
  std::vector<Found> found_;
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
