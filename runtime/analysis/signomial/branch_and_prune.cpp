#include "runtime/analysis/signomial/branch_and_prune.hpp"

#include "runtime/analysis/signomial/log_relaxation.hpp"
#include "runtime/analysis/signomial/tableau.hpp"

namespace rxn::signomial {
namespace {

/// Maps the logarithm of a size, as a share of the usual one, into (−1, 1).
constexpr double reach = 8;
double squeezed(double logarithm) {
  return std::isinf(logarithm) ? std::copysign(1, logarithm) : logarithm / (std::abs(logarithm) + reach);
}

/// How much is unknown, from 0 for a point to about 4.
double spread(const Range& range, double scale) {
  if (range.is_zero()) return 0;
  const double low = std::log(range.least / scale);
  const double high = std::log(range.most / scale);
  const double width = high - low;
  return (range.has_one_sign() ? 0 : 1) + squeezed(high) - squeezed(low) +
         (std::isfinite(width) ? squeezed(2 * width) : 1);
}

/// By sign first, and then by size. Nothing if it is too narrow.
std::optional<std::pair<Range, Range>> halves(const Range& range, double scale) {
  std::pair parts{range, range};
  if (!range.is_settled()) {
    parts.first.signs = range.may_be(Range::zero) ? Range::zero : Range::negative;
    parts.second.signs = range.signs & ~parts.first.signs;
    return parts;
  }
  const double middle = (squeezed(std::log(range.least / scale)) + squeezed(std::log(range.most / scale))) / 2;
  // Off centre, since roots are often at round numbers.
  const double cut = range.most < 100 * range.least ? range.least * std::pow(range.most / range.least, 0.49)
                                                    : 0.97 * scale * std::exp(reach * middle / (1 - std::abs(middle)));
  constexpr double narrowest = 1e-11;
  if (range.is_zero() || !(cut > range.least * (1 + narrowest) && cut < range.most && cut > 1e-280 && cut < 1e280))
    return std::nullopt;
  parts.first.most = parts.second.least = cut;
  return parts;
}

class Search {
 public:
  Search(const System& system, const KnownRoots& known, Budget& budget)
      : system_(system),
        known_(known),
        budget_(budget),
        propagation_(system, budget),
        tableau_(system, budget),
        merits_(system.region.size(), 1) {}

  bool run() {
    pending_.push_back({system_.region});
    while (!pending_.empty()) {
      Node node = std::move(pending_.back());
      pending_.pop_back();
      if (!may_have_new_root(node) || split(node)) continue;
      if (!known_.take_over(species(node.region))) return false;
    }
    return true;
  }

 private:
  struct Node {
    Region region;
    std::shared_ptr<const std::vector<Sum>> balances{};
    /// How many columns were zero or of one sign when the balances were found.
    std::ptrdiff_t settled = -1;
    double examined_at = infinity;
  };

  [[nodiscard]] std::span<const Range> species(const Region& region) const {
    return std::span(region).subspan(System::column_of(0), system_.species);
  }

  [[nodiscard]] double total_spread(const Region& region) const {
    double total = 0;
    for (const std::size_t column : system_.choices) total += spread(region[column], system_.scales[column]);
    budget_.spend(3 * static_cast<double>(system_.choices.size()));
    return total;
  }

  /// Whether some column runs on from far away to zero or infinity, where cuts make little headway.
  [[nodiscard]] bool is_remote(const Region& region) const {
    return std::ranges::any_of(system_.choices, [&](std::size_t column) {
      constexpr double remote = 1e15;
      const Range& range = region[column];
      const double scale = system_.scales[column];
      return range.has_one_sign() && ((range.least == 0 && range.most < scale / remote) ||
                                      (range.most == infinity && range.least > scale * remote));
    });
  }

