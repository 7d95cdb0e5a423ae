#include "runtime/analysis/cycles/section.hpp"

namespace rxn {

void SectionWatch::on_step(const Step& step, const Visitor& visitor) {
  if (section_.period > 0) {
    // The end of a step is left to the next, so that an event at that time has fired.
    for (; periods_ * section_.period < step.end(); ++periods_) {
      step.interpolate(std::max(periods_ * section_.period, step.begin()), state_);
      visitor(periods_ * section_.period, state_);
    }
    return;
  }
  const auto height_at = [&](double time) {
    step.interpolate(time, state_);
    return state_[section_.species] - section_.level;
  };
  const double before = height_at(step.begin());
  const double after = height_at(step.end());
  // An angle that goes round may do so downwards, and counts each time.
  const double passed = section_.turn > 0 ? section_.turn * std::floor(std::max(before, after) / section_.turn) : 0;
  if (section_.turn > 0 ? std::min(before, after) >= passed : !(before < 0 && after >= 0)) return;
  const double time = zero_within(step, state_, [&] { return state_[section_.species] - section_.level - passed; });
  visitor(time, state_);
}

// By the Illinois method.
double zero_within(const Step& step, std::vector<double>& state, const std::function<double()>& height) {
  const auto height_at = [&](double time) {
    step.interpolate(time, state);
    return height();
  };
  std::array times{step.begin(), step.end()};
  std::array heights{height_at(times[0]), height_at(times[1])};
  constexpr int rounds = 8;
  for (int round = 0; round < rounds && heights[1] != heights[0] && heights[1] != 0; ++round) {
    const double time =
        std::clamp(std::lerp(times[0], times[1], heights[0] / (heights[0] - heights[1])), step.begin(), step.end());
    const double here = height_at(time);
    const bool has_crossed = (here < 0) != (heights[1] < 0);
    times = {has_crossed ? times[1] : times[0], time};
    heights = {has_crossed ? heights[1] : heights[0] / 2, here};
  }
  return times[1];
}

}  // namespace rxn
