#include "runtime/analysis/fate/slow_spectrum.hpp"

#include <numeric>
#include <random>

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/numerics/kernel/digraph.hpp"

namespace rxn {
namespace {

using Eigenvalues = std::vector<std::complex<double>>;

/// All the eigenvalues of a block of up to this many species take a moment.
constexpr std::size_t largest_dense_block = 200;

double centred_draw(std::mt19937_64& random) { return std::ldexp(static_cast<double>(random() >> 11U), -53) - 0.5; }

/// The Jacobian's eigenvalues are those of its diagonal blocks. The rest of it only makes them ill-conditioned, as
/// along a chain of reactions. The species of a law are kept in one block.
class Blocks {
 public:
  Blocks(const SparsePattern& pattern, std::vector<double> jacobian, const AllowedChanges& changes)
      : pattern_(pattern), entries_(std::move(jacobian)), changes_(changes), in_large_(changes) {
    Digraph graph(pattern.lines());
    for_each_entry([&](std::size_t row, std::size_t column, double entry) {
      if (entry != 0 && !changes.is_held[row] && !changes.is_held[column]) graph.add(column, row);
    });
    for (const auto& [pivot, terms] : changes.laws) {
      for (const auto& term : terms) {
        graph.add(pivot, term.first);
        graph.add(term.first, pivot);
      }
    }
    const std::vector<std::uint32_t> labels = graph.components();
    for (std::size_t i = 0; i < labels.size(); ++i) {
      if (changes.is_free(i)) small_[labels[i]].push_back(i);
    }
    std::erase_if(small_, [](const auto& block) { return block.second.size() > largest_dense_block; });
    for (std::size_t i = 0; i < labels.size(); ++i)
      in_large_.is_held[i] = changes.is_held[i] || small_.contains(labels[i]);
    for_each_entry([&](std::size_t row, std::size_t column, double& entry) {
      if (labels[row] != labels[column]) entry = 0;
    });
  }

  /// All of the small blocks', and estimates of the large ones' that are nearest to 1/time. Nothing on a failure.
  [[nodiscard]] std::optional<Eigenvalues> eigenvalues(double time, std::mt19937_64& random) const {
    std::optional<Eigenvalues> values = of_large_blocks(time, random);
    if (!values) return std::nullopt;
    for (const auto& block : small_) {
      const Eigenvalues more = dense::eigenvalues(shaken_block(block.second, random));
      if (more.empty()) return std::nullopt;
      values->insert(values->end(), more.begin(), more.end());
    }
    return values;
  }

 private:
  template <class Visitor>
  void for_each_entry(Visitor visitor) {
    for (std::size_t row = 0; row < pattern_.lines(); ++row) {
      for (std::size_t k = pattern_.starts[row]; k < pattern_.starts[row + 1]; ++k)
        visitor(row, pattern_.indices[k], entries_[k]);
    }
  }

  /// With the pivots put in terms of the free species, and its last digits changed.
  [[nodiscard]] Matrix<double> shaken_block(const std::vector<std::size_t>& members, std::mt19937_64& random) const {
    Matrix<double> block(members.size(), std::vector<double>(members.size()));
    for (std::size_t row = 0; row < members.size(); ++row) {
      const auto add = [&](std::size_t species, double entry) {
        const auto column = std::ranges::lower_bound(members, species);
        if (column != members.end() && *column == species) block[row][column - members.begin()] += entry;
      };
      for (std::size_t k = pattern_.starts[members[row]]; k < pattern_.starts[members[row] + 1]; ++k) {
        const double entry = entries_[k] * (1 + 1e-15 * centred_draw(random));
        add(pattern_.indices[k], entry);
        const auto law = changes_.laws.find(pattern_.indices[k]);
        if (law == changes_.laws.end()) continue;
        for (const auto& [species, coefficient] : law->second) add(species, -coefficient * entry);
      }
    }
    return block;
  }

