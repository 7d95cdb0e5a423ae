#include "runtime/analysis/equilibria/newton_search.hpp"

#include <numeric>
#include <random>

#include "runtime/analysis/algebra/dense.hpp"

namespace rxn {
namespace {

using State = std::vector<double>;

/// Steps below this share of each value have converged; below the second, they may be only rounding.
constexpr double converged_step = 1e-9;
constexpr double rough_step = 0.02;
/// In parts of the expressions whose limits are taken.
constexpr double limit_allowance = 1e5;

Tape without_limits(Tape tape) {
  tape.body_quotients.clear();
  return tape;
}

}  // namespace

NewtonSearch::NewtonSearch(const Dynamics& dynamics, const std::vector<Angle>& angles)
    : dynamics_(dynamics),
      angles_(angles),
      active_(dynamics.coordinates.active),
      tape_(compile()),
      plain_tape_(without_limits(tape_)),
      evaluator_(tape_),
      plain_evaluator_(plain_tape_),
      limits_left_(limit_allowance) {
  plain_evaluator_.set_parameters({});
  evaluator_.set_parameters({});
}

std::optional<NewtonSearch::Root> NewtonSearch::converge(State state) {
  const State first = state;
  State last_step(active_.size());
  double damping = 1;
  double relative_step = 0;
  constexpr int most_steps = 80;
  for (int round = 0; round < most_steps; ++round) {
    const auto step = newton_step(state);
    if (!step) return std::nullopt;
    double largest = 0;
    for (const std::size_t i : active_) largest = std::max(largest, std::abs(state[i]));
    // Across a steep switch, full steps jump back and forth for ever.
    const double overlap = std::inner_product(step->begin(), step->end(), last_step.begin(), 0.0);
    const double last_size = std::inner_product(last_step.begin(), last_step.end(), last_step.begin(), 0.0);
    damping = overlap < -0.5 * last_size ? damping / 2 : std::min(1.0, 1.25 * damping);
    last_step = *step;
    relative_step = 0;
    for (std::size_t k = 0; k < active_.size(); ++k) {
      double& value = state[active_[k]];
      if ((*step)[k] != 0)
        relative_step = std::max(relative_step, std::abs((*step)[k]) / (value == 0 ? 1e-6 * largest : std::abs(value)));
      double next = value - damping * (*step)[k];
      if (next < 0 && dynamics_.model.species[active_[k]].is_amount) next = value / 10;
      const bool vanishes = std::abs(next) <= 1e-8 * std::abs(value) ||
                            std::abs(next) < 1e-18 * std::max(std::abs(first[active_[k]]), largest);
      value = vanishes ? 0 : next;
    }
    state = within_one_turn(std::move(state), angles_);
    if (relative_step <= converged_step) return Root{std::move(state)};
  }
  return relative_step <= rough_step ? std::optional(Root{std::move(state), true}) : std::nullopt;
}

Tape NewtonSearch::compile() {
  std::vector<Expr> outputs = dynamics_.residuals({});
  for (std::size_t row = 0; row < active_.size(); ++row) {
    for (auto& [species, slope] : species_gradient(outputs[row], false)) {
      entries_.emplace_back(row, std::ranges::find(active_, species) - active_.begin());
      outputs.push_back(std::move(slope));
    }
  }
  return compile_tape(outputs);
}

const Evaluator<double>& NewtonSearch::evaluate_at(const State& state) {
  plain_evaluator_.evaluate(0, state);
  if (limits_left_ <= 0) return plain_evaluator_;
  const double before = limits_left_;
  for (const Quotient& quotient : tape_.body_quotients) {
    if (quotient.is_in_doubt(&plain_evaluator_.held_in(0))) limits_left_ -= static_cast<double>(quotient.expr.size());
  }
  if (limits_left_ == before) return plain_evaluator_;
  evaluator_.evaluate(0, state);
  return evaluator_;
}

std::optional<State> NewtonSearch::newton_step(const State& state) {
  const Evaluator<double>& values = evaluate_at(state);
  State residuals(active_.size());
  for (std::size_t k = 0; k < residuals.size(); ++k) residuals[k] = values[k];
  if (std::ranges::all_of(residuals, [](double residual) { return residual == 0; })) return residuals;
  Matrix<double> slopes(active_.size(), State(active_.size()));
  for (std::size_t e = 0; e < entries_.size(); ++e) {
    const double slope = values[active_.size() + e];
    slopes[entries_[e].first][entries_[e].second] = std::isfinite(slope) ? slope : 0;
  }
  // A species that is zero and at rest stays out of it, however singular its own row is.
  for (std::size_t k = 0; k < active_.size(); ++k) {
    if (state[active_[k]] != 0 || residuals[k] != 0) continue;
    const auto is_driven = [&](std::size_t j) {
      return slopes[k][j] != 0 && (state[active_[j]] != 0 || residuals[j] != 0);
    };
    bool driven = false;
    for (std::size_t j = 0; j < active_.size(); ++j) driven = driven || is_driven(j);
    if (driven) continue;
    for (std::size_t j = 0; j < active_.size(); ++j) slopes[k][j] = slopes[j][k] = j == k ? 1 : 0;
  }
  return dense::solve(slopes, residuals);
}

std::vector<NewtonSearch::Root> NewtonSearch::search(const std::vector<State>& hints, const Effort& effort) {
  std::vector<Root> found;
  int rough_left = 8;
  const auto start_from = [&](const State& start) {
    const auto root = converge(start);
    const auto is_same = [&](const Root& known) {
      const double tolerance = root->is_rough ? 5 * rough_step : 100 * converged_step;
      return std::ranges::all_of(active_, [&](std::size_t i) {
        return std::abs(known.state[i] - root->state[i]) <= tolerance * std::abs(known.state[i]);
      });
    };
    if (root && std::ranges::none_of(found, is_same) && (!root->is_rough || rough_left-- > 0)) found.push_back(*root);
  };
  State scales(dynamics_.sinks.size());
  for (const State& hint : hints) {
    start_from(hint);
    for (const std::size_t i : active_)
      scales[i] = std::max(scales[i], std::isfinite(hint[i]) ? std::min(std::abs(hint[i]), 1e30) : 0);
  }
  const double largest = scales.empty() ? 0 : std::ranges::max(scales);
  std::ranges::replace(scales, 0.0, largest > 0 ? largest : 1);
  start_from(State(scales.size()));

  std::mt19937_64 random;  // NOLINT(cert-msc51-cpp): results must repeat
  const auto uniform = [&] { return std::ldexp(static_cast<double>(random() >> 11U), -53); };
  const double cost = static_cast<double>(tape_.body.size()) + std::pow(static_cast<double>(active_.size()) + 4, 3);
  const double starts = effort.factor * std::min(200.0 * static_cast<double>(active_.size()), 1.5e7 / cost);
  constexpr std::size_t most_found = 500;
  for (int count = 0; count < starts && found.size() < most_found; ++count) {
    const double decades = count % 4 == 0 ? 12 : 3;
    const double share_zero = count % 2 == 0 ? 0 : uniform();
    State start(scales.size());
    for (const std::size_t i : active_) {
      start[i] = uniform() < share_zero ? 0 : scales[i] * std::pow(10.0, decades * (uniform() - 0.5));
      if (!dynamics_.model.species[i].is_amount && uniform() < 0.5) start[i] = -start[i];
    }
    start_from(start);
  }
  return found;
}

}  // namespace rxn
