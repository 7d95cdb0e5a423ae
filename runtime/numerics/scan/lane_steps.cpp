// One attempt at a step, by each of the lanes' methods.
#include <algorithm>

#include "runtime/numerics/scan/lane_solver.hpp"
#include "runtime/numerics/scan/tableaus.hpp"
#include "runtime/numerics/simulate/step_rules.hpp"

namespace rxn {
namespace {

using lanes::Value;

/// LU factors without pivoting, whose zeros are known as the program is made. I/γh − J has a heavy diagonal for a
/// short enough step, and the error test rejects a step for which it has not.
class LaneFactors {
 public:
  explicit LaneFactors(std::vector<std::vector<std::optional<Value>>> matrix, Value one) : entries_(std::move(matrix)) {
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      inverse_pivots_.push_back(one / entries_[k][k].value_or(one));
      for (std::size_t i = k + 1; i < entries_.size(); ++i) {
        auto& factor = entries_[i][k];
        if (!factor) continue;
        factor = *factor * inverse_pivots_[k];
        for (std::size_t j = k + 1; j < entries_.size(); ++j) {
          auto& entry = entries_[i][j];
          if (const auto& above = entries_[k][j]) entry = entry ? *entry - *factor * *above : -1.0 * (*factor * *above);
        }
      }
    }
  }

  [[nodiscard]] std::vector<Value> solve(std::vector<Value> x) const {
    const auto eliminate = [&](std::size_t i, std::size_t first, std::size_t last) {
      for (std::size_t j = first; j < last; ++j) {
        if (const auto& entry = entries_[i][j]) x[i] = x[i] - *entry * x[j];
      }
    };
    for (std::size_t i = 0; i < x.size(); ++i) eliminate(i, 0, i);
    for (std::size_t i = x.size(); i-- > 0;) {
      eliminate(i, i + 1, x.size());
      x[i] = x[i] * inverse_pivots_[i];
    }
    return x;
  }

 private:
  std::vector<std::vector<std::optional<Value>>> entries_;
  std::vector<Value> inverse_pivots_;
};

std::vector<std::pair<double, Value>> weighted(std::span<const double> weights,
                                               const std::vector<std::vector<Value>>& stages, std::size_t species) {
  std::vector<std::pair<double, Value>> terms;
  for (std::size_t stage = 0; stage < stages.size(); ++stage)
    terms.emplace_back(weights[stage], stages[stage][species]);
  return terms;
}

}  // namespace

/// As ErrorScale does.
LaneSolver::Values LaneSolver::error_weights(const Values& next) {
  Values sizes;
  for (std::size_t i = 0; i < next.size(); ++i) {
    sizes.push_back(max(abs(state_[i]), abs(next[i])));
    if (!tolerances_.absolute) program_.assign(peaks_[i], max(abs(state_[i]), peaks_[i]));
  }
  Values present_swings = peaks_;
  for (const auto& siphon : plan_.siphons) {
    Value siphon_share = program_.constant(0);
    for (const std::size_t i : siphon) siphon_share = max(abs(state_[i]) / peaks_[i], siphon_share);
    for (const std::size_t i : siphon) present_swings[i] = siphon_share * peaks_[i];
  }
  Values weights;
  for (std::size_t i = 0; i < next.size(); ++i) {
    std::vector<std::pair<double, Value>> allowed{
        {relative_, sizes[i]}, {1, program_.constant(tolerances_.absolute.value_or(smallest_lane_floor))}};
    if (!tolerances_.absolute) {
      allowed.emplace_back(relative_, initial_scales_[i] * (peaks_[i] < initial_scales_[i]));
      allowed.emplace_back(relative_ * peak_shares_[i], present_swings[i]);
    }
    weights.push_back(program_.constant(1) / program_.combine(allowed));
  }
  return weights;
}

/// Unlike a maximum, it passes a NaN on.
Value LaneSolver::squared_norm(const Values& errors, const Values& weights) {
  std::vector<std::pair<double, Value>> squares;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const Value scaled = errors[i] * weights[i];
    squares.emplace_back(1, scaled * scaled);
  }
  return program_.combine(squares);
}

LaneSolver::Attempt LaneSolver::runge_kutta_step(Value step) {
  namespace method = tableau::dop853;
  std::vector<Values> stages;
  const auto sums = [&](const method::Row& weights) {
    Values result;
    for (std::size_t i = 0; i < state_.size(); ++i) result.push_back(program_.combine(weighted(weights, stages, i)));
    return result;
  };
  const auto advanced = [&](const method::Row& weights) {
    Values result = state_;
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = program_.advance(state_[i], step, weighted(weights, stages, i));
    return result;
  };
  Values last_argument = state_;
  for (const method::Row& weights : method::a)
    stages.push_back(rates_at(stages.empty() ? state_ : last_argument = advanced(weights)));
  const Values next = advanced(method::b);
  const Values weights = error_weights(next);
  // In units of the step, so that the squares neither overflow nor vanish whatever the unit of time.
  Values step_weights = weights;
  for (Value& weight : step_weights) weight = weight * step;
  const Value fifth = squared_norm(sums(method::error5), step_weights);
  const Value third = squared_norm(sums(method::error3), step_weights);
  // DOP853's blend of its two estimates. The tiny term keeps an exact step from giving 0/0.
  constexpr double third_order_weight = 0.01, tiny_error = 1e-200;
  const Value tiny = program_.constant(tiny_error);
  const Value error = fifth * (fifth / program_.combine({{1, fifth}, {third_order_weight, third}, {1, tiny}}));

  // The last stage and the result are both at the step's end, so their difference probes the Jacobian.
  Values slope_change = rates_at(next);
  for (std::size_t i = 0; i < next.size(); ++i) {
    slope_change[i] = slope_change[i] - stages.back()[i];
    last_argument[i] = next[i] - last_argument[i];
  }
  const double threshold = step_rules::dop853_stiffness.threshold(relative_);
  const Value long_change = threshold * threshold * squared_norm(last_argument, weights);
  return {next, weights, step, error, long_change < squared_norm(slope_change, step_weights)};
}

