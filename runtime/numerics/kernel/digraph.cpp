#include "runtime/numerics/kernel/digraph.hpp"

namespace rxn {

/// By Kosaraju's method.
std::vector<std::uint32_t> Digraph::components() const {
  std::vector<std::uint32_t> finished;
  std::vector<std::size_t> edges_taken(targets_.size());
  std::vector<bool> is_seen(targets_.size());
  std::vector<std::uint32_t> path;
  for (std::uint32_t root = 0; root < targets_.size(); ++root) {
    if (!is_seen[root]) path.push_back(root);
    while (!path.empty()) {
      const std::uint32_t last = path.back();
      is_seen[last] = true;
      if (edges_taken[last] == targets_[last].size()) {
        finished.push_back(last);
        path.pop_back();
      } else if (const std::uint32_t next = targets_[last][edges_taken[last]++]; !is_seen[next]) {
        path.push_back(next);
      }
    }
  }
  std::vector<std::uint32_t> labels(targets_.size(), unlabelled);
  for (auto root = finished.rbegin(); root != finished.rend(); ++root) label_upstream(*root, labels);
  return labels;
}

void Digraph::label_upstream(std::uint32_t root, std::vector<std::uint32_t>& labels) const {
  if (labels[root] != unlabelled) return;
  labels[root] = root;
  for (std::vector<std::uint32_t> pending{root}; !pending.empty();) {
    const std::uint32_t target = pending.back();
    pending.pop_back();
    for (const std::uint32_t source : sources_[target]) {
      if (labels[source] != unlabelled) continue;
      labels[source] = root;
      pending.push_back(source);
    }
  }
}

}  // namespace rxn
