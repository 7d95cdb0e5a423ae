#pragma once

#include "runtime/kernel/rates.hpp"
#include "runtime/simulate/run.hpp"

namespace rxn {

/// Works out why a run's steps shrank to nothing, from how the solution grew before that.
class Divergence {
 public:
  void observe(Rates& rates, const Step& step, std::span<const double> state);
  /// Sets the status and the problem of a result that has its last time and state.
  void diagnose(Rates& rates, RunResult& result) const;

 private:
  /// The state after the last step that was not tiny.
  std::vector<double> before_collapse_;
  /// x/x′ of the largest species when it first became huge.
  std::optional<double> huge_doubling_time_;
};

}  // namespace rxn
