#include "runtime/analysis/algebra/simplex.hpp"

namespace rxn {

std::optional<SparseVector<Rational>> non_negative_solution(std::vector<LinearEquation> equations, Budget& budget) {
  // Each equation starts with an artificial unknown of its own. `lack` is their sum, which is to reach zero.
  LinearEquation lack;
  for (LinearEquation& equation : equations) {
    if (equation.total.sign() < 0) {
      equation.total = -equation.total;
      for (auto& [unknown, coefficient] : equation.coefficients) coefficient = -coefficient;
    }
    add_multiple(lack.coefficients, Rational(1), equation.coefficients);
    lack.total += equation.total;
  }
  std::vector<std::optional<std::size_t>> basic(equations.size());
  while (!lack.total.is_zero()) {
    const auto helpful =
        std::ranges::find_if(lack.coefficients, [](const auto& each) { return each.second.sign() > 0; });
    if (helpful == lack.coefficients.end()) return std::nullopt;
    const std::size_t entering = helpful->first;
    std::optional<std::tuple<Rational, std::optional<std::size_t>, std::size_t>> tightest;
    for (std::size_t row = 0; row < equations.size(); ++row) {
      const auto entry = equations[row].coefficients.find(entering);
      if (entry == equations[row].coefficients.end() || entry->second.sign() < 0) continue;
      const std::tuple bound(equations[row].total / entry->second, basic[row], row);
      if (!tightest || bound < *tightest) tightest = bound;
    }
    const std::size_t row = std::get<2>(tightest.value());
    LinearEquation& pivot = equations[row];
    const Rational scale = pivot.coefficients.at(entering);
    for (auto& [unknown, coefficient] : pivot.coefficients) coefficient /= scale;
    pivot.total /= scale;
    const auto eliminate = [&](LinearEquation& other) {
      const auto entry = other.coefficients.find(entering);
      if (&other == &pivot || entry == other.coefficients.end()) return;
      const Rational factor = -entry->second;
      budget.spend(static_cast<double>(pivot.coefficients.size()) * (6 + static_cast<double>(factor.bits()) / 8));
      add_multiple(other.coefficients, factor, pivot.coefficients);
      other.total += factor * pivot.total;
    };
    std::ranges::for_each(equations, eliminate);
    eliminate(lack);
    basic[row] = entering;
  }
  SparseVector<Rational> solution;
  for (std::size_t row = 0; row < equations.size(); ++row) {
    if (basic[row] && !equations[row].total.is_zero()) solution.emplace(*basic[row], equations[row].total);
  }
  return solution;
}

}  // namespace rxn