  /// By Arnoldi's method: the eigenvalues of the resolvent on a Krylov space.
  [[nodiscard]] std::optional<Eigenvalues> of_large_blocks(double time, std::mt19937_64& random) const {
    std::vector<double> next(pattern_.lines());
    for (double& entry : next) entry = centred_draw(random);
    in_large_.project(next);
    if (largest_in(next) == 0) return Eigenvalues();
    Resolvent resolvent(pattern_, in_large_);
    if (!resolvent.factor(entries_, time)) return std::nullopt;
    const auto inner = [&](const std::vector<double>& other) {
      return std::inner_product(next.begin(), next.end(), other.begin(), 0.0);
    };
    constexpr std::size_t most_vectors = 50;
    Matrix<double> basis;
    Matrix<double> hessenberg(most_vectors + 1, std::vector<double>(most_vectors));
    for (double length = std::sqrt(inner(next)); basis.size() < most_vectors && length > 1e-13;) {
      add_scaled(basis.emplace_back(next.size()), 1 / length, next);
      in_large_.project(basis.back());
      const auto image = resolvent.apply(basis.back());
      if (!image) return std::nullopt;
      next = *image;
      for (std::size_t k = 0; k < 2 * basis.size(); ++k) {
        const double share = inner(basis[k % basis.size()]);
        hessenberg[k % basis.size()][basis.size() - 1] += share;
        add_scaled(next, -share, basis[k % basis.size()]);
      }
      length = hessenberg[basis.size()][basis.size() - 1] = std::sqrt(inner(next));
    }
    hessenberg.resize(basis.size());
    for (std::vector<double>& row : hessenberg) row.resize(basis.size());
    auto ritz = dense::eigensystem(hessenberg);
    if (!ritz) return std::nullopt;
    std::erase(ritz->values, 0.0);
    for (std::complex<double>& value : ritz->values) value = (1.0 - 1.0 / value) / resolvent.step();
    return std::move(ritz->values);
  }

  const SparsePattern& pattern_;
  std::vector<double> entries_;
  const AllowedChanges& changes_;
  AllowedChanges in_large_;
  /// The free species of each small block.
  std::map<std::uint32_t, std::vector<std::size_t>> small_;
};

}  // namespace

Eigenvalues slow_spectrum(const SparsePattern& pattern, std::vector<double> jacobian, const AllowedChanges& changes,
                          double time) {
  const Blocks blocks(pattern, std::move(jacobian), changes);
  std::mt19937_64 random;  // NOLINT(cert-msc51-cpp): results must repeat
  Eigenvalues first = blocks.eigenvalues(time, random).value_or(Eigenvalues());
  const Eigenvalues second = blocks.eigenvalues(time / 2, random).value_or(Eigenvalues());
  constexpr double resolution = 1e-5, same_value = 1e-5;
  constexpr std::size_t most_values = 6;
  const auto resolved = [&](double rate) { return std::abs(rate) * time < resolution ? 0 : rate; };
  std::ranges::stable_sort(first, {}, [](std::complex<double> value) { return std::abs(value); });
  Eigenvalues values;
  bool has_gap = false;
  for (const std::complex<double> raw : first) {
    const std::complex<double> value(resolved(raw.real()), resolved(raw.imag()));
    const bool is_wanted = value.real() > 0 ? values.size() < 2 * most_values : !has_gap && values.size() < most_values;
    if (value.imag() < 0 || !is_wanted) continue;
    const auto agrees = [&](std::complex<double> other) {
      const std::complex<double> gap = other - raw;
      return resolved(std::abs(gap)) <= same_value * std::abs(raw) &&
             resolved(std::abs(gap.real())) <= std::abs(value.real()) / 100;
    };
    const bool is_confirmed = std::ranges::any_of(second, agrees);
    has_gap = has_gap || !is_confirmed;
    if (is_confirmed) values.push_back(value);
    if (is_confirmed && value.imag() > 0) values.push_back(std::conj(value));
  }
  std::ranges::sort(values, std::greater(), [](std::complex<double> z) { return std::pair(z.real(), z.imag()); });
  return values;
}

}  // namespace rxn
