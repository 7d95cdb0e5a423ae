#pragma once

#include "runtime/analysis/structure/angles.hpp"
#include "runtime/numerics/kernel/tape.hpp"

namespace rxn {

/// Newton's method for equilibria, in floating point. It keeps amounts from going negative and angles within one turn.
class NewtonSearch {
 public:
  struct Root {
    std::vector<double> state;
    /// Rounding kept the steps from dying out, as it does where fast reactions nearly cancel.
    bool is_rough = false;
  };

  NewtonSearch(const Dynamics& dynamics, const std::vector<Angle>& angles);
  NewtonSearch(const NewtonSearch&) = delete;
  NewtonSearch& operator=(const NewtonSearch&) = delete;

  std::optional<Root> converge(std::vector<double> state);
  /// Where it comes to rest, each once: from the `hints`, and from many starts spread over orders of magnitude and over
  /// the faces where some amounts are zero. The starts are the same every time.
  std::vector<Root> search(const std::vector<std::vector<double>>& hints, const Effort& effort);

 private:
  Tape compile();
  const Evaluator<double>& evaluate_at(const std::vector<double>& state);
  std::optional<std::vector<double>> newton_step(const std::vector<double>& state);

  const Dynamics& dynamics_;
  const std::vector<Angle>& angles_;
  const std::vector<std::size_t>& active_;
  std::vector<std::pair<std::size_t, std::size_t>> entries_;
  /// The plain tape takes no limit where a rate is 0/0. That is slow, and is done only so many times.
  Tape tape_, plain_tape_;
  Evaluator<double> evaluator_, plain_evaluator_;
  double limits_left_;
};

}  // namespace rxn
