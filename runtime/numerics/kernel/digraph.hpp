#pragma once

#include <cstdint>
#include <vector>

namespace rxn {

/// A sparse directed graph.
class Digraph {
 public:
  static constexpr std::uint32_t unlabelled = UINT32_MAX;

  explicit Digraph(std::size_t nodes) : targets_(nodes), sources_(nodes) {}

  void add(std::size_t source, std::size_t target) {
    targets_[source].push_back(target);
    sources_[target].push_back(source);
  }

  /// For each node, one that stands for its strongly connected component.
  [[nodiscard]] std::vector<std::uint32_t> components() const;
  /// Labels what leads to `root`, and has no label yet, with it.
  void label_upstream(std::uint32_t root, std::vector<std::uint32_t>& labels) const;

 private:
  std::vector<std::vector<std::uint32_t>> targets_, sources_;
};

}  // namespace rxn
