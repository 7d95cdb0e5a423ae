#pragma once

#include "lang/model/values.hpp"
#include "runtime/numerics/simulate/sampler.hpp"
#include "runtime/numerics/simulate/sensitivities.hpp"

namespace rxn {

/// A model's parameters and starting amounts as functions of a few of them, which are left free.
class Inputs {
 public:
  /// The values at one point, with a direction of change for each free quantity.
  struct Point {
    std::vector<double> parameters, start;
    /// For each direction, the change of the parameters and then of the start.
    std::vector<std::vector<double>> changes;

    /// Gives the sensitivities these of the directions.
    void seed(Sensitivities& sensitivities, std::span<const std::size_t> directions) const;
  };

  Inputs(const Model& model, const Values& values, std::span<const Expr> free);

  /// Direction j changes free quantity j by `units[j]`.
  [[nodiscard]] Point at(std::span<const double> free, std::span<const double> units) const;
  /// Calls `visit(input, free)` for each input that depends on a free quantity. Parameters are numbered first.
  template <class Visit>
  void for_each_dependence(Visit visit) const {
    for (const Gradients::Entry& entry : gradients_.by_parameter) visit(entry.row, entry.column);
  }

  /// In terms of the free quantities, each of which is the parameter with its position.
  const Dependence dependence;

 private:
  Gradients gradients_;
};

/// As `sample`. After the columns come their derivatives in the first of the `free` parameters or starts, and so on.
/// What is worked out from a free quantity moves with it.
RunResult sample_sensitivities(const Kernel& kernel, const Values& values, std::span<const Expr> free,
                               const RunSettings& settings, std::size_t rows, std::span<const Expr> columns,
                               const RowWriter& write);

}  // namespace rxn
