#pragma once

#include "runtime/analysis/fit/trust_region.hpp"

namespace rxn {

struct SearchSettings {
  std::uint64_t seed = 0;
  /// Without it, the search goes on until it has seen enough or its budget ends.
  std::optional<std::size_t> starts{};
  /// Only this block of the starts, counted from 0.
  std::size_t shard = 0, shards = 1;
  /// All cores if 0.
  unsigned threads = 0;
  double effort = 1;
  Progress progress{};
};

/// Where one start led.
struct StartResult {
  /// From 0, among all the shards' starts.
  std::size_t number;
  /// Infinite if no run could be finished.
  double value;
  Position at;
  /// The share of the data's variation that it leaves.
  double unexplained;
  std::string problem{};
};

struct Search {
  /// How many reached a value within a hair of this.
  [[nodiscard]] std::size_t count_at(double value) const;

  /// What the starts were scored in.
  Stage stage;
  std::vector<StartResult> starts{};
  /// It ended before its rule for stopping was met.
  bool is_over_budget = false;
};

/// Two optima count as one if their negative log-likelihoods differ by less. No test could tell them apart.
constexpr double same_optimum = 0.02;

/// Local fits from many starts. Each start depends on its number and the seed alone, so neither the threads nor the
/// shards change its result. Start 0 has the given values.
Search search_for_optima(const Likelihood& likelihood, const SearchSettings& settings);

}  // namespace rxn
