#include "runtime/analysis/portrait/eigenmodes.hpp"

#include "lang/symbolic/evaluate.hpp"
#include "runtime/analysis/algebra/dense.hpp"

namespace rxn {
namespace {

/// Of equal eigenvalues, each takes its own vector: the one after those `taken` so far.
std::size_t nearest_eigenvalue(const dense::Eigensystem& eigen, std::complex<double> value, std::size_t taken) {
  const auto distance = [&](std::size_t k) { return std::abs(eigen.values[k] - value); };
  std::size_t k = 0;
  for (std::size_t other = 1; other < eigen.values.size(); ++other)
    k = distance(other) < distance(k) || (distance(other) == distance(k) && other <= taken) ? other : k;
  return k;
}

std::vector<Eigenmode> modes_at(const Study& study, const Matrix<Expr>& jacobian, const Equilibrium& point) {
  std::vector<double> state;
  for (const auto& value : point.state) state.push_back(value.value_or(0));
  const auto eigen = dense::eigensystem(
      map_entries(jacobian, [&](const Expr& entry) { return evaluate(entry, {study.values.parameters, state}); }));
  std::vector<Eigenmode> modes;
  if (!eigen || eigen->values.size() != point.verdict.eigenvalues.size()) return modes;
  for (const std::complex<double> value : point.verdict.eigenvalues) {
    if (value.imag() < 0) continue;
    const std::size_t k = nearest_eigenvalue(*eigen, value, modes.size());
    const bool is_pair = value.imag() > 0 && eigen->values[k].imag() > 0;
    double largest = 0;
    for (const auto& row : eigen->vectors) largest = std::max(largest, std::hypot(row[k], is_pair ? row[k + 1] : 0));
    const auto column = [&](std::size_t index) {
      constexpr double rounding = 1e-12;
      std::vector<double> entries;
      for (const auto& row : eigen->vectors)
        entries.push_back(std::abs(row[index]) < rounding * largest ? 0 : row[index] / largest);
      return entries;
    };
    modes.push_back({value, column(k), is_pair ? column(k + 1) : std::vector<double>()});
  }
  return modes;
}

}  // namespace

std::vector<std::vector<Eigenmode>> find_eigenmodes(const Study& study) {
  std::vector<std::vector<Eigenmode>> all;
  if (study.equilibria.points.empty()) return all;
  const Matrix<Expr> jacobian = Coordinates(study.model(), study.derivation.sinks, study.laws)
                                    .jacobian(study.model(), study.derivation.system().rates);
  for (const Equilibrium& point : study.equilibria.points) all.push_back(modes_at(study, jacobian, point));
  return all;
}

}  // namespace rxn
