#include "runtime/analysis/stability/stability.hpp"

#include <numbers>

#include "lang/model/boundary.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/algebra/matrices.hpp"
#include "runtime/analysis/algebra/pieces.hpp"
#include "runtime/analysis/algebra/relations.hpp"
#include "runtime/analysis/stability/nonlinear_terms.hpp"
#include "runtime/analysis/stability/slopes.hpp"
#include "runtime/analysis/stability/spectrum.hpp"
#include "runtime/analysis/stability/symmetry.hpp"

namespace rxn {
namespace {

Verdict from_eigenvalues(const Spectrum& spectrum) {
  Verdict verdict{.eigenvalues = spectrum.values};
  if (spectrum.growing > 0) verdict = {Stability::unstable, verdict.type, Reason::some_grow, spectrum.values};
  if (!spectrum.is_hyperbolic()) return verdict;
  if (spectrum.growing == 0) verdict = {Stability::stable, verdict.type, Reason::all_decay, spectrum.values};
  verdict.type = verdict.period() ? EquilibriumType::spiral : EquilibriumType::node;
  if (spectrum.growing > 0 && spectrum.decaying > 0) verdict.type = EquilibriumType::saddle;
  if (verdict.type == EquilibriumType::saddle && verdict.period()) verdict.shape = Shape::saddle_focus;
  return verdict;
}

class ExactJudge {
 public:
  ExactJudge(const Dynamics& dynamics, const std::vector<Algebraic>& state, const std::vector<FirstIntegral>& integrals,
             Budget& budget)
      : dynamics_(dynamics),
        state_(state),
        integrals_(integrals),
        jacobian_(map_entries(
            dynamics.jacobian,
            [&](const Expr& entry) { return evaluate_in(ExactArithmetic{state}, with_constants_rounded(entry)); })),
        spectrum_(exact_spectrum(jacobian_, budget)),
        verdict_(from_eigenvalues(spectrum_)) {}

  [[nodiscard]] bool is_hyperbolic() const { return spectrum_.is_hyperbolic(); }

  Verdict verdict() {
    if (verdict_.type == EquilibriumType::node && jacobian_.size() == 2) verdict_.shape = shape_of_node();
    if (verdict_.stability != Stability::undecided) return verdict_;
    verdict_.reason = Reason::too_degenerate;
    const auto decide = [&] {
      if (spectrum_.zero == 0) return decide_oscillation();
      return spectrum_.zero == 1 && spectrum_.frequencies.empty() ? decide_slow_direction() : verdict_;
    };
    return attempt_exact(decide).value_or(verdict_);
  }

 private:
  [[nodiscard]] Verdict decided(Stability stability, Reason reason) const {
    return {stability, verdict_.type, reason, verdict_.eigenvalues};
  }

  [[nodiscard]] Shape shape_of_node() const {
    const Algebraic difference = jacobian_[0][0] - jacobian_[1][1];
    if (dynamics_.is_rounded || !(difference * difference + jacobian_[0][1] * jacobian_[1][0] * Rational(4)).is_zero())
      return Shape::plain;
    return jacobian_[0][1].is_zero() && jacobian_[1][0].is_zero() ? Shape::star : Shape::degenerate_node;
  }

  [[nodiscard]] Verdict decide_slow_direction() const {
    const auto flow = slow_flow(dynamics_, state_, jacobian_);
    if (!flow) return verdict_;
    const bool is_odd = flow->order % 2 == 1;
    if (is_odd && flow->sign < 0) return decided(Stability::stable, Reason::nonlinear_term);
    // A side is out of reach if it needs a negative amount, and the flow never makes one.
    const Model& model = dynamics_.model;
    const std::vector<Interval> parameters(dynamics_.values.parameters.begin(), dynamics_.values.parameters.end());
    const std::vector<Boundary> boundaries = boundary_behaviour(model, parameters);
    const auto is_out_of_reach = [&](int side) {
      return std::ranges::any_of(dynamics_.coordinates.active, [&](std::size_t i) {
        return model.species[i].is_amount && !boundaries[i].drain && state_[i].is_zero() &&
               flow->direction[i] * side < 0;
      });
    };
    if (is_out_of_reach(flow->sign) && (!is_odd || is_out_of_reach(-flow->sign)))
      return decided(Stability::stable, Reason::one_sided);
    Verdict verdict = decided(Stability::unstable, Reason::nonlinear_term);
    if (!is_odd && !is_out_of_reach(-flow->sign)) verdict.shape = Shape::half_stable;
    return verdict;
  }

