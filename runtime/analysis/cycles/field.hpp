#pragma once

#include "runtime/analysis/cycles/reduced_model.hpp"

namespace rxn {

/// How a coordinate is held while a cycle is computed. On a cycle an amount is either zero or positive throughout, and
/// its logarithm keeps the digits of a deep trough.
enum class Coding : std::uint8_t { plain, logarithm, absent };
using Chart = std::vector<Coding>;

/// For a curve whose coordinates have these ranges.
Chart chart_for(const ReducedModel& model, std::span<const Interval> ranges);
double encoded(Coding coding, double value);
double decoded(Coding coding, double value);
std::vector<double> encoded(const Chart& chart, std::span<const double> point);
std::vector<double> decoded(const Chart& chart, std::span<const double> point);

/// The rates in a chart, with their slopes, as functions of one parameter.
class Field {
 public:
  /// The parameter is the first of the model's free ones, if it has any. `forcing` is zero for an autonomous model.
  Field(const ReducedModel& source, Chart codings, std::span<const double> parameters, double forcing = 0);
  Field(const Field&) = default;
  Field& operator=(const Field&) = delete;
  virtual ~Field() = default;

  /// Fills `rates`, `jacobian` and `by_parameter`.
  virtual void evaluate(double time, const double* point, double parameter);
  [[nodiscard]] std::size_t size() const { return chart.size(); }
  [[nodiscard]] Matrix<double> jacobian_matrix() const;
  /// All the model's, when the one that varies has this value.
  [[nodiscard]] std::vector<double> parameters_at(double parameter) const;
  /// The parameter as it was given; zero without one.
  [[nodiscard]] double given_parameter() const { return given_.empty() ? 0 : given_[0]; }
  /// Of one evaluation, in a Budget's units.
  [[nodiscard]] double cost() const;

  const ReducedModel& model;
  Chart chart;
  double forcing_period;
  /// A typical size of each coordinate; all 1 unless they are set.
  std::vector<double> sizes;
  /// The Jacobian is by rows.
  std::vector<double> rates, jacobian, by_parameter;

 private:
  std::vector<double> given_, inputs_;
  Evaluator<double> values_;
};

/// A coordinate whose size is zero gets the largest, or a size that balances the Jacobian if its units are plainly
/// others.
std::vector<double> with_missing_sizes(const ReducedModel& model, std::vector<double> sizes,
                                       std::span<const double> parameters);
/// The Jacobian at a point, in plain coordinates.
Matrix<double> jacobian_at(const ReducedModel& model, std::span<const double> point,
                           std::span<const double> parameters);

}  // namespace rxn
