#include "runtime/analysis/fate/steady_state.hpp"

#include <algorithm>

#include "lang/symbolic/evaluate.hpp"
#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/numerics/kernel/rates.hpp"

namespace rxn {
namespace {

/// The rates and their slopes at one state after another, with the clock and the switches held.
class HeldRates {
 public:
  HeldRates(const Kernel& kernel, const Standstill& standstill)
      : rates(kernel.size()),
        kernel_(kernel),
        time_(standstill.time),
        evaluator_(kernel),
        entries_(kernel.jacobian().pattern.indices.size()),
        gross_(kernel.size()) {
    evaluator_.set_parameters(standstill.parameters);
    evaluator_.update_modes(time_, standstill.state);
  }

  void move_to(std::span<const double> state) {
    state_.assign(state.begin(), state.end());
    evaluator_.evaluate(time_, state, rates);
    evaluator_.evaluate_jacobian(time_, state, entries_);
  }

  /// Adds up the gains and losses that cancel in each rate. It is slow, and need not be repeated nearby.
  void weigh_terms() {
    std::ranges::fill(gross_, 0);
    const Bindings here{evaluator_.parameters(), state_, time_};
    for (const Reaction& reaction : kernel_.model().reactions) {
      double flux = 0;
      for (const Expr& term : reaction.flux.terms()) flux += std::abs(evaluate(term, here));
      for (const Change& change : reaction.changes)
        gross_[change.species] += std::isfinite(flux) ? std::abs(evaluate(change.amount, here)) * flux : 0;
    }
  }

  /// The most that rounding may leave of a rate that is zero.
  [[nodiscard]] double noise(std::size_t species) const {
    const SparsePattern& pattern = kernel_.jacobian().pattern;
    double size = gross_[species];
    for (std::size_t k = pattern.starts[species]; k < pattern.starts[species + 1]; ++k)
      size += std::abs(entries_[k] * state_[pattern.indices[k]]);
    return 16 * std::numeric_limits<double>::epsilon() * size;
  }

  [[nodiscard]] Matrix<double> jacobian(const std::vector<std::size_t>& species) const {
    const SparsePattern& pattern = kernel_.jacobian().pattern;
    Matrix<double> matrix(species.size(), std::vector<double>(species.size()));
    for (std::size_t row = 0; row < species.size(); ++row) {
      for (std::size_t k = pattern.starts[species[row]]; k < pattern.starts[species[row] + 1]; ++k) {
        const auto column = std::ranges::lower_bound(species, pattern.indices[k]);
        if (column != species.end() && *column == pattern.indices[k])
          matrix[row][column - species.begin()] = entries_[k];
      }
    }
    return matrix;
  }

  /// Whether no jump or condition lies between the first state and the present one. Corners do no harm.
  [[nodiscard]] bool keeps_modes() const {
    if (kernel_.switches.empty()) return true;
    Rates here = evaluator_;
    here.update_modes(time_, state_);
    for (std::size_t i = 0; i < kernel_.switches.size(); ++i) {
      const double mode = here.modes()[i];
      // A threshold that the run only closes in on is not crossed.
      if (kernel_.switches[i].type != Switch::Type::corner && mode != evaluator_.modes()[i] && mode != 0) return false;
    }
    return true;
  }

  /// Whether the rate has levelled off within rounding of zero, as 1 − tanh(x) does: it shows on one side of here, and
  /// not on the other. A true root has it show on both, and a rate that is free of its own species on neither.
  [[nodiscard]] bool levels_off(std::size_t species, double slope) {
    std::vector<double> probe = state_;
    std::vector<double> there(rates.size());
    bool is_past_corner = false;
    const auto shows_at = [&](double factor) {
      probe[species] = factor * state_[species];
      Rates moved = evaluator_;
      moved.update_modes(time_, probe);
      // Past a corner, as of 1 − min(x, 1), a rate is truly flat.
      is_past_corner = is_past_corner || (slope == 0 && !std::ranges::equal(moved.modes(), evaluator_.modes()));
      evaluator_.evaluate(time_, probe, there);
      return !(std::abs(there[species]) <= noise(species));
    };
    // A rate such as 1/(1 + x) takes many powers of ten to rise clear of rounding.
    constexpr double far_below = 1e-6, above = 2;
    return shows_at(far_below) != shows_at(above) && !is_past_corner;
  }

  std::vector<double> rates;

