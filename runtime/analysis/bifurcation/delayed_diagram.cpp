#include "runtime/analysis/bifurcation/delayed_diagram.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "lang/model/delays.hpp"
#include "runtime/analysis/bifurcation/continuation.hpp"
#include "runtime/analysis/bifurcation/stretches.hpp"
#include "runtime/analysis/bifurcation/thresholds.hpp"
#include "runtime/analysis/delays/delay_linearisation.hpp"
#include "runtime/analysis/structure/free_parameters.hpp"

namespace rxn {
namespace {

constexpr double delay_samples_in_range = 200;

Extended extended(const BranchPoint& point) {
  Extended at = point.state;
  at.push_back(point.value);
  return at;
}

/// A point of a branch with its rightmost roots.
struct Judged {
  BranchPoint point;
  CharacteristicRoots roots;
};

class DelayedBranches {
 public:
  DelayedBranches(const Model& delayed, const OneParameter& problem, Interval range, const Effort& effort)
      : problem_(problem),
        linearisation_(delayed, derive_system(delayed), problem.coordinates),
        range_(range),
        effort_(effort) {}

  [[nodiscard]] Judged judge(BranchPoint point) const {
    const auto system = linearisation_.at({&point.value, 1}, point.state);
    CharacteristicRoots roots = system ? rightmost_roots(*system, 0, effort_.factor) : CharacteristicRoots();
    point.stability = roots.verdict().stability;
    return {std::move(point), std::move(roots)};
  }

  /// The branch with more samples, and with its Hopf points among them.
  std::vector<BranchPoint> follow(const std::vector<BranchPoint>& branch, std::vector<SpecialPoint>& hopf_points) {
    std::vector<bool> zero;
    std::vector<double> sizes;
    for (std::size_t i = 0; i < branch[0].state.size(); ++i) {
      const double size = std::abs(
          std::ranges::max(branch, {}, [&](const BranchPoint& each) { return std::abs(each.state[i]); }).state[i]);
      zero.push_back(size == 0 && problem_.model.species[i].is_amount);
      sizes.push_back(size == 0 ? 1 : size);
    }
    curve_.emplace(problem_, zero, range_, sizes);
    Judged last = judge(branch[0]);
    std::vector<BranchPoint> samples{last.point};
    for (std::size_t k = 1; k < branch.size(); ++k) {
      const auto parts = static_cast<int>(
          std::ceil(delay_samples_in_range * std::abs(branch[k].value - branch[k - 1].value) / range_.width()));
      for (int part = 1; part <= std::max(parts, 1); ++part) {
        Judged next =
            judge(part >= parts ? branch[k] : between(branch[k - 1], branch[k], static_cast<double>(part) / parts));
        locate_crossings(last, next, samples, hopf_points);
        samples.push_back(next.point);
        last = std::move(next);
      }
    }
    return samples;
  }

 private:
  BranchPoint between(const BranchPoint& from, const BranchPoint& to, double share) {
    const Extended first = extended(from), second = extended(to);
    const Extended guess = mixed(first, 1 - share, second, share);
    Extended at = from.state == to.state ? guess : curve_->correct(guess, mixed(second, 1, first, -1)).value_or(guess);
    const double value = at.back();
    at.pop_back();
    return {value, std::move(at)};
  }

  /// Where one root, which grows at the first point and not at the second, is on the axis. It ends as that root.
  BranchPoint follow_root(BranchPoint growing, BranchPoint decaying, std::complex<double>& root) {
    constexpr int bisections = 40;
    for (int round = 0; round < bisections; ++round) {
      BranchPoint middle = between(growing, decaying, 0.5);
      const auto system = linearisation_.at({&middle.value, 1}, middle.state);
      root = system ? system->root_near(root).value_or(root) : root;
      (root.real() > 0 ? growing : decaying) = std::move(middle);
    }
    return growing;
  }

