#include "runtime/analysis/cycles/field.hpp"

#include "runtime/analysis/algebra/dense.hpp"

namespace rxn {

Chart chart_for(const ReducedModel& model, std::span<const Interval> ranges) {
  Chart chart(model.size(), Coding::plain);
  for (std::size_t i = 0; i < chart.size(); ++i) {
    if (model.keeps_sign[i] && ranges[i].low > 0) chart[i] = Coding::logarithm;
    if (model.keeps_sign[i] && ranges[i].is_zero()) chart[i] = Coding::absent;
  }
  return chart;
}

double encoded(Coding coding, double value) {
  if (coding == Coding::absent) return 0;
  return coding == Coding::logarithm ? std::log(value) : value;
}

double decoded(Coding coding, double value) {
  // Below this an amount would underflow, and its rate per head no longer changes.
  constexpr double deepest = -650;
  return coding == Coding::logarithm ? std::exp(std::max(value, deepest)) : value;
}

std::vector<double> encoded(const Chart& chart, std::span<const double> point) {
  std::vector<double> result;
  for (std::size_t i = 0; i < chart.size(); ++i) result.push_back(encoded(chart[i], point[i]));
  return result;
}

std::vector<double> decoded(const Chart& chart, std::span<const double> point) {
  std::vector<double> result;
  for (std::size_t i = 0; i < chart.size(); ++i) result.push_back(decoded(chart[i], point[i]));
  return result;
}

Field::Field(const ReducedModel& source, Chart codings, std::span<const double> parameters, double forcing)
    : model(source),
      chart(std::move(codings)),
      forcing_period(forcing),
      sizes(size(), 1),
      rates(size()),
      jacobian(size() * size()),
      by_parameter(size()),
      given_(parameters.begin(), parameters.end()),
      inputs_(size()),
      values_(source.slopes) {
  inputs_.insert(inputs_.end(), parameters.begin(), parameters.end());
  values_.set_parameters({});
}

void Field::evaluate(double time, const double* point, double parameter) {
  const std::size_t n = size();
  const std::size_t width = inputs_.size();
  for (std::size_t i = 0; i < n; ++i) inputs_[i] = decoded(chart[i], point[i]);
  if (width > n) inputs_[n] = parameter;
  values_.evaluate(time, inputs_);
  for (std::size_t i = 0; i < n; ++i) {
    const double per_head = chart[i] == Coding::logarithm ? 1 / inputs_[i] : 1;
    rates[i] = values_[i] * per_head;
    by_parameter[i] = width > n ? values_[n + i * width + n] * per_head : 0;
    for (std::size_t j = 0; j < n; ++j) {
      // What an absent species does to the others has no bearing on any multiplier, and may be infinite.
      const bool is_cut = chart[j] == Coding::absent && chart[i] != Coding::absent;
      const double size = chart[j] == Coding::logarithm ? inputs_[j] : 1;
      jacobian[i * n + j] = is_cut ? 0 : values_[n + i * width + j] * size * per_head;
    }
    if (chart[i] == Coding::logarithm) jacobian[i * n + i] -= rates[i];
  }
}

Matrix<double> Field::jacobian_matrix() const {
  Matrix<double> matrix;
  for (auto row = jacobian.begin(); row != jacobian.end(); row += std::ssize(chart))
    matrix.emplace_back(row, row + std::ssize(chart));
  return matrix;
}

std::vector<double> Field::parameters_at(double parameter) const {
  std::vector<double> all = given_;
  if (!all.empty()) all[0] = parameter;
  return all;
}

double Field::cost() const {
  return static_cast<double>(4 + size() * size()) / 2 + static_cast<double>(model.slopes.body.size()) / 4;
}

std::vector<double> with_missing_sizes(const ReducedModel& model, std::vector<double> sizes,
                                       std::span<const double> parameters) {
  if (std::ranges::count(sizes, 0) == 0) return sizes;
  const auto largest = std::ranges::max_element(sizes) - sizes.begin();
  if (sizes[largest] == 0) sizes[largest] = 1;
  const std::vector<double> balanced = dense::balance(jacobian_at(model, sizes, parameters));
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    constexpr double other_units = 300;
    const double ratio = balanced[i] / balanced[largest];
    if (sizes[i] == 0) sizes[i] = sizes[largest] * (ratio > other_units || ratio * other_units < 1 ? ratio : 1);
  }
  return sizes;
}

Matrix<double> jacobian_at(const ReducedModel& model, std::span<const double> point,
                           std::span<const double> parameters) {
  Field field(model, Chart(model.size(), Coding::plain), parameters);
  field.evaluate(0, point.data(), field.given_parameter());
  return field.jacobian_matrix();
}

}  // namespace rxn
