#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "runtime/numerics/simulate/events.hpp"
#include "runtime/numerics/simulate/switch_finder.hpp"
#include "runtime/numerics/stochastic/methods.hpp"
#include "runtime/numerics/stochastic/random.hpp"

namespace rxn {
namespace {

/// The wait between two events.
struct Pause final : Step {
  Pause(double from, double to, const std::vector<double>& held) : first(from), last(to), counts(held) {}
  [[nodiscard]] double begin() const override { return first; }
  [[nodiscard]] double end() const override { return last; }
  void interpolate(double /*time*/, std::span<double> state) const override {
    std::ranges::copy(counts, state.begin());
  }

  double first, last;
  const std::vector<double>& counts;
};

class DirectRun {
 public:
  DirectRun(const JumpProcess& process, const Tape& propensities, bool varies_in_time, Random random, TimeGrid grid)
      : process_(process),
        varies_in_time_(varies_in_time),
        has_events_(!process.kernel.model().events.empty()),
        may_take_limits_(!propensities.body_quotients.empty()),
        random_(random),
        grid_(grid),
        propensities_(propensities),
        bounds_(propensities),
        rates_(process.kernel),
        finder_(process.kernel),
        counts_(process.start),
        window_(grid.end) {
    rates_.set_parameters(process.values.parameters);
    rates_.update_modes(0, counts_);
  }

  void run(const CountSink& sink, const Progress& progress) {
    Events events(rates_, counts_, grid_.end, nullptr, random_.state[0]);
    fire(events, true);
    constexpr std::size_t steps_between_checks = 1024;
    std::size_t row = 0;
    for (std::size_t step = 1; time_ < grid_.end; ++step) {
      double limit = std::min(grid_.end, events.next_time());
      const double bound = varies_in_time_ ? bound_until(limit) : total_at(time_);
      const double candidate = bound > 0 ? time_ - std::log(1 - random_.uniform()) / bound : Interval::infinity;
      if (has_events_) limit = finder_.first_stop(Pause(time_, std::min(candidate, limit), counts_)).value_or(limit);
      time_ = std::min(candidate, limit);
      for (; grid_[row] < time_; ++row) sink(row, counts_, rates_.parameters());
      if (candidate < limit) react(bound);
      if (has_events_) fire(events, false);
      if (step % steps_between_checks != 0) continue;
      process_.check_growth(counts_, time_);
      if (progress) progress(time_ / grid_.end);
    }
    for (; row < grid_.count; ++row) sink(row, counts_, rates_.parameters());
  }

 private:
  void fire(Events& events, bool is_start) {
    if (events.fire(time_, counts_) || is_start) {
      propensities_.set_parameters(rates_.parameters());
      bounds_.set_parameters_from(propensities_);
      for (const Quantity& species : process_.kernel.model().species) {
        const double count = counts_[species.symbol.index()];
        if (count == std::floor(count) && count >= 0) continue;
        throw RunFailure(fmt::format(
            "at t = {:.6g} an event sets {} to {:.6g}, and a random run needs whole numbers; round it with floor()",
            time_, species.name(), count));
      }
    }
    finder_.restart(rates_);
  }

  double total_at(double time) {
    propensities_.evaluate(time, counts_);
    double total = 0;
    for (std::size_t i = 0; i < propensities_.size(); ++i) {
      if (!(propensities_[i] >= 0) || std::isinf(propensities_[i]))
        refuse_propensity(process_.channels[i], propensities_[i], time);
      total += propensities_[i];
    }
    return total;
  }

  /// Of the total propensity, up to a limit that it brings forward until few candidates would be wasted.
  double bound_until(double& limit) {
    const std::vector<Interval> counts(counts_.begin(), counts_.end());
    const double now = total_at(time_);
    midway_.resize(propensities_.size());
    for (window_ = std::min(2 * window_, limit - time_);; window_ /= 2) {
      const double end = std::min(limit, std::max(time_ + window_, std::nextafter(time_, limit)));
      bounds_.evaluate({time_, end}, counts);
      if (may_take_limits_) propensities_.evaluate(std::midpoint(time_, end), counts_);
      for (std::size_t i = 0; i < midway_.size(); ++i) midway_[i] = propensities_[i];
      double bound = 0;
      for (std::size_t i = 0; i < bounds_.size(); ++i) bound += bound_of(i, {time_, end});
      const bool is_shortest = time_ + window_ <= time_ || window_ < 1e-300;
      if (bound * (end - time_) > 2 && bound > 2 * now && !is_shortest) continue;
      if (!std::isfinite(bound)) throw RunFailure(fmt::format("a rate has no bound just after t = {:.6g}", time_));
      limit = end;
      window_ = end - time_;
      return bound;
    }
  }