  /// By bisection on the count of growing roots.
  void locate_crossings(const Judged& from, const Judged& to, std::vector<BranchPoint>& samples,
                        std::vector<SpecialPoint>& found) {
    const auto count_of = [](const Judged& each) { return each.roots.growing(); };
    // A real root crosses only where the branches without delays have a special point.
    const auto has_real_zero = [](const Judged& each) {
      return std::ranges::any_of(each.roots.values,
                                 [&](auto z) { return z.imag() == 0 && std::abs(z) <= each.roots.error; });
    };
    const auto change = static_cast<long>(count_of(to)) - static_cast<long>(count_of(from));
    if (!from.roots.is_resolved || !to.roots.is_resolved || std::abs(change) < 2 || has_real_zero(from) ||
        has_real_zero(to))
      return;
    // All the roots are dear, so they are found only until one pair is singled out.
    constexpr int fewest_bisections = 4, most_bisections = 30;
    Judged before = from, after = to;
    for (int round = 0; round < most_bisections; ++round) {
      const auto [fewer, more] = std::minmax({count_of(before), count_of(after)});
      if (round >= fewest_bisections && more - fewer <= 2) break;
      Judged middle = judge(between(before.point, after.point, 0.5));
      (count_of(middle) == count_of(from) ? before : after) = std::move(middle);
    }
    const auto [fewer, more] = std::ranges::minmax(before, after, {}, count_of);
    std::complex<double> root = more.roots.values[count_of(more) - 1];
    const bool is_pair = root.imag() != 0;
    const BranchPoint at = follow_root(more.point, fewer.point, root);
    const double margin = 1e-9 * range_.width();
    if (is_pair && at.value > range_.low + margin && at.value < range_.high - margin) {
      Passage arms{
          {from.point.value, from.point.state, count_of(before) == 0 ? Stability::stable : Stability::unstable},
          {to.point.value, to.point.state, count_of(after) == 0 ? Stability::stable : Stability::unstable}};
      std::ranges::sort(arms, {}, &BranchPoint::value);
      found.push_back({.kind = SpecialPoint::Kind::hopf,
                       .value = at.value,
                       .state = at.state,
                       .passages = {arms},
                       .period = 2 * std::numbers::pi / std::abs(root.imag())});
      if (arms[0].stability != arms[1].stability) samples.push_back({at.value, at.state});
    }
    locate_crossings(after, to, samples, found);
  }

  const OneParameter& problem_;
  DelayLinearisation linearisation_;
  Interval range_;
  const Effort& effort_;
  std::optional<Continuation> curve_;
};

/// Of the branches that pass the value, each by the sample beside it that is no special point.
Counts counts_at(const std::vector<std::vector<BranchPoint>>& branches, double value) {
  Counts counts{};
  for (const auto& branch : branches) {
    for (std::size_t i = 1; i < branch.size(); ++i) {
      if ((branch[i - 1].value < value) != (branch[i].value < value))
        ++counts[static_cast<std::size_t>(std::min(branch[i - 1].stability, branch[i].stability))];
    }
  }
  return counts;
}

}  // namespace

Bifurcation follow_with_delays(const Model& model, const Values& values, const Expr& parameter, Interval range,
                               const Effort& effort, const Progress& progress) {
  const Model delayed = with_free_parameters(model, values, {&parameter, 1});
  const System system = derive_system(delayed);
  if (system.is_forced()) throw InputError("the rates depend on the time, so the model has no equilibria to follow");
  const Model prompt = without_delays(model);
  const OneParameter problem(prompt, values, parameter, effort);
  if (find_sinks(system) != problem.sinks ||
      find_laws(delayed, system.rates, problem.sinks, effort).size() != problem.laws.size()) {
    throw InputError(
        "the model's equilibria come in families, among which its history chooses; with a delay, following "
        "those is not supported");
  }
  Bifurcation diagram = follow_equilibria(prompt, values, parameter, range, effort, progress);
  std::erase_if(diagram.points, [](const SpecialPoint& point) { return point.kind == SpecialPoint::Kind::hopf; });
  add_thresholds(diagram, prompt, values, effort);

  DelayedBranches branches(delayed, problem, range, effort);
  for (SpecialPoint& point : diagram.points) {
    for (Passage& passage : point.passages) {
      for (BranchPoint& arm : passage) arm = branches.judge(arm).point;
    }
  }
  diagram.values_sampled = 0;
  for (std::vector<BranchPoint>& branch : diagram.branches) {
    branch = branches.follow(branch, diagram.points);
    diagram.values_sampled += branch.size();
  }
  std::ranges::stable_sort(diagram.points, {}, &SpecialPoint::value);

  std::set<double> cuts{range.high};
  for (const Stretch& stretch : std::exchange(diagram.stretches, {})) cuts.insert(stretch.range.low);
  for (const SpecialPoint& point : diagram.points) cuts.insert(point.value);
  for (auto cut = cuts.begin(); std::next(cut) != cuts.end(); ++cut) {
    const Interval part{*cut, *std::next(cut)};
    diagram.stretches.push_back({part, counts_at(diagram.branches, part.middle()), Standing::observed});
  }
  join_unchanged(diagram.stretches, diagram.points);
  diagram.obstacle = Bifurcation::Obstacle::delays;
  return diagram;
}

}  // namespace rxn
