#include "runtime/numerics/simulate/end_time.hpp"

#include <algorithm>

#include "runtime/numerics/kernel/rates.hpp"

namespace rxn {

std::vector<std::size_t> driving_species(const Kernel& kernel) {
  std::vector<bool> drives(kernel.size() + 1);
  for (const auto& [forward, backward, changes] : kernel.simple_fluxes)
    drives[forward.a] = drives[forward.b] = drives[backward.a] = drives[backward.b] = true;
  for (const Tape* tape : {&kernel.fluxes, &kernel.watched}) {
    for (const Tape::Input& input : tape->species) drives[input.index] = true;
  }
  bool any_can_change = false;
  for (std::size_t e = 0; e < kernel.assignments.size(); ++e) {
    const std::vector<Assignment>& assignments = kernel.model().events[e].assignments;
    for (const Tape::Input& input : kernel.assignments[e].species) {
      // A tally that an event only adds to drives nothing.
      if (std::ranges::count(assignments, kernel.model().species[input.index].symbol, &Assignment::target) == 0)
        drives[input.index] = true;
    }
    for (const Assignment& assignment : assignments)
      any_can_change = any_can_change || (assignment.target.is(Role::species) && drives[assignment.target.index()]);
  }
  any_can_change = any_can_change || std::ranges::any_of(kernel.model().reactions, [&](const Reaction& reaction) {
                     return !reaction.flux.is_zero() &&
                            std::ranges::any_of(reaction.changes, [&](const Change& c) { return drives[c.species]; });
                   });
  std::vector<std::size_t> driving;
  for (std::size_t i = 0; i < kernel.size(); ++i) {
    if (drives[i] || !any_can_change) driving.push_back(i);
  }
  return driving;
}

Interval starting_time_scales(const Kernel& kernel, std::span<const double> parameters, std::span<const double> start,
                              const Forcing& forcing) {
  Rates rates(kernel);
  rates.set_parameters(parameters);
  rates.update_modes(0, start);
  std::vector<double> slopes(start.size());
  rates.evaluate(0, start, slopes);
  const SparsePattern& pattern = kernel.jacobian().pattern;
  std::vector<double> entries(pattern.indices.size());
  rates.evaluate_jacobian(0, start, entries);
  const auto entry = [&](std::size_t row, std::size_t column) {
    const auto line = pattern.line(row);
    const auto found = std::ranges::lower_bound(line, column);
    return found != line.end() && *found == column ? entries[pattern.starts[row] + (found - line.begin())] : 0;
  };
  Interval times = forcing.time_scales;
  const auto note = [&](double rate) {
    const double time = 1 / std::abs(rate);
    if (std::isnormal(time)) times = {std::min(times.low, time), std::max(times.high, time)};
  };
  for (std::size_t i = 0; i < start.size(); ++i) {
    note(slopes[i] / start[i]);
    for (const std::size_t j : pattern.line(i))
      note(std::sqrt(std::abs(entry(i, j))) * std::sqrt(std::abs(entry(j, i))));
  }
  // These depend on the units of the amounts too, and so come last.
  if (times.high == 0) std::ranges::for_each(entries, note);
  if (times.high == 0) std::ranges::for_each(slopes, note);
  return times.high == 0 ? Interval(1) : times;
}

double round_end_time(double time) {
  // A time that is round but for the run's error stays as it is.
  constexpr double run_error = 1e-6;
  const double exponent = std::floor(std::log10(time));
  const double unit = std::pow(10.0, std::abs(exponent));
  for (const double digits : {1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0}) {
    const double candidate = exponent < 0 ? digits / unit : digits * unit;
    if (candidate >= time * (1 - run_error)) return candidate;
  }
  return time;
}

}  // namespace rxn