  /// Intervals cannot bound a rate across a 0/0. Over a short window, samples do if they show no pole.
  double bound_of(std::size_t channel, Interval window) {
    if (!process_.channels[channel].reaction->flux.has(Role::time)) return midway_[channel];
    const double enclosed = bounds_[channel].high;
    const auto holds = [&](double bound) {
      constexpr double rounding = 1e-9;
      return std::isfinite(bound) && bound >= (1 - rounding) * midway_[channel];
    };
    if (holds(enclosed)) return std::max(enclosed, 0.0);
    // A 0/0 at one time is closed in on. One that comes from a parameter or a count is there at every time.
    constexpr double closed_in_share = 1e-9;
    constexpr double sampled_share = 1e-2;
    if (!may_take_limits_ || window.width() > sampled_share * grid_.end) return Interval::infinity;
    Evaluator<Interval> at_one_time = bounds_;
    at_one_time.evaluate(window.middle(), std::vector<Interval>(counts_.begin(), counts_.end()));
    if (window.width() > closed_in_share * grid_.end && holds(at_one_time[channel].high)) return Interval::infinity;
    const auto greatest_at = [&](std::initializer_list<double> times) {
      double greatest = 0;
      for (const double time : times) {
        propensities_.evaluate(std::max(time, 0.0), counts_);
        greatest = std::max(greatest, std::isnan(propensities_[channel]) ? Interval::infinity : propensities_[channel]);
      }
      return greatest;
    };
    const double inside = greatest_at({window.low, window.middle(), window.high});
    const double around = greatest_at({window.low - 10 * window.width(), window.high + 10 * window.width()});
    return inside <= 2 * around && std::isfinite(around) ? 2 * std::max(inside, around) : Interval::infinity;
  }

  void react(double bound) {
    if (varies_in_time_) total_at(time_);
    double target = random_.uniform() * bound;
    for (std::size_t i = 0; i < propensities_.size(); ++i) {
      if ((target -= propensities_[i]) >= 0) continue;
      for (const auto& [species, whole, extra] : process_.channels[i].jumps)
        counts_[species] += whole + (extra > 0 && random_.uniform() < extra ? 1 : 0);
      return;
    }
  }

  const JumpProcess& process_;
  bool varies_in_time_, has_events_, may_take_limits_;
  Random random_;
  TimeGrid grid_;
  Evaluator<double> propensities_;
  Evaluator<Interval> bounds_;
  Rates rates_;
  SwitchFinder finder_;
  std::vector<double> counts_;
  /// The propensities at a time in the window.
  std::vector<double> midway_;
  double time_ = 0;
  double window_;
};

class DirectMethod final : public RandomMethod {
 public:
  explicit DirectMethod(const JumpProcess& process) : process_(process) {
    std::vector<Expr> all;
    for (const Channel& channel : process.channels)
      varies_in_time_ = all.emplace_back(process.propensity(channel)).has(Role::time) || varies_in_time_;
    propensities_ = compile_tape(all, std::vector(process.start.size(), true));
  }

  void run(std::uint64_t seed, std::size_t first, std::size_t last, TimeGrid grid, const CountSink& sink,
           const Progress& progress) const override {
    for (std::size_t index = first; index < last; ++index)
      DirectRun(process_, propensities_, varies_in_time_, {seed, index}, grid).run(sink, progress);
  }

 private:
  const JumpProcess& process_;
  Tape propensities_;
  bool varies_in_time_ = false;
};

}  // namespace

std::unique_ptr<RandomMethod> direct_method(const JumpProcess& process) {
  return std::make_unique<DirectMethod>(process);
}

void refuse_propensity(const Channel& channel, double value, double time) {
  throw RunFailure(fmt::format("at t = {:.6g} the reaction on line {} has the rate {:.6g}, which cannot be a chance{}",
                               time, channel.reaction->origin.span.line(), value,
                               value < 0 ? "; write each direction as a reaction of its own" : ""));
}

}  // namespace rxn
