#include "runtime/analysis/fate/rest_point.hpp"

#include <numeric>
#include <random>

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/algebra/relations.hpp"
#include "runtime/numerics/kernel/rates.hpp"
#include "runtime/numerics/simulate/linear_solver.hpp"

namespace rxn {
namespace {

using Amounts = std::vector<double>;

double largest_in(const Amounts& values) {
  double largest = 0;
  for (const double value : values)
    largest = std::isnan(value) ? Interval::infinity : std::max(largest, std::abs(value));
  return largest;
}

double inner(const Amounts& a, const Amounts& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

void add_scaled(Amounts& target, double factor, const Amounts& source) {
  for (std::size_t i = 0; i < target.size(); ++i) target[i] += factor * source[i];
}

/// (I − h·J)⁻¹ on the changes that keep the totals and leave the sinks alone. It is both an implicit Euler step, which
/// is Newton's for a long h, and the operator whose largest eigenvalues are those of J nearest to zero.
class Resolvent {
 public:
  Resolvent(const Kernel& kernel, const std::vector<Law>& laws, const Amounts& state)
      : pattern_(kernel.jacobian().pattern), sinks_(kernel.source().sinks()), solver_(make_linear_solver(pattern_)) {
    std::vector<SparseVector<Rational>> rows;
    for (const Law& law : laws) {
      if (law.has_sink) continue;
      auto& row = rows.emplace_back();
      for (const auto& [i, coefficient] : law.coefficients) row.emplace(i, with_constants_rounded(coefficient).value());
    }
    // The largest species of each law takes up the rounding.
    const auto rank = [&](std::size_t i) { return std::pair(-std::abs(state[i]), i); };
    for (const auto& [pivot, row] : echelon_form(std::move(rows), rank)) {
      auto& terms = laws_[pivot];
      for (const auto& [i, coefficient] : row) terms.emplace_back(i, coefficient.to_double());
    }
  }

  [[nodiscard]] std::size_t dimension() const { return std::ranges::count(sinks_, false) - laws_.size(); }
  [[nodiscard]] double step() const { return step_; }

  /// The step is cut to what leaves the identity some digits beside the fastest process.
  bool factor(Rates& rates, const Amounts& state, double step) {
    entries_.resize(pattern_.indices.size());
    rates.evaluate_jacobian(0, state, entries_);
    double fastest = 0;
    for_each_diagonal([&](double entry) { fastest = std::max(fastest, std::abs(entry)); });
    step_ = std::min(step, 1e13 / fastest);
    for (double& entry : entries_) entry *= -step_;
    for_each_diagonal([](double& entry) { entry += 1; });
    return solver_->factor(entries_);
  }

  void project(Amounts& change) const {
    for (std::size_t i = 0; i < change.size(); ++i) change[i] = sinks_[i] ? 0 : change[i];
    for (const auto& [pivot, terms] : laws_) {
      double excess = 0;
      for (const auto& [i, coefficient] : terms) excess += coefficient * change[i];
      change[pivot] -= excess;
    }
  }

  /// Refined, since an iterative solver stops early.
  [[nodiscard]] std::optional<Amounts> apply(const Amounts& right_side) const {
    Amounts solution(right_side.size());
    constexpr int most_refinements = 12;
    double last = Interval::infinity;
    for (int round = 0; round < most_refinements; ++round) {
      Amounts correction = right_side;
      for (std::size_t i = 0; i < correction.size(); ++i)
        correction[i] = sinks_[i] ? 0 : correction[i] - pattern_.dot(i, entries_.data(), solution.data());
      if (!solver_->solve(correction)) return std::nullopt;
      project(correction);
      add_scaled(solution, 1, correction);
      const double size = largest_in(correction);
      if (size <= 1e-10 * largest_in(solution) || size > std::exchange(last, size) / 2) break;
    }
    return std::isfinite(largest_in(solution)) ? std::optional(solution) : std::nullopt;
  }

 private:
  template <class Visitor>
  void for_each_diagonal(Visitor visitor) {
    for (std::size_t i = 0; i < pattern_.lines(); ++i) {
      const auto columns = pattern_.line(i);
      visitor(entries_[pattern_.starts[i] + (std::ranges::lower_bound(columns, i) - columns.begin())]);
    }
  }

  const SparsePattern& pattern_;
  const std::vector<bool>& sinks_;
  std::unique_ptr<LinearSolver> solver_;
  std::map<std::size_t, std::vector<std::pair<std::size_t, double>>> laws_;
  Amounts entries_;
  double step_ = 0;
};

bool polish(Rates& rates, Resolvent& resolvent, Amounts& state, double settling_time) {
  const Kernel& kernel = rates.kernel();
  Amounts driving = state;
  for (std::size_t i = 0; i < state.size(); ++i) driving[i] = kernel.source().sinks()[i] ? 0 : state[i];
  const double size = largest_in(driving);
  const Amounts first = state;
  Amounts flow(state.size());
  double change = Interval::infinity;
  constexpr int most_steps = 40;
  for (int round = 0; round < most_steps && change > 1e-13 * size; ++round) {
    rates.update_modes(0, state);
    rates.evaluate(0, state, flow);
    if (!resolvent.factor(rates, state, settling_time * std::pow(10, round + 1))) return false;
    const auto direction = resolvent.apply(flow);
    if (!direction) return false;
    const double length = resolvent.step() * largest_in(*direction);
    // What rounding leaves of the rates would carry it along a family of equilibria.
    if (length > 0.9 * change && change < 1e-6 * size) break;
    change = length;
    add_scaled(state, resolvent.step(), *direction);
    for (std::size_t i = 0; i < state.size(); ++i) state[i] = state[i] < 0 && kernel.non_negative[i] ? 0 : state[i];
  }
  Amounts moved = state;
  add_scaled(moved, -1, first);
  return change <= 1e-6 * size && largest_in(moved) <= 0.01 * size;
}

/// Arnoldi's method: the resolvent on a Krylov space, with a last row for what leaves that space.
Matrix<double> arnoldi(const Resolvent& resolvent, std::size_t size) {
  std::mt19937_64 random;  // NOLINT(cert-msc51-cpp): results must repeat
  Amounts next(size);
  for (double& entry : next) entry = std::ldexp(static_cast<double>(random() >> 11U), -53) - 0.5;
  resolvent.project(next);
  constexpr std::size_t most_vectors = 50;
  const std::size_t count = std::min(resolvent.dimension(), most_vectors);
  Matrix<double> basis;
  Matrix<double> hessenberg(count + 1, Amounts(count));
  for (double length = std::sqrt(inner(next, next)); basis.size() < count && length > 1e-13;) {
    add_scaled(basis.emplace_back(size), 1 / length, next);
    resolvent.project(basis.back());
    const auto image = resolvent.apply(basis.back());
    if (!image) return {};
    next = *image;
    for (std::size_t k = 0; k < 2 * basis.size(); ++k) {
      const double share = inner(next, basis[k % basis.size()]);
      hessenberg[k % basis.size()][basis.size() - 1] += share;
      add_scaled(next, -share, basis[k % basis.size()]);
    }
    length = hessenberg[basis.size()][basis.size() - 1] = std::sqrt(inner(next, next));
  }
  hessenberg.resize(basis.size() + 1);
  for (Amounts& row : hessenberg) row.resize(basis.size());
  return hessenberg;
}

/// Of the Jacobian, from the nearest to zero on, for as long as they have converged.
std::vector<std::complex<double>> slowest_eigenvalues(const Resolvent& resolvent, std::size_t size) {
  Matrix<double> hessenberg = arnoldi(resolvent, size);
  if (hessenberg.size() < 2) return {};
  const double leak = hessenberg.back().back();
  hessenberg.pop_back();
  const auto ritz = dense::eigensystem(hessenberg);
  if (!ritz) return {};
  std::vector<std::size_t> order(hessenberg.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t k) { return std::abs(ritz->values[k]); });
  std::vector<std::complex<double>> values;
  constexpr std::size_t most_values = 6;
  for (const std::size_t k : order) {
    const std::complex<double> value = ritz->values[k];
    double length = 0;
    for (const Amounts& row : ritz->vectors) length = std::hypot(length, row[k]);
    const double error = leak * std::abs(ritz->vectors.back()[k]) / length + 1e-15;
    if (!(error < 1e-7 * std::abs(value)) || (values.size() >= most_values && value.imag() >= 0)) break;
    const std::complex<double> scaled = 1.0 - 1.0 / value;
    constexpr double resolution = 1e-5;
    // The sum turns −0 into 0.
    values.push_back(std::abs(scaled) < resolution ? 0 : scaled / resolvent.step() + std::complex(0.0, 0.0));
  }
  std::ranges::sort(values, std::greater(), [](std::complex<double> z) { return std::pair(z.real(), z.imag()); });
  return values;
}

Verdict verdict_from(std::vector<std::complex<double>> values, bool lacks_species) {
  Verdict verdict{.eigenvalues = std::move(values)};
  if (verdict.eigenvalues.empty()) return verdict;
  const double growth = verdict.eigenvalues.front().real();
  if (growth > 0) verdict = {Stability::unstable, EquilibriumType::saddle, Reason::some_grow, verdict.eigenvalues};
  if (growth >= 0 || lacks_species) return verdict;
  return {Stability::stable, verdict.period() ? EquilibriumType::spiral : EquilibriumType::node, Reason::all_decay,
          verdict.eigenvalues};
}

}  // namespace

std::optional<PolishedRest> polish_rest_point(const Kernel& kernel, const Values& values, const std::vector<Law>& laws,
                                              std::vector<double> state, double settling_time) {
  Rates rates(kernel);
  rates.set_parameters(values.parameters);
  Resolvent resolvent(kernel, laws, state);
  bool lacks_species = false;
  for (std::size_t i = 0; i < state.size(); ++i)
    lacks_species = lacks_species || (state[i] == 0 && values.start[i] == 0 && !kernel.source().sinks()[i]);
  if (!polish(rates, resolvent, state, settling_time) || !resolvent.factor(rates, state, settling_time))
    return std::nullopt;
  Verdict verdict = verdict_from(slowest_eigenvalues(resolvent, state.size()), lacks_species);
  return PolishedRest{std::move(state), std::move(verdict), lacks_species};
}

}  // namespace rxn
