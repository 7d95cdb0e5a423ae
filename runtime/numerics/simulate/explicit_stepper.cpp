#include <algorithm>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include "runtime/numerics/simulate/step_rules.hpp"
#include "runtime/numerics/simulate/stepper.hpp"

namespace rxn {
namespace {

namespace odeint = boost::numeric::odeint;
using State = std::vector<double>;

/// Odeint's own checker has one floor for all species, and takes NaN for success.
struct ErrorChecker {
  const Problem* problem;
  const State* next;
  const State* next_rates;
  std::size_t* limiting;

  template <class Algebra>
  double error(Algebra& /*algebra*/, const State& previous, const State& /*rates*/, const State& errors,
               double /*step*/) const {
    // So large an error makes the controller shorten the step as much as it ever does.
    constexpr double undefined_error = 1e6;
    double worst = 0;
    const std::size_t species = problem->species();
    for (std::size_t i = 0; i < species; ++i) {
      const double value = (*next)[i];
      if (!std::isfinite(value) || !std::isfinite(errors[i]) || !std::isfinite((*next_rates)[i])) {
        *limiting = i;
        return undefined_error;
      }
      const double allowed = problem->scale.allowed(i, std::max(std::abs(previous[i]), std::abs(value)));
      const double overshoot = value < 0 && problem->stays_non_negative[i] && previous[i] >= 0 ? -value : 0;
      const double share = std::max(std::abs(errors[i]), overshoot) / allowed;
      if (share <= worst) continue;
      worst = share;
      *limiting = i;
    }
    for (std::size_t first = species; first < errors.size(); first += species) {
      for (std::size_t i = 0, k = first; i < species; ++i, ++k) {
        const double size = std::max(std::abs(previous[k]), std::abs((*next)[k]));
        const double share = std::abs(errors[k]) / problem->allowed_in_sensitivity(i, (*next)[i], size);
        if (share <= worst) continue;
        worst = std::isfinite(share) ? share : undefined_error;
        *limiting = i;
      }
    }
    return worst;
  }
};

class ExplicitStepper final : public Stepper {
 public:
  explicit ExplicitStepper(const Problem& problem)
      : problem_(problem), controller_({&problem_, &next_, &next_rates_, &limiting_}) {}

  void restart(double time, std::span<const double> state) override {
    begin_ = end_ = time;
    next_.resize(problem_.size());
    problem_.extend(state, next_);
    previous_ = previous_rates_ = next_rates_ = next_;
    problem_.evaluate(time, next_, next_rates_);
    if (step_ > 0) return;
    step_ = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < state.size(); ++i) {
      const double size = problem_.scale.allowed(i, std::abs(next_[i])) / problem_.scale.relative();
      if (next_rates_[i] == 0) continue;
      const double step = step_rules::first_step_change * size / std::abs(next_rates_[i]);
      step_ = std::min(step_, std::max(step, step_rules::shortest_first_step));
    }
  }

  bool advance(double limit) override {
    std::swap(previous_, next_);
    std::swap(previous_rates_, next_rates_);
    begin_ = end_;
    const auto system = [&](const State& state, State& rates, double time) { problem_.evaluate(time, state, rates); };
    constexpr step_rules::ShortestStep rule = step_rules::shortest_explicit_step;
    const double shortest = std::max(rule.share_of_time * std::abs(begin_), rule.length);
    // Where nothing moves yet the rates give no scale, and a step that is too short soon grows.
    constexpr double blind_share = 1e-6;
    step_ = std::isinf(step_) ? blind_share * (limit - begin_) : std::max(step_, shortest);
    for (; step_ >= shortest || step_ >= limit - begin_; ++rejections_) {
      const bool reaches_limit = step_ >= limit - begin_;
      double step = reaches_limit ? limit - begin_ : step_;
      const bool accepted =
          controller_.try_step(system, previous_, previous_rates_, end_, next_, next_rates_, step) == odeint::success;
      step_ = accepted && reaches_limit ? std::max(step, step_) : step;
      if (accepted && reaches_limit) end_ = limit;
      if (accepted) return true;
    }
    next_ = previous_;
    next_rates_ = previous_rates_;
    step_ = 0;
    return false;
  }

  void interpolate(double time, std::span<double> state) const override {
    if (time > begin_ && time < end_) {
      between_.resize(next_.size());
      controller_.stepper().calc_state(time, between_, previous_, previous_rates_, begin_, next_, next_rates_, end_);
      std::copy_n(between_.begin(), state.size(), state.begin());
    } else {
      std::copy_n((time >= end_ ? next_ : previous_).begin(), state.size(), state.begin());
    }
  }

  [[nodiscard]] double begin() const override { return begin_; }
  [[nodiscard]] double end() const override { return end_; }
  [[nodiscard]] std::span<const double> state() const override { return std::span(next_).first(problem_.species()); }
  [[nodiscard]] std::size_t rejections() const override { return rejections_; }
  [[nodiscard]] std::size_t limiting_species() const override { return limiting_; }

 private:
  Problem problem_;
  State previous_, previous_rates_, next_, next_rates_;
  mutable State between_;
  std::size_t limiting_ = 0;
  odeint::controlled_runge_kutta<odeint::runge_kutta_dopri5<State>, ErrorChecker> controller_;
  double begin_ = 0;
  double end_ = 0;
  double step_ = 0;
  std::size_t rejections_ = 0;
};

}  // namespace

std::unique_ptr<Stepper> make_explicit_stepper(const Problem& problem) {
  return std::make_unique<ExplicitStepper>(problem);
}

}  // namespace rxn