 private:
  const Kernel& kernel_;
  double time_;
  Rates evaluator_;
  std::vector<double> state_, entries_, gross_;
};

/// Conserved totals and lines of equilibria make the Jacobian singular. So this is an implicit Euler step, a billion
/// times as long as each species' own time scale: it is Newton's wherever that exists, and follows a drift elsewhere.
std::optional<std::vector<double>> long_step(const HeldRates& held, const std::vector<std::size_t>& moving,
                                             const Standstill& standstill) {
  constexpr double damping = 1e-9;
  const double least_slope = 1e-20 / standstill.time;
  Matrix<double> matrix = held.jacobian(moving);
  std::vector<double> right_side;
  for (std::size_t row = 0; row < moving.size(); ++row) {
    const std::size_t i = moving[row];
    const double own_slope = std::abs(matrix[row][row]);
    const bool is_noise = own_slope <= least_slope && std::abs(held.rates[i]) <= held.noise(i);
    right_side.push_back(is_noise ? 0 : -held.rates[i]);
    matrix[row][row] -= damping * std::max(own_slope, least_slope);
  }
  return dense::solve(matrix, right_side);
}

/// Leaves `held` at the root.
std::optional<std::vector<double>> root_within_reach(const Kernel& kernel, HeldRates& held,
                                                     const std::vector<std::size_t>& moving,
                                                     const Standstill& standstill, std::size_t& work) {
  // At a root of multiplicity m, each step covers only 1/m of the way.
  constexpr int most_steps = 200;
  constexpr double converged_share_of_reach = 1e-9;
  std::vector<double> state(standstill.state.begin(), standstill.state.end());
  for (int round = 0; round < most_steps; ++round) {
    ++work;
    const auto step = long_step(held, moving, standstill);
    if (!step) return std::nullopt;
    for (std::size_t row = 0; row < moving.size(); ++row) {
      const std::size_t i = moving[row];
      state[i] += (*step)[row];
      if (!(std::abs(state[i] - standstill.state[i]) <= standstill.reach[i])) return std::nullopt;
      if (state[i] < 0 && kernel.non_negative[i]) state[i] = 0;
    }
    held.move_to(state);
    bool has_converged = true;
    for (std::size_t row = 0; row < moving.size(); ++row) {
      const std::size_t i = moving[row];
      has_converged = has_converged && (std::abs((*step)[row]) <= converged_share_of_reach * standstill.reach[i] ||
                                        std::abs(held.rates[i]) <= held.noise(i));
    }
    if (has_converged) return state;
  }
  return std::nullopt;
}

struct Disturbances {
  bool grow = false;
  bool ring = false;
};

Disturbances disturbances(const Matrix<double>& jacobian) {
  const std::vector<std::complex<double>> values = dense::eigenvalues(jacobian);
  if (values.size() != jacobian.size()) return {.grow = true};
  Disturbances found;
  double largest = 0;
  for (const std::complex<double> value : values) largest = std::max(largest, std::abs(value));
  // Rounding, and what is left of the distance to the root, move the zeros that conserved totals cause.
  const double zero = 1e-10 * largest;
  for (const std::complex<double> value : values) {
    constexpr double clearly_turning = 1e5;
    found.grow = found.grow || value.real() > zero;
    found.ring = found.ring || (std::abs(value.real()) <= zero && std::abs(value.imag()) > clearly_turning * zero);
  }
  return found;
}

}  // namespace

std::optional<SteadyState> find_steady_state(const Kernel& kernel, const Forcing& forcing, const Standstill& standstill,
                                             std::size_t& work) {
  std::vector<std::size_t> moving = standstill.driving;
  std::erase_if(moving, [&](std::size_t i) { return standstill.absent[i]; });
  HeldRates held(kernel, standstill);
  held.move_to(standstill.state);
  held.weigh_terms();
  const std::vector<double> first_rates = held.rates;
  std::vector<double> noise;
  for (std::size_t i = 0; i < kernel.size(); ++i)
    noise.push_back(std::ranges::binary_search(standstill.driving, i) ? held.noise(i) : Interval::infinity);
  // No event that repeats fits into this a whole number of times.
  const double span = 0.618034 * standstill.time;
  if (!forcing.intervals.empty() ||
      !forcing.repeats(kernel, standstill.parameters, standstill.state, standstill.time, span, noise))
    return std::nullopt;
  auto root = root_within_reach(kernel, held, moving, standstill, work);
  if (!root || !held.keeps_modes()) return std::nullopt;

  const Matrix<double> jacobian = held.jacobian(moving);
  const Disturbances felt = disturbances(jacobian);
  SteadyState found{std::move(*root), felt.grow, false, felt.ring, std::vector<double>(kernel.size())};
  for (std::size_t row = 0; row < moving.size(); ++row) {
    // A species that is all but gone may multiply too slowly to show among the eigenvalues.
    const std::size_t i = moving[row];
    const double growth = first_rates[i] / standstill.state[i];
    const bool multiplies = growth > 0 && std::abs(jacobian[row][row] / growth - 1) < 0.01;
    found.repels = found.repels || (multiplies && std::abs(first_rates[i]) > noise[i]);
    const bool is_held = std::abs(jacobian[row][row]) * standstill.reach[i] >= held.noise(i);
    found.may_be_rounding = found.may_be_rounding || (!is_held && held.levels_off(i, jacobian[row][row]));
  }
  found.can_be_invaded =
      moving.size() < standstill.driving.size() && disturbances(held.jacobian(standstill.driving)).grow;
  for (std::size_t i = 0; i < kernel.size(); ++i) {
    const bool is_steady = std::abs(held.rates[i] - first_rates[i]) < 0.1 * std::abs(held.rates[i]);
    if (std::isinf(noise[i]) && is_steady && std::abs(held.rates[i]) > 100 * held.noise(i))
      found.drift[i] = held.rates[i];
  }
  return found;
}

}  // namespace rxn
