#include "runtime/analysis/newton_search.hpp"

#include <random>

#include "runtime/analysis/dense.hpp"
#include "runtime/kernel/tape.hpp"

namespace rxn {
namespace {

using State = std::vector<double>;

class Newton {
 public:
  explicit Newton(const Dynamics& dynamics)
      : dynamics_(dynamics), active_(dynamics.coordinates.active), tape_(compile()), evaluator_(tape_) {
    evaluator_.set_parameters({});
  }

  [[nodiscard]] double cost() const {
    return static_cast<double>(tape_.body.size()) + std::pow(static_cast<double>(active_.size()) + 4, 3);
  }

  std::optional<State> converge(State state) {
    const State first = state;
    constexpr int most_steps = 80;
    for (int round = 0; round < most_steps; ++round) {
      const auto step = newton_step(state);
      if (!step) return std::nullopt;
      double largest = 0;
      bool has_settled = true;
      for (const std::size_t i : active_) largest = std::max(largest, std::abs(state[i]));
      for (std::size_t k = 0; k < active_.size(); ++k) {
        double& value = state[active_[k]];
        double next = value - (*step)[k];
        const bool is_blocked = next < 0 && dynamics_.model.species[active_[k]].is_amount;
        has_settled =
            has_settled && std::abs((*step)[k]) <= 1e-9 * std::abs(value) + (value == 0 ? 1e-15 * largest : 0);
        if (is_blocked) next = value / 10;
        const bool vanishes = std::abs(next) <= 1e-8 * std::abs(value) ||
                              std::abs(next) < 1e-18 * std::max(std::abs(first[active_[k]]), largest);
        value = vanishes ? 0 : next;
      }
      if (has_settled) return state;
    }
    return std::nullopt;
  }

 private:
  Tape compile() {
    std::vector<Expr> outputs = dynamics_.residuals({});
    for (std::size_t row = 0; row < active_.size(); ++row) {
      for (auto& [species, slope] : species_gradient(outputs[row], false)) {
        entries_.emplace_back(row, std::ranges::find(active_, species) - active_.begin());
        outputs.push_back(std::move(slope));
      }
    }
    return compile_tape(outputs);
  }

  std::optional<State> newton_step(const State& state) {
    evaluator_.evaluate(0, state);
    State residuals(active_.size());
    for (std::size_t k = 0; k < residuals.size(); ++k) residuals[k] = evaluator_[k];
    if (std::ranges::all_of(residuals, [](double residual) { return residual == 0; })) return residuals;
    Matrix<double> slopes(active_.size(), State(active_.size()));
    for (std::size_t e = 0; e < entries_.size(); ++e) {
      const double slope = evaluator_[active_.size() + e];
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

  const Dynamics& dynamics_;
  const std::vector<std::size_t>& active_;
  std::vector<std::pair<std::size_t, std::size_t>> entries_;
  Tape tape_;
  Evaluator<double> evaluator_;
};

}  // namespace

std::vector<State> search_equilibria(const Dynamics& dynamics, const std::vector<State>& hints, const Effort& effort) {
  const std::vector<std::size_t>& active = dynamics.coordinates.active;
  Newton newton(dynamics);
  std::vector<State> found;
  const auto start_from = [&](const State& start) {
    const auto root = newton.converge(start);
    const auto is_same = [&](const State& known) {
      return std::ranges::all_of(
          active, [&](std::size_t i) { return std::abs(known[i] - (*root)[i]) <= 1e-7 * std::abs(known[i]); });
    };
    if (root && std::ranges::none_of(found, is_same)) found.push_back(*root);
  };
  State scales(dynamics.sinks.size());
  for (const State& hint : hints) {
    start_from(hint);
    for (const std::size_t i : active)
      scales[i] = std::max(scales[i], std::isfinite(hint[i]) ? std::min(std::abs(hint[i]), 1e30) : 0);
  }
  const double largest = scales.empty() ? 0 : std::ranges::max(scales);
  std::ranges::replace(scales, 0.0, largest > 0 ? largest : 1);
  start_from(State(scales.size()));

  std::mt19937_64 random;  // NOLINT(cert-msc51-cpp): results must repeat
  const auto uniform = [&] { return std::ldexp(static_cast<double>(random() >> 11U), -53); };
  const double starts = effort.factor * std::min(200.0 * static_cast<double>(active.size()), 1.5e7 / newton.cost());
  constexpr std::size_t most_found = 500;
  for (int count = 0; count < starts && found.size() < most_found; ++count) {
    const double decades = count % 4 == 0 ? 12 : 3;
    const double share_zero = count % 2 == 0 ? 0 : uniform();
    State start(scales.size());
    for (const std::size_t i : active) {
      start[i] = uniform() < share_zero ? 0 : scales[i] * std::pow(10.0, decades * (uniform() - 0.5));
      if (!dynamics.model.species[i].is_amount && uniform() < 0.5) start[i] = -start[i];
    }
    start_from(start);
  }
  return found;
}

}  // namespace rxn
