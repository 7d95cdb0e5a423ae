#include "runtime/analysis/steady_state.hpp"

#include <algorithm>

#include "runtime/simulate/end_time.hpp"

namespace rxn {
namespace {

/// Compares the state at each tenfold time with the one before.
class RestWatch final : public Observer {
 public:
  RestWatch(const Kernel& kernel, const RunResult& so_far, const Trajectory& course, std::size_t most_steps)
      : driving_(driving_species(kernel)),
        peaks_(kernel.size()),
        last_{so_far.time, so_far.state},
        offset_(so_far.time),
        steps_left_(most_steps) {
    for (std::size_t i = 0; i < course.columns.size(); ++i) peaks_[i] = course.range(i).magnitude();
    note_peaks(last_.state);
  }

  bool on_step(const Step& step) override {
    constexpr double stretch = 10;
    while (!rest && stretch * last_.time - offset_ <= step.end()) {
      std::vector<double> state(peaks_.size());
      step.interpolate(stretch * last_.time - offset_, state);
      note_peaks(state);
      const auto has_settled = [&](std::size_t i) {
        return std::abs(state[i] - last_.state[i]) <= 1e-4 * peaks_[i] + 1e-12 * largest;
      };
      if (std::ranges::all_of(driving_, has_settled)) rest = SteadyState{last_.time, state};
      last_ = {stretch * last_.time, std::move(state)};
    }
    return !rest && steps_left_-- > 0;
  }

  /// Of the peaks of the species that rates depend on.
  double largest = 0;
  std::optional<SteadyState> rest;

 private:
  void note_peaks(const std::vector<double>& state) {
    for (const std::size_t i : driving_)
      largest = std::max(largest, peaks_[i] = std::max(peaks_[i], std::abs(state[i])));
  }

  std::vector<std::size_t> driving_;
  std::vector<double> peaks_;
  SteadyState last_;
  /// This run's clock starts at zero.
  double offset_;
  std::size_t steps_left_;
};

}  // namespace

std::optional<SteadyState> settle(const Kernel& kernel, const RunResult& so_far, const Trajectory& course,
                                  const Effort& effort, const Progress& progress) {
  // A step costs about as much for each species as for ten entries of the matrix of changes.
  const auto step_cost = static_cast<double>(1 + 10 * kernel.size() + kernel.change_count());
  RestWatch watch(kernel, so_far, course, static_cast<std::size_t>(effort.factor * std::min(2e4, 2e8 / step_cost)));
  constexpr double longest = 1e10;
  run(kernel, so_far.parameters, so_far.state,
      {longest * so_far.time, {.relative = 1e-6, .negligible = 1e-9 * watch.largest}, progress}, watch);
  return std::move(watch.rest);
}

}  // namespace rxn