LaneSolver::Attempt LaneSolver::rosenbrock_step(Value step) {
  namespace method = tableau::rodas;
  const std::size_t size = state_.size();
  const Value per_step = program_.constant(1) / step;
  const Value diagonal = (1 / method::gamma) * per_step;
  std::vector matrix(size, std::vector<std::optional<Value>>(size));
  const Values slopes = program_.apply(slopes_, state_);
  for (std::size_t e = 0; e < slopes.size(); ++e) matrix[slope_places_[e].first][slope_places_[e].second] = slopes[e];
  for (std::size_t i = 0; i < size; ++i)
    matrix[i][i] = matrix[i][i] ? diagonal + matrix[i][i].value_or(diagonal) : diagonal;
  const LaneFactors factors(std::move(matrix), program_.constant(1));
  std::vector<Values> stages;
  Values argument = state_;
  for (std::size_t stage = 0; stage < method::stages; ++stage) {
    for (std::size_t i = 0; i < size && stage > 0; ++i)
      argument[i] = state_[i] + program_.combine(weighted(method::a[stage], stages, i));
    Values right_side = rates_at(argument);
    for (std::size_t i = 0; i < size && stage > 0; ++i)
      right_side[i] = program_.advance(right_side[i], per_step, weighted(method::c[stage], stages, i));
    stages.push_back(factors.solve(std::move(right_side)));
  }
  for (std::size_t i = 0; i < size; ++i) argument[i] = argument[i] + stages.back()[i];
  const Values weights = error_weights(argument);
  return {argument, weights, step, squared_norm(stages.back(), weights)};
}

/// The series is worked out for the step that is offered, and its last terms then say what share of that to take.
LaneSolver::Attempt LaneSolver::taylor_step(const TaylorSeries& series, Value step) {
  const std::vector<Values> terms = series.expand(program_, state_, step);
  const Values weights = error_weights(state_);
  // Either may vanish by symmetry.
  const Value tail = squared_norm(terms[TaylorSeries::order - 1], weights) + squared_norm(terms.back(), weights);
  constexpr double safety = 0.88;
  constexpr std::uint16_t halvings = 5;
  static_assert(2 * TaylorSeries::order == 1U << halvings);
  const Value share = min(safety * rough_inverse_root(tail, halvings), program_.constant(1));
  Value last_power = share;
  for (int k = 1; k < halvings; ++k) last_power = last_power * last_power;
  Values next;
  Values slopes;
  Values probe;
  Values last_terms;
  for (std::size_t i = 0; i < state_.size(); ++i) {
    Values coefficients;
    for (std::size_t k = terms.size(); k-- > 0;) coefficients.push_back(terms[k][i]);
    const auto [value, slope] = program_.polynomial(share, coefficients);
    next.push_back(value);
    slopes.push_back(slope);
    last_terms.push_back(last_power * terms.back()[i]);
    probe.push_back(next[i] + last_terms[i]);
  }
  // A series may have long gaps, as that of x' = 1 + x⁴ has at zero, so the defect at the step's end judges it.
  const Values rates = rates_at(next);
  const Values probed_rates = rates_at(probe);
  const Value taken = share * step;
  Values defects;
  Values slope_changes;
  for (std::size_t i = 0; i < state_.size(); ++i) {
    defects.push_back(slopes[i] - step * rates[i]);
    slope_changes.push_back(taken * (probed_rates[i] - rates[i]));
  }
  constexpr double terms_in_defect = TaylorSeries::order + 1;
  const Value error = (1 / (terms_in_defect * terms_in_defect)) * (share * share * squared_norm(defects, weights));
  const double threshold = step_rules::taylor_stiffness.threshold(relative_);
  return {next, weights, taken, error,
          threshold * threshold * squared_norm(last_terms, weights) < squared_norm(slope_changes, weights)};
}

Value LaneSolver::step_factor(Value squared_error, Value accepted) {
  // A series takes only the share of its step that it can, so it is offered plenty.
  constexpr double ample = 3, after_rejection = 0.5;
  if (series_) return select(accepted, program_.constant(ample), program_.constant(after_rejection));
  // The error goes as the step's eighth power, or its fourth. A rejected step of Runge–Kutta wastes twelve stages, and
  // a wide margin makes those rare at no cost in steps.
  constexpr double explicit_safety = 0.64, implicit_safety = 0.8;
  const Value proposed = method_ == Method::explicit_steps ? explicit_safety * rough_inverse_root(squared_error, 4)
                                                           : implicit_safety * rough_inverse_root(squared_error, 3);
  return min(max(proposed, program_.constant(step_rules::least_step_factor)),
             program_.constant(step_rules::greatest_step_factor));
}

}  // namespace rxn
