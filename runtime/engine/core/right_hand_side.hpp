#pragma once

#include <mutex>

#include "runtime/engine/core/prepared_model.hpp"
#include "runtime/numerics/kernel/rates.hpp"

namespace rxn::engine {

/// A model's equations as functions, for a host's own solver. Events play no part. Threads can share it.
class RightHandSide {
 public:
  /// The model has all its values. It is compiled on first use.
  explicit RightHandSide(PreparedModel prepared) : prepared_(std::move(prepared)) {}

  [[nodiscard]] std::size_t size() const { return prepared_.model().species.size(); }
  void rates(double time, std::span<const double> state, std::span<double> rates);
  /// Dense, row by row. As in a run, a slope that is not finite is given as zero.
  void jacobian(double time, std::span<const double> state, std::span<double> matrix);

 private:
  Rates& rates_at(double time, std::span<const double> state);

  PreparedModel prepared_;
  std::mutex mutex_;
  std::optional<Rates> rates_;
};

}  // namespace rxn::engine
