#include "runtime/analysis/fate/resolvent.hpp"

#include "runtime/analysis/algebra/relations.hpp"

namespace rxn {

double largest_in(std::span<const double> values) {
  double largest = 0;
  for (const double value : values)
    largest = std::isnan(value) ? Interval::infinity : std::max(largest, std::abs(value));
  return largest;
}

void add_scaled(std::vector<double>& target, double factor, std::span<const double> source) {
  for (std::size_t i = 0; i < target.size(); ++i) target[i] += factor * source[i];
}

AllowedChanges::AllowedChanges(const Kernel& kernel, const std::vector<Law>& conserved, std::span<const double> state)
    : is_held(kernel.source().sinks()) {
  std::vector<SparseVector<Rational>> rows;
  for (const Law& law : conserved) {
    if (law.has_sink) continue;
    auto& row = rows.emplace_back();
    for (const auto& [i, coefficient] : law.coefficients) row.emplace(i, with_constants_rounded(coefficient).value());
  }
  const auto rank = [&](std::size_t i) { return std::pair(-std::abs(state[i]), i); };
  for (const auto& [pivot, row] : echelon_form(std::move(rows), rank)) {
    auto& terms = laws[pivot];
    for (const auto& [i, coefficient] : row) terms.emplace_back(i, coefficient.to_double());
  }
}

void AllowedChanges::project(std::vector<double>& change) const {
  for (std::size_t i = 0; i < change.size(); ++i) change[i] = is_held[i] ? 0 : change[i];
  for (const auto& [pivot, terms] : laws) {
    double excess = 0;
    for (const auto& [i, coefficient] : terms) excess += coefficient * change[i];
    change[pivot] -= excess;
  }
}

bool Resolvent::factor(std::vector<double> jacobian, double step) {
  entries_ = std::move(jacobian);
  const auto diagonal = [&](std::size_t i) -> double& {
    const auto columns = pattern_.line(i);
    return entries_[pattern_.starts[i] + (std::ranges::lower_bound(columns, i) - columns.begin())];
  };
  double fastest = 0;
  for (std::size_t i = 0; i < pattern_.lines(); ++i) fastest = std::max(fastest, std::abs(diagonal(i)));
  step_ = std::min(step, 1e13 / fastest);
  for (double& entry : entries_) entry *= -step_;
  for (std::size_t i = 0; i < pattern_.lines(); ++i) diagonal(i) += 1;
  return solver_->factor(entries_);
}

/// Refined, since an iterative solver stops early.
std::optional<std::vector<double>> Resolvent::apply(std::span<const double> right_side) const {
  std::vector<double> solution(right_side.size());
  constexpr int most_refinements = 12;
  double last = Interval::infinity;
  for (int round = 0; round < most_refinements; ++round) {
    std::vector<double> correction(right_side.size());
    for (std::size_t i = 0; i < correction.size(); ++i)
      correction[i] = changes_.is_held[i] ? 0 : right_side[i] - pattern_.dot(i, entries_.data(), solution.data());
    if (!solver_->solve(correction)) return std::nullopt;
    changes_.project(correction);
    add_scaled(solution, 1, correction);
    const double size = largest_in(correction);
    if (size <= 1e-10 * largest_in(solution) || size > std::exchange(last, size) / 2) break;
  }
  return std::isfinite(largest_in(solution)) ? std::optional(solution) : std::nullopt;
}

}  // namespace rxn
