#include "runtime/analysis/bifurcation/multipliers.hpp"

#include <algorithm>

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/numerics/simulate/run.hpp"

namespace rxn {
namespace {

Model with_variations(const OneParameter& problem) {
  Model model = problem.model;
  std::vector<Expr> variations;
  for (const std::size_t species : problem.coordinates.independent)
    variations.push_back(model.add(Role::species, "δ" + problem.model.species[species].name()));
  for (std::size_t i = 0; i < variations.size(); ++i) {
    std::vector<Expr> terms;
    for (std::size_t j = 0; j < variations.size(); ++j) terms.push_back(problem.jacobian[i][j] * variations[j]);
    model.add_reaction({.law = Reaction::Law::equation, .products = {{variations[i], 1}}, .rate = sum(terms)});
  }
  return model;
}

struct StepLimit final : Observer {
  bool on_step(const Step& /*step*/) override { return --left > 0; }
  int left = 20'000;
};

}  // namespace

Multipliers::Multipliers(const OneParameter& problem)
    : independent_(problem.coordinates.independent), kernel_(SharedModel(with_variations(problem))) {}

std::vector<std::complex<double>> Multipliers::of_orbit(double value, const std::vector<double>& state, double period,
                                                        std::size_t& steps) const {
  Matrix<double> monodromy;
  for (std::size_t k = 0; k < independent_.size(); ++k) {
    // The equations are linear, so any size serves. The species' own keeps the error control even.
    const double size = state[independent_[k]] == 0 ? 1 : std::abs(state[independent_[k]]);
    std::vector<double> start = state;
    start.resize(state.size() + independent_.size());
    start[state.size() + k] = size;
    StepLimit limit;
    const RunResult result = run(kernel_, {&value, 1}, start, {period, {.relative = 1e-7}}, limit);
    steps += result.steps;
    if (result.status != RunStatus::ok || limit.left <= 0) return {};
    std::transform(result.state.end() - std::ssize(independent_), result.state.end(),
                   std::back_inserter(monodromy.emplace_back()), [&](double variation) { return variation / size; });
  }
  return dense::eigenvalues(std::move(monodromy));
}

std::optional<double> contraction_of(std::vector<std::complex<double>> multipliers) {
  if (multipliers.size() < 2) return std::nullopt;
  const auto trivial = std::ranges::min_element(multipliers, {}, [](auto each) { return std::abs(each - 1.0); });
  const double error = std::abs(*trivial - 1.0);
  multipliers.erase(trivial);
  const double largest = std::abs(std::ranges::max(multipliers, {}, [](auto each) { return std::abs(each); }));
  constexpr double largest_error = 0.05;
  constexpr double least_margin = 5e-3;
  return error < largest_error && largest < 1 - least_margin - 5 * error ? std::optional(largest) : std::nullopt;
}

}  // namespace rxn
