#pragma once

#include <memory>

#include "runtime/numerics/lanes/machine.hpp"
#include "runtime/numerics/simulate/sampler.hpp"
#include "runtime/numerics/stochastic/jump_process.hpp"

namespace rxn {

/// An exact way to make random runs. Threads can share one.
class RandomMethod {
 public:
  virtual ~RandomMethod() = default;
  /// How many runs it likes to be asked for at once.
  [[nodiscard]] virtual std::size_t batch() const { return 1; }
  /// Makes the runs numbered from `first` up to `last`; their rows may come mixed. Throws RunFailure.
  virtual void run(std::uint64_t seed, std::size_t first, std::size_t last, TimeGrid grid, const CountSink& sink,
                   const Progress& progress) const = 0;
};

/// Gillespie's direct method, for any process. Rates that vary in time are thinned under a proved bound.
std::unique_ptr<RandomMethod> direct_method(const JumpProcess& process);
/// The same with a run in each vector lane, for a plain process.
std::unique_ptr<RandomMethod> lane_method(const JumpProcess& process, lanes::Execute machine);
/// The lanes take no limits, so they leave a propensity that may meet a 0/0 to the direct method.
bool suits_lanes(const JumpProcess& process);
/// Rejection under bounds that are rarely updated, with selection in constant time. For a plain process whose
/// channels are all simple.
std::unique_ptr<RandomMethod> rejection_method(const JumpProcess& process);

/// The quickest that suits the process and the number of runs.
std::unique_ptr<RandomMethod> choose_method(const JumpProcess& process, std::size_t runs);

/// Throws RunFailure.
[[noreturn]] void refuse_propensity(const Channel& channel, double value, double time);

}  // namespace rxn