  [[nodiscard]] Verdict decide_oscillation() const {
    const auto enclosed = [](const Algebraic& value) { return value.enclose(BallArithmetic::precision); };
    const Oscillation oscillation(dynamics_.coordinates, dynamics_.rounded_rates,
                                  map_entries(Matrix<Algebraic>{state_}, enclosed)[0], map_entries(jacobian_, enclosed),
                                  spectrum_.frequencies[0]);
    std::vector<Expr> integrals;
    for (const FirstIntegral& integral : integrals_) {
      // log|p| and log p have the same derivatives.
      const Expr smooth = replace(integral.additive, [](const Expr& part) {
        return part.is(Function::abs) ? std::optional(part[0]) : std::nullopt;
      });
      integrals.push_back(with_constants_rounded(dynamics_.values.with_parameters(smooth)));
    }
    const bool one_pair = spectrum_.frequencies.size() == 1;
    if (one_pair
            ? std::ranges::any_of(integrals, [&](const Expr& integral) { return oscillation.is_held_by(integral); })
            : oscillation.is_extremum_of(integrals)) {
      Verdict verdict = decided(Stability::neutral, Reason::first_integral);
      if (jacobian_.size() == 2) verdict.type = EquilibriumType::centre;
      return verdict;
    }
    const int sign = one_pair ? oscillation.lyapunov_coefficient().sign() : 0;
    return sign == 0 ? verdict_
                     : decided(sign < 0 ? Stability::stable : Stability::unstable, Reason::lyapunov_coefficient);
  }