  void derive_rows(Node& node, bool is_new_node) {
    bool has_changed = tableau_.adapt(node.region) || is_new_node;
    const std::ptrdiff_t settled = std::ranges::count_if(species(node.region), &Range::is_settled);
    if (settled != node.settled) {
      node.balances = std::make_shared<std::vector<Sum>>(tableau_.balances(node.region));
      node.settled = settled;
      has_changed = true;
    }
    if (!has_changed) return;
    std::vector<Sum> derived = tableau_.sums();
    derived.insert(derived.end(), node.balances->begin(), node.balances->end());
    propagation_.set_derived(std::move(derived));
  }

  bool may_have_new_root(Node& node) {
    constexpr int most_dominance_cases = 20;
    constexpr double headway = 0.9;
    Region& region = node.region;
    const auto propagate = [&] { return propagation_.narrow(region) && !known_.cover(species(region)); };
    if (!propagate()) return false;
    double last = total_spread(region);
    for (bool is_first = true;; is_first = false) {
      derive_rows(node, is_first);
      if (!propagate()) return false;
      const int cases = is_first && is_remote(region) ? most_dominance_cases : 0;
      if (!narrow_in_logarithms(system_, propagation_.derived(), region, cases, budget_) || !propagate()) return false;
      const double now = total_spread(region);
      if (!(now < headway * std::exchange(last, now))) break;
    }
    double widest = 0;
    for (const Range& range : species(region)) {
      if (!range.is_zero()) widest = std::max(widest, range.has_one_sign() ? range.most / range.least - 1 : infinity);
    }
    constexpr double small = 0.01;
    if (!(widest < small && widest < small * node.examined_at)) return true;
    node.examined_at = widest;
    known_.examine(species(region));
    return !known_.cover(species(region));
  }

  /// Tries the likeliest columns, and takes the cut that leaves least to do. False if nothing can be cut.
  bool split(Node& node) {
    Region& region = node.region;
    std::vector<std::pair<double, std::size_t>> candidates;
    for (const std::size_t column : system_.choices) {
      const Range& range = region[column];
      if (halves(range, system_.scales[column]))
        candidates.emplace_back(
            spread(range, system_.scales[column]) * merits_[column] * (range.is_settled() ? 1 : 1e6), column);
    }
    if (candidates.empty()) return false;
    std::ranges::sort(candidates, std::greater());
    const bool signs_first = !region[candidates[0].second].is_settled();
    if (signs_first) std::erase_if(candidates, [&](const auto& each) { return region[each.second].is_settled(); });
    constexpr std::size_t most_tried = 6;
    candidates.resize(std::min(candidates.size(), most_tried));
    const double before = total_spread(region);
    std::vector<Region> best;
    double best_gain = -1;
    for (const auto& [promise, column] : candidates) {
      const auto parts = halves(region[column], system_.scales[column]);
      if (!parts) continue;
      std::vector<Region> children;
      double gain = 1;
      for (const Range& part : {parts->first, parts->second}) {
        Region child = region;
        child[column] = part;
        if (!propagation_.narrow(child, column)) continue;
        gain *= std::max(1 - total_spread(child) / before, 1e-6);
        children.push_back(std::move(child));
      }
      if (children.empty()) return true;
      merits_[column] = 0.5 * merits_[column] + 0.5 * std::sqrt(gain);
      region = either(children.front(), children.back());
      if (gain > best_gain) std::tie(best, best_gain) = std::pair(std::move(children), gain);
    }
    for (Region& child : best) {
      pending_.push_back({intersection(std::move(child), region), node.balances, node.settled, node.examined_at});
    }
    return !best.empty();
  }

  const System& system_;
  const KnownRoots& known_;
  Budget& budget_;
  Propagation propagation_;
  Tableau tableau_;
  /// For each column, how much cutting it has helped lately.
  std::vector<double> merits_;
  std::vector<Node> pending_;
};

}  // namespace

bool has_only_known_roots(const System& system, const KnownRoots& known, Budget& budget) {
  return Search(system, known, budget).run();
}

}  // namespace rxn::signomial