  const Dynamics& dynamics_;
  const std::vector<Algebraic>& state_;
  const std::vector<FirstIntegral>& integrals_;
  Matrix<Algebraic> jacobian_;
  Spectrum spectrum_;
  Verdict verdict_;
};

/// The Jacobian is continuous at the site. Each route is tried only if the cheaper ones leave something open.
Verdict judge_smooth(const Dynamics& dynamics, const Site& site, const std::vector<FirstIntegral>& integrals,
                     Budget& budget) {
  Spectrum bounded{.values = {}, .frequencies = {}, .is_sharp = false};
  if (site.box) {
    const Matrix<Interval> ranges =
        map_entries(dynamics.jacobian, [&](const Expr& entry) { return enclose(entry, {{}, *site.box}); });
    const auto is_bounded = [](const auto& row) {
      return std::ranges::all_of(row, [](Interval entry) { return std::isfinite(entry.width()); });
    };
    if (std::ranges::all_of(ranges, is_bounded)) bounded = bounded_spectrum(ranges);
  }
  const bool is_settled = bounded.is_sharp && bounded.is_hyperbolic();
  Verdict verdict = bounded.values.empty() ? Verdict() : from_eigenvalues(bounded);
  // Where it is cheap, the exact route is taken anyway, for eigenvalues that are right to the last digit.
  const bool is_cheap = site.exact && dynamics.jacobian.size() <= 4 &&
                        std::ranges::all_of(*site.exact, [](const Algebraic& x) { return x.degree() <= 2; });
  if (is_settled && !is_cheap) return verdict;
  bool is_exact = false;
  if (site.exact) {
    succeeds([&] {
      ExactJudge exact(dynamics, *site.exact, integrals, budget);
      const Verdict found = exact.verdict();
      // Rounding can turn a zero real part into a tiny one, so only the bounds can vouch for a sign then.
      is_exact = !dynamics.is_rounded || !exact.is_hyperbolic() || is_settled;
      if (is_exact) verdict = found;
      if (verdict.eigenvalues.empty()) verdict.eigenvalues = found.eigenvalues;
    });
  }
  // Rounding can also turn a tiny real part into zero.
  if ((is_exact && !dynamics.is_rounded) || is_settled) return verdict;
  constexpr double most_refined_freely = 12, units_per_cube = 300;
  const auto size = static_cast<double>(dynamics.jacobian.size());
  if (size > most_refined_freely && !succeeds([&] { budget.spend(units_per_cube * size * size * size); }))
    return verdict;
  const auto balls = site.refine ? site.refine() : std::nullopt;
  const auto precise = balls ? precise_spectrum(dynamics.jacobian, *balls) : std::nullopt;
  if (precise && (precise->is_hyperbolic() || (!is_exact && verdict.stability == Stability::undecided)))
    return from_eigenvalues(*precise);
  return verdict;
}

/// The box, and just around it as far as amounts may go.
Box neighbourhood(const Dynamics& dynamics, Box box) {
  constexpr double hair = 1e-60;
  for (const std::size_t i : dynamics.coordinates.active) {
    box[i] = box[i] * Interval(1, 1) + Interval(-hair, hair);
    if (dynamics.model.species[i].is_amount) box[i].low = std::max(box[i].low, 0.0);
  }
  return box;
}

bool are_equal_at(const Site& site, const Box& box, const Expr& a, const Expr& b) {
  const Expr difference = expand(a - b);
  if (enclose(difference, {{}, box}).is_zero()) return true;
  const auto is_zero = [&] { return evaluate_in(ExactArithmetic{*site.exact}, difference).is_zero(); };
  return site.exact && attempt_exact(is_zero).value_or(false);
}

/// Whether the two pieces meet at the site with no jump and no corner.
bool join_smoothly(const Site& site, const Box& box, const Dynamics& a, const Dynamics& b) {
  const auto are_equal = [&](const Expr& x, const Expr& y) { return are_equal_at(site, box, x, y); };
  const auto rows_are_equal = [&](const auto& x, const auto& y) { return std::ranges::equal(x, y, are_equal); };
  return rows_are_equal(a.rates, b.rates) && std::ranges::equal(a.jacobian, b.jacobian, rows_are_equal);
}

}  // namespace

std::optional<double> Verdict::period() const {
  const auto pair = std::ranges::find_if(eigenvalues, [](std::complex<double> value) { return value.imag() != 0; });
  return pair == eigenvalues.end() ? std::nullopt : std::optional(2 * std::numbers::pi / std::abs(pair->imag()));
}

std::string verdict_name(const Verdict& verdict) {
  if (verdict.shape == Shape::half_stable) return "half-stable";
  if (verdict.shape == Shape::delayed) return std::string(name_of(verdict.stability));
  const std::string_view type =
      std::array{name_of(verdict.type), std::string_view("star"), std::string_view("degenerate node"),
                 std::string_view("saddle-focus")}[static_cast<std::size_t>(verdict.shape)];
  return std::string(name_of(verdict.stability)) +
         (verdict.type != EquilibriumType::nonhyperbolic ? " " + std::string(type) : "");
}

bool is_smooth_over(const Expr& expr, std::span<const Interval> box) {
  if (!expr.is_piecewise() || !expr.varies()) return true;
  const IntervalBindings bindings{{}, box};
  if (expr.is(Kind::call) && is_comparison(expr.function()) && enclose(expr[0] - expr[1], bindings).contains(0))
    return false;
  if ((expr.is(Function::floor) || expr.is(Function::ceil)) &&
      enclose(call(Function::floor, {expr[0]}), bindings).high >= enclose(expr[0], bindings).low) {
    return false;
  }
  return std::ranges::all_of(expr.operands(), [&](const Expr& operand) { return is_smooth_over(operand, box); });
}

Verdict judge(const Dynamics& dynamics, const Site& site, const std::vector<FirstIntegral>& integrals,
              const std::shared_ptr<Budget>& budget) {
  if (dynamics.jacobian.empty()) return {Stability::neutral, EquilibriumType::nonhyperbolic, Reason::nothing_moves};
  Box box = site.box.value_or(Box());
  if (!site.box) {
    const auto enclose_exact = [&] {
      for (const Algebraic& value : site.exact.value()) box.push_back(value.to_double() * Interval(1, 1));
    };
    if (!site.exact || !succeeds(enclose_exact)) return {};
  }
  std::vector<Expr> rates = dynamics.rates;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (dynamics.sinks[i]) rates[i] = 0;
  }
  const auto pieces = smooth_pieces(rates, neighbourhood(dynamics, box));
  if (!pieces || pieces->empty()) return {.reason = Reason::at_a_switch};
  std::vector<Dynamics> sides;
  for (const Piece& piece : *pieces) {
    Dynamics& side = sides.emplace_back(piece.rates == rates ? dynamics : dynamics.with_rates(piece.rates));
    for (auto& row : side.jacobian) {
      for (Expr& entry : row) {
        const auto limit = continuous_slope(entry, box, dynamics.model);
        if (!limit) return {.reason = Reason::unbounded_slope};
        entry = *limit;
      }
    }
    if (sides.size() > 1 && !join_smoothly(site, box, sides.front(), side)) return {.reason = Reason::at_a_switch};
  }
  Verdict verdict = judge_smooth(sides.front(), site, integrals, *budget);
  if (verdict.stability == Stability::undecided && sides.size() == 1 && verdict.period()) {
    succeeds([&] {
      const auto reason = centre_by_symmetry(sides.front(), box, budget);
      if (!reason) return;
      for (std::complex<double>& value : verdict.eigenvalues) value.real(0);
      verdict = {Stability::neutral, EquilibriumType::centre, *reason, verdict.eigenvalues};
    });
  }
  // Pieces with the same slopes still differ in their nonlinear terms.
  const bool is_by_eigenvalues = verdict.reason == Reason::all_decay || verdict.reason == Reason::some_grow;
  if (sides.size() == 1 || is_by_eigenvalues || verdict.stability == Stability::undecided) return verdict;
  return {.reason = Reason::too_degenerate, .eigenvalues = verdict.eigenvalues};
}

}  // namespace rxn
